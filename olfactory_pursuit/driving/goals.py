"""Where a base has to stand for its sensor's inlet to be at a place."""

import math

from ..model.arena import Point
from ..model.pose import Pose, rotated


def base_goal(pose: Pose, place: Point, inlet: Point, is_holonomic: bool) -> Pose:
    """Its heading is the one in which the base arrives, so that no turn is left for the end."""
    dx, dy, yaw = place[0] - pose.x, place[1] - pose.y, pose.yaw
    distance = math.hypot(dx, dy)
    if not is_holonomic and distance > abs(inlet[1]):
        yaw = math.atan2(dy, dx) - math.asin(inlet[1] / distance)
    ahead = rotated(*inlet, yaw)
    return Pose(pose.stamp, place[0] - ahead[0], place[1] - ahead[1], math.remainder(yaw, math.tau))
