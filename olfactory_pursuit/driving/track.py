"""The robot's recent poses, to tell where it was when something was measured."""

import math
from collections import deque
from typing import Any

import numpy as np

from ..model.pose import Pose

KEPT = 5 * 10**9
# A measurement may come before the pose of its time. The robot goes on as it went, for this long.
FORESIGHT = 200_000_000


class Track:
    def __init__(self) -> None:
        self._poses: deque[Pose] = deque()

    @property
    def latest(self) -> Pose | None:
        """Like all its poses, with a yaw that counts whole turns."""
        return self._poses[-1] if self._poses else None

    def add(self, pose: Pose) -> None:
        poses = self._poses
        if poses and pose.stamp <= poses[-1].stamp:  # The clock was set back.
            poses.clear()
        if poses:
            turn = math.remainder(pose.yaw - poses[-1].yaw, math.tau)
            pose = pose._replace(yaw=poses[-1].yaw + turn)
        poses.append(pose)
        while pose.stamp - poses[0].stamp > KEPT:
            poses.popleft()

    def covers(self, stamp: int) -> bool:
        poses = self._poses
        return bool(poses) and poses[0].stamp <= stamp <= poses[-1].stamp + FORESIGHT

    def at(self, stamp: int, later: Any = 0.0) -> Pose:
        """The pose so many seconds `later`. For an array of them, x, y and yaw are arrays."""
        rows = np.array([((pose.stamp - stamp) * 1e-9, *pose[1:]) for pose in self._poses])
        # Over a longer span than between two poses, the speed is steadier.
        before = rows[np.searchsorted(rows[:, 0], rows[-1, 0] - FORESIGHT * 0.5e-9, "right") - 1]
        if before[0] < rows[-1, 0]:
            share = 2 * FORESIGHT * 1e-9 / (rows[-1, 0] - before[0])
            rows = np.vstack([rows, rows[-1] + share * (rows[-1] - before)])
        x, y, yaw = (np.interp(later, rows[:, 0], column) for column in rows.T[1:])
        return Pose(stamp, x, y, yaw)
