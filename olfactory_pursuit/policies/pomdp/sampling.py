"""How one thread of the solver chooses beliefs, and backs them up.

Both kinds of trial walk out from the first belief, and back up on their way home. They are
generators that yield after each belief, so that a thread can be held at any time.
"""

from collections.abc import Iterator

import numpy as np

from ...belief.kernels.layout import Floats
from ...model import MOVES
from .alphas import Query, answer
from .lower_bound import LowerBound
from .problem import Problem
from .symmetry import MOVE_IMAGES, fold_both_ways
from .upper_bound import LEAF, ROOT, UpperBound

LONGEST_TRIAL = 400
EXPLORATION = 0.02
# A guided trial aims to leave this share of the gap at the first belief, as in the original.
GAP_LEFT = 0.5


class Sampler:
    def __init__(self, problem: Problem, lower: LowerBound, random: np.random.Generator) -> None:
        self._problem, self._lower, self._random = problem, lower, random
        self._here, self._next = Query.of(1, lower.alphas), Query.of(2 * len(MOVES), lower.alphas)
        self.backups = 0

    def guided_trial(self, upper: UpperBound) -> Iterator[None]:
        """SARSOP's: the move that may be best, then the outcome that leaves the most in doubt."""
        problem, belief, node = self._problem, self._problem.start, ROOT
        allowed = GAP_LEFT * (upper.q(ROOT).max() - self._look_up(belief))
        path: list[tuple[Floats, int, int, int, float]] = []
        while node != LEAF and len(path) < LONGEST_TRIAL:
            forecast, allowed = self._look_ahead(belief), allowed / problem.discount
            move = int(upper.q(node).argmax())
            chances = problem.chances(forecast)[move]
            gaps = upper.values[node, move] - self._next.values[2 * move : 2 * move + 2]
            excess = gaps - chances * allowed
            outcome = int(excess.argmax())
            path.append((belief, node, move, outcome, chances[outcome]))
            if excess[outcome] <= 0 or chances[outcome] < 1e-12:
                break
            belief = problem.posterior(forecast, move, outcome)
            if upper.children[node, move, outcome] == LEAF and not upper.is_full:
                upper.children[node, move, outcome] = self.grow(upper, belief)
            node = upper.children[node, move, outcome]
            yield
        for belief, node, move, outcome, chance in reversed(path):
            upper.tighten(node, move, outcome, chance)
            self._back_up(belief)
            yield

    def search_trial(self) -> Iterator[None]:
        """A whole search by the present policy.

        The discount hides from the gap what happens long after the target is lost, and yet those
        beliefs decide the mean search time.
        """
        problem, random, path = self._problem, self._random, [self._problem.start]
        while len(path) < LONGEST_TRIAL:
            self._look_up(path[-1])
            vector_move = self._lower.alphas.moves[self._here.winners[0]]
            move = MOVE_IMAGES[self._here.symmetries[0], vector_move]
            if random.random() < EXPLORATION:
                move = random.integers(len(MOVES))
            forecast, draw = problem.forecast(path[-1]), random.random()
            miss, hit = problem.chances(forecast)[move]
            if draw >= miss + hit:
                break
            path.append(problem.posterior(forecast, move, int(draw < hit)))
            yield
        for belief in reversed(path):
            self._back_up(belief)
            yield

    def grow(self, upper: UpperBound, belief: Floats) -> int:
        forecast = self._problem.forecast(belief)
        self._problem.fold_successors(forecast, self._next.folded)
        return upper.grow(self._next.folded, self._problem.chances(forecast))

    def _look_up(self, belief: Floats) -> float:
        folding = self._problem.folding
        fold_both_ways(belief, folding.sources, folding.weights, self._here.folded)
        answer(self._lower.alphas, self._here)
        self._lower.credit(self._here.winners)
        return float(self._here.values[0])

    def _look_ahead(self, belief: Floats) -> Floats:
        forecast = self._problem.forecast(belief)
        self._problem.fold_successors(forecast, self._next.folded)
        answer(self._lower.alphas, self._next)
        return forecast

    def _back_up(self, belief: Floats) -> None:
        problem, lower, value = self._problem, self._lower, self._look_up(belief)
        lower.offer(self._here, self._random)
        captures = 1 - problem.chances(self._look_ahead(belief)).sum(axis=1)
        q = captures + problem.discount * self._next.values.reshape(-1, 2).sum(axis=1)
        move = int(q.argmax())
        lower.credit(self._next.winners[2 * move : 2 * move + 2])
        if lower.admits(q[move] - value):
            plans = (lower.winner(self._next, 2 * move + outcome) for outcome in range(2))
            lower.add(problem.plan(move, *plans), move)
        self.backups += 1
