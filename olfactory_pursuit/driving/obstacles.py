"""What the laser scanner has seen, and how far the robot can go before it meets any of that."""

import math

import numpy as np
from numpy.typing import NDArray

from ..model.pose import Pose, carried
from ..settings import Settings


class Obstacles:
    """The last scan's returns. They are kept in the arena's frame, so they stay put in a turn."""

    def __init__(self, settings: Settings) -> None:
        self._scan, self._radius = settings.scan, settings.drive.radius
        self.points = np.zeros((2, 0))

    def see(
        self,
        pose: Pose,
        ranges: NDArray[np.float64],
        angles: NDArray[np.float64],
        valid: tuple[float, float],
    ) -> None:
        """By REP 117, −∞ is too near to measure. NaN, +∞ and ranges outside `valid` are nothing."""
        nearest = max(valid[0], self._scan.ignore_within, 1e-3)
        ranges = np.where(ranges == -math.inf, nearest, ranges)
        seen = np.isfinite(ranges) & (ranges >= nearest) & (ranges <= (valid[1] or math.inf))
        ranges, angles = ranges[seen], angles[seen] + self._scan.yaw + pose.yaw
        x, y = carried(pose, (self._scan.x, self._scan.y))
        self.points = np.stack([x + ranges * np.cos(angles), y + ranges * np.sin(angles)])

    def clearance(self, pose: Pose, direction: float) -> float:
        """How far the robot can go that way and still keep its margin. It may be negative."""
        if not self.points.size:
            return math.inf
        dx, dy = self.points[0] - pose.x, self.points[1] - pose.y
        cos, sin = math.cos(direction), math.sin(direction)
        ahead, aside = cos * dx + sin * dy, cos * dy - sin * dx
        in_path = (ahead > 0) & (np.abs(aside) < self._radius)
        gaps = ahead[in_path] - np.sqrt(self._radius**2 - aside[in_path] ** 2)
        return float(gaps.min(initial=math.inf)) - self._scan.margin
