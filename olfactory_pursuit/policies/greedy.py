"""Greedy: the move that would be best, on average, if the target were in plain sight."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..belief.kernels.state import Belief
from ..belief.kernels.tables import Table
from ..jit import method
from ..model import PursuitModel
from ..settings import Settings
from .kernels import average
from .policy import Scores, best_move
from .tables.q_table import q_table


class Greedy(NamedTuple):
    table: Table
    shares: NDArray[np.float64]
    """How much each state of the motion counts."""
    uses_belief: bool = True

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "Greedy":
        return cls(q_table(model, settings.policy.discount), np.ones(model.motion.states))

    def start(self, seed: int, episode: int) -> None:
        """It has no memory."""

    @method
    def scores(self, belief: Belief) -> Scores:
        """Q for each move, averaged over the belief before prediction."""
        landings = belief.neighbours[belief.robot[1], belief.robot[0]]
        return average(belief.pair[belief.turn[0]], self.table, 0, self.shares, landings)

    @method
    def choose(self, belief: Belief) -> int:
        return best_move(belief, self.scores(belief))
