"""How well a footprint explains the samples from one patch of floor, under each hypothesis.

All strengths are logarithms of multiples of the faintest detection. Three steps lead from the
footprint to the samples:

1. A hypothesis about the source and the air turns the footprint into an *expected* strength.
2. The model is wrong, so the patch's *true* strength is off by an error with heavy tails. All of
   the patch's samples share that error, so a thousand of them say little more than ten.
3. The true strength sets how many of the samples are whiffs, and how strong those are.

Footprints are rounded to `LEVELS`, so that the result is a small table.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel
from ...model.airflow.factors import Floats

# The logarithm of a footprint in s/m². A metre down a brisk draught it is about 1.
LEVELS = np.linspace(-10.0, 5.75, 64)
STRENGTHS = np.arange(-8.0, 14.0, 0.25)
# The expected strength where the footprint is 1 s/m², from a source that is barely smelled on top
# of it to one that fills the building.
RATES = np.linspace(-2.5, 6.6, 8)
RATE_MEAN, RATE_DEVIATION = 1.5, 2.2


class Kind(NamedTuple):
    sharpness: float
    """The power of the footprint. Above 1 the plume is narrower and decays sooner."""
    is_patchy: bool
    """Whether whiffs get rarer away from the source, rather than weaker."""


KINDS = Kind(0.4, False), Kind(1.0, False), Kind(2.0, False), Kind(1.0, True)
# The model's error has Student's law, with this scale and so many degrees of freedom.
ERROR, FREEDOM = 1.2, 6.0
# The chance that the plume passes a patch by, from no doubt to full doubt, and by how many nats.
MISSED, DEPTH = np.linspace(0.125, 0.5, 4), 6.0
# What adds to that doubt: an unknown wind at the source, and each nat that the footprint has lost.
BY_WIND, BY_DISTANCE = 0.5, 0.2
# The chance that a patch holds odor that this source does not explain.
STRAY = 0.002
# The scatter of single samples round the true strength, and of patchy whiffs round their mean.
SCATTER, PATCHY_SCATTER, PATCHY_SLOPE = 0.8, 1.1, 0.2
# How steeply the chance of a whiff rises with the strength, and its two limits.
STEEP = 1.7
FALSE_WHIFF, LOST_WHIFF = 0.005, 0.03
# Whole numbers let a patch's part be taken out of a sum again exactly.
UNITS_PER_NAT = 128


class Tally(NamedTuple):
    """The samples of one patch."""

    samples: int = 0
    whiffs: int = 0
    strength: float = 0.0
    """The mean over the whiffs."""
    faintest: float = 0.0
    """What a whiff had to reach."""
    usual: float = 0.0
    """What was to be expected of them, from the whiffs before."""

    def plus(self, other: "Tally") -> "Tally":
        samples, whiffs = self.samples + other.samples, self.whiffs + other.whiffs
        share = other.whiffs / max(whiffs, 1)
        return Tally(
            samples,
            whiffs,
            self.strength + share * (other.strength - self.strength),
            self.faintest + other.samples / samples * (other.faintest - self.faintest),
            self.usual + share * (other.usual - self.usual),
        )


class Likelihood:
    def __init__(self) -> None:
        sharpness, is_patchy = np.repeat(np.array(KINDS, float), len(RATES), axis=0).T
        rates = np.tile(RATES, len(KINDS))
        self.prior = np.exp(-0.5 * ((rates - RATE_MEAN) / RATE_DEVIATION) ** 2)
        """[hypothesis] → its probability."""
        self.prior /= self.prior.sum()
        self.rates, doubts = rates, len(MISSED)
        expected = rates + sharpness * LEVELS[:, None]
        steps = np.rint((expected - STRENGTHS[0]) / (STRENGTHS[1] - STRENGTHS[0]))
        rows = steps.clip(0, len(STRENGTHS) - 1) + len(STRENGTHS) * np.arange(doubts)[:, None, None]
        self._entries = (rows + is_patchy * doubts * len(STRENGTHS)).astype(np.intp)
        self._entries = self._entries.reshape(-1, len(rates))
        self._errors = np.concatenate([_errors(each) for each in MISSED]).T
        self.table = functools.lru_cache(maxsize=64)(self._table)  # Clean patches are much alike.

    def _table(self, tally: Tally) -> NDArray[np.int16]:
        """The log likelihood at [code, hypothesis], against the best that any could do."""
        samples, whiffs, strength, faintest, usual = tally
        above = (STRENGTHS - faintest) / SCATTER
        # The first row is for a smooth plume, and the second for a patchy one.
        chance = np.array([1 / (1 + np.exp(-STEEP * above)), -np.expm1(-np.exp(STRENGTHS))])
        chance = FALSE_WHIFF + (1 - FALSE_WHIFF - LOST_WHIFF) * chance
        fits = whiffs * np.log(chance) + (samples - whiffs) * np.log1p(-chance)
        if whiffs:
            smooth = faintest + SCATTER * np.logaddexp(0, above)
            means = np.array([smooth, usual + PATCHY_SLOPE * STRENGTHS.clip(-3, 3)])
            scatter = np.array([[SCATTER], [PATCHY_SCATTER]])
            fits -= whiffs * (strength - means) ** 2 / (2 * scatter**2) + np.log(scatter)
        blurred = np.exp(fits - fits.max()) @ self._errors
        logs = np.log(blurred / blurred.max() + 1e-6) * UNITS_PER_NAT
        return np.asarray(logs.round().astype(np.int16).take(self._entries))


def codes_of(footprint: Floats, doubt: Floats) -> NDArray[np.uint8]:
    """[node] → the row of a table that holds for a source there."""
    codes, logs = np.empty(len(doubt), np.uint8), np.log(footprint.astype(np.float32) + 1e-30)
    _round(logs, float(logs.max()), doubt, codes)
    return codes


@kernel
def _round(logs: NDArray[np.float32], top: float, doubt: Floats, codes: NDArray[np.uint8]) -> None:
    for node in range(len(logs)):
        level = (logs[node] - LEVELS[0]) * (1 / (LEVELS[1] - LEVELS[0])) + 0.5
        doubted = min(BY_WIND * doubt[node] + BY_DISTANCE * (top - logs[node]), 1.0)
        row = int(doubted * (len(MISSED) - 1) + 0.5)
        codes[node] = row * len(LEVELS) + int(min(max(level, 0.0), len(LEVELS) - 1.0))


def _errors(missed: float) -> Floats:
    """The law of the true strength, at [expected, true]."""
    error = STRENGTHS - STRENGTHS[:, None]
    near = (1 + (error / ERROR) ** 2 / FREEDOM) ** (-(FREEDOM + 1) / 2)
    below = np.exp(error / DEPTH) * (error <= 0)
    stray = np.exp(-abs(STRENGTHS) / 3) + 0 * error
    parts = zip((1 - missed - STRAY, missed, STRAY), (near, below, stray), strict=True)
    return np.asarray(sum(share * law / law.sum(axis=1, keepdims=True) for share, law in parts))
