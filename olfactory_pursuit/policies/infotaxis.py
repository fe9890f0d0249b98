"""Infotaxis: the move after which the belief's expected entropy is lowest."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..belief.kernels.layout import Floats
from ..belief.kernels.observations import MISS, p_log_p
from ..belief.kernels.simd import aligned_zeros, load_one, padded
from ..belief.kernels.state import Belief
from ..jit import method
from ..model import PursuitModel
from ..settings import Settings
from .kernels import average, sum_and_p_log_p
from .policy import Scores, best_move


class Infotaxis(NamedTuple):
    capture_offsets: NDArray[np.int64]
    """They wrap round any arena. The observation table knows whether a wall is in the way."""
    caught: Floats
    """Scratch space for the forecast in those cells."""
    ones: NDArray[np.float64]
    """One for each odor."""
    chances: NDArray[np.float64]
    """Scratch space, at [move, level]."""
    uses_belief: bool = True

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "Infotaxis":
        size = np.array([model.arena.width, model.arena.height])
        offsets = np.unique(model.capture_offsets() % size, axis=0)
        caught = aligned_zeros(4, padded(len(offsets) * model.states))
        ones, chances = np.ones(len(model.odors)), np.zeros((4, model.levels))
        return cls(np.ascontiguousarray(offsets, np.int64), caught, ones, chances)

    def start(self, seed: int, episode: int) -> None:
        """It has no memory."""

    @method
    def scores(self, belief: Belief) -> Scores:
        """H[forecast] − E[H after the move], in bits.

        With p the forecast and m its position marginal, Bayes' rule makes the expected entropy

            H[p] + Σ_caught p log p + Σ m H[level | x] + Σ_levels P log P.

        H[p] is the same for all moves, so logarithms are needed only where the target is caught.
        """
        belief.predict()
        forecast, table = belief.pair[1 - belief.turn[0]], belief.observations
        states, (height, width) = len(forecast), belief.neighbours.shape[:2]
        landings = belief.neighbours[belief.robot[1], belief.robot[0]]
        odors, top = len(belief.marginal), belief.levels - 1
        for move in range(len(landings)):
            to_x, to_y = landings[move, 0], landings[move, 1]
            row, column = table.page(to_x, to_y)
            page = table.values[row, column]
            for i in range(len(self.capture_offsets)):
                x, y = to_x + self.capture_offsets[i, 0], to_y + self.capture_offsets[i, 1]
                x, y = x - width if x >= width else x, y - height if y >= height else y
                left = load_one(page, (top * odors, y, x)) + load_one(page, (MISS * odors, y, x))
                for k in range(states):
                    chance = load_one(forecast, (k, y, x)) if left == 0 else np.float32(0)
                    self.caught[move, np.uint64(i * states + k)] = chance
        noise = average(belief.marginal, table, belief.levels * odors, self.ones, landings)
        for level in range(1, belief.levels):
            chances = average(belief.marginal, table, level * odors, self.ones, landings)
            for move in range(len(landings)):
                self.chances[move, level] = chances[move]

        def gain(move: int) -> float:
            caught, bits = sum_and_p_log_p(self.caught[move])
            miss, bits = 1 - caught, bits + noise[move]
            for level in range(1, belief.levels):
                miss -= self.chances[move, level]
                bits += p_log_p(self.chances[move, level])
            return -(bits + p_log_p(miss))

        return gain(0), gain(1), gain(2), gain(3)

    @method
    def choose(self, belief: Belief) -> int:
        return best_move(belief, self.scores(belief))
