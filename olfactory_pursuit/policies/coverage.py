"""The baseline with no nose: it sweeps the floor, and reads neither the sensor nor the belief.

It keeps the chance that a target would have escaped it so far, for each place, and takes the way
that sweeps the most of that for each move. A target that moves fills the swept floor in again.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter

from ..belief.equations import predict
from ..model import PursuitModel
from ..settings import Settings
from .situation import Situation
from .sweeping import HAS_QUARTER, QUARTERS, Reach, best_way

# A way is followed for this many moves, and then planned again.
MOVES_PER_PLAN = 4
# For a source at rest, floor amid walls and swept floor is worth this much more, so that the sweep
# leaves no scraps to come back for.
SCRAP_BONUS = 2.5

Plane = NDArray[np.float64]


class Coverage:
    def __init__(self, settings: Settings) -> None:
        self._model = PursuitModel.from_settings(settings)
        self._reach = Reach.build(self._model.arena, settings)
        self._is_at_rest = self._model.motion.reach == 0
        self.start(np.random.default_rng(0))

    def start(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._way: list[int] = []
        self._expected = -1, -1
        self._begin_sweep()

    def choose(self, situation: Situation) -> int:
        self._sweep(situation)
        return self._next_move(situation)

    def _begin_sweep(self) -> None:
        """What is left is at [quarter, y, x] for a source at rest, and else at [state, y, x]."""
        shares = np.ones(len(QUARTERS)) if self._is_at_rest else self._model.motion.invariant
        self._left: Plane = shares[:, None, None] * self._model.arena.floor

    def _sweep(self, situation: Situation) -> None:
        model, (x, y) = self._model, situation.robot
        cell = y * model.arena.width + x
        cells, caught = self._reach.cells[cell], HAS_QUARTER[self._reach.quarters[cell]].T
        escaped = 1 - (caught if self._is_at_rest else caught.mean(axis=0))
        # In a small arena one cell may stand for several offsets.
        in_every_state: Any = slice(None), cells
        np.multiply.at(self._left.reshape(len(self._left), -1), in_every_state, escaped)
        if not self._is_at_rest:
            self._left = predict(self._left, model.landings, model.motion.transition)
        self._left /= self._left.max() or 1.0

    def _next_move(self, situation: Situation) -> int:
        way = self._way if situation.robot == self._expected else []
        if not way or way[0] not in situation.open_moves:
            way = self._plan(situation)
        if not way:  # All that can be reached is swept, so the target has been overlooked.
            self._begin_sweep()
            self._sweep(situation)
            way = self._plan(situation) or [int(self._rng.choice(situation.open_moves))]
        move, *self._way = way[:MOVES_PER_PLAN]
        self._expected = situation.after(move)
        return move

    def _plan(self, situation: Situation) -> list[int]:
        if self._is_at_rest:
            size = 2 * int(self._reach.offsets.max()) + 3
            edge = "wrap" if situation.periodic else "constant"
            around = uniform_filter((self._left > 0).mean(axis=0), size, mode=edge)
            worth = self._left * (1 + SCRAP_BONUS * (1 - around))
        else:
            worth = np.stack([self._left.sum(axis=0)] * len(QUARTERS))
        # Long ways pay only if what they go to stays there.
        toll = 1.0 if self._is_at_rest else 0.0
        return best_way(self._reach, worth, situation, toll)
