"""Whether a sensor's reading rises or falls in odor, by its name and the shape of its signal.

Three things give a whiff's direction away. The log starts in clean air, the reading spends most of
its time near that level, and it leaves it faster than it comes back.
"""

import collections
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import shown
from ..settings.kinds import AUTO
from ..settings.sensor import SensorSettings
from .units import names_a_concentration, names_a_resistance, polarity_by_name

_Floats = NDArray[np.float64]
_VERBS = {"rising": "rise", "falling": "fall"}
_FEWEST_READINGS = 30
# A swing is at least this many times the noise, and this share of the largest.
_SWING_NOISES, _SWING_SHARE = 10, 0.3
# The readings that a live sensor is judged by, and how many come between two judgements.
_LIVE_READINGS, _LIVE_EVERY = 6000, 50


class Polarity(NamedTuple):
    direction: str
    reason: str
    is_sure: bool = True

    def __str__(self) -> str:
        taken = f"the reading is taken to {_VERBS[self.direction]} in odor"
        if self.is_sure:
            return f"{taken}, {self.reason}"
        other = "falling" if self.direction == "rising" else "rising"
        return f"{taken}, {self.reason}; if it does not, set sensor.polarity to {other}"


def judge_polarity(name: str, values: Sequence[float] = (), setting: str = AUTO) -> Polarity:
    """`name` is a heading, a label, a channel or a unit. `setting` is `sensor.polarity`."""
    if setting != AUTO:
        return Polarity(setting, "as sensor.polarity says")
    return _weighed(name, _by_votes(sum(shape_votes(values))))


def _weighed(name: str, shape: str) -> Polarity:
    named = polarity_by_name(name)
    if named and shape == named:
        return Polarity(named, "by its name and its shape")
    if named and not shape:
        # A ratio may be either way up, and a raw signal may have been turned over.
        is_sure = named == "rising" or names_a_resistance(name) or "ratio" not in name.lower()
        return Polarity(named, "by its name", is_sure)
    if named == "rising" and names_a_concentration(name):
        return Polarity(named, "as a concentration does, though its shape says otherwise", False)
    if named:  # Oxidising gases raise a resistance.
        return Polarity(shape, "by its shape, though its name says otherwise", False)
    if shape:
        return Polarity(shape, "by its shape")
    return Polarity("rising", "though neither its name nor its shape tells", False)


def shared_polarity(
    sensor: SensorSettings, series: Sequence[tuple[str, Sequence[float]]], notes: list[str]
) -> list[str]:
    """Of several sensors, given their headings and readings. What is worth saying goes in `notes`.

    Those under one heading are of one kind, so the ones that met no odor go by the others.
    """
    if sensor.polarity != AUTO:
        return [sensor.polarity] * len(series)
    shapes: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    for name, values in series:
        shapes[name][_by_votes(sum(shape_votes(values)))] += 1
    judged, headings = {}, collections.defaultdict(list)
    for name, count in shapes.items():
        clear = [a for a, b in (_VERBS, reversed(_VERBS)) if count[a] > 2 * count[b]]
        judged[name] = _weighed(name, "".join(clear))
        if not (judged[name].is_sure and names_a_concentration(name)):
            headings[judged[name]].append(name)
    for polarity, names in headings.items():
        more = f" and {len(names) - 1} more" if names[1:] else ""
        notes.append(f"{shown(names[0])}{more}: {polarity}")
    return [judged[name].direction for name, _ in series]


class LivePolarity:
    """Goes by the name at first. Two whiffs whose shape leaves no doubt may then turn it round."""

    def __init__(self, name: str, setting: str = AUTO) -> None:
        self.polarity = judge_polarity(name, (), setting)
        self.history: collections.deque[tuple[float, float]] = collections.deque(
            maxlen=_LIVE_READINGS
        )
        """The seconds and values that it was judged by, for a new detector to learn from."""
        self._at_first = self.polarity.direction
        self._name, self._is_open, self._count = name, not self.polarity.is_sure, 0

    def add(self, seconds: float, value: float) -> bool:
        """Whether the direction is another now."""
        if not self._is_open:
            return False
        self.history.append((seconds, value))
        self._count += 1
        if self._count % _LIVE_EVERY:
            return False
        before = self.polarity.direction
        values = [value for _, value in self.history]
        votes = sum(shape_votes(values, fewest_swings=4))
        if abs(votes) == 3:
            self.polarity = _weighed(self._name, _by_votes(votes))
        elif before != self._at_first and _by_votes(sum(shape_votes(values))) == self._at_first:
            # What turned it may have been its wandering in clean air, so one whiff turns it back.
            self.polarity = _weighed(self._name, self._at_first)
        return self.polarity.direction != before


