"""Follows a planned route while the target could be anywhere, and chases it after a whiff."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.simd import aligned_zeros
from ...belief.kernels.state import Belief
from ...jit import kernel, method
from ...model import MOVES, PursuitModel
from ...settings import Settings
from ..policy import Scores, best_move
from ..space_aware import SpaceAware, SpaceAwareKnobs
from ..turning import move_costs
from .beam import Beam, Terrain, search
from .legs import NO_HEADING, SHAPE, Integers, Legs
from .patches import NO_PATCH
from .survey import Survey

# So many routes are kept in the search, each of at most so many legs. A wider beam gains nothing.
WIDTH, DEPTH = 16, 64
# A route is planned anew after so many legs, or half way.
LEGS_FOLLOWED = 12
# A base that rounds corners may pass so many cells of the route between two decisions.
STRIDE = 3
# The part of the belief that a sample has to shift, to call for a new route or for a chase.
NEWS, SURPRISE = 0.15, 0.3
# It chases, too, while this part of the belief is within so many moves.
MOST, NEAR = 0.6, 4
# What a slow sensor's whiffs count for. It misses the faint half, and reports the others late.
ONSETS = 0.25
# A chase is in a rut once a cell has had so many visits more than one beside it.
RUT = 6
NO_MOVE = -1
_CELL, _HEADING, _LEGS, _DONE, _CHASE_LEFT = range(5)


class RouteKnobs(NamedTuple):
    sniff: float = 1.0
    """What the chance of a whiff counts for on a route."""
    catch: float = 0.9
    """And that of a capture."""
    toil: float = 6.0
    walk: float = 0.2
    chase: float = 0.4
    """These three weigh the terms of the guess in `beam`."""
    mixing: float = 0.7
    """How fast the belief flows between patches."""
    patience: float = 22.0
    """The steps of a chase after a whiff out of the blue, for each cell of the odor's length."""
    crowding: float = 1.6
    power: float = 0.65
    """These two are those of `SpaceAware`, which chases."""


