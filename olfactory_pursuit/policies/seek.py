"""The policy for real air: tour the building, and in odor go where the search pays best."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..jit import kernel
from ..model import PursuitModel
from ..model.blur import Blur, ways_over
from ..settings import Settings
from .knobs import tuned
from .paths import walk_from
from .situation import Situation
from .tour import Floats, Numbers, Tour

# In metres: how far round a sample the air counts as known, until the target has run STALE.
KNOWN, STALE = 0.35, 1.0
# A sample counts as odor from this multiple of the faintest detection, for so many steps.
FAINT, LATELY = 0.1, 20


class SeekKnobs(NamedTuple):
    blur: float = 0.6
    """In metres: how far round it a visit searches."""
    overhead: float = 3.0
    """In metres: the way that any goal costs on top of its own."""
    sniff: float = 0.3
    """What passing through the odor of a place is worth, against passing the place itself."""
    on_the_way: float = 0.5
    """What each metre on the way counts for, against the goal."""
    loyalty: float = 0.3
    """Another goal must be better by this part before the robot gives up the one that it has."""
    wide: float = 15.0
    """In clean air the robot tours, while the belief covers more than so many m²."""
    check: float = 0.3
    """With no close-range detector: the confidence that is worth going there to check."""
    check_per_visit: float = 0.06


class Ways(NamedTuple):
    """To each cell: of the shortest ways, the one that passes most gain for its time."""

    steps: Numbers
    """−1 is out of reach."""
    costs: Floats
    gathered: Floats
    first_moves: Numbers
    last_moves: Numbers
    queue: Numbers


class Seek:
    def __init__(self, settings: Settings) -> None:
        arena = PursuitModel.from_settings(settings).arena
        self._knobs = tuned(SeekKnobs(), settings)
        self._cell, self._shape = arena.cell, arena.floor.shape
        self._fading = math.exp(-settings.target.speed * settings.step_period / STALE)
        self._reach = settings.target.capture_radius
        self._bar = settings.capture.belief if settings.capture.source == "belief" else math.inf
        self._blur, self._tour = (
            Blur(arena.floor, arena.periodic),
            Tour(arena.floor, arena.periodic, arena.cell),
        )
        self._passable, self._links = arena.floor.copy(), ways_over(arena.floor, arena.periodic)
        whole, real = np.zeros((4, arena.floor.size), np.int64), np.zeros((2, arena.floor.size))
        self._ways = Ways(whole[0], real[0], real[1], whole[1], whole[2], whole[3])
        self.start(np.random.default_rng(0))

    def start(self, rng: np.random.Generator) -> None:
        self._tour.start(rng)
        self._goal, self._clean_steps = -1, LATELY
        self._visits = np.zeros(math.prod(self._shape))

    def choose(self, situation: Situation) -> int:
        here = situation.robot[1] * self._shape[1] + situation.robot[0]
        self._note(situation, here)
        knobs = self._knobs
        belief = situation.probabilities.sum(axis=0, dtype=np.float64).ravel()
        gains = self._around(belief, knobs.blur)
        if "catchment" in situation.layers:
            gains += knobs.sniff * situation.layers["catchment"].ravel()
        gains /= 1 + self._visits

        ways, overhead = self._ways, knobs.overhead / self._cell
        costs = np.array(situation.move_costs, np.float64)
        count = walk_from(
            self._passable, situation.periodic, *situation.robot, ways.steps, ways.queue
        )
        _find_ways(self._links, gains, count, costs, float(np.sort(costs)[1] - 1), overhead, ways)
        goal = self._to_check(situation, belief)
        if goal < 0 and self._clean_steps >= LATELY and self._area(belief) > knobs.wide:
            goal = self._tour.next_stop(
                belief * situation.passable.ravel() / (1 + self._visits), here
            )
        if goal < 0 or ways.steps[goal] <= 0:
            worth = gains + knobs.on_the_way * self._cell * ways.gathered
            scores = np.where(ways.steps > 0, worth / (ways.costs + overhead), -1)
            if self._goal >= 0:
                scores[self._goal] *= 1 + knobs.loyalty
            goal = int(scores.argmax())
        self._goal, move = goal, int(ways.first_moves[goal])
        return move if move in situation.open_moves else situation.open_moves[0]

    def _note(self, situation: Situation, here: int) -> None:
        if not np.array_equal(self._passable, passable := situation.passable):
            self._passable, self._links = passable, ways_over(passable, situation.periodic)
        mark = np.zeros(len(self._visits))
        mark[here] = 1
        mark = self._blur(mark, KNOWN / self._cell)
        self._visits = self._visits * self._fading + mark / mark.max()
        self._clean_steps = (
            0 if situation.level or situation.strength > FAINT else self._clean_steps + 1
        )

    def _to_check(self, situation: Situation, belief: Floats) -> int:
        """The cell from which the robot could claim the target, or −1."""
        if self._bar > 1:
            return -1
        near = self._around(belief, self._reach / 2)
        best = int(np.where(self._ways.steps > 0, near, -1).argmax())
        if self._ways.steps[best] <= 0:
            return -1
        held = belief[situation.caught_from(divmod(best, self._shape[1])[::-1]).ravel()].sum()
        enough = self._knobs.check + self._knobs.check_per_visit * self._visits[best]
        return best if held >= min(enough, self._bar) else -1

    def _around(self, belief: Floats, metres: float) -> Floats:
        """About how much of it lies so near to each cell."""
        cells = metres / self._cell
        return self._blur(belief, cells) * max(math.tau * cells**2, 1)

    def _area(self, belief: Floats) -> float:
        return self._cell**2 / float(belief @ belief)


@kernel
def _find_ways(
    links: NDArray[np.uint32],
    gains: Floats,
    count: int,
    first_costs: Floats,
    turn_cost: float,
    overhead: float,
    ways: Ways,
) -> None:
    steps, costs, gathered, first_moves, last_moves, queue = ways
    start = queue[0]
    costs[:], gathered[:], first_moves[:] = 0.0, -1.0, -1
    gathered[start] = 0.0
    for cell in queue[:count]:
        for move in range(links.shape[1]):
            to = links[cell, move]
            if steps[to] != steps[cell] + 1:
                continue
            turn = turn_cost * (move != last_moves[cell])
            cost = first_costs[move] if cell == start else costs[cell] + 1 + turn
            gain = gathered[cell] + gains[to]
            if gain * (costs[to] + overhead) > gathered[to] * (cost + overhead):
                gathered[to], costs[to], last_moves[to] = gain, cost, move
                first_moves[to] = move if cell == start else first_moves[cell]
