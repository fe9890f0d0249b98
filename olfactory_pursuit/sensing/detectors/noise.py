"""How far a sensor's rise gets without odor. It is learnt in calibration, and ever after.

The constants are empirical. docs/sensors.md says how they do on recorded and synthetic sensors.
"""

import math

from ...settings.detectors import OnsetSettings

# How long each measure is remembered.
WOBBLE_SECONDS = 120.0
DROP_SECONDS = 90.0
DRIFT_SECONDS = 20.0
# A variance from this many seconds of readings is doubled, in case they were calm by chance.
DOUBT_SECONDS = 3.0
# One value counts for at most three standard deviations.
CLIP = 9.0
# A rise past this part of the ceiling may be a weak whiff, and is not learnt from. Nor is the
# sensor's turn to recovery, which takes TURN smoothing times.
SUSPECT = 0.6
TURN = 12.0
# A fall this steep, as a part of the rise before it, is no recovery: both were noise.
MIRROR = 0.6
# A fall that goes on for more readings than this is no abrupt drop.
ABRUPT_READINGS = 2
# What is this many ceilings high is odor even if it falls abruptly, as on a fast sensor.
SURELY_ODOR = 10.0
# A variance this many times that of a whole spell was learnt from a whiff or a cold sensor.
STALE = 10.0
SPELL_SECONDS = 5.0
SPELL_CHANGES = 8
# What rises for longer than this is the baseline.
LONGEST_RISE_SECONDS = 30.0
# A change of one count must not be a detection.
COUNTS = 1.2


class Noise:
    """The largest of three measures, on top of the baseline's drift.

    The wobble of the rise round its own trend takes in noise of any colour, but can be learnt only
    between whiffs. Abrupt drops are no part of a recovery, so they show at any time that the noise
    has grown, as when the motors start. The resolution covers a reading that mostly stands still.
    """

    def __init__(self, onset: OnsetSettings) -> None:
        self._sigmas, self._turn = onset.sigmas, TURN * onset.smoothing
        self._ceiling = self._trend = self._drift = self._rising_for = 0.0
        self._variance = self._learnt_for = self._turn_left = self._peak = 0.0
        self._spell_seconds = self._spell_sum = self._spell_changes = 0.0
        self._step = self._wobble = self._drop = self._resolution = 0.0
        self._falls = 0

    def ceiling(
        self, elapsed: float, weight: float, rise: float, step: float, detected: bool | None
    ) -> float:
        """Learn from a reading, and return the largest rise that is still noise.

        `step` is the reading's change, and `detected` the last verdict: None in calibration.
        """
        wobble = rise - self._trend
        trend = self._trend = self._trend + 0.4 * weight * wobble
        self._rising_for = self._rising_for + elapsed if detected else 0.0
        if detected is None or self._rising_for > LONGEST_RISE_SECONDS:
            self._drift = max(trend, 0.0)
        elif 0 < trend < self._drift:
            self._drift += (trend - self._drift) * elapsed / (DRIFT_SECONDS + elapsed)

        if detected is not None and rise > SUSPECT * self._ceiling + self._drift:
            self._turn_left, self._peak = self._turn, max(self._peak, rise)
        elif self._turn_left > 0:
            mirrored = -rise > MIRROR * self._peak and self._peak < SURELY_ODOR * self._ceiling
            self._turn_left = 0.0 if mirrored else self._turn_left - elapsed
        if self._turn_left <= 0:
            self._peak = 0.0
            self._learn_wobble(elapsed, wobble * wobble, step != 0, detected is None)

        last = self._step
        self._drop *= DROP_SECONDS / (DROP_SECONDS + elapsed)
        if 0 < self._falls <= ABRUPT_READINGS and -2 * self._wobble > self._drop:
            # Of a fall, take the part that did not go on, and no more than the smoothing let by.
            drop = min((min(step, 0.0) - last) * math.sqrt(weight), -2 * self._wobble)
            if self._drop < drop < SURELY_ODOR * self._ceiling:
                self._drop = drop
        # The last step of a run is the one most likely to be a single count.
        if last and last * step <= 0 and not 0 < self._resolution < abs(last):
            self._resolution = abs(last)
        self._step, self._wobble = step, wobble
        self._falls = self._falls + 1 if step < 0 else 0

        spread = self._sigmas * math.sqrt(self._variance * (1 + DOUBT_SECONDS / self._learnt_for))
        count = self._resolution or (0.0 if last else abs(step))
        self._ceiling = max(spread, self._drop, COUNTS * count)
        return self._ceiling + 2 * self._drift

    def _learn_wobble(self, elapsed: float, square: float, changed: bool, clean: bool) -> None:
        deviation = self._ceiling / self._sigmas
        if square > CLIP * deviation * deviation and not clean:
            square = CLIP * deviation * deviation
        memory = self._learnt_for if self._learnt_for < WOBBLE_SECONDS else WOBBLE_SECONDS
        self._learnt_for = memory + elapsed
        self._variance += (square - self._variance) * elapsed / self._learnt_for
        if not changed:  # A reading that stands still says nothing of how large its changes are.
            return
        self._spell_seconds += elapsed
        self._spell_sum += square * elapsed
        self._spell_changes += 1
        if self._spell_seconds >= SPELL_SECONDS and self._spell_changes >= SPELL_CHANGES:
            recent = self._spell_sum / self._spell_seconds
            if self._variance > STALE * recent:
                self._variance, self._learnt_for = 2 * recent, self._spell_seconds
                self._drift = min(self._drift, max(self._trend, 0.0))
            self._spell_seconds = self._spell_sum = self._spell_changes = 0.0
