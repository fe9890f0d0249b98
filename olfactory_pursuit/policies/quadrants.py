"""Kernels for what has a row for each of the four quadrants round the robot.

A mirror exchanges the rows. Their sums and differences, the four parities, only change their sign.
So one product for each parity gives the products with all four mirror images.
"""

import numpy as np

from ..belief.kernels.layout import Floats
from ..belief.kernels.simd import (
    LANES,
    load,
    load_block,
    load_one,
    multiply_add,
    store,
    zero_below,
    zero_block,
)
from ..jit import kernel

# Bit 0 of a quadrant's number says that x is negative, and bit 1 that y is.
QUADRANTS = 4
# From quadrants to parities, and back.
HADAMARD = np.kron([[1, 1], [1, -1]], [[0.5, 0.5], [0.5, -0.5]]).astype(np.float32)


@kernel
def hadamard(rows: Floats, length: int, out: Floats, floor: float) -> None:
    """HADAMARD @ rows[..., :length], with zero for what comes out below the floor."""
    for case in range(len(rows)):
        for i in range(0, length, LANES):
            a, b = load(rows, (case, 0, i)) * 0.5, load(rows, (case, 1, i)) * 0.5
            c, d = load(rows, (case, 2, i)) * 0.5, load(rows, (case, 3, i)) * 0.5
            store(out, (case, 0, i), zero_below((a + b) + (c + d), floor))
            store(out, (case, 1, i), zero_below((a - b) + (c - d), floor))
            store(out, (case, 2, i), zero_below((a + b) - (c + d), floor))
            store(out, (case, 3, i), zero_below((a - b) - (c - d), floor))


@kernel
def multipliable(cases: int) -> int:
    """The next number of cases that is made of fours and fives."""
    return cases if cases % 4 <= cases // 4 else cases + 4 - cases % 4


@kernel
def multiply(rows: Floats, matrices: Floats, out: Floats) -> None:
    """out[case, parity] = rows[case, parity] @ matrices[parity], which are one block wide.

    There are two cases, or a `multipliable` number. BLAS is slow on so few.
    """
    for parity in range(QUADRANTS):
        case = 0
        while case < len(rows):
            a = b = c = d = e = zero_block()
            together = 2 if len(rows) == 2 else 5 if (len(rows) - case) % 4 else 4
            if together == 2:
                for i in range(matrices.shape[1]):
                    weights = load_block(matrices, (parity, i, 0))
                    a = multiply_add(load_one(rows, (0, parity, i)), weights, a)
                    b = multiply_add(load_one(rows, (1, parity, i)), weights, b)
            elif together == 4:
                for i in range(matrices.shape[1]):
                    weights = load_block(matrices, (parity, i, 0))
                    a = multiply_add(load_one(rows, (case, parity, i)), weights, a)
                    b = multiply_add(load_one(rows, (case + 1, parity, i)), weights, b)
                    c = multiply_add(load_one(rows, (case + 2, parity, i)), weights, c)
                    d = multiply_add(load_one(rows, (case + 3, parity, i)), weights, d)
            else:
                for i in range(matrices.shape[1]):
                    weights = load_block(matrices, (parity, i, 0))
                    a = multiply_add(load_one(rows, (case, parity, i)), weights, a)
                    b = multiply_add(load_one(rows, (case + 1, parity, i)), weights, b)
                    c = multiply_add(load_one(rows, (case + 2, parity, i)), weights, c)
                    d = multiply_add(load_one(rows, (case + 3, parity, i)), weights, d)
                    e = multiply_add(load_one(rows, (case + 4, parity, i)), weights, e)
                store(out, (case + 4, parity, 0), e)
            store(out, (case, parity, 0), a)
            store(out, (case + 1, parity, 0), b)
            if together > 2:
                store(out, (case + 2, parity, 0), c)
                store(out, (case + 3, parity, 0), d)
            case += together
