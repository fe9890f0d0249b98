"""Draws from a discrete law, inside kernels."""

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..streams import Random


def cumulative(law: NDArray[np.float64]) -> NDArray[np.float64]:
    """Running sums that end at exactly 1, so that a draw never picks an impossible outcome."""
    sums = np.cumsum(law, axis=-1)
    return np.ascontiguousarray(sums / sums[..., -1:], np.float64)


@kernel
def draw(sums: NDArray[np.float64], random: Random) -> int:
    uniform, outcome = random.uniform(), 0
    while sums[outcome] <= uniform:
        outcome += 1
    return outcome
