"""`best` with a general network: it scores each move by the beliefs that it may lead to."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import BELIEF_FLOOR, Floats
from ...belief.kernels.observations import HIT, MISS
from ...belief.kernels.simd import LANES, aligned_zeros, load, store, total, zero_below, zeros
from ...belief.kernels.state import Belief
from ...jit import kernel, method
from ...model import MOVES, PursuitModel
from ...settings import Settings
from ..kernels import average
from ..policy import Scores, best_move
from ..quadrants import QUADRANTS
from .fovea import HEADINGS, PATCH, Axis, Fovea, sum_columns, sum_rows, wall_facts
from .network import AXIS_FACTS, FACTS, Network, appraise

KNOTS = (0, 1, 2, 3, 5, 8, 14, 26)
VIEW = HEADINGS * PATCH
INPUTS = VIEW + FACTS
DISCOUNT = 0.99
# A view's probabilities go in as percentages. Far smaller ones would only breed slow denormals.
PERCENT, SMALLEST_INPUT = 100.0, 1e-7
CASES = 2 * len(MOVES)


class Lookahead(NamedTuple):
    """A case is a move and then a miss or a hit, numbered 2 × move + outcome."""

    network: Network
    fovea: Fovea
    likelihoods: Floats
    """[outcome, knot]"""
    facts_x: Floats
    """[x, side]"""
    facts_y: Floats
    seen: Floats
    inputs: Floats
    rows: NDArray[np.int64]
    """[case] → where in `inputs` it is, as practice asks."""
    scratch: Floats
    outputs: Floats
    chances: NDArray[np.float64]
    values: Floats
    one: NDArray[np.float64]
    discount: float = DISCOUNT
    uses_belief: bool = True

    @classmethod
    def of(cls, network: Network, model: PursuitModel, settings: Settings) -> "Lookahead":
        arena, odor = model.arena, model.odors[0]
        axes = (
            Axis.build(size, arena.periodic, KNOTS, size) for size in (arena.width, arena.height)
        )
        fovea = Fovea.build(model, *axes)
        likelihoods = [
            fovea.mean_by_knot(odor.chance(model.encounters[0], detected) * ~model.captures)
            for detected in (False, True)
        ]
        inputs = aligned_zeros(CASES, QUADRANTS, INPUTS)
        inputs[..., VIEW + 2 * AXIS_FACTS :] = _world_facts(model, settings)
        return cls(
            network,
            fovea,
            np.maximum(likelihoods, 1e-12).reshape(2, PATCH).astype(np.float32),
            _axis_facts(arena.width, arena.periodic),
            _axis_facts(arena.height, arena.periodic),
            aligned_zeros(QUADRANTS, VIEW),
            inputs,
            np.arange(CASES),
            network.scratch_for(CASES),
            aligned_zeros(CASES),
            np.zeros(CASES),
            aligned_zeros(CASES),
            np.ones(1),
        )

    def start(self, seed: int, episode: int) -> None:
        """It has no memory."""

    @method
    def guide(self, belief: Belief, scores: Scores) -> int:
        """The move for practice to take."""
        return best_move(belief, scores)

    @method
    def scores(self, belief: Belief) -> Scores:
        """The expected γ to the power of the steps that will be left after each move."""
        belief.predict()
        landings, summed = belief.neighbours[belief.robot[1], belief.robot[0]], -1
        misses = average(belief.marginal, belief.observations, MISS, self.one, landings)
        hits = average(belief.marginal, belief.observations, HIT, self.one, landings)
        for case in range(CASES):
            x, y = landings[case // 2, 0], landings[case // 2, 1]
            if y != summed:
                sum_rows(self.fovea, belief.pair[1 - belief.turn[0]], y)
            if case % 2 == MISS:
                sum_columns(self.fovea, x, self.seen, 0)
            _describe(self, case % 2, x, y, self.inputs[case])
            self.chances[case], summed = hits[case // 2] if case % 2 else misses[case // 2], y
        appraise(self.network, self.inputs, self.scratch, self.outputs)
        for case in range(CASES):
            self.values[case] = 1 / (1 + math.exp(-self.outputs[case]))

        def score(case: int) -> float:
            missed = self.chances[case] * (1 - DISCOUNT * self.values[case])
            hit = self.chances[case + 1] * (1 - DISCOUNT * self.values[case + 1])
            return float(1 - missed - hit)

        return score(0), score(2), score(4), score(6)

    @method
    def choose(self, belief: Belief) -> int:
        return best_move(belief, self.scores(belief))


@kernel
def _describe(policy: Lookahead, outcome: int, x: int, y: int, inputs: Floats) -> None:
    """Bayes' rule on the view of the forecast, which costs far less than on the forecast itself."""
    mass = zeros()
    for quadrant in range(QUADRANTS):
        for i in range(0, VIEW, LANES):
            prior = zero_below(load(policy.seen, (quadrant, i)), BELIEF_FLOOR)
            joint = prior * load(policy.likelihoods, (outcome, i % PATCH))
            store(inputs, (quadrant, i), joint)
            mass = mass + joint
    scale = PERCENT / max(total(mass), 1e-35)
    for quadrant in range(QUADRANTS):
        for i in range(0, VIEW, LANES):
            store(
                inputs,
                (quadrant, i),
                zero_below(load(inputs, (quadrant, i)) * scale, SMALLEST_INPUT),
            )
        for i in range(AXIS_FACTS):
            inputs[quadrant, VIEW + i] = policy.facts_x[x, quadrant % 2, i]
            inputs[quadrant, VIEW + AXIS_FACTS + i] = policy.facts_y[y, quadrant // 2, i]


def _axis_facts(size: int, periodic: bool) -> Floats:
    """The arena's size, and the nearness of the wall on that side."""
    sizes = np.full((size, 2, 1), 2 * math.log(size / 51), np.float32)
    return np.dstack([sizes, wall_facts(size, periodic)])


def _world_facts(model: PursuitModel, settings: Settings) -> list[float]:
    """Each is scaled to vary by about 1 among the worlds of the training."""
    odor, run = model.odors[0], settings.persistence_steps
    return [
        1.0,
        math.log(run / 7),
        3 / (1 + run) - 0.5,
        2 * math.log(odor.length / 3),
        math.log(odor.scale / 0.56),
        math.log(model.captured(model.arena.centre).sum() / 9),
        float(settings.target.motion == "continuous"),
        2 * (settings.target_cells_per_step - 1),
    ]
