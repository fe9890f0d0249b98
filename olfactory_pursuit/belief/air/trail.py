"""What a sample says of a target that moves.

Its odor is a trail, so a sample is much like the one before, and only what is new in it counts.
No formula gives that for real air. So the logarithm of the likelihood is a sum of products: each
of a few facts about the sample, times each of a few about the target's place, times a weight. The
weights are a logistic regression over simulated searches (`benchmark/fit_air.py`).
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...model import Arena
from ...model.arena import Point
from .whiffs import Sniff

Singles = NDArray[np.float32]

OF_SAMPLE = (
    *("always", "whiff", "strength", "over usual", "near record", "record"),
    *("over last", "over lately", "lately", "patchy whiff"),
    *("in wind", "whiff in wind", "over usual in wind"),
    *("spike", "record spike", "last spike"),
    *("near old record", "old record", "old"),
)
OF_PLACE = (
    *("log footprint", "far", "middle", "near", "nearest", "was middle", "was nearest"),
    *("lately far", "lately near", "here", "around", "was here", "upwind", "doubt", "leaving"),
)
# Footprints in s/m² at which far, middle, near and nearest are half true.
HALVES = np.exp(np.array([[-5.0], [-2.5], [-0.5], [1.0]], np.float32))
# In metres: the widths of here and around. In m/s: a wind with no direction to speak of.
HERE, AROUND, CALM = 0.3, 0.7, 0.1
# In samples: how long lately is, and how many whiffs must come before their record means much.
LATELY, SEASONED = 4, 15
# After about so many whiffs, the record is likely to be from the target itself.
OLD = 80
# In nats over the usual whiff. Odor as fresh as that is met only close to the target.
SPIKE = 1.2
# The record fades by so many nats a sample, so that one spike does not stand for ever.
RECORD_FADING = 0.002


class Odor:
    """What all the sensors have smelled, in logarithms."""

    def __init__(self) -> None:
        self.whiffs, self.usual, self.record = 0, 0.0, -math.inf
        self._followers, self._lone = 2.0, 0.5

    @property
    def patchiness(self) -> float:
        """The share of the whiffs that clean air followed."""
        return self._lone / self._followers

    def add(self, level: float, is_whiff: bool, follows_whiff: bool) -> None:
        self._followers += follows_whiff
        self._lone += follows_whiff and not is_whiff
        if is_whiff:
            self.whiffs += 1
            self.usual += (level - self.usual) / min(self.whiffs, 100)
            self.record = max(self.record - RECORD_FADING, level)


class Trail:
    """The recent past of one sensor."""

    def __init__(self, arena: Arena, odor: Odor) -> None:
        rows, columns = np.nonzero(arena.floor)
        self._odor, self._cells = odor, (columns, rows)
        self._last = self._lately = self._share = self._spike = 0.0
        self._was_whiff = False
        self._before: tuple[Singles, Singles] | None = None

    def of_sample(self, sniff: Sniff, has_wind: bool) -> Singles:
        odor, is_whiff = self._odor, sniff.strength > 0
        level = math.log(sniff.strength or sniff.faintest / 2)
        if self._before is None:
            self._last = self._lately = level
        odor.add(level, is_whiff, self._was_whiff)
        seasoned = odor.whiffs / (odor.whiffs + SEASONED)
        over_usual = is_whiff * _within(level - odor.usual, 4) / 2
        record = is_whiff * seasoned * math.exp(min(level - odor.record, 0))
        spike = is_whiff * seasoned * 2 * min(max(level - odor.usual - SPIKE, 0), 2.5)
        old = -math.expm1(-odor.whiffs / OLD)
        facts = (
            *(1, is_whiff, is_whiff * min(level, 6) / 4, over_usual, math.sqrt(record), record),
            *(_within(level - self._last, 2) / 2, _within(level - self._lately, 3) / 2),
            *(self._share, is_whiff * odor.patchiness),
            *(has_wind, has_wind * is_whiff, has_wind * over_usual),
            *(spike, 2 * spike * record, self._spike),
            *(old * math.sqrt(record), old * record, old),
        )
        self._last, self._was_whiff, self._spike = level, is_whiff, spike
        self._lately += (level - self._lately) / LATELY
        self._share += (is_whiff - self._share) / LATELY
        return np.array(facts, np.float32)

    def of_places(
        self, arena: Arena, place: Point, footprint: Singles, doubt: Singles, wind: Point
    ) -> tuple[Singles, Singles]:
        """At [fact, cell of the floor], but for the last fact. And, at [axis, cell], the vector
        whose product with the target's direction is that one."""
        x, y = arena.position(self._cells)
        offsets = np.array(arena.shortest(x - place[0], y - place[1], arena.cell), np.float32)
        squares, shares = np.minimum((offsets**2).sum(axis=0), 25), footprint / (footprint + HALVES)
        # The footprint keeps them from reaching through a wall.
        here = np.exp(np.maximum(squares / (-2 * HERE**2), -20)) * shares[0]
        around = np.exp(squares / (-2 * AROUND**2)) * shares[0]
        now = np.array([shares[1], shares[3], here])
        was, lately = self._before or (now, shares[::2])
        self._before = now, np.asarray(lately + (shares[::2] - lately) / LATELY, np.float32)
        offsets *= around / AROUND
        upwind = np.array(wind, np.float32) @ offsets / -(math.hypot(*wind) + CALM)
        facts = np.log(footprint) / 8, *shares, *was[:2], *lately, here, around, was[2], upwind
        return np.array([*facts, doubt * shares[0]]), offsets


def _within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
