"""Brings an anemometer's readings into a node, in whichever type it publishes."""

import math
import time
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Vector3Stamped

from ...model.arena import Point
from ...sensing.messages import wind_in
from ...sensing.wind import Anemometer
from ..common.pursuit_node import PursuitNode
from ..messages.codecs import BadMessage

VECTOR, ANEMOMETER = "geometry_msgs/msg/Vector3Stamped", "olfaction_msgs/msg/Anemometer"
SILENCE_STEPS = 10


class Winds:
    """A reading in any frame but the arena's is taken to come from a sensor on the robot."""

    def __init__(self, node: PursuitNode, on_wind: Callable[[float, Point], None]) -> None:
        self._node, self._settings, self._on_wind = node, node.settings.wind, on_wind
        self.anemometer, self._heard_at = Anemometer(self._settings), -math.inf
        if self._settings.source == "topic":
            self._search = node.every_real(0.2, self._find_publisher)

    def waiting_for(self) -> list[str]:
        patience = SILENCE_STEPS * self._node.settings.step_period
        is_silent = time.monotonic() - self._heard_at > patience
        return [self._settings.topic] if self._settings.source == "topic" and is_silent else []

    def _find_publisher(self) -> None:
        node, topic = self._node, self._settings.topic
        for offer in node.get_publishers_info_by_topic(node.resolve_topic_name(topic)):
            try:
                message_type = _message_type(offer.topic_type)
            except BadMessage as error:
                node.complain(f"{topic} carries {offer.topic_type}; {error}")
            else:
                node.listen(message_type, topic, self._receive, node.driver_qos, needed=False)
                self._search.cancel()
                return

    def _receive(self, message: Any) -> None:
        reading = wind_in(message, self._settings)
        is_on_robot = message.header.frame_id not in (self._node.frame, "")
        wind = self.anemometer.in_arena(reading) if is_on_robot else reading
        if wind is not None:
            self._on_wind(self._node.now() * 1e-9, wind)
            self._heard_at = time.monotonic()


def _message_type(name: str) -> Any:
    if name == VECTOR:
        return Vector3Stamped
    if name != ANEMOMETER:
        raise BadMessage("publish a Vector3Stamped or an olfaction_msgs/Anemometer there")
    try:
        from olfaction_msgs import msg
    except ImportError:
        raise BadMessage("build olfaction_msgs, source its workspace and restart") from None
    return msg.Anemometer
