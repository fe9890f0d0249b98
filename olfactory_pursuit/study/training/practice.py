"""Searches played on beliefs alone, and the values that they say the network should have given.

A target for the network is the Bellman backup, which averages exactly over the capture and every
level, plus a fading sum of the errors at the beliefs that followed: TD(λ) with little noise.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.bayes_filter import BayesFilter
from ...belief.kernels.layout import Floats
from ...belief.kernels.simd import LANES, load, store
from ...belief.kernels.state import Belief
from ...jit import kernel
from ...model import PursuitModel
from ...policies.learned.appraiser import Appraiser
from ...policies.learned.lookahead import Lookahead
from ...policies.learned.tailored import Tailored
from ...policies.policy import is_open
from ...policies.quadrants import QUADRANTS
from ...settings import Settings
from ...simulation.draws import cumulative

# One scores the moves, and the other picks one.
Judge = Appraiser | Lookahead
Guide = Tailored | Lookahead
EXPLORATION = 0.03
_BACKUP, _VALUE, _GOES_ON, _HAS_INPUTS = range(4)
_AGE, _SEARCHES = range(2)


class _Openings(NamedTuple):
    sums: NDArray[np.float64]
    """The law of the first sample."""
    beliefs: Floats
    """What the robot believes after each, laid out as `Belief.pair[0]`."""
    robot: tuple[int, int]


class Played(NamedTuple):
    inputs: Floats
    targets: Floats
    searches: int
    """That have ended."""
    steps: float
    """That they took. Where the values are steps too, they cancel most of the luck in this."""


class Practice:
    """One robot's searches in one world, one after the other."""

    def __init__(self, judge: Judge, guide: Guide, model: PursuitModel, settings: Settings) -> None:
        bayes, centre = BayesFilter(model), model.arena.centre
        chances = [model.likelihood(centre, level).sum() for level in range(model.levels)]
        if settings.search.start == "detection":
            chances = [0, *model.openings(settings)[0]]
        beliefs = []
        for level in range(model.levels):
            bayes.start(centre, level)
            beliefs.append(bayes.belief.pair[bayes.belief.turn[0]].copy())
        self._openings = _Openings(cumulative(np.array(chances)), np.array(beliefs), centre)
        self.judge, self._belief, self._status = judge, bayes.belief, np.zeros(2, np.int64)
        self._guide, self.steps = guide, 0

    def play(self, steps: int, longest: int, trace: float, random: np.random.Generator) -> Played:
        """Go on for so many moves. A search is broken off after `longest` of them."""
        inputs = np.empty((steps, *self.judge.inputs.shape[1:]), np.float32)
        log, targets = np.empty((steps, 4)), np.empty(steps, np.float32)
        parts = self.judge, self._guide, self._belief, self._openings, self._status
        self._status[_SEARCHES], self.steps = 0, self.steps + steps
        count = _play(*parts, longest, random.random((steps, 4)), inputs, log)
        _fill_targets(log, trace * self.judge.discount, targets[:count])
        spent = (log[:, _VALUE] - log[:, _BACKUP]).sum() if self.judge.discount == 1 else steps
        return Played(inputs[:count], targets[:count], int(self._status[_SEARCHES]), float(spent))


@kernel
def _begin(belief: Belief, openings: _Openings, uniform: float) -> None:
    level = 0
    while openings.sums[level] <= uniform:
        level += 1
    first, planes = openings.beliefs[level], belief.pair[belief.turn[0]]
    for state in range(len(first)):
        for i in range(0, first.shape[1] * first.shape[2], LANES):
            store(planes, (state, 0, i), load(first, (state, 0, i)))
    belief.robot[0], belief.robot[1] = openings.robot
    belief.forecast_is_known[0] = False


@kernel
def _play(
    judge: Judge,
    guide: Guide,
    belief: Belief,
    openings: _Openings,
    status: NDArray[np.int64],
    longest: int,
    draws: NDArray[np.float64],
    inputs: Floats,
    log: NDArray[np.float64],
) -> int:
    """Returns how many rows of `inputs` it has filled."""
    count = 0
    for step in range(len(draws)):
        if status[_AGE] == 0:
            _begin(belief, openings, draws[step, 3])
        scores = judge.scores(belief)
        move = guide.guide(belief, scores)
        log[step, _BACKUP] = scores[move]
        if draws[step, 0] < EXPLORATION and is_open(belief, int(4 * draws[step, 1])):
            move = int(4 * draws[step, 1])
        level, first, uniform = 0, move * belief.levels, draws[step, 2]
        while level < belief.levels and uniform >= judge.chances[first + level]:
            level, uniform = level + 1, uniform - judge.chances[first + level]
        goes_on = level < belief.levels and status[_AGE] < longest
        if goes_on:
            landing = belief.neighbours[belief.robot[1], belief.robot[0], move]
            belief.robot[0], belief.robot[1] = landing[0], landing[1]
            goes_on = belief.update(level)
        log[step, _VALUE] = judge.values[first + level] if goes_on else 0.0
        status[_AGE] = status[_AGE] + 1 if goes_on else 0
        status[_SEARCHES] += not goes_on
        log[step, _GOES_ON], log[step, _HAS_INPUTS] = goes_on, False
        if goes_on and step + 1 < len(draws):
            row = judge.rows[first + level]
            if row >= 0:
                for i in range(0, QUADRANTS * inputs.shape[2], LANES):
                    store(inputs, (count, 0, i), load(judge.inputs, (row, 0, i)))
                log[step, _HAS_INPUTS], count = True, count + 1
    return count


@kernel
def _fill_targets(log: NDArray[np.float64], fading: float, targets: Floats) -> None:
    error, count = 0.0, len(targets)
    for step in range(len(log) - 2, -1, -1):
        target = log[step + 1, _BACKUP] + fading * error
        error = target - log[step, _VALUE] if log[step, _GOES_ON] else 0.0
        if log[step, _HAS_INPUTS]:
            count -= 1
            targets[count] = target
