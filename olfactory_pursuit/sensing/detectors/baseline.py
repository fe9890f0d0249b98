"""The detector for a fast sensor over a background that nobody has stated, such as methane's.

Gas only ever adds to a reading, so the background is the level to which the readings come down.
It follows them down quickly, up slowly, and hardly at all while there is gas.
"""

import math

from ...settings.sensor import SensorSettings

DOWN_SECONDS = 120.0
UP_SECONDS = 900.0
# In gas it climbs by one threshold in this time, so that a sensor that has shifted recovers.
CREEP_SECONDS = 7200.0
# A level is believed once this many readings in a row have agreed on it, to half the threshold.
AGREEING = 3
# A reading of exactly 0 is a dropout, unless this share of them is: then clean air reads 0.
ZERO_SHARE = 0.25


class Baseline:
    def __init__(self, sensor: SensorSettings) -> None:
        self._threshold = abs(sensor.threshold) or math.ulp(1.0)
        self._sign = -1.0 if sensor.polarity == "falling" else 1.0
        self._warm_up_left = sensor.warm_up
        self._seconds = self._background = math.inf
        self._agreeing = self._far_below = 0
        self._readings = self._zeros = 0.0
        self.strength = 0.0
        side = "below" if self._sign < 0 else "above"
        self.rule = f"a reading {self._threshold:g} or more {side} the sensor's background"

    def add(self, seconds: float, value: float) -> bool | None:
        self.strength = 0.0
        if not math.isfinite(value):
            return None
        elapsed, self._seconds = max(seconds - self._seconds, 0.0), seconds
        self._warm_up_left -= elapsed
        if self._warm_up_left > 0:
            return None

        kept = CREEP_SECONDS / (CREEP_SECONDS + elapsed)
        self._readings, self._zeros = kept * self._readings + 1, kept * self._zeros + (value == 0)
        value *= self._sign
        clean_is_zero = self._zeros > ZERO_SHARE * self._readings + AGREEING - 1
        is_dropout = value == 0 and abs(self._background) >= self._threshold
        is_believed = not is_dropout and self._follow(elapsed, value)
        if not (is_believed or clean_is_zero):
            return None
        excess = value if clean_is_zero else value - self._background
        self.strength = max(excess / self._threshold, 0.0)
        if self.strength >= 1:
            return True
        # A log may begin in gas. An excess is then still one, but the lack of one says nothing.
        return False if clean_is_zero or self._agreeing >= AGREEING else None

    def _follow(self, elapsed: float, value: float) -> bool:
        """Move the background. False if the reading may be a fault."""
        excess = value - self._background
        if self._agreeing < AGREEING:
            self._agreeing = self._agreeing + 1 if abs(excess) < self._threshold / 2 else 0
            self._background = min(self._background, value)
            return True
        self._far_below = self._far_below + 1 if excess <= -self._threshold else 0
        if self._far_below >= AGREEING:
            self._background = value
        elif self._far_below:
            return False
        elif excess >= self._threshold:
            self._background += self._threshold * elapsed / (CREEP_SECONDS + elapsed)
        else:
            memory = UP_SECONDS if excess > 0 else DOWN_SECONDS
            self._background += excess * elapsed / (memory + elapsed)
        return True
