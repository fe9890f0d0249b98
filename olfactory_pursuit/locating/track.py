"""Where a moving target has been, in the light of the whole log."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..belief.summary import best_guess
from ..belief.tracker import Tracker

Plane = NDArray[np.float64]
# The chance of a jump to anywhere, without which one wrong belief would spoil all earlier ones.
JUMP = 1e-6


class Fix(NamedTuple):
    time: float
    x: float
    y: float
    confidence: float


def track_of(beliefs: Sequence[tuple[float, Plane]], tracker: Tracker) -> list[Fix]:
    """From the tracker's belief at each of these times. The last is the one that it still holds."""
    estimate = tracker.estimate()
    track = [Fix(beliefs[-1][0], *estimate.position, estimate.confidence)]
    for seconds, belief in _in_hindsight(beliefs, tracker):
        cell, confidence = best_guess(belief, tracker.model)
        x, y = tracker.arena.position(cell)
        track.append(Fix(seconds, float(x), float(y), min(confidence, 1.0)))
    return track[::-1]


def _in_hindsight(
    beliefs: Sequence[tuple[float, Plane]], tracker: Tracker
) -> Iterator[tuple[float, Plane]]:
    """A smoother's backward pass, from the last belief but one.

    To keep every velocity of every belief would take too much memory, so here the target diffuses,
    as it does in the long run.
    """
    arena, target = tracker.arena, tracker.settings.target
    mode = "wrap" if arena.periodic else "reflect"

    def diffused(plane: Plane, seconds: float) -> Plane:
        cells = target.speed * math.sqrt(target.persistence * seconds) / arena.cell
        spread = ndimage.gaussian_filter(plane, min(max(cells, 0.5), max(plane.shape)), mode=mode)
        return np.asarray(spread + JUMP * plane.mean())

    then, later = beliefs[-1]
    for seconds, belief in beliefs[-2::-1]:
        later = belief * diffused(later / diffused(belief, then - seconds), then - seconds)
        then, later = seconds, later / later.sum()
        yield then, later
