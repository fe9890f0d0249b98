"""Where the robot is, and how fast it goes."""

import math
from typing import NamedTuple


class Pose(NamedTuple):
    stamp: int
    """Nanoseconds, like every time in the robot: whole numbers compare exactly."""
    x: float
    y: float
    yaw: float = 0.0


class Velocity(NamedTuple):
    """In the robot's own frame, in m/s and rad/s."""

    forward: float = 0.0
    left: float = 0.0
    turn: float = 0.0


STILL = Velocity()


def rotated(x: float, y: float, angle: float) -> tuple[float, float]:
    cos, sin = math.cos(angle), math.sin(angle)
    return cos * x - sin * y, sin * x + cos * y


def carried(pose: Pose, mount: tuple[float, float]) -> tuple[float, float]:
    """Where a point of the robot is, that lies so far ahead of its centre and to the left."""
    (_, x, y, yaw), (ahead, left) = pose, mount
    cos, sin = math.cos(yaw), math.sin(yaw)
    return x + (cos * ahead - sin * left), y + (sin * ahead + cos * left)


def moved(pose: Pose, velocity: tuple[float, float, float], stamp: int) -> Pose:
    """Where a steady `Velocity` has taken the robot by `stamp`."""
    (before, x, y, yaw), (forward, left, turn) = pose, velocity
    seconds = (stamp - before) * 1e-9
    dx, dy = rotated(forward * seconds, left * seconds, yaw + turn * seconds / 2)
    return Pose(stamp, x + dx, y + dy, math.remainder(yaw + turn * seconds, math.tau))
