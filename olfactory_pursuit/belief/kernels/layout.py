"""How beliefs and tables lie in memory for the kernels.

A belief is float32 at [state, y, x]. Each row is padded with zeros to whole vectors, and each
plane has rows of zeros above and below it, so a shifted read needs no test for the edge.
"""

import numpy as np
from numpy.typing import NDArray

from ...model import PursuitModel
from .simd import BLOCK, aligned_zeros, padded

Floats = NDArray[np.float32]

# Smaller entries become zero. The product of the two floors is still a normal float32, which
# matters because many processors slow down a hundredfold on denormal numbers.
BELIEF_FLOOR = 1e-20
TABLE_FLOOR = 1e-17


def row_length(model: PursuitModel) -> int:
    return padded(model.arena.width + model.motion.reach)


def empty_planes(model: PursuitModel, *count: int) -> Floats:
    height, length = model.arena.height, row_length(model)
    # Room for the longest shift, and for the last block to run past the last row.
    margin = padded(model.motion.reach + padded(BLOCK, length) // length, 2)
    # With even numbers of rows, each plane starts on a cache line.
    planes = aligned_zeros(*count, padded(height, 2) + 2 * margin, length)
    return planes[..., margin : margin + height, :]
