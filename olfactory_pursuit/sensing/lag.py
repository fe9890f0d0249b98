"""Undoes a sensor's lag, for a robot that has driven on by the time that it smells something."""

from collections import deque

from ..model.arena import Point
from ..settings import Settings
from .detectors import resolved

# In smoothing times of the onset detector: how late it reports a whiff, and for how long.
ONSET_DELAY, ONSET_LENGTH = 0.8, 4.5


class Lag:
    """Remembers where the inlet has been. Times are in nanoseconds."""

    def __init__(self, settings: Settings) -> None:
        sensor, is_slow = settings.sensor, resolved(settings.sensor).detector == "onset"
        smoothing = sensor.onset.smoothing if is_slow and settings.flows else 0.0
        seconds = sensor.lag if isinstance(sensor.lag, float) else ONSET_DELAY * smoothing
        self.delay = round(seconds * 1e9)
        # The paper's filter takes each detection for a new whiff. The others know that they last.
        self.echo = round(ONSET_LENGTH * smoothing * 1e9) if settings.air.model == "paper" else 0
        """For so long after it began, a detection is still the same whiff."""
        self._span = self.delay + 2 * settings.step_period_ns
        self._farthest = 3 * settings.arena.cell * (1 + seconds / settings.step_period)
        self._path: deque[tuple[int, Point]] = deque()

    def add(self, stamp: int, place: Point) -> None:
        path = self._path
        path.append((stamp, place))
        while path[0][0] < stamp - self._span:
            path.popleft()

    def forget(self) -> None:
        self._path.clear()

    def place_of(self, stamp: int) -> Point:
        """Where the inlet was when the odor of this moment's reading reached it."""
        stamp -= self.delay
        later, (x, y) = self._path[-1]
        for earlier, (x0, y0) in reversed(self._path):
            if earlier <= stamp:
                # Between the two sides of a torus's seam, there is no place to find.
                is_jump = abs(x - x0) + abs(y - y0) > self._farthest
                share = 0 if is_jump or later == earlier else (stamp - earlier) / (later - earlier)
                return x0 + share * (x - x0), y0 + share * (y - y0)
            later, x, y = earlier, x0, y0
        return x, y
