"""Distance and sight, for kernels. Lengths are in cells, and centres at whole numbers."""

import math

from ..jit import kernel, share
from .arena import Arena

share(Arena.land)
share(Arena.jump)


@kernel
def squared_distance(arena: Arena, x: float, y: float, to_x: float, to_y: float) -> float:
    """The shortest way round."""
    dx, dy = abs(to_x - x), abs(to_y - y)
    if arena.periodic:
        dx, dy = min(dx, arena.width - dx), min(dy, arena.height - dy)
    return dx * dx + dy * dy


@kernel
def is_within(arena: Arena, x: float, y: float, to_x: float, to_y: float, radius: float) -> bool:
    """Whether two points are within the radius, with no wall between."""
    if not squared_distance(arena, x, y, to_x, to_y) <= radius * radius:
        return False
    return arena.free.size == 0 or is_in_sight(arena, x, y, to_x, to_y)


@kernel
def is_in_sight(arena: Arena, x: float, y: float, to_x: float, to_y: float) -> bool:
    """On a map, from the cell of a free point to that of another point."""
    column, row = math.floor(x + 0.5), math.floor(y + 0.5)
    dx, dy = math.floor(to_x + 0.5) - column, math.floor(to_y + 0.5) - row
    return not arena.jump(column, row, dx, dy)[2]
