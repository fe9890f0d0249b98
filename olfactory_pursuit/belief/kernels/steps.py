"""The filter's two steps as vector kernels, on the planes of `layout`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel_or
from ...model import PursuitModel
from . import stand_ins
from .layout import BELIEF_FLOOR, TABLE_FLOOR, Floats, empty_planes
from .simd import (
    BLOCK,
    LANES,
    aligned_zeros,
    hidden,
    load,
    load_block,
    load_one,
    multiply_add,
    padded,
    store,
    total,
    zero_below,
    zero_block,
    zeros,
)

# Unsigned, which spares numba's test for a negative index.
Indices = NDArray[np.uint32]
END = 2**32 - 1
# So much of each plane is moved at a time. It stays in the fastest cache until it has been drawn.
SPAN = 4 * BLOCK


class Transport(NamedTuple):
    """A motion model as `predict` reads it. A plane is taken as one long row, cut into spans."""

    shifts: NDArray[np.int64]
    """[state] → how far along that row its displacement goes."""
    inside: Floats
    """For each state, a plane with 1 where a plain shift may arrive."""
    crossings: Indices
    """The other moves, span by span: a place in the belief, then one in `arrived`. Or END."""
    weights: Floats
    """The entries of the transition matrix that are not zero, column by column."""
    sources: Indices
    """For each, where in `arrived` its row's state begins. After each column comes END."""
    arrived: Floats
    """Scratch space: one span of each state, after the move and before the draw."""

    @classmethod
    def build(cls, model: PursuitModel) -> "Transport":
        motion, planes = model.motion, empty_planes(model, model.motion.states)
        inside = planes if model.arena.has_map else planes[:1]
        inside[..., : model.arena.width] = model.arena.floor
        (height, length), plane = planes.shape[1:], planes.strides[0] // planes.itemsize

        state, y, x, source, to_y, to_x = motion.boundary_moves(model.arena).T.astype(np.int64)
        if model.arena.has_map:  # A shift could carry the target over a thin wall, or a corner.
            aim_x, aim_y = motion.displacements[state].T + np.stack([x, y])
            aims = (aim_x >= 0) & (aim_x < length) & (aim_y >= 0) & (aim_y < height)
            inside[state[aims], aim_y[aims], aim_x[aims]] = 0
        span, lane = divmod(to_y * length + to_x, SPAN)
        moves = np.stack([state * plane + y * length + x, source * SPAN + lane], axis=1)
        ends = np.bincount(span, minlength=padded(height * length, SPAN) // SPAN).cumsum()
        crossings = np.insert(moves[span.argsort(kind="stable")].ravel(), 2 * ends, END)

        columns = motion.transition.T
        is_kept = columns != 0
        is_kept[:, 0] |= ~is_kept.any(axis=1)  # Even an empty column has a first entry.
        ends = is_kept.sum(axis=1).cumsum()
        return cls(
            shifts=motion.displacements @ (1, length),
            inside=np.broadcast_to(inside, planes.shape),
            crossings=crossings.astype(np.uint32),
            weights=np.insert(columns[is_kept], ends, 0).astype(np.float32),
            sources=np.insert(is_kept.nonzero()[1] * SPAN, ends, END).astype(np.uint32),
            arrived=aligned_zeros(motion.states * SPAN),
        )


@kernel_or(stand_ins.predict)
def predict(belief: Floats, transport: Transport, out: Floats, marginal: Floats) -> None:
    """out[j, x] = Σ_k transition[k, j] belief[k, x − displacements[k]]; marginal = Σ_j out[j]."""
    shifts, inside, crossings, weights, sources, arrived = transport
    states, height, length = belief.shape
    # The short loops stop at END. LLVM would unroll counted ones, and that is slower.
    crossing, one = np.uint64(0), np.uint64(1)
    for first in range(0, height * length, SPAN):
        left = height * length - first
        for k in range(states):
            origin = first - shifts[k]
            for x in range(0, SPAN, BLOCK):
                if x < left:
                    moved = load_block(belief, (k, 0, origin + x))
                    store(arrived, (k * SPAN + x,), moved * load_block(inside, (k, 0, first + x)))
        while crossings[crossing] != END:
            arrived[crossings[crossing + one]] += load_one(belief, (0, 0, crossings[crossing]))
            crossing += one + one
        crossing += one
        for x in range(0, min(SPAN, left), BLOCK):
            mass, i = zero_block(), np.uint64(0)
            for j in range(states):
                drawn = weights[i] * load_block(arrived, (sources[i] + x,))
                i += one
                while sources[i] != END:
                    drawn = multiply_add(weights[i], load_block(arrived, (sources[i] + x,)), drawn)
                    i += one
                i += one
                store(out, (j, 0, first + x), drawn)
                mass = mass + drawn
            store(marginal, (0, 0, first + x), mass)


@kernel_or(stand_ins.correct)
def correct(belief: Floats, marginal: Floats, likelihood: Floats) -> bool:
    """Multiply by a likelihood and normalise, in place. This uses up the belief's `marginal`.

    Both have a plane for each odor. Returns False, and leaves the belief alone, if it gives the
    observation no chance.
    """
    odors, height, length = marginal.shape
    evidence = 0.0
    for odor in range(odors):
        plane = zeros()
        for y in range(height):
            row, x = zeros(), 0
            while x < length:
                chance = load(likelihood, (odor, y, x))
                row = multiply_add(load(marginal, (odor, y, x)), chance, row)
                # Its rows are now end to end, as the belief's.
                store(marginal, (odor, y, x), chance)
                x = hidden(x + LANES)
            plane = plane + row
        evidence += total(plane)
    if not evidence > BELIEF_FLOOR * TABLE_FLOOR:
        return False

    states = len(belief) // odors
    for odor in range(odors):
        for x in range(0, height * length, BLOCK):
            factor = load_block(marginal, (odor, 0, x)) * (1 / evidence)
            for k in range(odor * states, (odor + 1) * states):
                posterior = load_block(belief, (k, 0, x)) * factor
                store(belief, (k, 0, x), zero_below(posterior, BELIEF_FLOOR))
    return True
