"""The detector for a sensor that lags: odor is arriving while the reading climbs.

The reading loses its lone spikes to a median of three and is then smoothed twice. The `rise`, the
difference of the two smoothed values, is its slope, and shows a quick whiff first. The `climb` is
its height over a floor that follows it down at once and up slowly, and shows a slow whiff too. The
level drops out of both, and with it the baseline and what is left of earlier whiffs.
"""

import math

from ...settings.sensor import SensorSettings
from .drift import Drift
from .noise import Noise

# A silence is a gap if it is this long, and this many times the usual interval.
GAP_SECONDS = 3.0
GAP_INTERVALS = 5.0
FEWEST_CALIBRATION_READINGS = 8
# The floor's lag, in smoothing times.
FLOOR_LAG = 8.0
# As parts of `onset.sigmas`: the least climb in wobbles and in grains, and in grains the least by
# which the unsmoothed reading must be above the floor.
CLIMB_WOBBLES, CLIMB_GRAINS, READING_GRAINS = 1.7, 0.5, 0.6
# A detection ends when the rise is down to this part of the climb.
RELEASE = 0.05
# A rise or fall past this part of the least rise may be a weak whiff, and is not learnt from.
SUSPECT = 0.6
# A reading this many least climbs above its clean level is in odor, and one as far below is faulty.
FAR = 5.0
# The clean level goes up by one least climb in this time.
CLEAN_SECONDS = 60.0
# A reading that has jumped to a faulty value and sticks there is ignored for this long at most.
LONGEST_DROPOUT_SECONDS = 300.0
# The square of a larger reading would overflow.
_LARGEST = 1e100
_SAME_TIME = 1e-9


