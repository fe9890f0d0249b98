"""The policy for real air: go where the search pays best for the way there."""

import math

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..model.blur import Blur, ways_over
from ..settings import Settings
from .situation import Situation

Floats = NDArray[np.float64]

# In metres: how far round it a visit searches, and the way that any goal costs on top of its own.
BLUR = 0.6
OVERHEAD = 3.0
# What passing through the odor of a place is worth, against passing the place itself.
SNIFF = 0.3
# What the cells on the way count for, against the goal.
ON_THE_WAY = 0.5
# Another goal must be this much better before the robot gives up the one that it has.
LOYALTY = 1.3
# In metres: how far round a sample the air counts as known.
KNOWN = 0.35
STALE = 1.0
POWER = 1.0
SHARP = 1.0
NEAR, CLOSE, SATED = 0.25, 0.0, 0.0


class Seek:
    def __init__(self, settings: Settings) -> None:
        self._cell = settings.arena.cell
        self._fading = math.exp(-settings.target.speed * settings.step_period / STALE)
        self._bar = settings.capture.belief
        self._must_claim = settings.capture.source == "belief"
        self._passable: NDArray[np.bool_] | None = None
        self.start(np.random.default_rng(0))

    def start(self, rng: np.random.Generator) -> None:
        self._goal, self._smelled = -1, 0.0
        self._visits: Floats | None = None

    def choose(self, situation: Situation) -> int:
        floor, passable, (x, y) = situation.floor, situation.passable, situation.robot
        if self._passable is None or not np.array_equal(self._passable, passable):
            self._passable, self._ways = passable.copy(), ways_over(passable, situation.periodic)
            self._blur = Blur(floor, situation.periodic)
        here, size = y * floor.shape[1] + x, floor.size
        if self._visits is None:
            self._visits = np.zeros(size)
        mark = np.zeros(size)
        mark[here] = 1
        mark = self._blur(mark, KNOWN / self._cell)
        self._visits = self._visits * self._fading + mark / mark.max()

        belief = situation.probabilities.sum(axis=0, dtype=np.float64).ravel()
        near = self._blur(belief, NEAR / self._cell) * (math.tau * (NEAR / self._cell) ** 2)
        gains = self._blur(belief, BLUR / self._cell) * (math.tau * (BLUR / self._cell) ** 2)
        gains += CLOSE * near
        if "catchment" in situation.layers:
            catchment = situation.layers["catchment"].ravel()
            gains += SNIFF * catchment / (1 + SATED * self._smelled)
        self._smelled += ((situation.level > 0) - self._smelled) / 10
        gains = gains**POWER / (1 + self._visits) ** SHARP

        steps, gathered = np.empty(size, np.int64), np.empty(size)
        first_moves, queue = np.empty(size, np.int64), np.empty(size, np.int64)
        _best_ways(self._ways, gains, here, steps, gathered, first_moves, queue)
        worth = gains + ON_THE_WAY * gathered * self._cell
        scores = np.where(steps > 0, worth / (abs(steps) * self._cell + OVERHEAD), -1)
        if self._goal >= 0:
            scores[self._goal] *= LOYALTY
        self._goal = int(scores.argmax())
        if self._must_claim:
            best = int(np.where(steps >= 0, near, -1).argmax())
            held = belief[situation.caught_from(divmod(best, floor.shape[1])[::-1]).ravel()].sum()
            if held >= self._bar and steps[best] > 0:
                self._goal = best
        move = int(first_moves[self._goal])
        return move if move in situation.open_moves else situation.open_moves[0]


@kernel
def _best_ways(
    ways: NDArray[np.uint32],
    gains: Floats,
    start: int,
    steps: NDArray[np.int64],
    gathered: Floats,
    first_moves: NDArray[np.int64],
    queue: NDArray[np.int64],
) -> None:
    """Of the shortest ways to each cell, the one that passes most gain. −1 is out of reach."""
    for cell in range(len(steps)):
        steps[cell], gathered[cell], first_moves[cell] = -1, 0.0, -1
    steps[start], queue[0], taken, queued = 0, start, 0, 1
    while taken < queued:
        cell = queue[taken]
        taken += 1
        for move in range(ways.shape[1]):
            to = ways[cell, move]
            if steps[to] < 0:
                steps[to], gathered[to], queue[queued] = steps[cell] + 1, -1.0, to
                queued += 1
            if steps[to] == steps[cell] + 1 and gathered[cell] + gains[to] > gathered[to]:
                gathered[to] = gathered[cell] + gains[to]
                first_moves[to] = move if cell == start else first_moves[cell]
