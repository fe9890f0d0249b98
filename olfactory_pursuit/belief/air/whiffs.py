"""From one sensor's strengths to the odor that arrived, with its lag and its noise taken out."""

import collections
import math
import statistics
from typing import NamedTuple

from ...model import Cell
from ...model.arena import Point
from ...sensing.detectors import resolved
from ...sensing.detectors.onset import FLOOR_LAG
from ...sensing.sample import Sample
from ...settings import Settings

# As multiples of the faintest detection.
FAINTEST, STRONGEST = 0.1, 1e6
# A sample that is no detection is still a whiff if it is this many times the usual such sample.
ABOVE_NOISE = 6.0
# The falls that a sensor must have shown before the steepest is taken for its recovery.
FEWEST_FALLS = 5
SLOWEST_RECOVERY = 0.95
# In seconds, of a usual metal-oxide sensor.
RISE, RECOVERY = 3.0, 15.0
# After so many steps in one cell, a robot's sensor counts as a fixed one.
PARKED = 8


class Sniff(NamedTuple):
    """A sample as the beliefs take it. Strengths are multiples of the faintest detection."""

    sensor: str
    cell: Cell
    place: Point
    strength: float
    """0, or at least `faintest`."""
    faintest: float
    """The least that the sensor could have told from clean air, or from what it was still in."""
    is_fixed: bool
    """Whether the sensor stands still."""


def is_slow(settings: Settings) -> bool:
    return resolved(settings.sensor).detector == "onset"


class Nose:
    """One sensor. One that has a name is taken to be fixed until it moves."""

    def __init__(self, settings: Settings, cell: Cell, step: int) -> None:
        self._reader = Climbs(settings) if is_slow(settings) else Levels()
        self._cell, self._arrived, self._step, self.has_moved = cell, step, step, False

    def sniff(self, sample: Sample, cell: Cell, step: int) -> Sniff:
        if cell != self._cell:
            self._cell, self._arrived, self.has_moved = cell, step, True
        is_fixed = step - self._arrived > PARKED or (bool(sample.sensor) and not self.has_moved)
        odor, self._step = self._reader.read(sample, step - self._step), step
        return Sniff(sample.sensor, cell, (sample.x, sample.y), *odor, is_fixed)


class Levels:
    """Of a detector whose strength follows the gas."""

    def __init__(self) -> None:
        self._clean: collections.deque[float] = collections.deque([1.0], maxlen=100)
        self._last, self._falls, self._steepest_fall = 0.0, 0, SLOWEST_RECOVERY
        self._faintest = 1.0

    def read(self, sample: Sample, steps: int) -> tuple[float, float]:
        """The strength and the faintest of a `Sniff`."""
        strength = _strength(sample)
        if not sample.detected:
            self._clean.append(strength)
            self._faintest = min(max(ABOVE_NOISE * statistics.median(self._clean), FAINTEST), 1.0)

        # A sensor that lags never falls faster than it recovers. That much of a reading is old.
        last, self._last = self._last, strength
        if last >= 1 and strength < last and steps <= 1:
            self._falls += 1
            self._steepest_fall = min(self._steepest_fall, strength / last)
        if self._falls >= FEWEST_FALLS:
            left = self._steepest_fall ** max(steps, 1)
            strength = (strength - left * last) / (1 - left)
        return strength if strength >= self._faintest else 0.0, self._faintest


class Climbs:
    """Of the onset detector, whose strength is how far a slow sensor has lately climbed.

    Such a sensor climbs only in gas that is stronger than what it still shows.
    """

    def __init__(self, settings: Settings) -> None:
        self._period = settings.step_period
        self._floor_lag = FLOOR_LAG * settings.sensor.onset.smoothing
        self._climb = self._shown = 0.0

    def read(self, sample: Sample, steps: int) -> tuple[float, float]:
        seconds, climb = max(steps, 1) * self._period, _strength(sample) * sample.detected
        rise = max(climb - self._climb * math.exp(-seconds / self._floor_lag), 0.0)
        before = self._shown * (1.0 if rise else math.exp(-seconds / RECOVERY))
        self._climb, self._shown = climb, before + rise
        gas = before - rise / math.expm1(-seconds / RISE)
        return max(gas, 1.0) if rise else 0.0, max(before, 1.0)


def _strength(sample: Sample) -> float:
    strength = min(sample.strength, STRONGEST) if sample.strength > 0 else 0.0
    return max(strength, 1.0) if sample.detected else strength
