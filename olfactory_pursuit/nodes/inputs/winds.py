"""Brings an anemometer's readings into a node, in whichever type it publishes."""

import math
import time
from typing import Any

from geometry_msgs.msg import Vector3Stamped

from ...model.arena import Point
from ...model.pose import rotated
from ...sensing.wind import MeanWind, from_vane
from ..common.pursuit_node import PursuitNode
from ..messages.codecs import BadMessage

VECTOR, ANEMOMETER = "geometry_msgs/msg/Vector3Stamped", "olfaction_msgs/msg/Anemometer"
STRONGEST = 100.0
SILENCE_STEPS = 10


class Winds:
    """A reading in any frame but the arena's is taken to come from a sensor on the robot."""

    def __init__(self, node: PursuitNode) -> None:
        self._node, self._settings = node, node.settings.wind
        self._mean, self._heard_at = MeanWind(self._settings), -math.inf
        self.heading: float | None = None
        """The robot's."""
        if self._settings.source == "topic":
            self._search = node.every_real(0.2, self._find_publisher)

    @property
    def mean(self) -> Point | None:
        return self._mean.value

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
        is_vector = isinstance(message, Vector3Stamped)
        x, y = (
            (message.vector.x, message.vector.y)
            if is_vector
            else (message.wind_speed, message.wind_direction)
        )
        if not (abs(x) <= STRONGEST and abs(y) <= STRONGEST):
            raise BadMessage(f"its numbers are not within ±{STRONGEST:g}, in m/s and radians")
        reading = (x, y) if is_vector else from_vane(x, y, self._settings)
        if message.header.frame_id not in (self._node.frame, ""):
            if self.heading is None:
                return
            reading = rotated(reading[0], reading[1], self.heading + self._settings.yaw)
        self._mean.add(self._node.now() * 1e-9, reading)
        self._heard_at = time.monotonic()


def _message_type(name: str) -> Any:
    if name == VECTOR:
        return Vector3Stamped
    if name != ANEMOMETER:
        raise BadMessage("publish a Vector3Stamped or an olfaction_msgs/Anemometer there")
    try:
        from olfaction_msgs.msg import Anemometer
    except ImportError:
        raise BadMessage("build olfaction_msgs, source its workspace and restart") from None
    return Anemometer
