"""Searches played on beliefs alone, and the values that they say the network should have given.

A target for the network is the Bellman backup, which averages exactly over capture, hit and miss,
plus a fading sum of the errors at the beliefs that followed: TD(λ) with little noise.
"""

import numpy as np

from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.belief.kernels.layout import Floats
from olfactory_pursuit.belief.kernels.observations import HIT, MISS
from olfactory_pursuit.belief.kernels.simd import LANES, load, store
from olfactory_pursuit.belief.kernels.state import Belief
from olfactory_pursuit.jit import kernel
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.policies.learned.lookahead import DISCOUNT, Lookahead
from olfactory_pursuit.policies.learned.network import INPUTS, Network
from olfactory_pursuit.policies.policy import best_move, is_open
from olfactory_pursuit.policies.quadrants import QUADRANTS
from olfactory_pursuit.settings import Settings

EXPLORATION, TRACE = 0.02, 0.85
_BACKUP, _CARRY, _VALUE = range(3)


@kernel
def _play(
    policy: Lookahead, belief: Belief, draws: Floats, inputs: Floats, log: Floats
) -> tuple[int, bool]:
    """Returns the number of steps that were logged, and whether the target was caught."""
    for step in range(len(draws)):
        scores = policy.scores(belief)
        best = move = best_move(belief, scores)
        if draws[step, 0] < EXPLORATION and is_open(belief, int(4 * draws[step, 1])):
            move = int(4 * draws[step, 1])
        hit = policy.chances[2 * move + HIT]
        goes_on = hit + policy.chances[2 * move + MISS]
        log[step, _BACKUP], log[step, _CARRY] = scores[best], DISCOUNT * (move == best)
        if draws[step, 2] >= goes_on:
            log[step, _CARRY] = 0
            return step + 1, True
        case = 2 * move + (HIT if draws[step, 2] < hit else MISS)
        log[step, _VALUE] = policy.values[case]
        for quadrant in range(QUADRANTS):
            for i in range(0, INPUTS, LANES):
                store(inputs, (step, quadrant, i), load(policy.inputs, (case, quadrant, i)))
        landing = belief.neighbours[belief.robot[1], belief.robot[0], move]
        belief.robot[0], belief.robot[1] = landing[0], landing[1]
        belief.update(draws[step, 2] < hit)
    return len(draws), False


@kernel
def _fill_targets(log: Floats, targets: Floats) -> None:
    error = 0.0
    for step in range(len(targets) - 1, -1, -1):
        targets[step] = log[step + 1, _BACKUP] + TRACE * log[step + 1, _CARRY] * error
        error = targets[step] - log[step, _VALUE]


class Searcher:
    def __init__(self, network: Network, settings: Settings) -> None:
        model = PursuitModel.from_settings(settings)
        self._filter, self._policy = BayesFilter(model), Lookahead.of(network, model, settings)
        self._starts_with_odor = settings.search.start == "detection"
        self.steps = 0
        self._restart()

    def play(self, steps: int, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Go on for so many steps, or to a capture. Returns the inputs met, and their targets."""
        inputs, log = np.empty((steps, QUADRANTS, INPUTS), "f4"), np.empty((steps, 3), "f4")
        draws = random.random((steps, 3), np.float32)
        played, is_caught = _play(self._policy, self._filter.belief, draws, inputs, log)
        if is_caught:
            self._restart()
        self.steps += played
        targets = np.empty(played - 1, np.float32)
        _fill_targets(log, targets)
        return inputs[: played - 1], targets

    def _restart(self) -> None:
        self._filter.start(self._filter.model.arena.centre, self._starts_with_odor)
