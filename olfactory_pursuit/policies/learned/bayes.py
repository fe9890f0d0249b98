"""Bayes' rule on beliefs that the robot only imagines. `belief` lends its tables, no more."""

import math

import numpy as np

from ...belief.kernels.layout import BELIEF_FLOOR, Floats
from ...belief.kernels.simd import (
    LANES,
    load,
    multiply_add,
    split_exponent,
    store,
    total,
    zero_below,
    zeros,
)
from ...belief.kernels.state import Belief
from ...jit import kernel


@kernel
def landing(belief: Belief, x: int, y: int, move: int) -> tuple[int, int]:
    """In 64 bits, since a kernel is compiled anew for each width of integer that it is given."""
    to = belief.neighbours[y, x, move]
    return int(np.int64(to[0])), int(np.int64(to[1]))


@kernel
def chance_of(belief: Belief, forecast: Floats, x: int, y: int, level: int) -> float:
    """That a robot in this cell does not catch the target, and that its sample has this level."""
    states, height, length = forecast.shape
    row, column = belief.observations.page(x, y)
    page, odors, chance = belief.observations.values[row, column], len(belief.marginal), 0.0
    for state in range(states):
        likelihood, plane = page[level * odors + state * odors // states], zeros()
        for i in range(height):
            along = zeros()
            for j in range(0, length, LANES):
                along = multiply_add(load(forecast, (state, i, j)), load(likelihood, (i, j)), along)
            plane = plane + along
        chance += total(plane)
    return chance


@kernel
def weigh(
    belief: Belief, forecast: Floats, x: int, y: int, level: int, chance: float, out: Floats
) -> None:
    """The belief after that sample, which had this chance. `out` may be the forecast."""
    states, height, length = forecast.shape
    row, column = belief.observations.page(x, y)
    page, odors = belief.observations.values[row, column], len(belief.marginal)
    scale = 1 / max(chance, BELIEF_FLOOR)
    for state in range(states):
        likelihood = page[level * odors + state * odors // states]
        for i in range(height):
            for j in range(0, length, LANES):
                joint = load(forecast, (state, i, j)) * load(likelihood, (i, j))
                store(out, (state, i, j), zero_below(joint * scale, BELIEF_FLOOR))


@kernel
def entropy_of(planes: Floats) -> float:
    """In nats, to about four places. That takes far less work than all of them."""
    (states, height, length), sums = planes.shape, zeros()
    for state in range(states):
        for i in range(0, height * length, LANES):
            p = load(planes, (state, 0, i))
            mantissa, exponent = split_exponent(p)
            s = (mantissa - 1) / (mantissa + 1)  # ln m ≈ 2 s + 2 s³ / 3
            log = multiply_add(multiply_add(s * s, 0.68, 2), s, exponent * math.log(2))
            sums = multiply_add(p, log, sums)
    return -float(total(sums))
