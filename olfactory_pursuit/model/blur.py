"""Smooths values over the floor, and not through its walls."""

import math

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from .arena import MOVES

Floats = NDArray[np.float64]

# Each round hands at most this share to each neighbour. On very fine cells the blur is narrower.
_SHARE, _MOST_ROUNDS = 0.2, 60


def ways_over(is_open: NDArray[np.bool_], periodic: bool) -> NDArray[np.uint32]:
    """[cell, move] → where it leads, with cells numbered row by row. A blocked move stays."""
    own, (height, width) = np.arange(is_open.size).reshape(is_open.shape), is_open.shape
    padded = np.pad(own, 1, "wrap") if periodic else np.pad(own, 1, "edge")
    aims = np.stack([padded[1 + y : 1 + y + height, 1 + x : 1 + x + width] for x, y in MOVES], -1)
    ways = np.where(is_open.ravel()[aims], aims, own[..., None])
    return ways.reshape(-1, len(MOVES)).astype(np.uint32)


class Blur:
    def __init__(self, floor: NDArray[np.bool_], periodic: bool) -> None:
        self._ways, self._cells = (
            ways_over(floor, periodic),
            np.flatnonzero(floor).astype(np.uint32),
        )

    def __call__(self, plane: NDArray[np.floating], deviation: float) -> Floats:
        """About a Gaussian blur, with this standard deviation in cells. The sum is kept."""
        values, rounds = np.array(plane, np.float64), min(deviation**2 / 2 / _SHARE, _MOST_ROUNDS)
        if rounds > 0:
            _blur(self._ways, self._cells, values.ravel(), np.empty(values.size), float(rounds))
        return values


@kernel
def _blur(
    ways: NDArray[np.uint32],
    cells: NDArray[np.uint32],
    values: Floats,
    spare: Floats,
    rounds: float,
) -> None:
    share = _SHARE * rounds / math.ceil(rounds)
    for _ in range(math.ceil(rounds)):
        for cell in cells:
            around = values[ways[cell, 0]] + values[ways[cell, 1]]
            around += values[ways[cell, 2]] + values[ways[cell, 3]]
            spare[cell] = (1 - 4 * share) * values[cell] + share * around
        for cell in cells:
            values[cell] = spare[cell]
