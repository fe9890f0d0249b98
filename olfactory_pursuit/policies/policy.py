"""What every policy offers, and how scores become a move."""

from typing import Protocol

import numpy as np

from ..belief.kernels.state import Belief
from ..jit import kernel

Scores = tuple[float, float, float, float]

# Moves that are equal by symmetry get float32 scores that differ by up to this fraction.
ROUNDING = 2e-7


class Policy(Protocol):
    """A NamedTuple whose `choose` is a `jit.method`, so that whole episodes can be compiled.

    Its classmethod `build(model, settings)` makes it.
    """

    @property
    def uses_belief(self) -> bool:
        """If False, the evaluator spares the filter's work and keeps only `belief.robot` true."""

    def start(self, seed: int, episode: int) -> None:
        """Begin a search."""

    def choose(self, belief: Belief) -> int:
        """An index into MOVES, never of a move into a wall."""


@kernel
def is_open(belief: Belief, move: int) -> bool:
    x, y = belief.robot[0], belief.robot[1]
    return bool(belief.neighbours[y, x, move, 0] != x or belief.neighbours[y, x, move, 1] != y)


@kernel
def best_move(belief: Belief, scores: Scores) -> int:
    """The first open move whose score is the highest, to within rounding."""
    best = -np.inf
    for move in range(len(scores)):
        if is_open(belief, move):
            best = max(best, scores[move])
    for move in range(len(scores)):
        if is_open(belief, move) and scores[move] >= best - ROUNDING * abs(best):
            return move
    raise FloatingPointError("the scores are not numbers")
