"""A belief as the robot sees it from one cell: sharp nearby and along the axes, coarse far away.

Each quadrant is seen as if it were the first. Its probability is shared out among 8 × 8 knots,
linearly between neighbours. For a target that moves, this is done for each of five headings: away
from the robot along x, towards it along x, the same two along y, and at rest.
"""

from collections.abc import Sequence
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

HEADINGS = 5
PATCH = LANES * LANES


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
    def build(
        cls, size: int, periodic: bool, knots: Sequence[int], sight: int, own_share: float = 1.0
    ) -> "Axis":
        """It sees so many cells. Each side gets `own_share` of the robot's own row or column."""
        robot, distances = np.arange(size), np.arange(size // 2 + 1 if periodic else size)
        cells = (robot[:, None, None] + np.array([[1], [-1]]) * distances) % size
        shares = np.array([np.interp(distances, knots, each) for each in np.eye(LANES)]).T
        shares[0] *= own_share
        counts = np.stack([size - robot, robot + 1], axis=1)
        if periodic:
            counts[:] = len(distances)
            shares[-1] /= 2 - size % 2  # Both sides reach the cell that lies opposite.
        first = (shares > 0).argmax(axis=0)
        spans = np.stack([first, first + np.count_nonzero(shares, axis=0)], axis=1)
        shares = np.ascontiguousarray(shares, np.float32)
        return cls(cells.astype(np.uint32), np.minimum(counts, sight), shares, spans)


class Fovea(NamedTuple):
    across: Axis
    down: Axis
    headings: Floats
    """[heading, state] → how much of that state counts as +x, −x, +y, −y and at rest."""
    slots: NDArray[np.int64]
    """[quadrant, heading] → where in that quadrant's view its patch begins."""
    strips: Floats
    """Scratch space: a row of the arena at [side along y, heading, knot along y]."""

    @classmethod
    def build(cls, model: PursuitModel, across: Axis, down: Axis) -> "Fovea":
        along = (np.array(MOVES) @ model.motion.displacements.T).clip(0)
        headings = np.vstack([along, ~along.any(axis=0)])
        slots = np.array([[x, 1 - x, 2 + y, 3 - y, 4] for y in (0, 1) for x in (0, 1)])
        if not along.any():
            headings, slots = headings[-1:], 0 * slots[:, -1:]
        headings = np.tile(headings / headings.sum(axis=0), len(model.odors)).astype(np.float32)
        strips = aligned_zeros(2, len(headings), LANES, padded(model.arena.width, BLOCK))
        return cls(across, down, headings, PATCH * slots.astype(np.int64), strips)

    def mean_by_knot(self, by_offset: NDArray[np.float64]) -> NDArray[np.float64]:
        """A table that is laid out as `Arena.offsets`, averaged round each knot of a quadrant."""
        rows, columns = self.down.shares, self.across.shares
        y, x = (size // 2 for size in by_offset.shape)
        sums = rows.T @ by_offset[y : y + len(rows), x : x + len(columns)] @ columns
        return np.asarray(sums / np.outer(rows.sum(axis=0), columns.sum(axis=0)).clip(1e-9))


@kernel
def sum_rows(fovea: Fovea, belief: Floats, y: int) -> None:
    """The first half of a look from any cell of this row."""
    down, strips = fovea.down, fovea.strips
    for heading in range(len(fovea.headings)):
        for side in range(2):
            for knot in range(LANES):
                first, end = down.spans[knot, 0], min(down.spans[knot, 1], down.counts[y, side])
                for x in range(0, strips.shape[3], BLOCK):
                    strip = zero_block()
                    for state in range(len(belief)):
                        part = load_one(fovea.headings, (heading, state))
                        for distance in range(first, end if part > 0 else first):
                            row = load_block(belief, (state, down.cells[y, side, distance], x))
                            share = part * load_one(down.shares, (distance, knot))
                            strip = multiply_add(share, row, strip)
                    store(strips, (side, heading, knot, x), strip)


@kernel
def sum_columns(fovea: Fovea, x: int, view: Floats, offset: int) -> None:
    """The second half. It fills `view` at [quadrant, offset + heading × y's knot × x's knot]."""
    across = fovea.across
    for quadrant in range(4):
        side = quadrant % 2
        for heading in range(len(fovea.headings)):
            strips = fovea.strips[quadrant // 2, heading]
            a = b = c = d = e = f = g = h = zeros()
            for distance in range(across.counts[x, side]):
                shares, at = load(across.shares, (distance, 0)), across.cells[x, side, distance]
                a = multiply_add(load_one(strips, (0, at)), shares, a)
                b = multiply_add(load_one(strips, (1, at)), shares, b)
                c = multiply_add(load_one(strips, (2, at)), shares, c)
                d = multiply_add(load_one(strips, (3, at)), shares, d)
                e = multiply_add(load_one(strips, (4, at)), shares, e)
                f = multiply_add(load_one(strips, (5, at)), shares, f)
                g = multiply_add(load_one(strips, (6, at)), shares, g)
                h = multiply_add(load_one(strips, (7, at)), shares, h)
            first = offset + fovea.slots[quadrant, heading]
            store(view, (quadrant, first), a)
            store(view, (quadrant, first + LANES), b)
            store(view, (quadrant, first + 2 * LANES), c)
            store(view, (quadrant, first + 3 * LANES), d)
            store(view, (quadrant, first + 4 * LANES), e)
            store(view, (quadrant, first + 5 * LANES), f)
            store(view, (quadrant, first + 6 * LANES), g)
            store(view, (quadrant, first + 7 * LANES), h)


def wall_facts(size: int, periodic: bool) -> Floats:
    """[cell, side] → the nearness of the wall on that side, at three scales."""
    cells = np.arange(size)
    to_wall = np.stack([size - 1 - cells, cells], axis=1)[..., None]
    return np.asarray(2 * np.exp(-to_wall / np.array([1.5, 5, 20])) * (not periodic), np.float32)
