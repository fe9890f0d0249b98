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
    dx, dy = rotated(*mount, pose.yaw)
    return pose.x + dx, pose.y + dy


def moved(pose: Pose, velocity: Velocity, stamp: int) -> Pose:
    """Where a steady velocity has taken the robot by `stamp`."""
    seconds = (stamp - pose.stamp) * 1e-9
    turn = velocity.turn * seconds
    dx, dy = rotated(velocity.forward * seconds, velocity.left * seconds, pose.yaw + turn / 2)
    return Pose(stamp, pose.x + dx, pose.y + dy, math.remainder(pose.yaw + turn, math.tau))
