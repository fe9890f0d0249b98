"""The one owner of start, stop and capture."""

from collections.abc import Callable

from std_msgs.msg import Bool, Float64, String
from std_srvs.srv import Trigger

from ..common.pursuit_node import PursuitNode
from ..messages import qos

NOT_STARTED = "waiting for the start service"
FOUND = "stopped, because the target is found"
BELIEVED = "stopped in the belief"


class Orders:
    """Calls each of `listeners` after a start or a halt."""

    def __init__(self, node: PursuitNode) -> None:
        self._node, settings = node, node.settings
        self.halted_because = None if settings.autostart else NOT_STARTED
        self.listeners: list[Callable[[], None]] = []
        self._are_given = False
        self._states = node.create_publisher(String, "pursuit/state", qos.LATCHED)
        self._states.publish(String(data=self.state))
        node.listen(Bool, "target_found", self._on_target_found, node.driver_qos, needed=False)
        if settings.capture.source == "belief":
            node.listen(Float64, "belief/near", self._on_nearness, qos.RELIABLE, needed=False)
        node.create_service(Trigger, "start", self._on_start)
        node.create_service(Trigger, "stop", self._on_stop)

    @property
    def state(self) -> str:
        """In one word, for programs."""
        reason = self.halted_because
        if reason is None:
            return "searching"
        if reason.startswith(BELIEVED):
            return "believed"
        return {NOT_STARTED: "waiting", FOUND: "found"}.get(reason, "stopped")

    def start(self) -> None:
        self._are_given = True
        if self.halted_because:
            self._change(None)

    def halt(self, reason: str) -> None:
        self._are_given = True
        self._change(reason)

    def take_over(self, halted_because: str, may_resume: bool) -> None:
        """From before a restart, unless there have been orders since."""
        if self._are_given or halted_because == NOT_STARTED:
            return
        if halted_because or may_resume:
            self.halted_because = halted_because or None
            self._states.publish(String(data=self.state))
        self._node.get_logger().info(
            f"back in the pursuit that is under way: {self._node.activity()}"
        )

    def _change(self, halted_because: str | None) -> None:
        self.halted_because = halted_because
        for listener in self.listeners:
            listener()
        self._states.publish(String(data=self.state))
        self._node.get_logger().info(halted_because or "started")

    def _on_target_found(self, message: Bool) -> None:
        if message.data and not self.halted_because:
            self.halt(FOUND)

    def _on_nearness(self, message: Float64) -> None:
        if message.data >= self._node.settings.capture.belief and not self.halted_because:
            self.halt(
                f"{BELIEVED} ({message.data:.0%}) that the target is within the capture radius; "
                "no detector has confirmed it"
            )

    def _on_start(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self.start()
        waits = ", ".join(self._node.silent_inputs())
        response.success = True
        response.message = f"started, waiting for {waits}" if waits else "started"
        return response

    def _on_stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self.halt("stopped by the stop service")
        response.success, response.message = True, "stopped"
        return response
