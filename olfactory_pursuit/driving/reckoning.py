"""Fills the gaps between a localiser's poses with odometry.

AMCL publishes only after the robot has moved some way, and never while it stands.
"""

import math
from collections import deque

from ..model.pose import Pose, carried, rotated

HISTORY = 500


class Reckoning:
    def __init__(self, max_distance: float, odometry_timeout: int) -> None:
        self._max_distance, self._odometry_timeout = max_distance, odometry_timeout
        self._odometry: deque[Pose] = deque(maxlen=HISTORY)
        self._fix: Pose | None = None
        self._odometry_at_fix: Pose | None = None
        self._distance = 0.0

    @property
    def needs_fix(self) -> bool:
        return self._fix is None or self._distance > self._max_distance

    def add_fix(self, fix: Pose) -> Pose | None:
        """Returns the fix itself if there is no odometry to carry it on, as with motion capture."""
        self._fix, self._distance = fix, 0.0
        if not self._odometry or fix.stamp - self._odometry[-1].stamp > self._odometry_timeout:
            self._odometry.clear()
            self._odometry_at_fix = None
            return fix
        self._odometry_at_fix = min(self._odometry, key=lambda each: abs(each.stamp - fix.stamp))
        return None

    def add_odometry(self, odometry: Pose) -> Pose | None:
        if self._odometry:
            self._distance += math.dist(odometry[1:3], self._odometry[-1][1:3])
        self._odometry.append(odometry)
        if self._fix is None or self.needs_fix:
            return None
        then = self._odometry_at_fix = self._odometry_at_fix or odometry
        way = rotated(odometry.x - then.x, odometry.y - then.y, -then.yaw)
        yaw = math.remainder(self._fix.yaw + odometry.yaw - then.yaw, math.tau)
        return Pose(odometry.stamp, *carried(self._fix, way), yaw)
