"""A Q-table from the lengths of paths, for where the exact one would be too large to solve."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...belief.kernels.tables import Shelf
from ...jit import kernel, method
from ...model import Arena, PursuitModel
from ..paths import walk_from, walk_on


def worth_by_steps(discount: float, count: int) -> NDArray[np.float64]:
    """γ to the power of the steps that are left, which turns smoothly into their inverse square.

    Across a large building the power alone would drown in rounding, and leave the robot dithering.
    """
    steps, turn = np.arange(count), -2 / math.log(discount)
    return np.where(
        steps < turn,
        discount ** np.minimum(steps, turn),
        (turn / np.maximum(steps, 1) / math.e) ** 2,
    )


class PathTable(NamedTuple):
    """The target makes its next move, and is then taken to wait while the robot walks up to it."""

    values: Floats
    shelf: Shelf
    arena: Arena
    floor: NDArray[np.bool_]
    passable: NDArray[np.bool_]
    has_obstacles: bool
    landings: NDArray[np.uint32]
    """[state, y, x] → the flat index of the cell that the target moves to."""
    capture_offsets: NDArray[np.int64]
    worth: Floats
    """By the length of the path, for a target that is not caught."""
    distances: NDArray[np.int64]
    queue: NDArray[np.int64]
    worth_by_cell: Floats

    @classmethod
    def build(cls, model: PursuitModel, discount: float) -> "PathTable":
        arena, offsets = model.arena, model.capture_offsets()
        shelf, cells = Shelf.build(model, model.motion.states), arena.width * arena.height
        # The robot need not walk the last part of the way, over which it can reach.
        left = np.maximum(np.arange(cells) - np.abs(offsets).sum(axis=1).max(initial=0), 1)
        return cls(
            shelf.values,
            shelf,
            arena,
            arena.floor,
            model.passable,
            bool(model.obstacles),
            (model.motion.landings(arena) % cells).astype(np.uint32),
            offsets,
            worth_by_steps(discount, cells + 1)[left].astype(np.float32),
            np.zeros(cells, np.int64),
            np.zeros(cells, np.int64),
            np.zeros(cells, np.float32),
        )

    @method
    def page(self, x: int, y: int) -> tuple[int, int]:
        row, column, is_new = self.shelf.claim_page(x, y)
        if is_new:
            _fill(self, self.values[row, column], x, y)
        return row, column


@kernel
def _fill(table: PathTable, page: Floats, x: int, y: int) -> None:
    arena, worth = table.arena, table.worth_by_cell
    worth[:] = 0
    # The way goes round the obstacles, and only then into them and to what they shut off.
    count = walk_from(table.passable, False, x, y, table.distances, table.queue)
    if table.has_obstacles:
        count = walk_on(table.floor, False, table.distances, table.queue, count)
    for i in range(count):
        worth[table.queue[i]] = table.worth[table.distances[table.queue[i]]]
    for i in range(len(table.capture_offsets)):
        dx, dy = table.capture_offsets[i, 0], table.capture_offsets[i, 1]
        column, row, is_hidden = arena.jump(x, y, dx, dy)
        if not is_hidden:
            worth[row * arena.width + column] = 1
    for state in range(len(page)):
        for row in range(arena.height):
            for column in range(arena.width):
                page[state, row, column] = worth[table.landings[state, row, column]]
