"""Cues that need no plume model: odor is strongest at its source, and weaker upwind of it.

The plume model tells in which part of a room a source rests. Its errors are too large to tell one
cell from the next, or to say how sure that is. So its belief is one fact among several about each
place. The weights are a logistic regression over simulated searches (`benchmark/fit_air.py`).
"""

import math
from typing import Literal

import numpy as np

from ...model import Arena
from ...model.airflow.factors import Floats
from ...model.blur import Blur
from .trail import Singles
from .whiffs import Sniff

OF_SEARCH = ("clean", "smelled", "contrast", "smelled in wind", "contrast in wind")
OF_PLACE = (
    *("plume model", "plume model's best", "sampled", "level", "top", "wide level", "wide top"),
    *("sampled upwind", "level upwind", "top upwind", "level downwind"),
)
# In metres: the two blurs of the map of strengths, and how far up and down the wind to look.
WIDTH, WIDE, ALONG = 0.2, 0.5, 0.5
# In m/s. A weaker wind has no direction to speak of.
CALM = 0.05
# As a multiple of the faintest detection: what counts as no odor. In nats: the lowest level.
NONE, LOWEST = 0.1, 4.0
# So many cells must have had odor before their peak means much.
SURVEYED = 15


class Peak:
    def __init__(self, arena: Arena) -> None:
        self._arena, self._blur = arena, Blur(arena.floor, arena.periodic)
        self._floor, self._cells = arena.floor, np.array(np.nonzero(arena.floor))
        self.begin()

    def begin(self) -> None:
        self._samples, self._sums = np.zeros((2, *self._floor.shape))

    @property
    def has_samples(self) -> bool:
        return bool(self._samples.any())

    def add(self, sniff: Sniff) -> None:
        self._samples[sniff.cell[::-1]] += 1
        self._sums[sniff.cell[::-1]] += sniff.strength

    def facts(self, model: Singles, wind: Singles, has_wind: bool) -> tuple[Singles, Singles]:
        """Of the search, and at [fact, cell of the floor].

        `model` is the logarithm of the plume model's belief there, and `wind` is at [axis, cell].
        """
        sampled, level, top = self._levels(WIDTH)
        depth = LOWEST * (1 - (level[self._samples > 0] / sampled[self._samples > 0]).min())
        whiffs = np.count_nonzero(self._sums)
        smelled = whiffs / (whiffs + 2)
        contrast = math.expm1(-depth) * math.expm1(-whiffs / SURVEYED)
        of_search = 1 - smelled, smelled, contrast, smelled * has_wind, contrast * has_wind

        arena, model = self._arena, model - model.max()
        step = wind[::-1] * (max(ALONG / arena.cell, 1) / (np.hypot(*wind) + CALM))
        mode: Literal["wrap", "clip"] = "wrap" if arena.periodic else "clip"
        here, up, down = (
            np.ravel_multi_index(tuple(np.rint(at).astype(np.intp)), level.shape, mode)
            for at in (self._cells, self._cells - step, self._cells + step)
        )
        near = [each.take(here) for each in (sampled, level, top, *self._levels(WIDE)[1:])]
        along = [each.take(up) for each in (sampled, level, top)] + [level.take(down)]
        of_places = np.array([model / 4, np.exp(model), *near, *along], np.float32)
        return np.array(of_search, np.float32), of_places

    def _levels(self, width: float) -> tuple[Floats, Floats, Floats]:
        """At [y, x] and from 0 to 1: how well it is sampled, and that times how near its odor is
        to the strongest, by logarithms and plainly."""
        deviation = max(width / self._arena.cell, 0.5)
        # A cell counts once, however long the sensor has been there.
        counts = self._samples / (self._samples + 1)
        samples = self._blur(counts, deviation) * (math.tau * deviation**2)
        sums = self._blur(self._sums / (self._samples + 1), deviation) * (math.tau * deviation**2)
        means, sampled = sums / (samples + 0.2) + NONE, samples / (samples + 0.5)
        means /= means.max()
        return sampled, sampled * np.maximum(1 + np.log(means) / LOWEST, 0), sampled * means
