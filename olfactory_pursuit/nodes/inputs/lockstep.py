"""The readings of a fast simulation, each of which belongs to one pose."""

import time
from collections import deque
from collections.abc import Callable
from typing import Any

from std_msgs.msg import Float64

from ...model.pose import Pose
from ...sensing.detectors import make_detector
from ..common.pursuit_node import PursuitNode

# What has had no partner for this long was sent before this node had found the other topic.
STALE_SECONDS = 5.0


class Lockstep:
    """Pairs them by their order, since a reading has no stamp and topics overtake each other.

    Calls `on_pair(pose, value, detected)`, where `detected` is None while the sensor warms up.
    """

    def __init__(
        self, node: PursuitNode, on_pair: Callable[[Pose, float, bool | None], None]
    ) -> None:
        sensor = node.settings.sensor
        self._on_pair, self._detector = on_pair, make_detector(sensor)
        self._poses: deque[Pose] = deque()
        self._values: deque[float] = deque()
        self._has_paired, self._added_at = False, 0.0
        node.listen(Float64, sensor.topic, self._on_reading, node.driver_qos)

    def add_pose(self, pose: Pose) -> None:
        self._add(self._poses, pose)

    def _on_reading(self, message: Float64) -> None:
        self._add(self._values, message.data)

    def _add(self, queue: deque[Any], item: Any) -> None:
        now = time.monotonic()
        if self._has_paired and now - self._added_at > STALE_SECONDS:
            queue.clear()
        self._added_at = now
        queue.append(item)
        if self._poses and self._values:
            self._has_paired, pose, value = True, self._poses.popleft(), self._values.popleft()
            self._on_pair(pose, value, self._detector.add(pose.stamp * 1e-9, value))
