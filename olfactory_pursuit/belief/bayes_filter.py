"""The Bayes filter, for any motion model and likelihood."""

import functools
import logging

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..model import Cell, PursuitModel
from .kernels.flight import Scatter, scatter
from .kernels.layout import BELIEF_FLOOR, TABLE_FLOOR, Floats
from .kernels.observations import observation_table
from .kernels.simd import BLOCK, LANES, load, load_block, maximum, store, total
from .kernels.state import Belief

# No hypothesis is ever ruled out for good, since the next target may be another.
DOUBT = 1e-3

_log = logging.getLogger(__name__)


@kernel
def _rule_out(belief: Belief) -> None:
    """Take away the cells from which no level can come, unless they hold all of the belief."""
    planes, odors = belief.pair[belief.turn[0]], len(belief.marginal)
    row, column = belief.observations.page(belief.robot[0], belief.robot[1])
    page, top = belief.observations.values[row, column], (belief.levels - 1) * odors
    (states, height, length), is_left = planes.shape, belief.marginal
    belief.forecast_is_known[0] = False  # So its marginal can hold the 1s and 0s.
    for y in range(height):
        for x in range(0, length, LANES):
            chance = load(page, (0, y, x)) + load(page, (top, y, x))
            store(is_left, (0, y, x), chance / maximum(chance, TABLE_FLOOR / 2))
    left = 0.0
    for state in range(states):
        for x in range(0, height * length, BLOCK):
            left += total(load_block(planes, (state, 0, x)) * load_block(is_left, (0, 0, x)))
    if left > BELIEF_FLOOR:
        for state in range(states):
            for x in range(0, height * length, BLOCK):
                factor = load_block(is_left, (0, 0, x)) * (1 / left)
                store(planes, (state, 0, x), load_block(planes, (state, 0, x)) * factor)


class BayesFilter:
    """Starts a belief, steps it, and starts it afresh when it meets the impossible."""

    def __init__(self, model: PursuitModel) -> None:
        self.model, self.flight = model, Scatter.build(model)
        self.belief = Belief.build(model)
        self.recoveries = 0
        # Every episode of an evaluation starts alike.
        self._first_belief = functools.lru_cache(maxsize=1)(self._first)
        self._prior = np.ones((len(model.odors), model.motion.hypotheses))
        self.start(model.arena.centre)

    @property
    def robot(self) -> Cell:
        x, y = self.belief.robot.tolist()
        return x, y

    @property
    def probabilities(self) -> Floats:
        """The belief at [state, y, x]. This is a view: copy it to keep it."""
        return self.belief.pair[int(self.belief.turn[0]), :, :, : self.model.arena.width]

    @property
    def prior(self) -> NDArray[np.float64]:
        """The probability of each [odor, motion], with which a search begins."""
        return np.asarray(self._prior / self._prior.sum())

    @prior.setter
    def prior(self, weights: NDArray[np.float64]) -> None:
        if not np.array_equal(weights, self._prior):
            self._prior = weights
            self._first_belief.cache_clear()

    def hypotheses(self, where: NDArray[np.bool_] | bool = True) -> NDArray[np.float64]:
        """The probability of each [odor, motion], and of a target in those cells."""
        by_state = self.probabilities.sum(axis=(1, 2), dtype=np.float64, where=where)
        return np.asarray(by_state.reshape(*self._prior.shape, -1).sum(axis=2))

    def compile(self) -> None:
        """Compile the kernels now, so that the first real step is not late."""
        self.update(self.robot, 0, 2)
        self.start(self.robot)

    def adopt(self, model: PursuitModel) -> None:
        """Go on with other odors or obstacles, in the same arena."""
        if model.odors != self.model.odors:
            self.belief = self.belief._replace(observations=observation_table(model))
            self._first_belief.cache_clear()
        self.belief.neighbours[:] = model.arena.neighbours(model.obstacles)
        self.model = model

    def assign(self, probabilities: NDArray[np.floating], robot: Cell) -> None:
        self.probabilities[:] = probabilities
        self.belief.robot[:] = robot
        self.belief.forecast_is_known[0] = False

    def start(self, robot: Cell, level: int = 1) -> None:
        """Forget everything but this observation, and the prior."""
        self.assign(self._first_belief(robot, level), robot)

    def let_flee(self) -> None:
        """The first thing in a step: a target that flees runs from where the robot is."""
        if self.flight is not None:
            scatter(self.flight, self.belief)

    def update(self, robot: Cell, level: int, steps: int = 1) -> None:
        """So many steps later, at `robot`, the target was not caught and the sensor said this."""
        belief = self.belief
        if steps:
            self.let_flee()
        for _ in range(steps - 1):
            belief.skip()
        belief.robot[:] = robot
        if steps == 0:  # Another sensor, at the same time.
            planes = belief.pair[belief.turn[0]]
            belief.marginal[:] = planes.reshape(len(belief.marginal), -1, *planes.shape[1:]).sum(1)
            belief.forecast_is_known[0] = False
        if not (belief.update if steps else belief.weigh)(int(level)):
            self.recover(level)

    def move_on(self, robot: Cell) -> None:
        """In the same step the robot has come to this cell, and has not caught the target."""
        self.belief.robot[:] = robot
        _rule_out(self.belief)

    def conclude(self, caught_from: list[Cell]) -> None:
        """End a search, and keep what it has taught as the prior of the next.

        If the step after the last update ended in a capture, give the cells where the robot may be.
        """
        learned = self.hypotheses()
        if caught_from:
            self.belief.skip()
            caught = self.hypotheses(np.any([self.model.captured(c) for c in caught_from], axis=0))
            learned = caught if caught.any() else learned
        self.prior = learned / learned.sum() + DOUBT / learned.size

    def recover(self, level: int) -> None:
        self.start(self.robot, level)
        self.recoveries += 1
        # A badly wrong model can do this at every step, so the warnings thin out: 1, 10, 100, ...
        if str(self.recoveries).rstrip("0") == "1":
            _log.warning(
                "the belief gave this observation no chance, so the filter starts afresh from it "
                "(%d so far); if that keeps happening, check the target.* and odor.* settings",
                self.recoveries,
            )

    def _first(self, robot: Cell, level: int) -> Floats:
        places, invariant = self.model.start_law(robot, level), self.model.motion.invariant
        states = np.repeat(self.prior, len(invariant) // self.prior.shape[1], axis=1) * invariant
        law = (states[:, :, None, None] * places[:, None]).reshape(-1, *places.shape[1:])
        return np.where(law < BELIEF_FLOOR, 0, law).astype(np.float32)
