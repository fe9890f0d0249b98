"""The eight symmetries of the square, and vectors folded so that all eight cost two products.

A state is [the target's state of motion, its dy, its dx from the robot], round the torus, and a
plain vector has one entry for each, in that order. Symmetry 4 t + q mirrors the plane as quadrant
q is mirrored, and then exchanges x and y if t is 1.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...belief.kernels.simd import BLOCK, padded
from ...jit import kernel
from ...model import MOVES, PursuitModel
from ..quadrants import HADAMARD, QUADRANTS, hadamard

SYMMETRIES = 2 * QUADRANTS


def _image(symmetry: int, x: NDArray[np.int64], y: NDArray[np.int64]) -> list[NDArray[np.int64]]:
    mirrored = [-x if symmetry & 1 else x, -y if symmetry & 2 else y]
    return mirrored[::-1] if symmetry >= QUADRANTS else mirrored


# [symmetry, move] → the image of that move.
MOVE_IMAGES = np.array(
    [
        [MOVES.index((x, y)) for x, y in zip(*_image(each, *np.array(MOVES).T), strict=True)]
        for each in range(SYMMETRIES)
    ]
)


class Folding(NamedTuple):
    """A folded vector is at [parity, entry]. Folding keeps the products of vectors as they are."""

    sources: NDArray[np.uint32]
    """[exchanged or not, quadrant, entry] → the state."""
    weights: Floats
    """[entry]. A state on an axis is in several quadrants, and the last entries are padding."""
    images: NDArray[np.intp]
    """[symmetry, state] → the image of that state."""
    places: NDArray[np.intp]
    """[state] → one of its places among the quadrants' entries."""
    holds: NDArray[np.bool_]
    """For each symmetry. Wind breaks some, and so does an arena that is no square."""

    @classmethod
    def build(cls, model: PursuitModel) -> "Folding":
        shape = states, height, width = model.states, model.arena.height, model.arena.width
        state, y, x = np.indices(shape).reshape(3, -1)
        images = []
        for symmetry in range(SYMMETRIES):
            possible = symmetry if width == height else symmetry % QUADRANTS
            # The states of a lattice target come as the four headings, and rest is the last.
            turned = state - state % len(MOVES) + MOVE_IMAGES[possible, state % len(MOVES)]
            image = np.where(state == states - 1, state, turned), *_image(possible, x, y)[::-1]
            images.append(np.ravel_multi_index(image, shape, mode="wrap"))
        first = np.flatnonzero((x <= width // 2) & (y <= height // 2))
        padding = padded(len(first), BLOCK) - len(first)
        sources = np.array(images)[:, first].reshape(2, QUADRANTS, -1)
        repeats = (1 + (2 * x[first] % width == 0)) * (1 + (2 * y[first] % height == 0))
        sources = np.pad(sources, [(0, 0), (0, 0), (0, padding)], "edge")
        odor = np.broadcast_to(model.likelihood((0, 0), True), shape).ravel()
        holds = np.array([np.allclose(odor[image], odor, 1e-9, 0) for image in images])
        holds[QUADRANTS:] &= width == height
        return cls(
            np.ascontiguousarray(sources, np.uint32),
            np.pad(repeats**-0.5, (0, padding)).astype(np.float32),
            np.array(images),
            np.unique(sources[0], return_index=True)[1],
            holds,
        )

    def fold(self, vector: Floats) -> Floats:
        return np.asarray(HADAMARD @ (vector.take(self.sources[0]) * self.weights), np.float32)

    def unfold(self, folded: Floats) -> Floats:
        quadrants = HADAMARD @ folded / np.maximum(self.weights, np.float32(0.5))
        return np.asarray(quadrants.take(self.places), np.float32)


@kernel
def fold_both_ways(
    belief: Floats, sources: NDArray[np.uint32], weights: Floats, out: Floats
) -> None:
    """out[0] is the folded belief, and out[1] the same with x and y exchanged."""
    for exchanged in range(2):
        for quadrant in range(QUADRANTS):
            for i in range(len(weights)):
                out[exchanged, quadrant, i] = belief[sources[exchanged, quadrant, i]] * weights[i]
    hadamard(out, len(weights), out, -math.inf)
