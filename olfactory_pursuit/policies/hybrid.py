"""The paper's hybrid: the move with the highest w Q − (1 − w) H."""

from typing import NamedTuple

import numpy as np

from ..belief.kernels.state import Belief
from ..jit import method
from ..model import PursuitModel
from ..model.hypotheses import motion_hypotheses
from ..settings import Settings
from .greedy import Greedy
from .infotaxis import Infotaxis
from .policy import Scores, best_move
from .weight import hybrid_weight


class Hybrid(NamedTuple):
    greedy: Greedy
    infotaxis: Infotaxis
    weight: float
    uses_belief: bool = True

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "Hybrid":
        greedy = Greedy.build(model, settings)
        weights = np.array([hybrid_weight(each) for each in motion_hypotheses(settings)])
        if weights.min() < weights.max():
            # Under each persistence, Q weighs as much against the entropy as suits that one. The
            # robot then searches nearby while a short one is plausible, and ambushes afterwards.
            odds = weights / (1 - weights)
            greedy.shares[:] = np.repeat(odds / odds.max(), model.motion.states // len(odds))
        return cls(greedy, Infotaxis.build(model, settings), float(weights.max()))

    def start(self, seed: int, episode: int) -> None:
        """It has no memory."""

    @method
    def scores(self, belief: Belief) -> Scores:
        # The gain differs from −H by a constant, so it ranks the moves alike.
        q, gain = self.greedy.scores(belief), self.infotaxis.scores(belief)
        w, rest = self.weight, 1 - self.weight
        return (
            w * q[0] + rest * gain[0],
            w * q[1] + rest * gain[1],
            w * q[2] + rest * gain[2],
            w * q[3] + rest * gain[3],
        )

    @method
    def choose(self, belief: Belief) -> int:
        return best_move(belief, self.scores(belief))
