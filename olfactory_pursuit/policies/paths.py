"""The lengths of the shortest ways over the cells."""

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..model import MOVES, Cell

UNREACHED = -1


def distances(passable: NDArray[np.bool_], periodic: bool, cell: Cell) -> NDArray[np.int64]:
    """The moves from a cell to each [y, x], or UNREACHED."""
    lengths, queue = np.empty((2, passable.size), np.int64)
    walk_from(np.array(passable, order="C"), periodic, cell[0], cell[1], lengths, queue)
    return lengths.reshape(passable.shape)


@kernel
def walk_from(
    passable: NDArray[np.bool_],
    periodic: bool,
    x: int,
    y: int,
    lengths: NDArray[np.int64],
    queue: NDArray[np.int64],
) -> int:
    """A breadth-first search, over flat indices. Returns how many cells it has put in `queue`."""
    lengths[:] = UNREACHED
    queue[0] = y * passable.shape[1] + x
    lengths[queue[0]] = 0
    return walk_on(passable, periodic, lengths, queue, np.int64(1))  # type: ignore[arg-type]


@kernel
def walk_on(
    passable: NDArray[np.bool_],
    periodic: bool,
    lengths: NDArray[np.int64],
    queue: NDArray[np.int64],
    count: int,
) -> int:
    """Go on from the first `count` cells of `queue`."""
    (height, width), head = passable.shape, 0
    while head < count:
        row, column = divmod(queue[head], width)
        for dx, dy in MOVES:
            x, y = column + dx, row + dy
            if not (0 <= x < width and 0 <= y < height):
                if not periodic:
                    continue
                x, y = x % width, y % height
            if passable[y, x] and lengths[y * width + x] == UNREACHED:
                queue[count] = y * width + x
                lengths[queue[count]] = lengths[queue[head]] + 1
                count += 1
        head += 1
    return count
