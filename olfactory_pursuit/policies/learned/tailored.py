"""`best` with a network that has been trained for just this world.

A source at rest lets it look further: most samples are clean air, so it follows the most promising
few paths for as long as they smell nothing, and leaves the whiffs on the way to the network.
Where hundreds of steps are left, one step changes their number by less than the network's error.
So the more are left, the further it looks, and the longer it keeps to a plan.
"""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats, empty_planes
from ...belief.kernels.observations import MISS
from ...belief.kernels.state import Belief
from ...jit import kernel, method
from ...model import MOVES, PursuitModel
from ..policy import Scores, best_move
from .appraiser import Appraiser, appraise_moves
from .bayes import chance_of, landing, weigh
from .network import Network

# While no more steps than this are left, it looks the fewest moves ahead.
SHORT_SEARCH = 60.0
# Larger arenas get fewer moves ahead, so that a decision handles no more probabilities than this.
MOST_WORK = 5_000_000
# The network's small errors can lead the robot round a few cells for ever. So a cell costs this
# many steps more, times the cube of how often it is among the last few cells of the trail.
TOLL, TRAIL = 0.05, 48
# A path has its score, the part of that which no further move will change, and the chance that
# all its samples are clean; its last move, the cell where that ends, and the path that it extends.
_SCORE, _SETTLED, _CLEAN, _MOVE, _X, _Y, _PARENT = range(7)
# Of the plan: how many moves are left, the cell that the last one should have led to, and the
# chance of clean air there that it should have left.
_LEFT, _TO_X, _TO_Y, _SIGN = range(4)
# A plain number would have each kernel that it is given to compiled a second time.
_MISS, _ONE = cast(int, np.int64(MISS)), cast(int, np.int64(1))


class Effort(NamedTuple):
    paths: int = 12
    """At most, and no more than it looks moves ahead."""
    fewest_moves: int = 3
    most_moves: int = 16
    margin: float = 0.02
    """A path is dropped when it is behind by this share of the steps that are left."""
    kept: float = 0.3
    """The share of the best path that is walked before the next plan."""
    steps_per_move: float = 4.0
    """So many more steps that are left make it look one move further."""


PLAY, PRACTICE = Effort(), Effort(4, 1, 12, 0.02, 0.5, 10.0)


