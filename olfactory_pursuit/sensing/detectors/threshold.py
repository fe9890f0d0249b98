"""The detector for a fast sensor."""

import math

from ...settings.sensor import SensorSettings


class Threshold:
    def __init__(self, sensor: SensorSettings) -> None:
        self._threshold = sensor.threshold
        self._falling = sensor.polarity == "falling"
        self._warm_up_left = sensor.warm_up
        self._seconds = math.inf
        self.strength = 0.0
        self.rule = f"a reading of {sensor.threshold:g} or {'less' if self._falling else 'more'}"

    def add(self, seconds: float, value: float) -> bool | None:
        if not math.isfinite(value):
            return None
        if self._warm_up_left > 0:
            self._warm_up_left -= max(seconds - self._seconds, 0.0)
            self._seconds = seconds
            if self._warm_up_left > 0:
                return None
        excess = self._threshold - value if self._falling else value - self._threshold
        self.strength = max(1 + excess / (abs(self._threshold) or 1.0), 0.0)
        return excess >= 0
