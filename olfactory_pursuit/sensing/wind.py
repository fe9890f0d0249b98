"""From an anemometer's readings to the mean wind in the arena's frame."""

import math

from ..model.arena import Point
from ..model.pose import rotated
from ..settings.robot import WindSettings

# A smaller change of the mean, as a part of its speed or in m/s, is not worth a new likelihood.
RELATIVE_CHANGE, ABSOLUTE_CHANGE = 0.05, 0.01


def from_vane(speed: float, direction: float, wind: WindSettings) -> Point:
    """The way the air moves, in the anemometer's own frame."""
    downwind = speed if wind.convention == "downwind" else -speed
    return rotated(downwind, 0, -direction if wind.clockwise else direction)


class MeanWind:
    def __init__(self, wind: WindSettings) -> None:
        self._smoothing = wind.smoothing
        self._mean, self._count, self._seconds = (0.0, 0.0), 0, 0.0
        self.value: Point | None = None
        """None before the first reading. It changes only once the mean has moved some way."""

    def add(self, seconds: float, reading: Point) -> None:
        elapsed, self._seconds, self._count = abs(seconds - self._seconds), seconds, self._count + 1
        fading = -math.expm1(-elapsed / self._smoothing) if self._smoothing else 1.0
        weight, (x, y) = max(fading, 1 / self._count), self._mean
        mean = self._mean = x + weight * (reading[0] - x), y + weight * (reading[1] - y)
        enough = max(RELATIVE_CHANGE * math.hypot(*mean), ABSOLUTE_CHANGE)
        if self.value is None or math.dist(mean, self.value) > enough:
            self.value = mean