class Tailored(NamedTuple):
    appraiser: Appraiser
    effort: Effort
    beliefs: Floats
    """[turn, path]. The two turns change places with each move ahead."""
    paths: NDArray[np.float64]
    """[moves ahead, rank]. No two of one length end in the same cell."""
    branches: NDArray[np.float64]
    """The longest of them, each one move longer."""
    trail: NDArray[np.int64]
    """Rows of (x, y), from the latest."""
    plan: NDArray[np.int64]
    """Its moves, from the last."""
    progress: NDArray[np.float64]
    toll: float = TOLL
    uses_belief: bool = True

    @classmethod
    def of(cls, network: Network, model: PursuitModel, effort: Effort = PLAY) -> "Tailored":
        work = model.states * model.arena.floor.size * model.levels * len(MOVES) * effort.paths
        most = min(effort.most_moves, 1 + MOST_WORK // work)
        return cls(
            Appraiser.of(network, model),
            effort._replace(most_moves=most),
            empty_planes(model, 2, effort.paths, 0 if model.motion.reach else model.states),
            np.zeros((most + 1, effort.paths, _PARENT + 1)),
            np.zeros((effort.paths * len(MOVES), _PARENT + 1)),
            np.full((TRAIL, 2), -1, np.int64),
            np.zeros(most, np.int64),
            np.zeros(_SIGN + 1),
        )

    def start(self, seed: int, episode: int) -> None:
        self.trail[:], self.progress[_LEFT] = -1, 0

    @method
    def choose(self, belief: Belief) -> int:
        if _has_moving_target(belief):
            return best_move(belief, self.appraiser.scores(belief))
        planes, progress = belief.pair[belief.turn[0]], self.progress
        x, y = belief.robot[0], belief.robot[1]
        _visit(self, x, y)
        # The belief itself tells whether the last step went as planned, and met clean air.
        is_on_plan = progress[_LEFT] > 0 and progress[_TO_X] == x and progress[_TO_Y] == y
        if not is_on_plan or abs(chance_of(belief, planes, x, y, _MISS) - progress[_SIGN]) > 1e-6:
            _plan(self, belief, planes, x, y)
        progress[_LEFT] -= 1
        move = int(self.plan[int(progress[_LEFT])])
        if progress[_LEFT] > 0:
            (x, y), expected = landing(belief, x, y, move), self.beliefs[0, 0]
            _smell_nothing(belief, planes, x, y, expected)
            progress[_TO_X], progress[_TO_Y] = x, y
            progress[_SIGN] = chance_of(belief, expected, x, y, _MISS)
        return move

    @method
    def guide(self, belief: Belief, scores: Scores) -> int:
        """For practice, which has the scores: as `choose`, where that would look beyond them."""
        if _has_moving_target(belief) or _moves_ahead(self, -max(scores)) == 1:
            return best_move(belief, scores)
        return self.choose(belief)


@kernel
def _has_moving_target(belief: Belief) -> bool:
    return len(belief.pair[0]) > len(belief.marginal)


@kernel
def _moves_ahead(self: Tailored, steps_left: float) -> int:
    more = int(max(steps_left - SHORT_SEARCH, 0.0) / self.effort.steps_per_move)
    return min(self.effort.fewest_moves + more, self.effort.most_moves)


@kernel
def _plan(self: Tailored, belief: Belief, planes: Floats, x: int, y: int) -> None:
    start, count, ahead, steps_left = self.paths[0, 0], _ONE, 0, 0.0
    start[_SETTLED], start[_CLEAN], start[_X], start[_Y] = 0.0, 1.0, x, y
    while ahead == 0 or (count > 1 and ahead < _moves_ahead(self, steps_left)):
        for i in range(count):
            path, posterior = self.paths[ahead, i], planes
            x, y = int(path[_X]), int(path[_Y])
            if ahead:
                before = planes if ahead == 1 else self.beliefs[1 - ahead % 2, int(path[_PARENT])]
                posterior = self.beliefs[ahead % 2, i]
                _smell_nothing(belief, before, x, y, posterior)
            scores = appraise_moves(self.appraiser, belief, posterior, x, y)
            steps_left = steps_left if ahead else -max(scores)
            _branch(self, belief, path, i, scores)
        ahead += 1
        longer = self.paths[ahead, : max(_moves_ahead(self, steps_left), 2)]
        count = _select(
            self.branches[: count * len(MOVES)], longer, self.effort.margin * steps_left
        )
    kept, rank = ahead if count == 1 else max(int(self.effort.kept * ahead), 1), 0
    for length in range(ahead, 0, -1):
        if length <= kept:
            self.plan[kept - length] = int(self.paths[length, rank, _MOVE])
        rank = int(self.paths[length, rank, _PARENT])
    self.progress[_LEFT] = kept


@kernel
def _smell_nothing(belief: Belief, planes: Floats, x: int, y: int, out: Floats) -> None:
    weigh(belief, planes, x, y, _MISS, chance_of(belief, planes, x, y, _MISS), out)


@kernel
def _branch(
    self: Tailored, belief: Belief, path: NDArray[np.float64], rank: int, scores: Scores
) -> None:
    """From a path whose moves have just been appraised."""
    appraiser, x, y = self.appraiser, int(path[_X]), int(path[_Y])
    for move in range(len(MOVES)):
        branch, to = self.branches[rank * len(MOVES) + move], belief.neighbours[y, x, move]
        score = path[_SETTLED] + path[_CLEAN] * (scores[move] - _toll(self, to[0], to[1]))
        branch[_SCORE] = score if to[0] != x or to[1] != y else -np.inf
        branch[_CLEAN] = path[_CLEAN] * appraiser.chances[move * belief.levels]
        branch[_SETTLED] = score - branch[_CLEAN] * appraiser.values[move * belief.levels]
        branch[_MOVE], branch[_X], branch[_Y], branch[_PARENT] = move, to[0], to[1], rank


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
def _select(branches: NDArray[np.float64], paths: NDArray[np.float64], margin: float) -> int:
    """Make the best branches the paths, in order. Returns how many there are."""
    for count in range(len(paths)):
        best = 0
        for i in range(len(branches)):
            best = i if branches[i, _SCORE] > branches[best, _SCORE] else best
        if count and not branches[best, _SCORE] > paths[0, _SCORE] - margin:
            return count
        for column in range(branches.shape[1]):
            paths[count, column] = branches[best, column]
        for i in range(len(branches)):
            if branches[i, _X] == paths[count, _X] and branches[i, _Y] == paths[count, _Y]:
                branches[i, _SCORE] = -np.inf
    return len(paths)
