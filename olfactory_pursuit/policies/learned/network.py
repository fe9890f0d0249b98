"""A small neural network, with a row of units for each quadrant, that a mirror does not change."""

import math
from typing import NamedTuple

from ...belief.kernels.layout import Floats
from ...belief.kernels.simd import (
    BLOCK,
    LANES,
    aligned_zeros,
    load,
    multiply_add,
    store,
    total,
    zeros,
)
from ...jit import kernel
from ..quadrants import QUADRANTS, hadamard, multiply

# The last of a quadrant's inputs are facts. They follow the row of units in every layer too.
FACTS, UNITS, LATER_LAYERS = 16, BLOCK, 2
# So many facts are about x, and as many about y. The rest follow them.
AXIS_FACTS = 4


class Network(NamedTuple):
    first: Floats
    """[parity, input, unit]"""
    later: Floats
    """[layer, parity, unit or fact, unit]"""
    last: Floats

    @classmethod
    def blank(cls, inputs: int) -> "Network":
        return cls(
            aligned_zeros(QUADRANTS, inputs, UNITS),
            aligned_zeros(LATER_LAYERS, QUADRANTS, UNITS + FACTS, UNITS),
            aligned_zeros(UNITS + FACTS),
        )

    @property
    def inputs(self) -> int:
        return int(self.first.shape[1])

    def scratch_for(self, cases: int) -> Floats:
        return aligned_zeros(2, cases, QUADRANTS, self.inputs)


@kernel
def appraise(network: Network, inputs: Floats, scratch: Floats, outputs: Floats) -> None:
    """A number for each case of `inputs`, at [case, quadrant, input]. `multiply` says how many."""
    cases, view = len(inputs), inputs.shape[2] - FACTS
    mixed, units = scratch[0, :cases], scratch[1, :cases]
    hadamard(inputs, view + FACTS, mixed, -math.inf)
    multiply(mixed, network.first, units)
    hadamard(units, UNITS, units, 0.0)
    for case in range(cases):
        for quadrant in range(QUADRANTS):
            for i in range(0, FACTS, LANES):
                store(units, (case, quadrant, UNITS + i), load(inputs, (case, quadrant, view + i)))
    for layer in range(len(network.later)):
        hadamard(units, UNITS + FACTS, mixed, -math.inf)
        multiply(mixed, network.later[layer], units)
        hadamard(units, UNITS, units, 0.0)
    for case in range(cases):
        output = zeros()
        for quadrant in range(QUADRANTS):
            for i in range(0, UNITS + FACTS, LANES):
                output = multiply_add(
                    load(units, (case, quadrant, i)), load(network.last, (i,)), output
                )
        outputs[case] = total(output)
