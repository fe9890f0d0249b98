"""From one sensor's strengths to whiffs, with its lag and its noise taken out."""

import collections
import statistics

# As multiples of the faintest detection.
FAINTEST, STRONGEST = 0.1, 1e6
# A sample that is no detection is still a whiff if it is this many times the usual such sample.
ABOVE_NOISE = 6.0
# The falls that a sensor must have shown before the steepest is taken for its recovery.
FEWEST_FALLS = 5
SLOWEST_RECOVERY = 0.95


class Whiffs:
    def __init__(self) -> None:
        self._clean: collections.deque[float] = collections.deque([1.0], maxlen=100)
        self._last, self._falls, self._steepest_fall = 0.0, 0, SLOWEST_RECOVERY
        self.faintest = 1.0
        """The least strength that stands out from this sensor's clean air."""

    def strength_of(self, strength: float, detected: bool, steps: int) -> float:
        """Of the odor that arrived in this step. It is 0, or at least `faintest`."""
        strength = min(strength, STRONGEST) if strength > 0 else 0.0
        if detected:
            strength = max(strength, 1.0)
        else:
            self._clean.append(strength)
            self.faintest = min(max(ABOVE_NOISE * statistics.median(self._clean), FAINTEST), 1.0)

        # A sensor that lags never falls faster than it recovers. That much of a reading is old.
        last, self._last = self._last, strength
        if last >= 1 and strength < last and steps <= 1:
            self._falls += 1
            self._steepest_fall = min(self._steepest_fall, strength / last)
        if self._falls >= FEWEST_FALLS:
            left = self._steepest_fall ** max(steps, 1)
            strength = (strength - left * last) / (1 - left)
        return strength if strength >= self.faintest else 0.0