class Route(NamedTuple):
    chaser: SpaceAware
    terrain: Terrain
    beam: Beam
    patience: int
    prior: NDArray[np.float64]
    masses: NDArray[np.float64]
    """The belief in each patch, now and at the last decision."""
    route: Integers
    """Its legs."""
    path: Integers
    """Its cells."""
    visits: Integers
    """[cell] → how often it has decided there."""
    status: Integers
    uses_belief: bool = True

    @classmethod
    def of(cls, knobs: RouteKnobs, model: PursuitModel, settings: Settings) -> "Route":
        survey, odor = Survey.of(model), model.odors[len(model.odors) // 2]
        terrain, areas = _terrain(survey, knobs, model, settings), survey.patches.areas
        made = cls(
            chaser(knobs, model, settings),
            terrain,
            Beam.build(terrain, WIDTH, DEPTH),
            round(knobs.patience * odor.length),
            areas / areas.sum(),
            np.zeros((2, len(areas))),
            np.zeros(DEPTH, np.int64),
            np.zeros(DEPTH * terrain.legs.moves.shape[1] + 1, np.int64),
            np.zeros(model.arena.floor.size, np.int64),
            np.zeros(5, np.int64),
        )
        made.start(0, 0)  # One that is made for a new obstacle joins a search that is under way.
        return made

    def start(self, seed: int, episode: int) -> None:
        self.status[:], self.masses[:] = (-1, NO_HEADING, 0, 0, 0), self.prior
        self.visits[:] = 0

    @method
    def scores(self, belief: Belief) -> Scores:
        """Ask once for each decision, since it goes on along the route."""
        move = _next_move(self, belief)
        if move == NO_MOVE:
            return self.chaser.scores(belief)
        return 1.0 * (move == 0), 1.0 * (move == 1), 1.0 * (move == 2), 1.0 * (move == 3)

    @method
    def choose(self, belief: Belief) -> int:
        return best_move(belief, self.scores(belief))


def chaser(knobs: RouteKnobs, model: PursuitModel, settings: Settings) -> SpaceAware:
    plain = SpaceAware.build(model, settings)
    return plain._replace(knobs=SpaceAwareKnobs(knobs.crowding, knobs.power))


def _terrain(survey: Survey, knobs: RouteKnobs, model: PursuitModel, settings: Settings) -> Terrain:
    patches, count = survey.patches, len(survey.patches.areas)
    length, costs = 4 if patches.side <= 5 else 6, move_costs(settings)
    is_slow = settings.sensor.detector == "onset"
    noticed = np.minimum(
        knobs.sniff * (ONSETS if is_slow else 1) * survey.smelled + knobs.catch * survey.caught,
        0.99,
    )
    escapes, toil = aligned_zeros(*noticed.shape), aligned_zeros(noticed.shape[1])
    escapes[:] = (1 - noticed) ** (length / 4)
    cells_of_post = np.bincount(survey.post_of_cell[survey.post_of_cell != NO_PATCH])
    cleared = np.maximum(cells_of_post @ noticed[:, :count], 0.1)
    toil[:count] = np.sqrt(knobs.toil * patches.areas / cleared)
    motion = settings.target_cells_per_step, settings.persistence_steps
    return Terrain(
        Legs.build(model, length, np.array([costs[last] for last in (*range(len(MOVES)), None)])),
        patches.of_cell,
        survey.post_of_cell,
        escapes,
        survey.distances,
        toil,
        np.ascontiguousarray(patches.borders[:, :2], np.uint32),
        patches.crossings(*motion, knobs.mixing * length),
        knobs.walk,
        knobs.chase,
    )


@kernel
def _next_move(policy: Route, belief: Belief) -> int:
    """NO_MOVE leaves it to the chaser."""
    status, terrain, masses = policy.status, policy.terrain, policy.masses[0]
    cell = belief.robot[1] * belief.neighbours.shape[1] + belief.robot[0]
    heading = _move_between(terrain.legs, status[_CELL], cell) if status[_CELL] >= 0 else NO_MOVE
    status[_HEADING] = status[_HEADING] if heading == NO_MOVE else heading
    status[_CELL], shifted, near = cell, _gather(policy, belief), 0.0
    for patch in range(len(masses)):
        near += masses[patch] * (terrain.distances[terrain.post_of_cell[cell], patch] < NEAR)
    # A whiff that may be a false alarm shifts little, and so is not chased for long.
    earned = int(policy.patience * shifted**2) if shifted > SURPRISE else 0
    status[_CHASE_LEFT] = max(status[_CHASE_LEFT] - 1, earned)
    is_chase = status[_CHASE_LEFT] > 0 or near > MOST
    if is_chase or shifted > NEWS:
        status[_LEGS] = status[_DONE] = 0
    policy.visits[cell] += 1
    if is_chase:
        return _out_of_rut(policy, cell)

    move, length = _follow(policy, cell), terrain.legs.moves.shape[1]
    is_due = status[_DONE] >= min(LEGS_FOLLOWED, (status[_LEGS] + 1) // 2) * length
    is_at_joint = status[_DONE] % length == 0 and policy.path[status[_DONE]] == cell
    if move == NO_MOVE or (is_due and is_at_joint):
        _plan(policy, cell, 0 if move == NO_MOVE else status[_LEGS] - status[_DONE] // length)
        move = _follow(policy, cell)
    return move


@kernel
def _out_of_rut(policy: Route, cell: int) -> int:
    """The move to a neighbour that has been visited far less, if there is one.

    A belief that the samples do not change, as under a wrong model, would keep a chase in one loop.
    """
    for move in range(len(MOVES)):
        if policy.visits[cell] > policy.visits[policy.terrain.legs.after[cell, move]] + RUT:
            return move
    return NO_MOVE


@kernel
def _move_between(legs: Legs, cell: int, other: int) -> int:
    for move in range(len(MOVES)):
        if legs.after[cell, move] == other and other != cell:
            return move
    return NO_MOVE


@kernel
def _gather(policy: Route, belief: Belief) -> float:
    """Sum the forecast over each patch. Returns the part of it that has shifted since last time."""
    belief.predict()
    now, before, of_cell = policy.masses[0], policy.masses[1], policy.terrain.patch_of_cell
    (height, width), shifted = belief.neighbours.shape[:2], 0.0
    for patch in range(len(now)):
        before[patch], now[patch] = now[patch], 0.0
    for odor in range(len(belief.marginal)):
        for y in range(height):
            for x in range(width):
                if of_cell[y * width + x] != NO_PATCH:
                    now[np.uint64(of_cell[y * width + x])] += belief.marginal[odor, y, x]
    for patch in range(len(now)):
        shifted += abs(now[patch] - before[patch]) / 2
    return shifted


@kernel
def _follow(policy: Route, cell: int) -> int:
    """The move to the first of the route's next few cells that is beside this one."""
    status, legs, path = policy.status, policy.terrain.legs, policy.path
    end = status[_LEGS] * legs.moves.shape[1]
    for ahead in range(status[_DONE] + 1, min(status[_DONE] + STRIDE, end) + 1):
        if path[ahead] == cell:
            status[_DONE] = ahead
            break
    for ahead in range(status[_DONE] + 1, min(status[_DONE] + STRIDE, end) + 1):
        move = _move_between(legs, cell, path[ahead])
        if move != NO_MOVE:
            return move
    return NO_MOVE


@kernel
def _plan(policy: Route, cell: int, known: int) -> None:
    """The last `known` legs of the present route begin in this cell."""
    status, route, legs = policy.status, policy.route, policy.terrain.legs
    for i in range(known):
        route[i] = route[status[_LEGS] - known + i]
    heading, length = status[_HEADING], legs.moves.shape[1]
    count = search(policy.terrain, policy.beam, policy.masses[0], cell, heading, route, known)
    status[_LEGS], status[_DONE], policy.path[0] = count, 0, cell
    for i in range(count):
        moves = legs.moves[legs.from_cell[cell, route[i], SHAPE]]
        for made in range(length):
            cell = legs.after[cell, moves[made]]
            policy.path[i * length + made + 1] = cell
