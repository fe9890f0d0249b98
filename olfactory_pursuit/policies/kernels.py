"""The sums that the policies' scores are made of, as vector kernels."""

import math

import numpy as np
from numpy.typing import NDArray

from ..belief import equations
from ..belief.kernels.layout import Floats
from ..belief.kernels.simd import (
    LANES,
    hidden,
    load,
    multiply_add,
    split_exponent,
    total,
    zeros,
)
from ..belief.kernels.tables import Table
from ..jit import kernel_or
from .policy import Scores


def _plain_average(
    weights: Floats,
    table: Table,
    first_plane: int,
    shares: NDArray[np.float64],
    cells: NDArray[np.int32],
) -> tuple[float, ...]:
    by_share = weights.reshape(-1, len(shares), *weights.shape[1:]) * shares[:, None, None]
    values, indices = table.values, range(first_plane, first_plane + len(shares))
    pages = (table.page(x, y) for x, y in cells.tolist())
    planes = (
        np.array([values[table.plane(*page, i, 0)].copy() for i in indices]) for page in pages
    )
    return tuple(equations.expected_value(by_share, each) for each in planes)


@kernel_or(_plain_average)
def average(
    weights: Floats,
    table: Table,
    first_plane: int,
    shares: NDArray[np.float64],
    cells: NDArray[np.int32],
) -> Scores:
    """Σ weights[k] × shares[j] × table[cell, first_plane + j], for each of four cells.

    j runs round and round `shares` as k goes up.
    """
    planes, height, length = weights.shape
    row0, column0 = table.page(cells[0, 0], cells[0, 1])
    row1, column1 = table.page(cells[1, 0], cells[1, 1])
    row2, column2 = table.page(cells[2, 0], cells[2, 1])
    row3, column3 = table.page(cells[3, 0], cells[3, 1])
    total0 = total1 = total2 = total3 = 0.0
    for k in range(planes):
        at, share = first_plane + k % len(shares), shares[k % len(shares)]
        table0 = table.values[table.plane(row0, column0, at, 0)]
        table1 = table.values[table.plane(row1, column1, at, 1)]
        table2 = table.values[table.plane(row2, column2, at, 2)]
        table3 = table.values[table.plane(row3, column3, at, 3)]
        # One counter runs through the weights, and one through all four planes of the table.
        i, x, gap = 0, 0, table.values.strides[-2] // 4 - length
        # Summing by rows, then by planes, then in float64, keeps the rounding small.
        plane0 = plane1 = plane2 = plane3 = zeros()
        while i < height * length:
            sum0 = sum1 = sum2 = sum3 = zeros()
            end = i + length
            while i < end:
                weight = load(weights, (k, 0, i))
                sum0 = multiply_add(weight, load(table0, (0, x)), sum0)
                sum1 = multiply_add(weight, load(table1, (0, x)), sum1)
                sum2 = multiply_add(weight, load(table2, (0, x)), sum2)
                sum3 = multiply_add(weight, load(table3, (0, x)), sum3)
                i, x = hidden(i + LANES), hidden(x + LANES)
            x += gap
            plane0, plane1 = plane0 + sum0, plane1 + sum1
            plane2, plane3 = plane2 + sum2, plane3 + sum3
        total0, total1 = total0 + share * total(plane0), total1 + share * total(plane1)
        total2, total3 = total2 + share * total(plane2), total3 + share * total(plane3)
    return total0, total1, total2, total3


@kernel_or(lambda values: (values.sum(dtype=np.float64), -equations.entropy(values)))
def sum_and_p_log_p(values: Floats) -> tuple[float, float]:
    """Σ p and Σ p log₂ p, over whole vectors."""
    mass = bits = 0.0
    for i in range(0, len(values), LANES):
        p = load(values, (i,))
        mantissa, exponent = split_exponent(p)
        # ln m = 2 (s + s³/3 + s⁵/5 + …). Here |s| < 0.18, so five terms are exact in float32.
        s = (mantissa - 1) / (mantissa + 1)
        series = zeros()
        for power in (9, 7, 5, 3, 1):
            series = multiply_add(series, s * s, 2 / math.log(2) / power)
        mass += total(p)
        bits += total(p * multiply_add(series, s, exponent))
    return mass, bits
