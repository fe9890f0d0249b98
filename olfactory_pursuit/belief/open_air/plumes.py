"""The plumes that a source on open ground may have, and what a sensor reads in each.

A hypothesis is one of several shapes at one of RATES rates. At a distance r and an angle θ from the
wind, the typical strength of a reading is that of a Gaussian plume,

    rate × exp(−h² / 2σz²) / (u σy σz) × exp(−θ² / 2σθ²),

but a reading scatters widely round it, the plume's axis is never quite where the anemometer says,
and some readings miss the gas or are false alarms. The ranges are those of the air near flat
ground, from unstable to stable (Briggs, 1973), with room to spare.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtri

Array = NDArray[np.float64]

# Rates lie a factor of two apart, and so do grades: 0 is no detection, 1 a strength below 2, 2 one
# below 4, and so on. The kernel's tables split each such octave into PHASES.
RATES, GRADES, PHASES = 16, 11, 4
# The weakest rate gives this strength, in octaves, on the axis at the reference distance.
WEAKEST = -7
# The tables go from this strength on the axis, in octaves, through so many more.
FAINTEST, OCTAVES = -20, 44
# They reach this many σθ from the axis, in so many steps. Beyond that the air is clean.
WIDEST, ANGLES = 6.0, 36

# The chance of each grade in clean air: now and then gas comes from elsewhere.
FALSE_ALARMS = 0.01
CLEAN = np.append(1 - FALSE_ALARMS, FALSE_ALARMS * 0.5 ** np.arange(1, GRADES))
# For each kind of air: the part of σθ that is the axis's wandering, the scale of a reading's
# scatter in octaves, and the chance that a reading misses the gas.
KINDS = ((0.6, 0.6, 0.03), (0.8, 0.6, 0.1), (0.6, 1.0, 0.1), (0.8, 1.0, 0.35))
# Vanes are set up to within some degrees, and the ground bends the wind.
MISALIGNMENT, TURNS = math.radians(6), 5


class Shapes(NamedTuple):
    """Each array has a value for each shape."""

    width: Array
    """σθ in a steady, strong wind, in radians."""
    gusts: Array
    """The cross wind that is left in a calm, in m/s."""
    turn: Array
    """From the measured wind to the plume's axis, in radians."""
    depth: Array
    """σz / r, at the reference distance."""
    growth: Array
    """σz grows with this power of r."""
    height: Array
    """h: how far the source is above or below the sensors, in metres."""
    size: Array
    """σy and σz at the source, in metres."""
    stagger: Array
    """Added to the rates, in octaves, so that the shapes together leave no gap between two."""
    kind: NDArray[np.int64]

    @classmethod
    def spread_evenly(cls, count: int) -> "Shapes":
        """Any number of them covers every range evenly.

        Readings seldom tell one turn from another, so each form comes with several. Otherwise the
        form that fits best would bring its own turn along, and the belief would be too sure.
        """
        turns = min(math.isqrt(count), TURNS)
        form, turn = np.divmod(np.arange(count - count % turns), turns)
        strides = np.sqrt([2, 5, 7, 11, 13, 19, 23])[:, None]
        width, gusts, depth, growth, height, size, stagger = (0.5 + strides * form) % 1
        return cls(
            width=0.09 * 5**width,
            gusts=0.15 * 4**gusts,
            turn=MISALIGNMENT * ndtri((turn + 0.5) / turns),
            depth=0.05 * 4**depth,
            growth=0.6 + 0.5 * growth,
            height=3 * height**2,
            size=0.3 * 5**size,
            stagger=(stagger + turn * 0.4) % 1,
            kind=(form + 2) % len(KINDS),
        )

    def profile(
        self, distance: Array, speed: Array, swing: Array, reference: float
    ) -> tuple[Array, Array]:
        """σθ, and the weakest rate's strength on the axis in octaves, at [distance, shape].

        `speed` is that of the mean wind on the way, and `swing` the variance across it, in m²/s².
        """
        r, u = distance[:, None], speed[:, None]
        cross_wind = (self.width * u) ** 2 + self.gusts**2 + swing[:, None]
        angle = np.sqrt(cross_wind / np.maximum(u, 1e-3) ** 2 + (self.size / r) ** 2)
        # In a calm the plume is a disc, and the gusts alone carry it off.
        flow = np.sqrt(u**2 + cross_wind) * r / np.sqrt(angle**-2 + 1 / math.tau)
        typical_depth = self.depth * reference
        deep = self.size**2 + (typical_depth * (r / reference) ** self.growth) ** 2
        # A tenth of the gas is mixed to the sensors' height at once, in the wake of what leaks.
        column = (0.1 + 0.9 * np.exp(-(self.height**2) / 2 / deep)) / np.sqrt(deep)
        typical = 0.5 * reference * np.hypot(self.size, typical_depth)
        return angle, np.log2(typical * column / flow) + WEAKEST + self.stagger


def grade_of(detected: bool, strength: float) -> int:
    return 1 + int(math.log2(min(max(strength, 1), 2 ** (GRADES - 2)))) if detected else 0


def chances(kind: int, axis: Array, angle: Array) -> Array:
    """The chance of each [grade, ...], for a strength on the axis in octaves, `angle` σθ off it."""
    wandering, scatter, misses = KINDS[kind]
    # The axis wanders by Student's law, since now and then the vane is quite wrong.
    shifts = np.linspace(-9, 9, 55)
    weights = (1 + shifts**2 / 4) ** -2.5
    off_axis = (angle[..., None] - wandering * shifts) ** 2 / (1 - wandering**2)
    typical = axis[..., None] - (off_axis + math.log(1 - wandering**2)) / 2 / math.log(2)
    at_least = [expit((typical - low) / scatter) @ weights for low in range(GRADES - 1)]
    in_gas = -np.diff(np.array(at_least) / weights.sum(), axis=0, append=0) * (1 - misses)
    clean = np.multiply.outer(CLEAN, 1 - in_gas.sum(axis=0))
    clean[1:] += in_gas
    return np.asarray(clean)


@functools.cache
def log_ratios() -> NDArray[np.float32]:
    """Of a grade's chance to that in clean air, at [grade, angle, kind, phase, octave]."""
    axis = FAINTEST + np.arange(OCTAVES) + np.arange(PHASES)[:, None] / PHASES
    angle = (np.arange(ANGLES)[:, None, None] + 0.5) * WIDEST / ANGLES
    tables = np.stack([chances(kind, axis, angle) for kind in range(len(KINDS))], axis=2)
    return np.asarray(np.log(tables / CLEAN[:, None, None, None, None]), np.float32)


def table_starts(kind: NDArray[np.int64], octaves: Array) -> NDArray[np.int32]:
    """Where this strength on the axis is, in the flat [kind, phase, octave] of `log_ratios`."""
    fine = np.rint((octaves - FAINTEST) * PHASES).clip(0, (OCTAVES - RATES) * PHASES)
    octave, phase = np.divmod(fine.astype(np.int32), PHASES)
    return np.asarray((kind * PHASES + phase) * OCTAVES + octave, np.int32)
