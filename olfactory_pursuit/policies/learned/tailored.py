"""`best` with a network that has been trained for just this world.

A source at rest lets it look further: most samples are clean air, so it follows the most promising
few paths for as long as they smell nothing, and leaves the whiffs on the way to the network.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats, empty_planes
from ...belief.kernels.state import Belief
from ...jit import kernel, method
from ...model import MOVES, PursuitModel
from ..policy import Scores, best_move
from .appraiser import Appraiser, appraise_moves, weigh
from .network import Network

# So many paths are followed, for up to so many moves, while they are within so many steps of the
# best. Larger arenas get fewer moves, so that a decision handles no more probabilities than this.
PATHS, MOVES_AHEAD, MARGIN, MOST_WORK = 3, 4, 0.5, 5_000_000
# The network's small errors can lead the robot round a few cells for ever. So a cell costs this
# many steps more, times the cube of how often it is among the last few cells of the trail.
TOLL, TRAIL = 0.05, 48
# A path has its score, the part of that which no longer move will change, the chance that all
# its samples are clean, and that of the last; its first move, its end, and the belief before that.
_SCORE, _SETTLED, _CLEAN, _LAST_CLEAN, _FIRST, _X, _Y, _PARENT = range(8)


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
    uses_belief: bool = True

    @classmethod
    def of(cls, network: Network, model: PursuitModel) -> "Tailored":
        work = model.states * model.arena.floor.size * model.levels * len(MOVES) * PATHS
        moves_ahead = 1 if model.motion.reach else min(MOVES_AHEAD, 1 + MOST_WORK // work)
        return cls(
            Appraiser.of(network, model),
            empty_planes(model, 2, PATHS, model.states if moves_ahead > 1 else 0),
            np.zeros((PATHS, 8)),
            np.zeros((PATHS * len(MOVES), 8)),
            moves_ahead,
            MARGIN,
            TOLL,
            np.full((TRAIL, 2), -1, np.int64),
        )

    def start(self, seed: int, episode: int) -> None:
        self.trail[:] = -1

    @method
    def choose(self, belief: Belief) -> int:
        scores = self.appraiser.scores(belief)
        if len(belief.pair[0]) > len(belief.marginal):  # For a moving target it may pay to wait.
            return best_move(belief, scores)
        _visit(self, belief.robot[0], belief.robot[1])
        start = self.paths[0]
        start[_SETTLED], start[_CLEAN], start[_FIRST] = 0.0, 1.0, -1.0
        start[_X], start[_Y] = belief.robot[0], belief.robot[1]
        _branch(self, belief, np.int64(0), scores)
        count = _select(self, np.int64(1))
        for ahead in range(1, self.moves_ahead):
            if _agree(self.paths[:count]):
                break
            for i in range(count):
                path, posterior = self.paths[i], self.beliefs[ahead % 2, i]
                before = self.beliefs[1 - ahead % 2, int(path[_PARENT])]
                before = belief.pair[1 - belief.turn[0]] if ahead == 1 else before
                x, y = int(path[_X]), int(path[_Y])
                weigh(belief, before, x, y, np.int64(0), path[_LAST_CLEAN], posterior)
                _branch(self, belief, i, appraise_moves(self.appraiser, belief, posterior, x, y))
            count = _select(self, count)
        return int(self.paths[0, _FIRST]) if count else best_move(belief, scores)


@kernel
def _branch(self: Tailored, belief: Belief, parent: int, scores: Scores) -> None:
    """From a path whose moves have just been appraised."""
    path = self.paths[parent]
    x, y = int(path[_X]), int(path[_Y])
    for move in range(len(MOVES)):
        branch, to = self.branches[parent * len(MOVES) + move], belief.neighbours[y, x, move]
        clean = self.appraiser.chances[move * belief.levels]
        branch[_CLEAN], branch[_LAST_CLEAN] = path[_CLEAN] * clean, clean
        score = path[_SETTLED] + path[_CLEAN] * (scores[move] - _toll(self, to[0], to[1]))
        branch[_SETTLED] = score - branch[_CLEAN] * self.appraiser.values[move * belief.levels]
        branch[_SCORE] = score if to[0] != x or to[1] != y else -np.inf
        branch[_FIRST] = move if path[_FIRST] < 0 else path[_FIRST]
        branch[_X], branch[_Y], branch[_PARENT] = to[0], to[1], parent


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
    branches = self.branches
    for count in range(len(self.paths)):
        best = 0
        for i in range(parents * len(MOVES)):
            best = i if branches[i, _SCORE] > branches[best, _SCORE] else best
        if not branches[best, _SCORE] > (self.paths[0, _SCORE] - self.margin if count else -np.inf):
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
