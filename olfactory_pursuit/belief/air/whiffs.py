"""From one sensor's strengths to the odor that arrived, with its lag and its noise taken out."""

import collections
import math
import statistics
from typing import NamedTuple

from ...model import Arena, Cell
from ...model.arena import Point
from ...sensing.detectors import resolved
from ...sensing.sample import Sample
from ...settings import Settings
from ...settings.kinds import AUTO

# As multiples of the faintest detection.
FAINTEST, STRONGEST = 0.1, 1e6
# A sample that is no detection is still a whiff if it is this many times the usual such sample.
ABOVE_NOISE = 6.0
# The falls that a sensor must have shown before the steepest is taken for its recovery.
FEWEST_FALLS = 5
SLOWEST_RECOVERY = 0.95
# In seconds: a usual metal-oxide sensor's rise, and the limits of its recovery.
RISE, FASTEST_SECONDS, SLOWEST_SECONDS = 3.0, 4.0, 22.0
# So many seconds after its last detection, a slow sensor is in clean air.
QUIET = 60.0
# As multiples of the faintest detection: a reading whose fall is no noise, and the least gas that
# counts with no detection. A recovering sensor cannot tell less than a part of what it shows.
CLEAR, FAINTEST_UNDETECTED, UNSURE = 20.0, 3.0, 0.15
# Slow sensors whose units differ by less than this factor are taken to be of one kind.
SAME_KIND = 30.0
_LARGEST = 1e100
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

    def __init__(self, settings: Settings, cell: Cell, step: int, units: list[float]) -> None:
        self._reader = Climbs(settings, units) if is_slow(settings) else Levels()
        self._cell, self._arrived, self._step, self.has_moved = cell, step, step, False
        self._is_late = is_slow(settings) and settings.sensor.lag == AUTO
        self._inlet: Point | None = None

    def sniff(self, sample: Sample, arena: Arena, step: int) -> Sniff:
        place, inlet = (sample.x, sample.y), sample.inlet
        # A slow sensor's gas is that of the whole step, and has none of the detector's delay.
        if self._is_late and inlet and self._inlet and step == self._step + 1:
            x, y = arena.shortest(self._inlet[0] - inlet[0], self._inlet[1] - inlet[1], arena.cell)
            place = inlet[0] + float(x) / 2, inlet[1] + float(y) / 2
        cell, self._inlet = arena.nearest_cell(place), inlet
        if cell != self._cell:
            self._cell, self._arrived, self.has_moved = cell, step, True
        is_fixed = step - self._arrived > PARKED or (bool(sample.sensor) and not self.has_moved)
        odor, self._step = self._reader.read(sample, step - self._step), step
        return Sniff(sample.sensor, cell, place, *odor, is_fixed)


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
    """Of a slow sensor, whose reading heads for the gas: quickly upwards, and slowly down.

    So the gas is where the reading is heading. The onset detector says which way gas moves the
    reading, how large the faintest detection is, and whether there has been any gas lately.
    """

    def __init__(self, settings: Settings, units: list[float]) -> None:
        """`units` is shared with the other sensors, so that those of one kind can be compared."""
        self._period, self._units = settings.step_period, units
        self._last = self._clean = math.nan
        self._unit = self._way = 0.0
        self._was_detected, self._quiet, self._recovery = False, math.inf, SLOWEST_SECONDS

    def read(self, sample: Sample, steps: int) -> tuple[float, float]:
        seconds, value, last = max(steps, 1) * self._period, sample.value, self._last
        if not abs(value) < _LARGEST:
            return 0.0, 1.0
        is_onset = sample.detected and not self._was_detected
        self._last, self._was_detected = value, sample.detected
        self._quiet = 0.0 if sample.detected else self._quiet + seconds
        if math.isnan(last):
            self._clean = last = value
        if is_onset:
            self._unit = self._unit or self._shared(abs(value - last) / _strength(sample))
            self._way += value - last
        if not self._unit:
            self._clean = value
            return _strength(sample) * sample.detected, 1.0

        unit = math.copysign(self._unit, self._way)
        if (value - self._clean) / unit < 0:
            self._clean = value
        elif self._quiet > QUIET:  # What is left by now is drift.
            self._clean -= (value - self._clean) * math.expm1(-seconds / QUIET)
        before, shown = (max((each - self._clean) / unit, 0.0) for each in (last, value))
        if before > shown > CLEAR:
            fall = seconds / math.log(before / shown)
            self._recovery = max(min(self._recovery, fall), FASTEST_SECONDS)
        lag = RISE if shown > before and sample.detected else self._recovery
        gas = before - (shown - before) / math.expm1(-seconds / lag)
        if sample.detected:
            return min(max(gas, 1.0), STRONGEST), 1.0
        # With no detection, a climb is noise, which the slow recovery would magnify.
        gas, faintest = min(gas, shown, STRONGEST), max(UNSURE * shown, FAINTEST_UNDETECTED)
        is_gas = gas >= faintest and self._quiet <= QUIET
        return gas if is_gas else 0.0, min(max(UNSURE * shown, 1.0), STRONGEST)

    def _shared(self, unit: float) -> float:
        for other in self._units:
            if other / SAME_KIND < unit < other * SAME_KIND:
                return other
        if unit:
            self._units.append(unit)
        return unit


def _strength(sample: Sample) -> float:
    strength = min(sample.strength, STRONGEST) if sample.strength > 0 else 0.0
    return max(strength, 1.0) if sample.detected else strength
