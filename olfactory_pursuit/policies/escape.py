"""Gets a policy that looks one move ahead out of a trap.

Between two lobes of belief, or far from all of it, such a policy can go to and fro and learn
nothing. A moving target ends that by itself. One that rests never does.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..belief.kernels.layout import Floats
from ..jit import kernel
from ..model import PursuitModel
from ..settings import Settings
from .paths import walk_from

# The robot is trapped once it has come to no new cell for so many steps.
PATIENCE_STEPS = 24
# In cells per step. Waiting for a faster target to come by can be the best thing to do.
SLOW = 0.25
# A goal is given up when its probability has fallen to this part of what it was.
FADED = 0.01
_IDLE, _GOAL, _NO_GOAL = 0, 1, -1


class Escape(NamedTuple):
    is_needed: bool
    passable: NDArray[np.bool_]
    periodic: bool
    visited: NDArray[np.bool_]
    status: NDArray[np.int64]
    least_chance: NDArray[np.float64]
    """One number: below this, the goal has faded."""
    lengths: NDArray[np.int64]
    """Of the way to the goal."""
    queue: NDArray[np.int64]

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings, uses_belief: bool) -> "Escape":
        passable = model.passable
        return cls(
            uses_belief and settings.assumed().target_cells_per_step < SLOW,
            passable,
            model.arena.periodic,
            np.zeros_like(passable),
            np.array([0, _NO_GOAL], np.int64),
            np.zeros(1),
            *np.zeros((2, passable.size), np.int64),
        )

    def start(self) -> None:
        self.visited[:], self.status[:] = False, (0, _NO_GOAL)


@kernel
def steer(
    escape: Escape, belief: Floats, landings: NDArray[np.int32], x: int, y: int, move: int
) -> int:
    """The policy's move, or in a trap the next on the way to the most promising cell."""
    status, width = escape.status, escape.passable.shape[1]
    status[_IDLE] = status[_IDLE] + 1 if escape.visited[y, x] else 0
    escape.visited[y, x] = True
    if status[_GOAL] == _NO_GOAL:
        if status[_IDLE] < PATIENCE_STEPS:
            return move
        _choose_goal(escape, belief, x, y)
    if _chance(belief, status[_GOAL], width) > escape.least_chance[0]:
        for way in range(len(landings)):
            left = escape.lengths[landings[way, 1] * width + landings[way, 0]]
            if 0 <= left < escape.lengths[y * width + x]:
                return way
    status[_IDLE], status[_GOAL] = 0, _NO_GOAL
    return move


@kernel
def _chance(belief: Floats, cell: int, width: int) -> float:
    chance = 0.0
    for state in range(len(belief)):
        chance += belief[state, cell // width, cell % width]
    return chance


@kernel
def _choose_goal(escape: Escape, belief: Floats, x: int, y: int) -> None:
    """The cell with the most belief for the length of the way."""
    passable, lengths, queue = escape.passable, escape.lengths, escape.queue
    width, best, goal = passable.shape[1], 0.0, y * passable.shape[1] + x
    for i in range(1, walk_from(passable, escape.periodic, x, y, lengths, queue)):
        worth = _chance(belief, queue[i], width) / (lengths[queue[i]] + PATIENCE_STEPS)
        if worth > best:
            best, goal = worth, queue[i]
    escape.status[_GOAL], escape.least_chance[0] = goal, FADED * _chance(belief, goal, width)
    walk_from(passable, escape.periodic, goal % width, goal // width, lengths, queue)