class Onset:
    def __init__(self, sensor: SensorSettings) -> None:
        onset = sensor.onset
        self._sign = -1.0 if sensor.polarity == "falling" else 1.0
        self._smoothing, self._sigmas = onset.smoothing, onset.sigmas
        self._min_rate, self._lag = onset.min_rate, FLOOR_LAG * onset.smoothing
        self._warm_up_left, self._calibration_left = sensor.warm_up, onset.calibration
        self._readings_left = FEWEST_CALIBRATION_READINGS
        self._noise, self._drift = Noise(), Drift(1.5 * self._lag)
        self._seconds: float | None = None
        self._fault: float | None = None
        self._interval = self._clean = math.inf
        self._least_climb = self._suspect_for = 0.0
        self._reads_zero = False
        self.rule = f"the onset of a {'fall' if self._sign < 0 else 'rise'}"
        self._restart(0.0)

    def add(self, seconds: float, value: float) -> bool | None:
        if not -_LARGEST < value < _LARGEST:
            return None
        value *= self._sign
        if self._seconds is None:
            self._seconds = seconds
            self._restart(value)
            return None
        elapsed = seconds - self._seconds
        is_gap = abs(elapsed) > GAP_SECONDS and abs(elapsed) > GAP_INTERVALS * self._interval
        if self._is_dropout(value):
            is_stuck, self._fault = self._fault in (None, value), value
            if (is_stuck or not is_gap) and abs(elapsed) < LONGEST_DROPOUT_SECONDS:
                self.strength = 0.0
                return None
        self._seconds, self._fault = seconds, None
        if self._warm_up_left > 0:
            self._warm_up_left -= max(elapsed, 0.0)
            self._restart(value)
            return None
        if is_gap:
            # Nobody knows when the reading changed. If such gaps go on, they are the new rate.
            self._interval *= 2
            self._restart(value)
            return None
        if elapsed >= _SAME_TIME:
            if self._interval == math.inf:
                self._interval = elapsed
            self._interval += 0.2 * (elapsed - self._interval)
            self._follow(elapsed, value)
        return None if self._calibrating else self._detected

    def _is_dropout(self, value: float) -> bool:
        """Whether the reading has jumped to zero or below, or to far less than clean air gives."""
        far = FAR * self._least_climb
        if self._sign * value <= 0 and not self._reads_zero:
            if self._sign * self._newer > far and not self._calibrating:
                return True
            # Zeros in calibration may be those of a board that is starting up.
            self._reads_zero = not self._calibrating
        is_far_below = value < self._clean - far and value < self._newer - far
        return is_far_below and far > 0 and not self._calibrating

    def _restart(self, value: float) -> None:
        self._older = self._newer = self._median = self._fast = self._slow = self._floor = value
        self._count, self._trend = 1, 0.0
        self._detected, self.strength = False, 0.0
        self._calibrating = self._calibration_left > 0 or self._readings_left > 0
        self._drift.begin_stretch(value)

    def _follow(self, elapsed: float, value: float) -> None:
        older, newer = self._older, self._newer
        self._older, self._newer = newer, value
        low, high = (older, newer) if older < newer else (newer, older)
        median = low if value < low else high if value > high else value
        step, self._median = median - self._median, median

        weight = -math.expm1(-elapsed / self._smoothing)
        self._count += 1
        if weight * self._count < 1 and self._count * self._interval < self._smoothing:
            # Start from a mean: the way back from one noisy reading would look like a rise.
            self._fast += (value - self._fast) / self._count
            self._slow = self._floor = self._fast
        else:
            self._fast += weight * (median - self._fast)
        rise = self._fast - self._slow
        self._slow += weight * rise
        height = self._slow - self._floor
        self._floor += height if height < 0 else height * elapsed / (self._lag + elapsed)
        wobble = rise - self._trend
        self._trend += 0.4 * weight * wobble

        self._noise.learn_grain(step, self._detected)
        self._drift.add(elapsed, self._fast)
        # Twice the drift is allowed for, since its rate is the least of several.
        drift = 2 * self._drift.rate
        rise_seconds = elapsed / weight
        rise_over_drift = rise - drift * rise_seconds
        if self._calibrating:
            self._calibration_left -= elapsed
            self._readings_left -= 1
        else:
            self._judge(rise_over_drift, self._min_rate * rise_seconds, drift * self._lag, step)
        self._learn(elapsed, -rise if rise < 0 else rise_over_drift, wobble)
        self._noise.review(elapsed, wobble, value - newer)
        self._calibrating = self._calibration_left > 0 or self._readings_left > 0

    def _judge(self, rise: float, slowest_rise: float, drifted: float, step: float) -> None:
        floor, least_rise = self._floor + drifted, self._sigmas * self._noise.wobble
        climb = self._fast - floor
        if self._detected:
            is_faint = 2 * climb < self._least_climb and 2 * rise < least_rise
            if is_faint or rise <= RELEASE * climb or 2 * rise < slowest_rise:
                self._detected, self._floor = False, self._fast
        elif rise > least_rise or climb > self._least_climb:
            # A reading's first change ever is taken for one count.
            least_height = READING_GRAINS * self._sigmas * (self._noise.grain or abs(step))
            is_rising = rise > max(2 * RELEASE * climb, slowest_rise)
            self._detected = is_rising and self._median - floor > least_height
        if self._detected:
            self.strength = max(climb / (max(self._least_climb, 2 * slowest_rise) or math.inf), 1.0)
        else:
            self.strength = 0.0

    def _learn(self, elapsed: float, slope: float, wobble: float) -> None:
        """Learn the wobble, unless there is odor or the sensor is still recovering from some."""
        noise, least_climb = self._noise, self._least_climb
        self._clean += least_climb * elapsed / CLEAN_SECONDS
        above_clean = self._fast - self._clean
        if above_clean < 0 or self._calibrating:
            self._clean, above_clean = self._fast, 0.0
        if above_clean <= FAR * least_climb:
            noise.mark_clean()

        is_steep = slope > SUSPECT * self._sigmas * noise.wobble and slope > SUSPECT * noise.grain
        self._suspect_for = self._lag if self._detected or is_steep else self._suspect_for - elapsed
        if self._suspect_for <= 0 or (2 * above_clean <= least_climb and not self._detected):
            noise.learn_wobble(elapsed, wobble, self._calibrating)
        by_wobble, by_grain = CLIMB_WOBBLES * noise.wobble, CLIMB_GRAINS * noise.grain
        self._least_climb = self._sigmas * (by_wobble if by_wobble > by_grain else by_grain)
