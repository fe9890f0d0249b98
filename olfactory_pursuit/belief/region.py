"""The smallest part of the arena that holds a given share of a belief."""

import numpy as np
from numpy.typing import NDArray


def likeliest_region(position: NDArray[np.float64], share: float) -> NDArray[np.bool_]:
    """Whether [y, x] is among the fewest cells whose probabilities add up to `share`."""
    order = np.argsort(-position, axis=None, kind="stable")
    held = position.ravel()[order].cumsum()
    region = np.zeros(position.size, np.bool_)
    region[order[: np.searchsorted(held, share * held[-1] * (1 - 1e-12)) + 1]] = True
    return region.reshape(position.shape)
