"""`best` with a network that has been trained for just this world.

A source at rest lets it look further: most samples are clean air, so it follows the most promising
few paths for as long as they smell nothing, and leaves the whiffs on the way to the network.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats, empty_planes
from ...belief.kernels.observations import MISS
from ...belief.kernels.state import Belief
from ...jit import kernel, method
from ...model import MOVES, PursuitModel
from ..policy import Scores, best_move
from .appraiser import Appraiser, appraise_moves
from .bayes import chance_of, weigh
from .network import Network

# So many paths are followed, for up to so many moves, while they are within so many steps of the
# best. Larger arenas get fewer moves, so that a decision handles no more probabilities than this.
PATHS, MOVES_AHEAD, MARGIN, MOST_WORK = 3, 4, 0.5, 5_000_000
# The network's small errors can lead the robot round a few cells for ever. So a cell costs this
# many steps more, times the cube of how often it is among the last few cells of the trail.
TOLL, TRAIL = 0.05, 48
# A path has its score, the part of that which no further move will change, and the chance that
# all its samples are clean; its first move and its last, each with its steps; and the cell and the
# belief from which the last begins.
_SCORE, _SETTLED, _CLEAN, _FIRST, _FIRST_STEPS, _LAST, _STEPS, _X, _Y, _PARENT = range(10)
# The stride that is under way has its move and the steps that are left. Then come the cell that
# the last step should have led to, and the chance of clean air there that it should have left.
_MOVE, _LEFT, _TO_X, _TO_Y, _SIGN = range(5)
_MISS = np.int64(MISS)


class Tailored(NamedTuple):
    appraiser: Appraiser
    beliefs: Floats
    """[turn, path]. The two turns change places with each move ahead."""
    paths: NDArray[np.float64]
    """Those that are being followed."""
    branches: NDArray[np.float64]
    """Each of them, one move longer."""
    moves_ahead: int
    margin: float
    toll: float
    trail: NDArray[np.int64]
    """Rows of (x, y), from the latest."""
    stride: NDArray[np.float64]
    uses_belief: bool = True

    @classmethod
    def of(cls, network: Network, model: PursuitModel) -> "Tailored":
        work = model.states * model.arena.floor.size * model.levels * len(MOVES) * PATHS
        return cls(
            Appraiser.of(network, model),
            empty_planes(model, 2, PATHS, 0 if model.motion.reach else model.states),
            np.zeros((PATHS, _PARENT + 1)),
            np.zeros((PATHS * len(MOVES), _PARENT + 1)),
            min(MOVES_AHEAD, 1 + MOST_WORK // work),
            MARGIN,
            TOLL,
            np.full((TRAIL, 2), -1, np.int64),
            np.zeros(_SIGN + 1),
        )

    def start(self, seed: int, episode: int) -> None:
        self.trail[:], self.stride[_LEFT], self.appraiser.steps_left[0] = -1, 0, 0

    @method
    def choose(self, belief: Belief) -> int:
        if len(belief.pair[0]) > len(belief.marginal):  # A moving target gets one move ahead.
            return best_move(belief, self.appraiser.scores(belief))
        planes, stride, x, y = (
            belief.pair[belief.turn[0]],
            self.stride,
            belief.robot[0],
            belief.robot[1],
        )
        # The belief itself tells whether the last step went as planned, and met clean air.
        is_on_plan = stride[_LEFT] > 0 and stride[_TO_X] == x and stride[_TO_Y] == y
        if not (is_on_plan and abs(chance_of(belief, planes, x, y, _MISS) - stride[_SIGN]) < 1e-5):
            _plan(self, belief, planes, x, y)
        move, stride[_LEFT] = int(stride[_MOVE]), stride[_LEFT] - 1
        if stride[_LEFT] > 0:
            expected = self.beliefs[0, 0]
            x, y = _walk(belief, planes, x, y, move, np.int64(1), expected)
            stride[_TO_X], stride[_TO_Y], stride[_SIGN] = (
                x,
                y,
                chance_of(belief, expected, x, y, _MISS),
            )
        return move


@kernel
def _plan(self: Tailored, belief: Belief, planes: Floats, x: int, y: int) -> None:
    _visit(self, x, y)
    appraiser, start, count = self.appraiser, self.paths[0], np.int64(1)
    start[_SETTLED], start[_CLEAN], start[_FIRST] = 0.0, 1.0, -1.0
    for ahead in range(self.moves_ahead):
        for i in range(count):
            path, posterior, at_x, at_y = self.paths[i], planes, x, y
            if ahead:
                before = planes if ahead == 1 else self.beliefs[1 - ahead % 2, int(path[_PARENT])]
                posterior, way = self.beliefs[ahead % 2, i], (int(path[_LAST]), int(path[_STEPS]))
                at_x, at_y = _walk(
                    belief, before, int(path[_X]), int(path[_Y]), way[0], way[1], posterior
                )
            scores = appraise_moves(appraiser, belief, posterior, at_x, at_y)
            _branch(self, belief, i, at_x, at_y, scores)
        count = _select(self, count)
        if _agree(self.paths[:count]):
            break
    self.stride[_MOVE], self.stride[_LEFT] = self.paths[0, _FIRST], self.paths[0, _FIRST_STEPS]
    appraiser.expect(self.paths[0, _SCORE])


@kernel
def _walk(
    belief: Belief, planes: Floats, x: int, y: int, move: int, steps: int, out: Floats
) -> tuple[int, int]:
    """Imagine so many steps in clean air. Returns the cell where they end."""
    for _ in range(steps):
        to = belief.neighbours[y, x, move]
        x, y = int(np.int64(to[0])), int(np.int64(to[1]))
        weigh(belief, planes, x, y, _MISS, chance_of(belief, planes, x, y, _MISS), out)
        planes = out
    return x, y


@kernel
def _branch(self: Tailored, belief: Belief, parent: int, x: int, y: int, scores: Scores) -> None:
    """From a path that ends in this cell, and whose moves have just been appraised."""
    path, appraiser = self.paths[parent], self.appraiser
    for move in range(len(MOVES)):
        branch, to_x, to_y = self.branches[parent * len(MOVES) + move], x, y
        for _ in range(appraiser.strides[move]):
            to = belief.neighbours[to_y, to_x, move]
            to_x, to_y = to[0], to[1]
        score = path[_SETTLED] + path[_CLEAN] * (scores[move] - _toll(self, to_x, to_y))
        branch[_SCORE] = score if to_x != x or to_y != y else -np.inf
        branch[_CLEAN] = path[_CLEAN] * appraiser.chances[move * belief.levels]
        branch[_SETTLED] = score - branch[_CLEAN] * appraiser.values[move * belief.levels]
        branch[_LAST], branch[_STEPS] = move, appraiser.strides[move]
        branch[_FIRST] = move if path[_FIRST] < 0 else path[_FIRST]
        branch[_FIRST_STEPS] = branch[_STEPS] if path[_FIRST] < 0 else path[_FIRST_STEPS]
        branch[_X], branch[_Y], branch[_PARENT] = x, y, parent


@kernel
def _visit(self: Tailored, x: int, y: int) -> None:
    for i in range(len(self.trail) - 1, 0, -1):
        self.trail[i, 0], self.trail[i, 1] = self.trail[i - 1, 0], self.trail[i - 1, 1]
    self.trail[0, 0], self.trail[0, 1] = x, y


@kernel
def _toll(self: Tailored, x: int, y: int) -> float:
    visits = 0
    for i in range(len(self.trail)):
        visits += self.trail[i, 0] == x and self.trail[i, 1] == y
    return self.toll * visits**3


@kernel
def _select(self: Tailored, parents: int) -> int:
    """Make the best branches the paths, in order. Returns how many there are."""
    branches, margin = self.branches, self.margin * self.appraiser.stride()
    for count in range(len(self.paths)):
        best = 0
        for i in range(parents * len(MOVES)):
            best = i if branches[i, _SCORE] > branches[best, _SCORE] else best
        if not branches[best, _SCORE] > (self.paths[0, _SCORE] - margin if count else -np.inf):
            return count
        for column in range(branches.shape[1]):
            self.paths[count, column] = branches[best, column]
        branches[best, _SCORE] = -np.inf
    return len(self.paths)


@kernel
def _agree(paths: NDArray[np.float64]) -> bool:
    agree = True
    for i in range(1, len(paths)):
        agree &= paths[i, _FIRST] == paths[0, _FIRST]
    return agree
