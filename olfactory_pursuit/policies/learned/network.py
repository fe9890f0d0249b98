"""A small neural network, with a row of units for each quadrant, that a mirror does not change."""

import math
from pathlib import Path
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
from ...errors import InputError
from ...files import read_arrays
from ...jit import kernel
from ...settings import Settings
from ..quadrants import QUADRANTS, hadamard, multiply
from .fovea import VIEW

# A row of units is followed by the facts of the world, in every layer.
FACTS, UNITS, LATER_LAYERS = 16, BLOCK, 2
INPUTS = VIEW + FACTS
# From this persistence on, it pays to meet the target as it comes round the torus.
AMBUSH_STEPS = 12


class Network(NamedTuple):
    first: Floats
    """[parity, input, unit]"""
    later: Floats
    """[layer, parity, unit or fact, unit]"""
    last: Floats

    @classmethod
    def blank(cls) -> "Network":
        return cls(
            aligned_zeros(QUADRANTS, INPUTS, UNITS),
            aligned_zeros(LATER_LAYERS, QUADRANTS, UNITS + FACTS, UNITS),
            aligned_zeros(UNITS + FACTS),
        )

    @classmethod
    def load(cls, path: Path) -> "Network":
        network = cls.blank()
        try:
            stored = read_arrays(path)
            for name, weights in zip(cls._fields, network, strict=True):
                weights[:] = stored[name]
        except Exception:  # Damage surfaces as any of a dozen errors.
            raise InputError(f"{path} is missing or damaged; install it again") from None
        return network


def network_name(settings: Settings) -> str:
    """Searches differ so much between these three kinds of world that each has its own network."""
    if settings.arena.boundary == "walls":
        return "walls"
    is_on_lattice = settings.target.motion == "lattice"
    return "ambush" if is_on_lattice and settings.persistence_steps >= AMBUSH_STEPS else "periodic"


def weights_path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.npz")


def scratch_for(cases: int) -> Floats:
    return aligned_zeros(2, cases, QUADRANTS, INPUTS)


@kernel
def appraise(network: Network, inputs: Floats, scratch: Floats, values: Floats) -> None:
    """A value from 0 to 1 for each case of `inputs`, at [case, quadrant, input]."""
    mixed, units = scratch[0], scratch[1]
    hadamard(inputs, INPUTS, mixed, -math.inf)
    multiply(mixed, network.first, units)
    hadamard(units, UNITS, units, 0.0)
    for case in range(len(inputs)):
        for quadrant in range(QUADRANTS):
            for i in range(0, FACTS, LANES):
                store(units, (case, quadrant, UNITS + i), load(inputs, (case, quadrant, VIEW + i)))
    for layer in range(len(network.later)):
        hadamard(units, UNITS + FACTS, mixed, -math.inf)
        multiply(mixed, network.later[layer], units)
        hadamard(units, UNITS, units, 0.0)
    for case in range(len(inputs)):
        logit = zeros()
        for quadrant in range(QUADRANTS):
            for i in range(0, UNITS + FACTS, LANES):
                logit = multiply_add(
                    load(units, (case, quadrant, i)), load(network.last, (i,)), logit
                )
        values[case] = 1 / (1 + math.exp(-total(logit)))
