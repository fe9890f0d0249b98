"""Turns a stream of readings and a stream of places into one sample per step."""

from typing import NamedTuple

from ..model.arena import Point
from ..settings import Settings
from ..settings.kinds import AUTO
from .detectors import resolved
from .lag import Lag
from .sample import Sample, level_of


class Reading(NamedTuple):
    """With its detector's verdict."""

    detected: bool
    value: float
    strength: float


class Sampler:
    """Keeps time by the places' stamps, and holds any detection since the last sample.

    A sample needs a new reading and a place from the end of its step, in either order. Without
    one of them there is no sample, because silence is not the same as clean air.
    """

    def __init__(self, settings: Settings) -> None:
        self._period, self._levels = settings.step_period_ns, settings.odor.levels
        self._stamp: int | None = None
        self._place = (0.0, 0.0)
        self._peak: Reading | None = None
        self._due: int | None = None
        self._lag = (
            Lag(settings) if settings.flows or settings.sensor.lag not in (AUTO, 0) else None
        )
        self._smelled_at: int | None = None
        """The time of this step's first detection."""
        self._echoes_until = 0
        # That belief undoes a slow sensor's lag, from where the reading stands after each step.
        is_slow = resolved(settings.sensor).detector == "onset"
        self._gives_last, self._last = is_slow and settings.air.model == "field", 0.0

    def add_place(self, stamp: int, place: Point) -> Sample | None:
        self._move_to(stamp, place)
        return self._emit()

    def add_reading(self, reading: Reading) -> Sample | None:
        self._hold(reading)
        return self._emit()

    def add_both(self, stamp: int, place: Point, reading: Reading | None) -> Sample | None:
        """A reading that comes with its place. The one that is nearest to a step's end ends it."""
        interval = 0 if self._stamp is None else stamp - self._stamp
        if stamp != self._stamp:
            self._move_to(stamp, place)
        if reading is None:
            return None
        self._hold(reading)
        return self._emit(early=(min(interval, self._period) - 1) // 2 if interval > 0 else 0)

    def flush(self) -> Sample | None:
        """The readings of a step that will never end, as at the end of a log."""
        self._due = None
        return self._emit()

    def _move_to(self, stamp: int, place: Point) -> None:
        if self._stamp is not None and not 0 < stamp - self._stamp < 1.5 * self._period:
            self._peak = self._due = None  # Nobody knows where the waiting readings were taken.
            self._smelled_at, self._echoes_until = None, 0
            if self._lag:
                self._lag.forget()
        if self._lag:
            self._lag.add(stamp, place)
        self._stamp, self._place = stamp, place

    def _hold(self, reading: Reading) -> None:
        stamp, peak = self._stamp, self._peak
        if stamp is None:
            return
        detected, value, strength = reading
        self._last = value
        if not detected:
            self._echoes_until = 0
        elif self._smelled_at is None and self._lag:
            if stamp < self._echoes_until:
                reading = Reading(detected := False, value, strength := 0.0)
            else:
                self._smelled_at, self._echoes_until = stamp, stamp + self._lag.echo
        if peak is None or (not peak.detected and value > peak.value and strength >= peak.strength):
            self._peak = reading
        elif detected or strength > peak.strength:
            self._peak = Reading(*max(reading[:2], peak[:2]), max(strength, peak.strength))

    def _emit(self, early: int = 0) -> Sample | None:
        stamp, peak = self._stamp, self._peak
        if stamp is None or peak is None:
            return None
        due = stamp if self._due is None else self._due
        if stamp + early < due:
            return None
        # Keep to the beat, so that small delays do not add up, but start a new one after a gap.
        on_the_beat = stamp - due < self._period / 2
        self._due, self._peak = (due if on_the_beat else stamp) + self._period, None
        level = level_of(peak.strength, self._levels) if peak.detected else 0
        value = self._last if self._gives_last else peak.value
        if self._lag is None:
            return Sample(stamp, *self._place, value, level, peak.strength)
        moment, self._smelled_at = self._smelled_at, None
        x, y = self._lag.place_of(stamp - self._period // 2 if moment is None else moment)
        return Sample(stamp, x, y, value, level, peak.strength, inlet=self._place)
