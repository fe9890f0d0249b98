"""What the five nodes share: settings, logging and a report on /diagnostics."""

import functools
import logging
import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from ...model.arena import Arena
from ...sensing.messages import BadMessage
from ...settings.arena import MAP_TOPIC
from ..messages import qos
from .parameters import declare_settings

if TYPE_CHECKING:
    from ..inputs.map_topic import MapTopic

_HOUSEKEEPING = {"/diagnostics", "/parameter_events"}
_REPEAT_SECONDS = 1.0
_COMPLAINT_SECONDS = 5.0
# A wait is logged once it has lasted this long, so that an ordinary start-up says nothing.
_PATIENCE_SECONDS = 3.0


class PursuitNode(Node):
    def __init__(self, name: str, needs_map: bool = True) -> None:
        super().__init__(name)
        self.settings = declare_settings(self)
        self.frame = self.settings.arena.frame
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", qos.RELIABLE)
        self.driver_qos = qos.RELIABLE if self.settings.reliable_inputs else qos.BEST_EFFORT
        if self.settings.sim.fast:
            self.driver_qos = qos.LOSSLESS
        self.finished = False
        self._heard: dict[str, tuple[int, float] | None] = {}
        self._complaint, self._complained_at = "", -math.inf
        self._logged_complaint = "", -math.inf
        self._reported, self._reported_at = DiagnosticStatus(), 0.0
        self._wait = self._logged_wait = self._logged_trouble = ""
        self._waiting_since = 0.0
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        package_log = logging.getLogger("olfactory_pursuit")
        package_log.setLevel(logging.INFO)
        if not any(isinstance(each, _RosLogHandler) for each in package_log.handlers):
            package_log.addHandler(_RosLogHandler(self))
        is_on_topic = needs_map and self.settings.arena.map == MAP_TOPIC
        self._map = self._wait_for_map() if is_on_topic else None

    @functools.cached_property
    def arena(self) -> Arena:
        """A node that has no use for it is spared the work on a map."""
        return Arena.from_settings(self.settings)

    def adopt(self, arena: Arena) -> None:
        """The map on the topic has changed."""
        self.arena = arena

    def seconds(self) -> float:
        """For ages: simulated time where it is used, and else a clock that is never set."""
        return self.now() * 1e-9 if self.get_clock().ros_time_is_active else time.monotonic()

    def now(self) -> int:
        return int(self.get_clock().now().nanoseconds)

    def every_real(self, seconds: float, callback: Callable[[], None]) -> Any:
        """A timer that runs even while simulated time stands still."""
        return self.create_timer(seconds, callback, clock=self._steady_clock)

    def listen(
        self,
        message_type: Any,
        topic: str,
        callback: Callable[[Any], None],
        profile: Any,
        needed: bool = True,
    ) -> Any:
        """Subscribe. While a `needed` topic is silent, the node says that it waits for it."""

        def receive(message: Any) -> None:
            try:
                callback(message)
            except BadMessage as error:
                self.complain(f"ignored a message on {topic}: {error}")
            else:
                if needed:
                    self._heard[topic] = self.now(), time.monotonic()

        if needed:
            self._heard[topic] = None
        return self.create_subscription(message_type, topic, receive, profile)

    def complain(self, problem: str) -> None:
        """Warn in the log, at a bounded rate, and on /diagnostics."""
        self._complaint, self._complained_at = problem, time.monotonic()
        logged, logged_at = self._logged_complaint
        pause = _COMPLAINT_SECONDS if problem == logged else _REPEAT_SECONDS
        if self._complained_at - logged_at >= pause:
            self._logged_complaint = problem, self._complained_at
            self.get_logger().warning(problem)

    def announce_ready(self) -> None:
        """The last thing that a node's constructor does, after its kernels are compiled."""
        self.every_real(0.2, self._report)
        self.get_logger().info("ready")

    def silent_inputs(self) -> list[str]:
        """In words that follow "waiting for"."""
        patience = max(3 * self.settings.step_period, 1)
        return [
            topic
            for topic, heard in self._heard.items()
            if heard is None
            or max((self.now() - heard[0]) * 1e-9, time.monotonic() - heard[1]) > patience
        ]

    def trouble(self) -> str:
        """What is wrong for now. Unlike a complaint, it stays on /diagnostics while it lasts."""
        return ""

    def activity(self) -> str:
        """What the node is doing, when nothing is wrong."""
        return "running"

    def leave(self) -> None:
        """The last thing that a running node does. It can still publish."""
        if self._map is not None:
            self._map.close()
        self.destroy_node()

    def local_name(self, name: str) -> str:
        """A topic's or a node's name without our own namespace."""
        return name.removeprefix(self.get_namespace().rstrip("/") + "/")

    def _wait_for_map(self) -> "MapTopic":
        from ..inputs.map_topic import MapTopic

        def on_map() -> None:
            self.adopt(Arena.from_settings(self.settings))

        maps = MapTopic(self, self.settings, on_map, self.complain)
        executor, wait = SingleThreadedExecutor(), "waiting for the map"
        executor.add_node(self)
        self.get_logger().info(wait)
        while not maps.has_map:
            trouble = "; ".join(filter(None, (self._complaint, wait)))
            self._announce(self._health(DiagnosticStatus.WARN, trouble))
            executor.spin_once(timeout_sec=_REPEAT_SECONDS)
        executor.remove_node(self)
        return maps

    def _health(self, level: bytes, message: str) -> DiagnosticStatus:
        name = self.get_fully_qualified_name()
        return DiagnosticStatus(name=name, hardware_id="pursuit", level=level, message=message)

    def _announce(self, status: DiagnosticStatus) -> None:
        report = DiagnosticArray(status=[status])
        report.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(report)

    def _readers(self, topic: str) -> KeyValue:
        nodes = {info.node_name for info in self.get_subscriptions_info_by_topic(topic)}
        return KeyValue(key=self.local_name(topic), value=" ".join(sorted(nodes)))

    def _report(self) -> None:
        silent = self.silent_inputs() + ([] if self.now() else ["/clock (use_sim_time is on)"])
        wait = f"waiting for {', '.join(silent)}" if silent else ""
        self._log_wait(wait)
        has_complained = time.monotonic() - self._complained_at < _COMPLAINT_SECONDS
        lasting = self.trouble()
        if lasting and lasting != self._logged_trouble:
            self.get_logger().warning(lasting)
        self._logged_trouble = lasting
        trouble = "; ".join(filter(None, (self._complaint * has_complained, lasting, wait)))
        outputs = {publisher.topic_name for publisher in self.publishers} - _HOUSEKEEPING
        level = DiagnosticStatus.WARN if trouble else DiagnosticStatus.OK
        status = self._health(level, trouble or self.activity())
        status.values = [self._readers(topic) for topic in sorted(outputs)]
        if status != self._reported or time.monotonic() - self._reported_at >= _REPEAT_SECONDS:
            self._reported, self._reported_at = status, time.monotonic()
            self._announce(status)

    def _log_wait(self, wait: str) -> None:
        if wait != self._wait:
            self._wait, self._waiting_since = wait, time.monotonic()
        if wait == self._logged_wait:
            return
        if not wait:
            self._logged_wait = wait
            self.get_logger().info("no longer waiting")
        elif time.monotonic() - self._waiting_since > _PATIENCE_SECONDS:
            self._logged_wait = wait
            self.get_logger().warning(wait)


class _RosLogHandler(logging.Handler):
    def __init__(self, node: Node) -> None:
        super().__init__()
        self._logger = node.get_logger()

    def emit(self, record: logging.LogRecord) -> None:
        # rclpy ties a severity to each line of code, so these cannot share one call.
        if record.levelno >= logging.WARNING:
            self._logger.warning(record.getMessage())
        else:
            self._logger.info(record.getMessage())
