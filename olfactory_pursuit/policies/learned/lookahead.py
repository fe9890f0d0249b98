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
# The target counts as lost while no move has this chance of a hit.
RARE = 0.08
# The steps by which a move may gain on the best one from one step to the next.
GAIN_PER_STEP, MOST_GLANCES = 0.08, 3
# Sets of cases, with a bit for each.
_ALL, _MISSES = 0b11111111, 0b01010101
_CASES, _GLANCES_LEFT = range(2)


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
    """[case] → where in `inputs` it is, or −1."""
    scratch: Floats
    outputs: Floats
    chances: NDArray[np.float64]
    values: Floats
    one: NDArray[np.float64]
    shortlist: NDArray[np.int64]
    rare: float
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
            np.zeros(CASES, np.int64),
            network.scratch_for(CASES),
            aligned_zeros(CASES),
            np.zeros(CASES),
            aligned_zeros(CASES),
            np.ones(1),
            np.zeros(2, np.int64),
            RARE if arena.periodic else 0.0,  # A wall may close both moves of the shortlist.
        )

    def start(self, seed: int, episode: int) -> None:
        self.shortlist[_GLANCES_LEFT] = 0

    @method
    def guide(self, belief: Belief, scores: Scores) -> int:
        """The move for practice to take."""
        return best_move(belief, scores)

    @method
    def scores(self, belief: Belief) -> Scores:
        """The expected γ to the power of the steps that will be left after each move."""
        _find_chances(self, belief)
        cases = int(np.int64(_ALL))  # A constant would have the kernels compiled a second time.
        _find_values(self, belief, cases)
        return _backups(self, cases)

    @method
    def choose(self, belief: Belief) -> int:
        """The best of `scores`, but while the target is lost most of their work is spared.

        A hit is then so unlikely that one appraisal of it serves all moves, and the belief changes
        so slowly that for a step or two only the two best moves need another glance.
        """
        likeliest, shortlist = _find_chances(self, belief), self.shortlist
        is_lost = self.chances[likeliest] < self.rare
        is_glance = is_lost and shortlist[_GLANCES_LEFT] > 0
        cases = shortlist[_CASES] if is_glance else _MISSES | 1 << likeliest if is_lost else _ALL
        _find_values(self, belief, cases)
        for case in range(HIT, CASES if is_lost and not is_glance else 0, 2):
            self.values[case] = self.values[likeliest]
        scores = _backups(self, cases)
        shortlist[_GLANCES_LEFT] = shortlist[_GLANCES_LEFT] - 1 if is_glance else 0
        if is_lost and not is_glance:
            _draw_up_shortlist(shortlist, scores)
        return best_move(belief, scores)


@kernel
def _find_chances(policy: Lookahead, belief: Belief) -> int:
    """Returns the case of the likeliest hit."""
    belief.predict()
    landings, likeliest = belief.neighbours[belief.robot[1], belief.robot[0]], HIT
    misses = average(belief.marginal, belief.observations, MISS, policy.one, landings)
    hits = average(belief.marginal, belief.observations, HIT, policy.one, landings)
    for move in range(len(MOVES)):
        policy.chances[2 * move + MISS], policy.chances[2 * move + HIT] = misses[move], hits[move]
        likeliest = 2 * move + HIT if hits[move] > policy.chances[likeliest] else likeliest
    return likeliest


@kernel
def _find_values(policy: Lookahead, belief: Belief, cases: int) -> None:
    """Of the cases whose bits are set."""
    landings, count, summed = belief.neighbours[belief.robot[1], belief.robot[0]], 0, -1
    for case in range(CASES):
        policy.rows[case] = count if cases >> case & 1 else -1
        if policy.rows[case] >= 0:
            x, y = landings[case // 2, 0], landings[case // 2, 1]
            if y != summed:
                sum_rows(policy.fovea, belief.pair[1 - belief.turn[0]], y)
            if case % 2 == MISS:
                sum_columns(policy.fovea, x, policy.seen, 0)
            _describe(policy, case % 2, x, y, policy.inputs[count])
            count, summed = count + 1, y
    appraise(policy.network, policy.inputs[:count], policy.scratch, policy.outputs)
    for case in range(CASES):
        if policy.rows[case] >= 0:
            policy.values[case] = 1 / (1 + math.exp(-policy.outputs[policy.rows[case]]))


@kernel
def _backups(policy: Lookahead, cases: int) -> Scores:
    """Zero for a move that is not among the cases."""

    def score(case: int) -> float:
        missed = policy.chances[case] * (1 - DISCOUNT * policy.values[case])
        hit = policy.chances[case + 1] * (1 - DISCOUNT * policy.values[case + 1])
        return float(1 - missed - hit) if cases >> case & 1 else 0.0

    return score(0), score(2), score(4), score(6)


@kernel
def _draw_up_shortlist(shortlist: NDArray[np.int64], scores: Scores) -> None:
    """The further the third move is behind, the longer it can be left out."""
    shortlist[_CASES], best, third = 0, max(scores), 0.0
    for move in range(len(scores)):
        rank = 0
        for other in range(len(scores)):
            rank += scores[other] > scores[move] or (scores[other] == scores[move] and other < move)
        shortlist[_CASES] |= (rank < 2) << 2 * move
        third = scores[move] if rank == 2 else third
    behind = (1 - third / max(best, 1e-30)) / (1 - DISCOUNT)
    shortlist[_GLANCES_LEFT] = min(int(behind / GAIN_PER_STEP), MOST_GLANCES)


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
