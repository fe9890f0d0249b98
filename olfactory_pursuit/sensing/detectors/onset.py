"""The detector for a sensor that lags: odor is arriving while the reading climbs.

The reading loses its lone spikes to a median of three and is then smoothed twice. The `rise`, the
difference of the two smoothed values, is its slope times about `smoothing` seconds. The level
drops out of that, and with it the baseline and what is left of earlier whiffs.
"""

import math

from ...settings.sensor import SensorSettings
from .noise import Noise

# A silence is a gap if it is this long, and this many times the usual interval.
GAP_SECONDS = 3.0
GAP_INTERVALS = 5.0
FEWEST_CALIBRATION_READINGS = 8
# A detection lasts until the rise is down to this part of what began it, so that it cannot chatter.
RELEASE = 0.5
# The square of a larger reading would overflow.
_LARGEST = 1e100
_SAME_TIME = 1e-9


class Onset:
    def __init__(self, sensor: SensorSettings) -> None:
        self._sign = -1.0 if sensor.polarity == "falling" else 1.0
        self._smoothing, self._min_rate = sensor.onset.smoothing, sensor.onset.min_rate
        self._warm_up_left, self._calibration_left = sensor.warm_up, sensor.onset.calibration
        self._readings_left = FEWEST_CALIBRATION_READINGS
        self._noise = Noise(sensor.onset)
        self._seconds: float | None = None
        self._interval = math.inf
        self.rule = f"the onset of a {'fall' if self._sign < 0 else 'rise'}"
        self._restart(0.0)

    def add(self, seconds: float, value: float) -> bool | None:
        if not -_LARGEST < value < _LARGEST:
            return None
        value *= self._sign
        before, self._seconds = self._seconds, seconds
        if before is None:
            self._restart(value)
            return None
        elapsed = seconds - before
        if self._warm_up_left > 0:
            self._warm_up_left -= max(elapsed, 0.0)
            self._restart(value)
            return None
        if abs(elapsed) > GAP_SECONDS and abs(elapsed) > GAP_INTERVALS * self._interval:
            # Nobody knows when the reading changed. If such gaps go on, they are the new rate.
            self._interval *= 2
            self._restart(value)
            return None
        if elapsed >= _SAME_TIME:
            if self._interval == math.inf:
                self._interval = elapsed
            self._interval += 0.2 * (elapsed - self._interval)
            self._judge(elapsed, value)
        return None if self._calibrating else self._detected

    def _restart(self, value: float) -> None:
        self._older = self._newer = self._median = self._fast = self._slow = value
        self._count = 1
        self._detected, self.strength = False, 0.0
        self._calibrating = self._calibration_left > 0 or self._readings_left > 0

    def _judge(self, elapsed: float, value: float) -> None:
        older, newer = self._older, self._newer
        self._older, self._newer = newer, value
        low, high = (older, newer) if older < newer else (newer, older)
        median = low if value < low else high if value > high else value
        step, self._median = median - self._median, median

        weight = -math.expm1(-elapsed / self._smoothing)
        self._count += 1
        if weight * self._count < 1 and self._count * self._interval < self._smoothing:
            # Start from a mean: the way back from one noisy reading would look like a rise.
            self._fast = self._slow = self._fast + (value - self._fast) / self._count
        else:
            self._fast += weight * (median - self._fast)
        rise = self._fast - self._slow
        self._slow += weight * rise

        verdict = None if self._calibrating else self._detected
        ceiling = self._noise.ceiling(elapsed, weight, rise, step, verdict)
        if self._calibrating:
            self._calibration_left -= elapsed
            self._readings_left -= 1
            self._calibrating = self._calibration_left > 0 or self._readings_left > 0
        else:
            needed = max(ceiling, self._min_rate * (self._smoothing + elapsed / 2))
            self._detected = rise > (RELEASE * needed if self._detected else needed)
            self.strength = max(rise / needed, 0.0) if needed else float(self._detected)
