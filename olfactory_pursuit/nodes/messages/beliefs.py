"""The belief as people see it: two grids and a best guess."""

import array
import math

import numpy as np
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid
from numpy.typing import NDArray
from std_msgs.msg import Header

from ...belief.summary import Peak
from ...model import Arena, MotionModel
from ...model.arena import Point
from ...model.pose import Pose
from .codecs import encode_pose, stamp_of

# RViz's costmap colours keep 99 and 100 for obstacles.
PEAK = 98


def velocity_panel(arena: Arena) -> tuple[Point, float]:
    """The lower left corner and the side of the velocity grid, which stands beside the arena."""
    side = max(arena.width, arena.height) * arena.cell / 4
    left, bottom = arena.corner
    right, top = left + arena.width * arena.cell, bottom + arena.height * arena.cell
    return (right + side / 6, (bottom + top - side) / 2), side


def position_grid(stamped: Header, marginal: NDArray[np.floating], arena: Arena) -> OccupancyGrid:
    return _grid(stamped, marginal, arena.corner, arena.cell)


def velocity_grid(stamped: Header, marginal: NDArray[np.floating], arena: Arena) -> OccupancyGrid:
    corner, side = velocity_panel(arena)
    return _grid(stamped, marginal, corner, side / len(marginal))


def estimate_pose(stamped: Header, guess: Peak, motion: MotionModel) -> PoseWithCovarianceStamped:
    """The heading is that of the mean velocity in the most probable cell."""
    dx, dy = guess.velocities @ motion.displacements
    message = PoseWithCovarianceStamped(header=stamped)
    pose = Pose(stamp_of(message), *guess.position, math.atan2(dy, dx))
    message.pose.pose = encode_pose(pose, stamped.frame_id).pose

    headings = np.arctan2(motion.displacements[:, 1], motion.displacements[:, 0])
    errors = (headings - pose.yaw + math.pi) % math.tau - math.pi
    at_rest = ~motion.displacements.any(axis=1)  # Any heading is then as likely as another.
    covariance = np.zeros((6, 6))
    covariance[:2, :2] = guess.covariance
    covariance[5, 5] = guess.velocities @ np.where(at_rest, math.pi**2 / 3, errors**2)
    message.pose.covariance = covariance.ravel()
    return message


def _grid(
    stamped: Header, values: NDArray[np.floating], corner: Point, resolution: float
) -> OccupancyGrid:
    grid = OccupancyGrid(header=stamped)
    grid.info.resolution = resolution
    grid.info.height, grid.info.width = values.shape
    grid.info.origin.position.x, grid.info.origin.position.y = corner
    grid.data = array.array("b", np.rint(values / values.max() * PEAK).astype(np.int8).tobytes())
    return grid
