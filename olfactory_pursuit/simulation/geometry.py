"""The arena for kernels. Lengths are in cells, with each cell's centre at whole numbers."""

import math
from typing import NamedTuple

from ..jit import kernel
from ..model import Arena

# A run ends this part of a step before it would touch the wall of a map.
_SHORT_OF_THE_WALL = 1e-6


class Leg(NamedTuple):
    """A straight piece of the target's path. Times are in steps."""

    x: float
    y: float
    velocity_x: float
    velocity_y: float
    duration: float


@kernel
def folded(value: float, size: int, periodic: bool) -> float:
    """A coordinate, brought inside: round the seam, or mirrored in the walls."""
    if -0.5 <= value < size - 0.5:
        return value
    if periodic:
        return (value + 0.5) % size - 0.5
    return size - abs((value + 0.5) % (2 * size) - size) - 0.5


@kernel
def time_to_wall(arena: Arena, leg: Leg) -> float:
    """How long a leg can go on before it meets a blocked cell: infinite if it ends first."""
    column, row = math.floor(leg.x + 0.5), math.floor(leg.y + 0.5)
    step_x, step_y = 1 if leg.velocity_x > 0 else -1, 1 if leg.velocity_y > 0 else -1
    while True:
        across = (column + step_x / 2 - leg.x) / leg.velocity_x if leg.velocity_x else math.inf
        up = (row + step_y / 2 - leg.y) / leg.velocity_y if leg.velocity_y else math.inf
        if min(across, up) > leg.duration + _SHORT_OF_THE_WALL:
            return math.inf
        column, row = (column + step_x, row) if across <= up else (column, row + step_y)
        if not arena.free[row, column]:
            return max(min(across, up) - _SHORT_OF_THE_WALL, 0.0)
