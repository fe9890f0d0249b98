"""Brings an anemometer's readings into a node, in whichever type it publishes."""

import math
from collections.abc import Callable
from typing import Any

from ...model.arena import Point
from ...sensing.messages import wind_in
from ...sensing.wind import Anemometer
from ..common.pursuit_node import PursuitNode
from .any_type import AnyType

TYPES = "geometry_msgs/msg/Vector3Stamped", "olfaction_msgs/msg/Anemometer"
SILENCE_STEPS = 10


class Winds:
    """A reading in any frame but the arena's is taken to come from a sensor on the robot."""

    def __init__(self, node: PursuitNode, on_wind: Callable[[float, Point], None]) -> None:
        self._node, self._settings, self._on_wind = node, node.settings.wind, on_wind
        self.anemometer, self._heard_at = Anemometer(self._settings), -math.inf
        self._topic = None
        if self._settings.source == "topic":
            self._topic = AnyType(node, self._settings.topic, TYPES, self._receive, node.driver_qos)

    def waiting_for(self) -> list[str]:
        patience = SILENCE_STEPS * self._node.settings.step_period
        is_silent = abs(self._node.seconds() - self._heard_at) > patience
        return [self._topic.awaited] if self._topic and is_silent else []

    def _receive(self, message: Any) -> None:
        reading = wind_in(message, self._settings)
        is_on_robot = message.header.frame_id not in (self._node.frame, "")
        wind = self.anemometer.in_arena(reading) if is_on_robot else reading
        if wind is not None:
            self._on_wind(self._node.now() * 1e-9, wind)
            self._heard_at = self._node.seconds()
