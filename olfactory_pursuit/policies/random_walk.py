"""The paper's baseline: a persistent random walk that ignores the odor."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..belief.kernels.state import Belief
from ..jit import method
from ..model import MOVES, PursuitModel
from ..settings import Settings
from ..streams import POLICY, Random
from .policy import is_open

_NO_MOVE = -1


class RandomWalk(NamedTuple):
    turn_probability: float
    random: Random
    last_move: NDArray[np.int64]
    uses_belief: bool = False

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "RandomWalk":
        return cls(settings.policy.turn_probability, Random.build(), np.array([_NO_MOVE], np.int64))

    def start(self, seed: int, episode: int) -> None:
        self.random.seed(POLICY, seed, episode)
        self.last_move[0] = _NO_MOVE

    @method
    def choose(self, belief: Belief) -> int:
        move = int(self.last_move[0])
        if self.random.uniform() < self.turn_probability:
            move = _NO_MOVE
        while move == _NO_MOVE or not is_open(belief, move):
            move = int(self.random.uniform() * len(MOVES))
        self.last_move[0] = move
        return move
