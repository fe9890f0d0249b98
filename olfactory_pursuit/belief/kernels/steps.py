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
    load,
    load_block,
    load_one,
    multiply_add,
    store,
    total,
    zero_below,
    zero_block,
    zeros,
)

# Unsigned, which spares numba's test for a negative index.
Indices = NDArray[np.uint32]
END = 2**32 - 1


class Transport(NamedTuple):
    """A motion model as `predict` reads it. A plane is taken as one long row, cut into blocks."""

    shifts: NDArray[np.int64]
    """[state] → how far along that row its displacement goes."""
    inside: Floats
    """A plane with 1 where a plain shift may arrive: one for all states, or on a map for each."""
    crossings: Indices
    """The other moves, as (block, place in the belief, place in `arrived`)."""
    weights: Floats
    """[next state] → the entries of its column of the transition matrix that are not zero."""
    sources: Indices
    """For each of them, where in `arrived` its row's state begins. After the last comes END."""
    arrived: Floats
    """Scratch space: one block of each state, after the move and before the draw."""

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
        block, lane = divmod(to_y * length + to_x, BLOCK)
        moves = np.stack([block, state * plane + y * length + x, source * BLOCK + lane], axis=1)
        moves = np.vstack([moves[block.argsort(kind="stable")], (END, 0, 0)])

        columns = motion.transition.T
        rows = np.argsort(columns == 0, axis=1, kind="stable")
        weights = np.take_along_axis(columns, rows, axis=1)
        sources = np.where(weights == 0, END, rows * BLOCK)
        sources[:, 0] = rows[:, 0] * BLOCK  # Even an empty column has a first entry.
        return cls(
            shifts=motion.displacements @ (1, length),
            inside=inside,
            crossings=np.ascontiguousarray(moves, np.uint32),
            weights=np.ascontiguousarray(weights, np.float32),
            sources=np.ascontiguousarray(sources, np.uint32),
            arrived=aligned_zeros(motion.states * BLOCK),
        )


@kernel_or(stand_ins.predict)
def predict(belief: Floats, transport: Transport, out: Floats, marginal: Floats) -> None:
    """out[j, x] = Σ_k transition[k, j] belief[k, x − displacements[k]]; marginal = Σ_j out[j]."""
    shifts, inside, crossings, weights, sources, arrived = transport
    states, height, length = belief.shape
    # The short loops stop at END. LLVM would unroll counted ones, and that is slower.
    crossing, one = np.uint64(0), np.uint64(1)
    for block, x in enumerate(range(0, height * length, BLOCK)):
        mask = load_block(inside, (0, 0, x))
        for k in range(states):
            store(arrived, (k * BLOCK,), load_block(belief, (k, 0, x - shifts[k])) * mask)
        for k in range(1, len(inside)):  # Only on a map. A choice in the loop above would slow it.
            mask = load_block(inside, (k, 0, x))
            store(arrived, (k * BLOCK,), load_block(belief, (k, 0, x - shifts[k])) * mask)
        while crossings[crossing, 0] == block:
            arrived[crossings[crossing, 2]] += load_one(belief, (0, 0, crossings[crossing, 1]))
            crossing += one

        mass = zero_block()
        for j in range(states):
            drawn = weights[j, 0] * load_block(arrived, (sources[j, 0],))
            if sources[j, states - 1] != END:  # A full column needs no look-ups.
                for k in range(1, states):
                    source = load_block(arrived, (k * BLOCK,))
                    drawn = multiply_add(load_one(weights, (j, k)), source, drawn)
            else:
                i = one
                while sources[j, i] != END:
                    drawn = multiply_add(
                        weights[j, i], load_block(arrived, (sources[j, i],)), drawn
                    )
                    i += one
            store(out, (j, 0, x), drawn)
            mass = mass + drawn
        store(marginal, (0, 0, x), mass)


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
            row = zeros()
            for x in range(0, length, LANES):
                chance = load(likelihood, (odor, y, x))
                row = multiply_add(load(marginal, (odor, y, x)), chance, row)
                # Its rows are now end to end, as the belief's.
                store(marginal, (odor, y, x), chance)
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