def _by_votes(votes: int) -> str:
    """Two signs must agree, and the third may not be against them."""
    return "rising" if votes >= 2 else "falling" if votes <= -2 else ""


def shape_votes(values: Sequence[float], fewest_swings: int = 2) -> tuple[int, int, int]:
    """By the start, the usual level and the speed: 1 for rising, -1 for falling, 0 for neither."""
    raw = np.asarray(values, float)
    raw = raw[np.isfinite(raw)]
    if raw.size and np.median(np.abs(raw)) > 100 * _noise(raw) and (raw == 0).mean() < 0.2:
        raw = raw[raw != 0]  # Dropouts.
    if raw.size < _FEWEST_READINGS:
        return 0, 0, 0
    level = np.median(np.lib.stride_tricks.sliding_window_view(raw, 5), axis=1)
    noise = _noise(raw)
    turns = _turns(level, _SWING_NOISES * noise)
    if len(turns) < 3:
        return 0, 0, 0
    # The first swing may be a heater's, which dwarfs the whiffs.
    turns = _turns(
        level, max(_SWING_SHARE * np.abs(np.diff(level[turns[1:]])).max(), _SWING_NOISES * noise)
    )
    if len(turns) < 3:
        return 0, 0, 0
    is_settling = _settles(level[: turns[1] + 1])
    if is_settling:
        level, turns = level[turns[1] :], [turn - turns[1] for turn in turns[1:]]
    if len(turns) <= fewest_swings:
        return 0, 0, 0
    low, span = level.min(), np.ptp(level)
    start = 0 if is_settling else _side((level[0] - low) / span, 0.2)
    return start, _side((np.median(level) - low) / span, 0.35), _faster_way(level, turns)


def _settles(first_swing: _Floats) -> bool:
    """A heater's effect is steepest at the start, where a log in clean air is at rest."""
    marks = first_swing[np.linspace(0, first_swing.size - 1, 7).astype(int)]
    moves = np.diff(marks) * np.sign(marks[-1] - marks[0])
    return bool(moves[0] > 0.6 * moves.max())


def _noise(values: _Floats) -> float:
    """From reading to reading, and at least half of the smallest step that the values take."""
    steps = np.abs(np.diff(values))
    if not steps.any():
        return 0.0
    return float(max(np.median(steps), min(steps[steps > 0].min() / 2, np.ptp(values) / 50)))


def _side(height: float, margin: float) -> int:
    return 1 if height < margin else -1 if height > 1 - margin else 0


def _turns(level: _Floats, swing: float) -> list[int]:
    """The peaks and troughs, in turn, that are more than `swing` apart."""
    values: list[float] = level.tolist()
    turns: list[int] = []
    low = high = way = 0
    for at, value in enumerate(values):
        if value > values[high]:
            high = at
        if value < values[low]:
            low = at
        if way <= 0 and value - values[low] > swing:
            turns.append(low)
            way, high = 1, at
        elif way >= 0 and values[high] - value > swing:
            turns.append(high)
            way, low = -1, at
    return [*turns, high if way > 0 else low] if turns else []


def _faster_way(level: _Floats, turns: Sequence[int]) -> int:
    """Whether the swings up are clearly steeper than those down, or the reverse."""
    slopes: dict[bool, list[float]] = {True: [], False: []}
    for begin, end in itertools.pairwise(turns):
        travel = level[end] - level[begin]
        share = (level[begin : end + 1] - level[begin]) / travel
        arrives = int(np.argmax(share >= 0.8))
        leaves = int(np.flatnonzero(share[:arrives] <= 0.2)[-1])
        slopes[bool(travel > 0)].append(abs(travel) / (arrives - leaves))
    ratio = np.median(slopes[True]) / np.median(slopes[False])
    return 1 if ratio > 2 else -1 if ratio < 0.5 else 0
