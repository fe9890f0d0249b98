"""A belief as the robot sees it from one cell: sharp nearby and along the axes, coarse far away.

Each quadrant is seen as if it were the first. Its probability is shared out among 8 × 8 knots,
linearly between neighbours, for each of five headings: away from the robot along x, towards it
along x, the same two along y, and at rest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...belief.kernels.simd import (
    BLOCK,
    LANES,
    aligned_zeros,
    load,
    load_block,
    load_one,
    multiply_add,
    padded,
    store,
    zero_block,
    zeros,
)
from ...jit import kernel
from ...model import MOVES, PursuitModel

KNOTS = (0, 1, 2, 3, 5, 8, 14, 26)
HEADINGS = 5
PATCH = LANES * LANES
VIEW = HEADINGS * PATCH


class Axis(NamedTuple):
    """The cells along one axis, as seen from each of them. Side 0 looks up it, and side 1 down."""

    cells: NDArray[np.uint32]
    """[robot, side, distance]"""
    counts: NDArray[np.int64]
    """[robot, side] → how many distances there are."""
    shares: Floats
    """[distance, knot]"""
    spans: NDArray[np.int64]
    """[knot] → the first distance that has a share in it, and the one after the last."""

    @classmethod
    def build(cls, size: int, periodic: bool) -> "Axis":
        robot, distances = np.arange(size), np.arange(size // 2 + 1 if periodic else size)
        cells = (robot[:, None, None] + np.array([[1], [-1]]) * distances) % size
        shares = np.array([np.interp(distances, KNOTS, each) for each in np.eye(len(KNOTS))]).T
        counts = np.stack([size - robot, robot + 1], axis=1)
        if periodic:
            counts[:] = len(distances)
            shares[-1] /= 2 - size % 2  # Both sides reach the cell that lies opposite.
        first = (shares > 0).argmax(axis=0)
        spans = np.stack([first, first + np.count_nonzero(shares, axis=0)], axis=1)
        shares = np.ascontiguousarray(shares, np.float32)
        return cls(cells.astype(np.uint32), counts, shares, spans)


class Fovea(NamedTuple):
    across: Axis
    down: Axis
    headings: Floats
    """[heading, state] → how much of that state counts as +x, −x, +y, −y and at rest."""
    strips: Floats
    """Scratch space: for each heading, a row of the arena."""

    @classmethod
    def build(cls, model: PursuitModel) -> "Fovea":
        arena = model.arena
        along = (np.array(MOVES) @ model.motion.displacements.T).clip(0)
        headings = np.vstack([along, ~along.any(axis=0)])
        return cls(
            Axis.build(arena.width, arena.periodic),
            Axis.build(arena.height, arena.periodic),
            (headings / headings.sum(axis=0)).astype(np.float32),
            aligned_zeros(HEADINGS, padded(arena.width, BLOCK)),
        )

    def mean_by_knot(self, by_offset: NDArray[np.float64]) -> NDArray[np.float64]:
        """A table that is laid out as `Arena.offsets`, averaged round each knot of a quadrant."""
        rows, columns = self.down.shares, self.across.shares
        y, x = (size // 2 for size in by_offset.shape)
        sums = rows.T @ by_offset[y : y + len(rows), x : x + len(columns)] @ columns
        return np.asarray(sums / np.outer(rows.sum(axis=0), columns.sum(axis=0)).clip(1e-9))


@kernel
def look(fovea: Fovea, belief: Floats, x: int, y: int, view: Floats) -> None:
    """Fill `view`, at [quadrant, heading × knot along y × knot along x], as seen from a cell."""
    across, strips = fovea.across, fovea.strips
    for side_y in range(2):
        for knot in range(LANES):
            _fill_strips(fovea, belief, y, side_y, knot)
            for side_x in range(2):
                right = left = up = down = rest = zeros()
                for distance in range(across.counts[x, side_x]):
                    shares = load(across.shares, (distance, 0))
                    at = across.cells[x, side_x, distance]
                    right = multiply_add(load_one(strips, (0, at)), shares, right)
                    left = multiply_add(load_one(strips, (1, at)), shares, left)
                    up = multiply_add(load_one(strips, (2, at)), shares, up)
                    down = multiply_add(load_one(strips, (3, at)), shares, down)
                    rest = multiply_add(load_one(strips, (4, at)), shares, rest)
                quadrant, row = 2 * side_y + side_x, knot * LANES
                store(view, (quadrant, side_x * PATCH + row), right)
                store(view, (quadrant, (1 - side_x) * PATCH + row), left)
                store(view, (quadrant, (2 + side_y) * PATCH + row), up)
                store(view, (quadrant, (3 - side_y) * PATCH + row), down)
                store(view, (quadrant, 4 * PATCH + row), rest)


@kernel
def _fill_strips(fovea: Fovea, belief: Floats, y: int, side: int, knot: int) -> None:
    down = fovea.down
    first, end = down.spans[knot, 0], min(down.spans[knot, 1], down.counts[y, side])
    for heading in range(HEADINGS):
        for x in range(0, fovea.strips.shape[1], BLOCK):
            strip = zero_block()
            for state in range(len(belief)):
                part = load_one(fovea.headings, (heading, state))
                for distance in range(first, end if part > 0 else first):
                    row = load_block(belief, (state, down.cells[y, side, distance], x))
                    strip = multiply_add(part * load_one(down.shares, (distance, knot)), row, strip)
            store(fovea.strips, (heading, x), strip)
