"""What the robot catches from each cell, and the way that sweeps the most for each move.

A cell has four quarters, each a bit, because the rim of the capture radius cuts through cells.
Cells are flat indices here.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..model import MOVES, Arena
from ..settings import Settings
from ..settings.validation import CAPTURE_SLACK
from .paths import walk_from
from .situation import Situation

QUARTERS = np.array([(-0.25, -0.25), (0.25, -0.25), (-0.25, 0.25), (0.25, 0.25)])
WHOLE = 15
HAS_QUARTER = (np.arange(WHOLE + 1)[:, None] >> np.arange(4) & 1).astype(np.float64)
"""[set of quarters, quarter] → 1 or 0."""
# What a way has swept in its last few cells does not count again.
_LOOK_BACK = 4


class Reach(NamedTuple):
    offsets: NDArray[np.int64]
    """[k] → the (dx, dy) of a cell that may be within reach."""
    numbers: NDArray[np.int64]
    """The k of each offset or else −1, with (0, 0) in the middle."""
    cells: NDArray[np.int32]
    """[robot's cell, k] → that cell."""
    quarters: NDArray[np.uint8]
    """[robot's cell, k] → which of its quarters are caught. None are through a wall."""

    @classmethod
    def build(cls, arena: Arena, settings: Settings) -> "Reach":
        radius = settings.target.capture_radius / arena.cell * CAPTURE_SLACK
        most = min(math.ceil(radius), max(arena.width, arena.height))
        square = np.argwhere(np.ones((2 * most + 1,) * 2)) - most
        points = square[:, None] + QUARTERS * (settings.target.motion != "lattice")
        sets = (np.linalg.norm(points, axis=2) <= radius) @ (1 << np.arange(4))
        sets[len(sets) // 2] = WHOLE
        offsets, sets = square[sets > 0], sets[sets > 0]

        middle = most + _LOOK_BACK
        numbers = np.full((2 * middle + 1,) * 2, -1, np.int64)
        numbers[offsets[:, 1] + middle, offsets[:, 0] + middle] = range(len(offsets))
        flat = np.arange(arena.floor.size, dtype=np.int32).reshape(arena.floor.shape)
        cells = [np.roll(flat, (-dy, -dx), (0, 1)).ravel() for dx, dy in offsets]
        floor = np.pad(arena.floor, most, "wrap" if arena.periodic else "constant")
        in_sight = [_in_sight(floor, most, dx, dy).ravel() for dx, dy in offsets.tolist()]
        quarters = np.stack(in_sight, axis=1) * sets.astype(np.uint8)
        return cls(offsets.astype(np.int64), numbers, np.stack(cells, axis=1), quarters)


def _in_sight(floor: NDArray[np.bool_], margin: int, dx: int, dy: int) -> NDArray[np.bool_]:
    """Whether `Arena.jump` gets through, from all cells at once. `floor` has a margin round it."""
    height, width = (size - 2 * margin for size in floor.shape)

    def is_free(x: int, y: int) -> NDArray[np.bool_]:
        return floor[margin + y :, margin + x :][:height, :width]

    clear, x, y, steps = is_free(0, 0), 0, 0, max(abs(dx), abs(dy))
    for step in range(1, steps + 1):
        to_x, to_y = round(step * dx / steps), round(step * dy / steps)
        clear = clear & is_free(to_x, to_y) & is_free(to_x, y) & is_free(x, to_y)
        x, y = to_x, to_y
    return clear


class _Ways(NamedTuple):
    """For each cell, the best of the shortest ways to it, and that way's last move."""

    lengths: NDArray[np.int64]
    parents: NDArray[np.int64]
    moves: NDArray[np.int64]
    gains: NDArray[np.float64]
    times: NDArray[np.float64]


def best_way(
    reach: Reach, worth: NDArray[np.float64], situation: Situation, toll: float
) -> list[int]:
    """Of all shortest ways from the robot, the moves of the one that sweeps most for its time.

    `worth` is at [quarter, y, x]. Each way is charged its turns, and `toll` steps more, which
    favours long ones. There is no move if nothing of worth can be reached.
    """
    passable, periodic = np.array(situation.passable, order="C"), situation.periodic
    lengths, queue, parents, moves = np.empty((4, passable.size), np.int64)
    count = walk_from(passable, periodic, *situation.robot, lengths, queue)
    sums = worth.reshape(len(QUARTERS), -1).T @ HAS_QUARTER.T
    ways = _Ways(lengths, parents, moves, np.zeros(passable.size), np.full(passable.size, toll + 1))
    costs = np.array(situation.move_costs, np.float64)
    corner = float(np.sort(costs)[1])  # Only going straight on is cheaper.
    _sweep_on(reach, sums, passable.shape[1], periodic, costs + toll, corner, queue[:count], ways)
    gains = ways.gains
    cell, way = int(np.argmax(gains / ways.times)), []
    for _ in range(lengths[cell] if gains[cell] > 0 else 0):
        way.append(int(moves[cell]))
        cell = parents[cell]
    return way[::-1]


@kernel
def _sweep_on(
    reach: Reach,
    sums: NDArray[np.float64],
    width: int,
    periodic: bool,
    costs: NDArray[np.float64],
    corner: float,
    queue: NDArray[np.int64],
    ways: _Ways,
) -> None:
    """For each cell of `queue`, nearest first, find the way. `costs` are the first move's."""
    lengths, parents, moves, gains, times = ways
    height, middle = len(lengths) // width, len(reach.numbers) // 2
    for cell in queue[1:]:
        row, column = divmod(cell, width)
        gains[cell] = -1.0
        for move in range(len(MOVES)):
            x, y = column - MOVES[move][0], row - MOVES[move][1]
            if not (0 <= x < width and 0 <= y < height):
                if not periodic:
                    continue
                x, y = x % width, y % height
            parent = y * width + x
            if lengths[parent] != lengths[cell] - 1:
                continue
            gain = gains[parent]
            for k in range(len(reach.offsets)):
                swept, new = reach.cells[cell, k], np.int64(reach.quarters[cell, k])
                if sums[swept, new] == 0:
                    continue
                dx, dy = reach.offsets[k, 0], reach.offsets[k, 1]
                earlier, since = parent, move
                for _ in range(_LOOK_BACK):
                    dx, dy = dx + MOVES[since][0], dy + MOVES[since][1]
                    same = reach.numbers[middle + dy, middle + dx]
                    if same >= 0:
                        new &= WHOLE - reach.quarters[earlier, same]
                    if new == 0 or lengths[earlier] == 0:
                        break
                    earlier, since = parents[earlier], moves[earlier]
                gain += sums[swept, new]
            time = costs[move]
            if lengths[parent] > 0:
                time = times[parent] + (1.0 if move == moves[parent] else corner)
            scaled = gain * (times[cell] / time)
            if scaled > gains[cell] or (scaled == gains[cell] and time < times[cell]):
                gains[cell], times[cell], parents[cell], moves[cell] = gain, time, parent, move
