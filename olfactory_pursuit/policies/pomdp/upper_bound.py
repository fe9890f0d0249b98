"""The upper bound: Bellman backups on a tree of beliefs, whose leaves have the fast informed bound.

A node holds no belief, since the path to it gives that again. So it takes a hundred bytes.
"""

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...model import MOVES
from .alphas import Alphas, Query, answer
from .problem import Problem

ROOT, LEAF = 0, -1
NODE = np.dtype(
    [
        ("captures", "<f4", len(MOVES)),
        # At [move, outcome], and each value is scaled by the chance of its outcome.
        ("values", "<f4", (len(MOVES), 2)),
        ("children", "<i4", (len(MOVES), 2)),
    ]
)


def informed_bound(problem: Problem) -> Floats:
    """Q at [move, state], for a robot that is told each state one step late (Hauskrecht 2000).

    The iteration starts at 1 and only falls, so it is a bound wherever it stops.
    """
    q, moves = np.ones((len(MOVES), problem.size), np.float32), range(len(MOVES))
    while True:
        # The old state gives the new offset, so the observation adds nothing to it.
        later = np.maximum(problem.captures, np.float32(problem.discount) * q)
        best = np.max([problem.drawn(each) for each in later], axis=0)
        improved = np.array([best.take(problem.landings[move]) for move in moves])
        if (q - improved).max() < 1e-6:
            return improved
        q = improved


class UpperBound:
    """For one thread."""

    def __init__(self, problem: Problem, capacity: int, stored: NDArray[np.void]) -> None:
        self._discount, folding = problem.discount, problem.folding
        self._informed = Alphas.empty(len(MOVES), len(folding.weights), folding.holds)
        for move, vector in enumerate(informed_bound(problem)):
            self._informed.append(folding.fold(vector), move)
        self._query = Query.of(2 * len(MOVES), self._informed)
        self._nodes, self._count = np.zeros(max(capacity, len(stored)), NODE), len(stored)
        self._nodes[: len(stored)] = stored
        self.captures, self.values, self.children = (self._nodes[name] for name in NODE.names or ())

    @property
    def nodes(self) -> NDArray[np.void]:
        return self._nodes[: self._count]

    @property
    def is_full(self) -> bool:
        return self._count == len(self._nodes)

    def grow(self, successors: Floats, chances: NDArray[np.float64]) -> int:
        """A new node, for the belief that has these folded successors."""
        answer(self._informed, self._query._replace(folded=successors))
        self._nodes[self._count] = 1 - chances.sum(axis=1), self._query.values.reshape(-1, 2), LEAF
        self._count += 1
        return self._count - 1

    def q(self, node: int) -> Floats:
        return np.asarray(self.captures[node] + self._discount * self.values[node].sum(axis=1))

    def tighten(self, node: int, move: int, outcome: int, chance: float) -> None:
        """Take over the bound of a child."""
        child, at = self.children[node, move, outcome], (node, move, outcome)
        if child != LEAF:
            self.values[at] = min(self.values[at], chance * self.q(child).max())
