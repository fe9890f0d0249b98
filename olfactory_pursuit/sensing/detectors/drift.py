"""A steady climb of the baseline, as while a heater settles."""

from collections import deque

STRETCHES = 6


class Drift:
    """Its `rate` is the slowest climb of the last few stretches, so one pause or fall ends it."""

    def __init__(self, stretch_seconds: float) -> None:
        self.rate = 0.0
        self._stretch_seconds = stretch_seconds
        self._rates: deque[float] = deque(maxlen=STRETCHES)
        self.begin_stretch(0.0)

    def begin_stretch(self, level: float) -> None:
        self._level, self._seconds = level, 0.0

    def add(self, elapsed: float, level: float) -> None:
        self._seconds += elapsed
        if self._seconds >= self._stretch_seconds:
            self._rates.append((level - self._level) / self._seconds)
            self.rate = max(min(self._rates), 0.0)
            self.begin_stretch(level)
