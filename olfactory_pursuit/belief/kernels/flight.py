"""What a target's flight does to the belief."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel
from ...model import MOVES, PursuitModel
from ...model.flight import Flight, hop
from .state import Belief


class Scatter(NamedTuple):
    flight: Flight
    rests: NDArray[np.int64]
    """[state] → the state in which a target that has fled spends the rest of its step."""
    fleeing: NDArray[np.float64]
    """Scratch space: the belief that is in flight, before and after a hop, at [2, y, x]."""

    @classmethod
    def build(cls, model: PursuitModel) -> "Scatter | None":
        if model.flight is None:
            return None
        firsts = np.arange(len(model.odors))[:, None] * model.motion.states
        planes = np.zeros((2, model.arena.height, model.arena.width))
        flight = Flight(model.arena, *model.flight)
        return cls(flight, (firsts + model.motion.stopped).ravel(), planes)


@kernel
def _window(centre: int, reach: int, size: int, periodic: bool) -> tuple[int, int]:
    """A range that has each coordinate within reach once, if it is taken modulo the size."""
    if periodic:
        first = centre - min(reach, size // 2) + size
        return first, first + min(2 * reach + 1, size)
    return max(centre - reach, 0), min(centre + reach + 1, size)


@kernel
def scatter(work: Scatter, belief: Belief) -> None:
    """Move what would have noticed the robot. The prediction then leaves that in its place."""
    flight, arena, planes = work.flight, work.flight.arena, belief.pair[belief.turn[0]]
    robot_x, robot_y, hops = belief.robot[0], belief.robot[1], math.ceil(flight.speed)
    reach = int(flight.range) + hops
    rows = _window(robot_y, reach, arena.height, arena.periodic)
    columns = _window(robot_x, reach, arena.width, arena.periodic)
    first = 0
    while first < len(planes):
        rest, end = work.rests[first], first + 1
        while end < len(planes) and work.rests[end] == rest:
            end += 1
        for row in range(rows[0], rows[1]):
            for column in range(columns[0], columns[1]):
                x, y = column % arena.width, row % arena.height
                if flight.notices(x, y, robot_x, robot_y):
                    for state in range(first, end):
                        work.fleeing[0, y, x] += planes[state, y, x]
                        planes[state, y, x] = 0
        for done in range(hops):
            before, after = work.fleeing[done % 2], work.fleeing[1 - done % 2]
            for row in range(rows[0], rows[1]):
                for column in range(columns[0], columns[1]):
                    x, y = column % arena.width, row % arena.height
                    if before[y, x]:
                        bits, count = flight.ways(x, y, robot_x, robot_y)
                        share = min(flight.speed - done, 1.0) if count else 0.0
                        after[y, x] += (1 - share) * before[y, x]
                        for move in range(len(MOVES)):
                            if bits >> move & 1:
                                to_x, to_y = hop(arena, x, y, move)
                                after[to_y, to_x] += share / count * before[y, x]
                        before[y, x] = 0
        for row in range(rows[0], rows[1]):
            for column in range(columns[0], columns[1]):
                x, y = column % arena.width, row % arena.height
                planes[rest, y, x] += work.fleeing[hops % 2, y, x]
                work.fleeing[hops % 2, y, x] = 0
        first = end
    belief.forecast_is_known[0] = False
