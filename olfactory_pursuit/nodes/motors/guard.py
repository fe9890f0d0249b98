"""Stops the base when the controller has died in mid-move, since some bases would drive on."""

import json
import time

from std_msgs.msg import String

from ...model.pose import STILL
from ...settings.kinds import TopicName
from ..common.pursuit_node import PursuitNode
from ..messages import qos
from ..messages.codecs import BadMessage
from .commands import Commands

TOPIC = "drive/status"
SILENCE_SECONDS = 0.3
# Zero is repeated in case it is lost, and then the topic is left to a joystick.
STOPPING_SECONDS = 1.0


def encode_status(commands: Commands, moving: bool, state: str) -> String:
    status = {"state": state, "moving": moving, "topic": commands.topic}
    return String(data=json.dumps(status | {"stamped": commands.is_stamped}))


class Guard:
    """It lives in another process than the controller, and never commands anything but zero."""

    def __init__(self, node: PursuitNode) -> None:
        self._node = node
        self._commands: dict[str, Commands] = {}
        self._moving: Commands | None = None
        self._heard_at = 0.0
        node.listen(String, TOPIC, self._on_status, qos.LATCHED, needed=False)
        node.every_real(0.05, self._watch)

    def _on_status(self, message: String) -> None:
        try:
            status = json.loads(message.data)
            topic, stamped, moving = status["topic"], status["stamped"], status["moving"]
        except (ValueError, TypeError, KeyError, RecursionError):
            raise BadMessage("it is not grid_controller's") from None
        if TopicName().parse(topic) is None:
            raise BadMessage("it names no topic")
        # The publisher is made now, since finding the base could take too long when it is needed.
        if topic not in self._commands:
            self._commands[topic] = Commands(self._node, topic, bool(stamped))
        self._commands[topic].use_stamps(bool(stamped))
        self._moving = self._commands[topic] if moving else None
        self._heard_at = time.monotonic()

    def leave(self) -> None:
        """The controller may have died too lately to be missed, and nobody will be left to tell."""
        if self._moving is not None:
            self._moving.send(STILL)
            time.sleep(0.1)  # Lets DDS deliver it.

    def _watch(self) -> None:
        silence = time.monotonic() - self._heard_at
        if self._moving is not None and silence > SILENCE_SECONDS:
            self._moving.send(STILL)
            self._node.complain("grid_controller fell silent in mid-move, so the base is stopped")
            if silence > SILENCE_SECONDS + STOPPING_SECONDS:
                self._moving = None
