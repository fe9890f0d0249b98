"""The widths of the vectors in `simd.py`, and arrays that suit them."""

import math

import numpy as np
from numpy.typing import NDArray

# For work along a row.
LANES = 8
# For work on a plane taken as one long row: enough registers' worth to keep the multipliers busy.
BLOCK = 64

_CACHE_LINE_FLOATS = 16


def padded(count: int, multiple: int = LANES) -> int:
    """A length, rounded up to whole vectors."""
    return -(-count // multiple) * multiple


def aligned_zeros(*shape: int) -> NDArray[np.float32]:
    """Zeros that start on a cache line."""
    size = math.prod(shape)
    memory = np.zeros(size + _CACHE_LINE_FLOATS, np.float32)
    start = -(memory.ctypes.data // memory.itemsize) % _CACHE_LINE_FLOATS
    return memory[start : start + size].reshape(shape)
