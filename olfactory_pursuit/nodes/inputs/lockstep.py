"""The readings of a fast simulation, each of which belongs to one pose."""

import math
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Vector3Stamped
from std_msgs.msg import Float64

from ...model.arena import Point
from ...model.pose import Pose
from ..common.pursuit_node import PursuitNode

# What has had no partner for this long was sent before this node had found the other topic.
STALE_SECONDS = 5.0


class Lockstep:
    """Joins them by their order, since a reading has no stamp and topics overtake each other.

    Calls `on_tick(pose, value, wind)`.
    """

    def __init__(
        self, node: PursuitNode, on_tick: Callable[[Pose, float, Point | None], None]
    ) -> None:
        settings, self._on_tick = node.settings, on_tick
        self._poses: deque[Pose] = deque()
        self._values: deque[float] = deque()
        self._winds: deque[Vector3Stamped] = deque()
        self._has_wind = settings.wind.source == "topic"
        self._has_paired, self._added_at = False, 0.0
        node.listen(Float64, settings.sensor.topic, self._on_reading, node.driver_qos)
        if self._has_wind:
            node.listen(Vector3Stamped, settings.wind.topic, self._on_wind, node.driver_qos)

    def add_pose(self, pose: Pose) -> None:
        self._add(self._poses, pose)

    def _on_reading(self, message: Float64) -> None:
        self._add(self._values, message.data)

    def _on_wind(self, message: Vector3Stamped) -> None:
        self._add(self._winds, message)

    def _add(self, queue: deque[Any], item: Any) -> None:
        now = time.monotonic()
        if self._has_paired and now - self._added_at > STALE_SECONDS:
            queue.clear()
        self._added_at = now
        queue.append(item)
        while self._poses and self._values and (self._winds or not self._has_wind):
            self._has_paired, pose, value = True, self._poses.popleft(), self._values.popleft()
            vector = self._winds.popleft().vector if self._has_wind else None
            is_known = vector is not None and math.isfinite(vector.x + vector.y)
            self._on_tick(pose, value, (vector.x, vector.y) if vector and is_known else None)
