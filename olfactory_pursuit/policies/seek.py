"""The policy for real air: go where the search pays best for the way there."""

import math

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..model import MOVES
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


class Seek:
    def __init__(self, settings: Settings) -> None:
        self._cell = settings.arena.cell
        self._fading = math.exp(-settings.target.speed * settings.step_period / STALE)
        self._reach = settings.target.capture_radius
        self._must_claim = settings.capture.source == "belief"
        self._passable: NDArray[np.bool_] | None = None
        self.start(np.random.default_rng(0))

    def start(self, rng: np.random.Generator) -> None:
        self._goal = -1
        self._visits: Floats | None = None

    def choose(self, situation: Situation) -> int:
        if self._passable is None or not np.array_equal(self._passable, situation.passable):
            self._passable = situation.passable.copy()
            self._ways = _neighbours(situation.passable, situation.periodic)
            self._air_ways = _neighbours(situation.floor, situation.periodic)
        x, y = situation.robot
        here, size = y * situation.floor.shape[1] + x, situation.floor.size
        if self._visits is None:
            self._visits = np.zeros(size)
        mark = np.zeros(size)
        mark[here] = 1
        mark = self._blurred(mark, KNOWN)
        self._visits = self._visits * self._fading + mark / mark.max()

        belief = situation.probabilities.sum(axis=0, dtype=np.float64).ravel()
        gains = self._blurred(belief, BLUR) * (math.tau * (BLUR / self._cell) ** 2)
        if "catchment" in situation.layers:
            gains += SNIFF * situation.layers["catchment"].ravel()
        gains = gains**POWER / (1 + self._visits) ** SHARP

        steps, gathered = np.empty(size, np.int64), np.empty(size)
        first_moves, queue = np.empty(size, np.int64), np.empty(size, np.int64)
        _best_ways(self._ways, gains, here, steps, gathered, first_moves, queue)
        worth = gains + ON_THE_WAY * gathered * self._cell
        scores = np.where(steps > 0, worth / (abs(steps) * self._cell + OVERHEAD), -1)
        if self._goal >= 0:
            scores[self._goal] *= LOYALTY
        self._goal = int(scores.argmax())
        move = int(first_moves[self._goal])
        return move if move in situation.open_moves else situation.open_moves[0]

    def _blurred(self, values: Floats, length: float) -> Floats:
        """Spread over about this many metres, and not through walls."""
        values = values.copy()
        _blur(
            self._air_ways,
            values,
            np.empty_like(values),
            min(2.5 * (length / self._cell) ** 2, 200),
        )
        return values


def _neighbours(is_open: NDArray[np.bool_], periodic: bool) -> NDArray[np.uint32]:
    """[cell, move] → where it leads, with cells numbered row by row. A blocked move stays."""
    own = np.arange(is_open.size).reshape(is_open.shape)
    padded = np.pad(own, 1, "wrap" if periodic else "edge")
    height, width = own.shape
    aims = np.stack([padded[1 + y : 1 + y + height, 1 + x : 1 + x + width] for x, y in MOVES], -1)
    return np.where(is_open.ravel()[aims], aims, own[..., None]).reshape(-1, 4).astype(np.uint32)


@kernel
def _blur(ways: NDArray[np.uint32], values: Floats, spare: Floats, rounds: float) -> None:
    share = 0.2 * rounds / math.ceil(rounds)
    for _ in range(math.ceil(rounds)):
        for cell in range(len(values)):
            around = values[ways[cell, 0]] + values[ways[cell, 1]]
            around += values[ways[cell, 2]] + values[ways[cell, 3]]
            spare[cell] = (1 - 4 * share) * values[cell] + share * around
        for cell in range(len(values)):
            values[cell] = spare[cell]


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
