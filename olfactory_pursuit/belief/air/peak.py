"""A cue that needs no plume model: odor is strongest at its source, and weaker upwind of it.

The plume model tells in which part of a room the source is. Its errors are too large to tell one
cell from the next, which a robot with no close-range detector has to do. The weights below are a
logistic regression over simulated searches.
"""

import math

import numpy as np

from ...model import Arena, Cell
from ...model.blur import Blur
from .likelihood import Floats

# In cells: the blur of the map of strengths. In metres: how far upwind to look.
WIDTH, UPWIND = 0.77, 0.5
# In m/s. A weaker wind has no direction to speak of.
CALM = 0.05
# As a multiple of the faintest detection: what counts as no odor.
NONE = 0.3
# In nats below the peak: where a cell neither gains nor loses, and where it loses no further.
EVEN, LOWEST = 1.8, 3.0
HERE_WEIGHT, UPWIND_WEIGHT = 2.8, 1.45
# So many cells must have been sampled before their peak means much.
SURVEYED = 20


class Peak:
    def __init__(self, arena: Arena) -> None:
        self._arena, self._blur = arena, Blur(arena.floor, arena.periodic)
        self._cells = np.nonzero(arena.floor)
        self.begin()

    def begin(self) -> None:
        self._samples, self._sums = np.zeros((2, *self._arena.floor.shape))

    def add(self, cell: Cell, strength: float) -> None:
        self._samples[cell[::-1]] += 1
        self._sums[cell[::-1]] += strength

    def odds(self, wind_x: Floats, wind_y: Floats) -> Floats:
        """By how much each [y, x] is more likely to hold the source."""
        odds, arena = np.ones_like(self._sums), self._arena
        if not self._sums.any():
            return odds
        samples = self._blur(self._samples, WIDTH)
        levels = np.log(self._blur(self._sums, WIDTH) / (samples + 0.1) + NONE)
        is_sampled, top = self._samples > 0, levels.max()
        trust = math.expm1(levels[is_sampled].min() - top) * math.expm1(-is_sampled.sum() / SURVEYED)
        cue = trust * samples / (samples + 0.25) * (EVEN + np.maximum(levels - top, -LOWEST))

        (rows, columns), u, v = self._cells, wind_x[self._cells], wind_y[self._cells]
        back = max(UPWIND / arena.cell, 1) / (np.sqrt(u * u + v * v) + CALM)
        upwind = np.rint([rows - back * v, columns - back * u]).astype(np.intp)
        flat = np.ravel_multi_index(tuple(upwind), cue.shape, "wrap" if arena.periodic else "clip")
        odds[self._cells] = np.exp(HERE_WEIGHT * cue[self._cells] - UPWIND_WEIGHT * cue.take(flat))
        return odds
