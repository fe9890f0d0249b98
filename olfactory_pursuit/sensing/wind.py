"""From an anemometer's readings to the wind in the arena's frame."""

import math
from collections import deque

from ..model.arena import Point
from ..model.pose import Pose, rotated
from ..settings.robot import WindSettings

# A smaller change of the mean, as a part of its speed or in m/s, is not worth a new likelihood.
RELATIVE_CHANGE, ABSOLUTE_CHANGE = 0.05, 0.01
# In nanoseconds. Over less time, a localiser's jitter would pass for the robot's velocity.
VELOCITY_SPAN, LONGEST_GAP = 300_000_000, 5_000_000_000


def from_vane(speed: float, direction: float, wind: WindSettings) -> Point:
    """The way the air moves, in the anemometer's own frame."""
    downwind = speed if wind.convention == "downwind" else -speed
    return rotated(downwind, 0, -direction if wind.clockwise else direction)


class Anemometer:
    """One on the robot. It turns with the robot, and feels the robot's own motion as a headwind."""

    def __init__(self, wind: WindSettings) -> None:
        self._yaw, self._is_apparent = wind.yaw, wind.apparent
        self._poses: deque[Pose] = deque()

    def see(self, pose: Pose) -> None:
        poses = self._poses
        if poses and not 0 < pose.stamp - poses[-1].stamp < LONGEST_GAP:
            poses.clear()
        poses.append(pose)
        while len(poses) > 2 and pose.stamp - poses[1].stamp >= VELOCITY_SPAN:
            poses.popleft()

    def in_arena(self, reading: Point) -> Point | None:
        """A reading in its own frame. None before the first pose."""
        if not self._poses:
            return None
        first, last = self._poses[0], self._poses[-1]
        x, y = rotated(*reading, last.yaw + self._yaw)
        if not self._is_apparent or first is last:
            return x, y
        seconds = (last.stamp - first.stamp) * 1e-9
        return x + (last.x - first.x) / seconds, y + (last.y - first.y) / seconds


class MeanWind:
    def __init__(self, wind: WindSettings) -> None:
        self._smoothing = wind.smoothing
        self._mean, self._count, self._seconds = (0.0, 0.0), 0, 0.0
        self.value: Point | None = None
        """None before the first reading. It changes only once the mean has moved some way."""

    def add(self, seconds: float, reading: Point) -> None:
        elapsed, self._seconds, self._count = abs(seconds - self._seconds), seconds, self._count + 1
        fading = -math.expm1(-elapsed / self._smoothing) if self._smoothing else 1.0
        weight, (x, y) = max(fading, 1 / self._count), self._mean
        mean = self._mean = x + weight * (reading[0] - x), y + weight * (reading[1] - y)
        enough = max(RELATIVE_CHANGE * math.hypot(*mean), ABSOLUTE_CHANGE)
        if self.value is None or math.dist(mean, self.value) > enough:
            self.value = mean
