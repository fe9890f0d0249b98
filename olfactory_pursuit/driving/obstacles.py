"""What the laser scanner has seen, and how far the robot can go before it meets any of that."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.pose import Pose
from ..settings import Settings
from ..settings.robot import ScanSettings


class Mounting(NamedTuple):
    """Where the scanner is on the base, and where its axes point, as seen from above."""

    place: tuple[float, float]
    x_axis: tuple[float, float]
    y_axis: tuple[float, float]

    @classmethod
    def from_settings(cls, scan: ScanSettings) -> "Mounting":
        cos, sin, side = math.cos(scan.yaw), math.sin(scan.yaw), -1 if scan.upside_down else 1
        return cls((scan.x, scan.y), (cos, sin), (-side * sin, side * cos))

    @classmethod
    def from_quaternion(
        cls, ahead: float, left: float, rotation: tuple[float, float, float, float]
    ) -> "Mounting":
        x, y, z, w = rotation
        x_axis = 1 - 2 * (y * y + z * z), 2 * (x * y + w * z)
        return cls((ahead, left), x_axis, (2 * (x * y - w * z), 1 - 2 * (x * x + z * z)))


class Obstacles:
    """The last scan's returns. They are kept in the arena's frame, so they stay put in a turn."""

    def __init__(self, settings: Settings) -> None:
        self._scan, self._radius = settings.scan, settings.drive.radius
        self.mounting = Mounting.from_settings(settings.scan)
        self.points = np.zeros((2, 0))

    def see(
        self,
        pose: Pose,
        ranges: NDArray[np.float64],
        angles: NDArray[np.float64],
        valid: tuple[float, float],
    ) -> None:
        """By REP 117, −∞ is too near to measure. NaN, +∞ and ranges outside `valid` are nothing.

        The pose's x, y and yaw may be arrays, with a value for the time of each beam.
        """
        nearest = max(valid[0], self._scan.ignore_within, 1e-3)
        ranges = np.where(ranges == -math.inf, nearest, ranges)
        seen = np.isfinite(ranges) & (ranges >= nearest) & (ranges <= (valid[1] or math.inf))
        beams = np.where(seen, ranges, 0) * [np.cos(angles), np.sin(angles)]
        place, *axes = np.array(self.mounting)
        ahead, left = place[:, None] + np.transpose(axes) @ beams
        cos, sin = np.cos(pose.yaw), np.sin(pose.yaw)
        x, y = pose.x + cos * ahead - sin * left, pose.y + sin * ahead + cos * left
        self.points = np.stack([x[seen], y[seen]])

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
