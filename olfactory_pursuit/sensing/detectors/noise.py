"""What a sensor's reading does without odor. It is learnt in calibration, and between whiffs.

The constants are empirical. docs/detectors.md says how they do on recorded and synthetic sensors.
"""

import math
from collections import deque

# The wobble is averaged over this time, and the grain over this many jerks.
MEMORY_SECONDS = 120.0
MEMORY_JERKS = 50
# A variance from this many seconds of readings is doubled, in case they were calm by chance.
DOUBT_SECONDS = 3.0
# Odor flutters, and to learn that as noise would deafen the detector just where the source is
# near. So in odor the noise may grow by this factor over what it was in clean air, and no more.
GROWTH_IN_ODOR = 2.0
# The least from which the noise can be judged afresh.
SPELL_SECONDS = 5.0
SPELL_STEPS = 8
# The noise has grown if this many spells in a row are rough.
ROUGH_SPELLS = 3


class Noise:
    """Two measures, because smoothing helps against only some kinds of noise.

    The `wobble` is the standard deviation of the rise round its own trend, for noise of any colour.
    The `grain` is the size of the reading's jerks: one count, if it mostly stands still.
    """

    def __init__(self) -> None:
        self.wobble = self.grain = 0.0
        self._variance = self._learnt_for = self._jerks = self._step = self._step_before = 0.0
        self._clean_wobble = self._clean_grain = 0.0
        self._spell, self._zigzags = _Spell(), deque([0.0], maxlen=ROUGH_SPELLS)

    def mark_clean(self) -> None:
        # Jerks can be rare, so the first seconds may have shown only small ones.
        doubt = 1 + 10 * DOUBT_SECONDS / (self._learnt_for or 1.0)
        self._clean_wobble, self._clean_grain = self.wobble, self.grain * doubt

    def learn_wobble(self, elapsed: float, wobble: float, calibrating: bool) -> None:
        square = wobble * wobble
        if not calibrating and square > 9 * self._variance and self.grain:
            # One value counts for three standard deviations at most.
            square = min(square, 9 * max(self.wobble, self.grain / 4) ** 2)
        memory = self._learnt_for if self._learnt_for < MEMORY_SECONDS else MEMORY_SECONDS
        self._learnt_for = memory + elapsed
        variance = self._variance + (square - self._variance) * elapsed / self._learnt_for
        if not 0 < GROWTH_IN_ODOR * self._clean_wobble < self.wobble or square < variance:
            self._variance = variance
        self.wobble = math.sqrt(self._variance * (1 + DOUBT_SECONDS / self._learnt_for))

    def learn_grain(self, step: float, detected: bool) -> None:
        before, middle = self._step_before, self._step
        self._step_before, self._step = middle, step
        if detected or not middle:
            return
        # A step that is like the one before or after it belongs to a slope.
        if jerk := min(abs(middle), abs(middle - before), abs(middle - step)):
            # Each counts by its size, or a filtered reading's many tiny steps would hide a count.
            self._jerks += jerk - self._jerks / MEMORY_JERKS
            self.grain += (jerk - self.grain) * jerk / self._jerks
            if 0 < GROWTH_IN_ODOR * self._clean_grain < self.grain:
                self.grain = GROWTH_IN_ODOR * self._clean_grain

    def review(self, elapsed: float, wobble: float, change: float) -> None:
        """Start afresh if the last few seconds belie what was learnt."""
        spell = self._spell
        if not spell.add(elapsed, wobble, self._step, change):
            return
        self._spell = _Spell()
        variance, zigzag = 2 * spell.squares / spell.steps, spell.zigzags / max(spell.turns, 1)
        # Far calmer: it was learnt from a whiff or a cold sensor. The longer, the less likely.
        if self._variance > max(SPELL_SECONDS, self._learnt_for / 2) * variance:
            self._start_from(variance, min(1.5 * zigzag or math.inf, self.grain))
        # Odor does not zigzag from one reading to the next. Motors that have started do that.
        self._zigzags.append(zigzag if 4 * spell.turns > spell.changes else 0.0)
        if (least := min(self._zigzags)) > 1.25 * self.grain:
            self._start_from(max(min(variance, least * least), self._variance), 1.5 * least)
            self.mark_clean()

    def _start_from(self, variance: float, grain: float) -> None:
        self._variance, self._learnt_for = variance, SPELL_SECONDS
        self.wobble = math.sqrt(variance * (1 + DOUBT_SECONDS / SPELL_SECONDS))
        self.grain, self._jerks = grain, 3 * grain


class _Spell:
    """Sums over a few seconds. A reading that stands still says nothing of its changes' size."""

    def __init__(self) -> None:
        self.squares = self.zigzags = self._seconds = self._change = 0.0
        self.steps = self.changes = self.turns = 0

    def add(self, elapsed: float, wobble: float, step: float, change: float) -> bool:
        """Whether it is complete. `change` is the reading's, and `step` is its median's."""
        self._seconds += elapsed
        if step:
            self.steps += 1
            self.squares += wobble * wobble
        if change:
            self.changes += 1
            if change * self._change < 0:
                size, last = abs(change), abs(self._change)
                self.turns += 1
                self.zigzags += size if size < last else last
            self._change = change
        return self._seconds >= SPELL_SECONDS and self.steps >= SPELL_STEPS
