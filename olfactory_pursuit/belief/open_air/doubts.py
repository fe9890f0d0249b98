"""Notices when the samples do not come from one source in the arena."""

import math
from collections import deque

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from .plumes import CLEAN, GRADES
from .winds import CALM

# Before any sample, the chance that detections have nothing to do with place and wind.
PRIOR = 0.02
# A detection is astray if the wind, of twice a calm or more, was this far from blowing to it.
ASTRAY = math.radians(70)
REMEMBERED, FEWEST_ASTRAY, SHARE_ASTRAY = 500, 8, 0.2
# Of the belief in the outermost cells, and at least three times their share of the cells.
SHARE_ON_EDGE = 0.2


def _sourceless() -> NDArray[np.float64]:
    """As `log_ratios`, at [hypothesis, grade], for detections of any frequency and strength."""
    typical = np.arange(-1.0, GRADES - 1)[:, None]
    strengths = -np.diff(expit((typical - np.arange(GRADES - 1)) / 0.7), append=0)
    often = expit(np.linspace(-4, 4, 13))[:, None, None]
    laws = np.empty((len(often), len(typical), GRADES))
    laws[..., :1], laws[..., 1:] = 1 - often, often * strengths / strengths.sum(1, keepdims=True)
    return np.asarray(np.log(laws / CLEAN)).reshape(-1, GRADES)


_SOURCELESS = _sourceless()


class Doubts:
    def __init__(self) -> None:
        self._worth_by_grade = np.zeros(GRADES)
        self._hits: deque[tuple[complex, complex]] = deque(maxlen=REMEMBERED)

    def add(self, grade: int, worth: float, place: complex, wind: complex | None) -> None:
        self._worth_by_grade[grade] += worth
        if grade and wind and abs(wind) > 2 * CALM:
            self._hits.append((place, wind))

    def chance_of_no_source(self, evidence: float) -> float:
        """`evidence` is the log of the samples' chance with a source, over that in clean air."""
        rival = np.logaddexp.reduce(_SOURCELESS @ self._worth_by_grade) - math.log(len(_SOURCELESS))
        return float(expit(rival - evidence + math.log(PRIOR / (1 - PRIOR))))

    def are_many_astray(self, source: complex, near: float) -> bool:
        """Within `near` metres of a source there is gas in any wind."""
        places, winds = np.array(self._hits, np.complex128).reshape(-1, 2).T
        ways = places - source
        astray = (abs(np.angle(ways / winds)) > ASTRAY) & (abs(ways) > near)
        return bool(astray.sum() >= max(FEWEST_ASTRAY, SHARE_ASTRAY * len(places)))


def is_on_edge(position: NDArray[np.float64]) -> bool:
    inside = position[1:-1, 1:-1]
    return bool(1 - inside.sum() > max(SHARE_ON_EDGE, 3 * (1 - inside.size / position.size)))
