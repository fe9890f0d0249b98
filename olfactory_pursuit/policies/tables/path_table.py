"""A Q-table from the lengths of paths, for where the exact one would be too large to solve."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats, empty_planes
from ...belief.kernels.simd import BLOCK, load_block, load_one, multiply_add, store
from ...belief.kernels.tables import Shelf
from ...jit import kernel, method
from ...model import MOVES, Arena, PursuitModel
from ..paths import UNREACHED, walk_from, walk_on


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
    """The target makes its next move, and is then taken to wait while the robot walks up to it.

    A page has a single plane, for a target that has moved. That of each state is a shift of it,
    which takes less time to make than to fetch from memory.
    """

    values: Floats
    shelf: Shelf
    arena: Arena
    floor: NDArray[np.bool_]
    passable: NDArray[np.bool_]
    has_obstacles: bool
    shifts: NDArray[np.int64]
    """[state] → how far its displacement goes, in a plane that is taken as one long row."""
    goes: Floats
    """[state] → a plane with 1 where the target makes that move in full."""
    detours: NDArray[np.uint32]
    """Rows of (from, to) in such a plane, where it neither does that nor stays."""
    first_detours: NDArray[np.int64]
    """[state] → where its rows begin."""
    capture_offsets: NDArray[np.int64]
    worth: Floats
    """By the length of the path, for a target that is not caught."""
    distances: NDArray[np.int64]
    queue: NDArray[np.int64]

    @classmethod
    def build(cls, model: PursuitModel, discount: float) -> "PathTable":
        arena, offsets = model.arena, model.capture_offsets()
        shelf, cells = Shelf.build(model, 1, len(MOVES)), arena.width * arena.height
        # The robot need not walk the last part of the way, over which it can reach.
        left = np.maximum(np.arange(cells) - np.abs(offsets).sum(axis=1).max(initial=0), 1)
        motion, goes = model.motion, empty_planes(model, model.motion.states)
        state, y, x, _, to_y, to_x = motion.boundary_moves(arena).T.astype(np.int64)
        goes[..., : arena.width] = arena.floor
        goes[state, y, x], length = 0, goes.shape[-1]
        moves = np.stack([y * length + x, to_y * length + to_x], axis=1)
        is_detour = moves[:, 0] != moves[:, 1]
        return cls(
            shelf.values,
            shelf,
            arena,
            arena.floor,
            model.passable,
            bool(model.obstacles),
            motion.displacements @ (1, length),
            goes,
            moves[is_detour].astype(np.uint32),
            state[is_detour].searchsorted(np.arange(motion.states + 1)),
            offsets,
            worth_by_steps(discount, cells + 1)[left].astype(np.float32),
            np.zeros(cells, np.int64),
            np.zeros(cells, np.int64),
        )

    @method
    def page(self, x: int, y: int) -> tuple[int, int]:
        row, column, is_new = self.shelf.claim_page(x, y)
        if is_new:
            _fill(self, self.values[row, column, 0], x, y)
        return row, column

    @method
    def plane(self, row: int, column: int, index: int, move: int) -> tuple[int, int, int]:
        if self.shifts[index] == 0:
            return row, column, 0
        spare = len(self.shelf.owners) + move
        worth, out = self.values[row, column, 0], self.values[spare, 0, 0]
        detours = self.detours[self.first_detours[index] : self.first_detours[index + 1]]
        _shift(worth, self.shifts[index], self.goes[index], detours, out)
        return spare, 0, 0


@kernel
def _shift(
    worth: Floats, shift: int, goes: Floats, detours: NDArray[np.uint32], out: Floats
) -> None:
    """out[cell] = worth[the cell that the target moves to]"""
    for x in range(0, out.size, BLOCK):
        share = load_block(goes, (0, x))
        stayed = (1 - share) * load_block(worth, (0, x))
        store(out, (0, x), multiply_add(share, load_block(worth, (0, x + shift)), stayed))
    for i in range(len(detours)):
        y, x = divmod(np.int64(detours[i, 0]), out.shape[1])
        out[y, x] = load_one(worth, (0, detours[i, 1]))


@kernel
def _fill(table: PathTable, worth: Floats, x: int, y: int) -> None:
    arena = table.arena
    # The way goes round the obstacles, and only then into them and to what they shut off.
    count = walk_from(table.passable, False, x, y, table.distances, table.queue)
    if table.has_obstacles:
        walk_on(table.floor, False, table.distances, table.queue, count)
    for row in range(arena.height):
        for column in range(arena.width):
            distance = table.distances[row * arena.width + column]
            worth[row, column] = 0 if distance == UNREACHED else table.worth[distance]
    for i in range(len(table.capture_offsets)):
        dx, dy = table.capture_offsets[i, 0], table.capture_offsets[i, 1]
        column, row, is_hidden = arena.jump(x, y, dx, dy)
        if not is_hidden:
            worth[row, column] = 1
