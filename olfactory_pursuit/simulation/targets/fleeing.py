"""Makes either kind of target run from a robot that it notices."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel, method
from ...model import MOVES, Arena
from ...model.flight import Flight, hop
from ...model.sight import squared_distance
from ...streams import Random
from ..geometry import Leg, folded, time_to_wall

# Off the lattice it tries so many headings. It stops so many cells short of a rectangle's wall.
HEADINGS, GAP = 24, 1e-6


class Fleeing(NamedTuple):
    position: NDArray[np.float64]
    random: Random
    calm: Any
    """The target as it moves when it is left alone. It shares the two fields above."""
    flight: Flight
    robot: NDArray[np.float64]
    """(x, y) in cells, which the world keeps true. It is not a number while there is no robot."""
    is_on_lattice: bool

    @method
    def place(self, x: int, y: int) -> None:
        self.calm.place(x, y)

    @method
    def halt(self) -> None:
        self.calm.halt()

    @method
    def run(self, arena: Arena, time_left: float) -> Leg:
        x, y = self.position[0], self.position[1]
        if not self.flight.notices(x, y, self.robot[0], self.robot[1]):
            return self.calm.run(arena, time_left)  # type: ignore[no-any-return]
        dx, dy = _hop_away(self) if self.is_on_lattice else _run_away(self, time_left)
        self.position[0] = folded(x + dx, arena.width, arena.periodic)
        self.position[1] = folded(y + dy, arena.height, arena.periodic)
        self.halt()
        return Leg(x, y, dx / time_left, dy / time_left, time_left)


@kernel
def _hop_away(target: Fleeing) -> tuple[float, float]:
    flight, x, y, dx, dy = target.flight, int(target.position[0]), int(target.position[1]), 0, 0
    for done in range(math.ceil(flight.speed)):
        bits, count = flight.ways(x, y, target.robot[0], target.robot[1])
        if target.random.uniform() < flight.speed - done:
            chosen = int(target.random.uniform() * count)
            for move in range(len(MOVES)):
                if bits >> move & 1:
                    if chosen == 0:
                        x, y = hop(flight.arena, x, y, move)
                        dx, dy = dx + MOVES[move][0], dy + MOVES[move][1]
                    chosen -= 1
    return float(dx), float(dy)


@kernel
def _run_away(target: Fleeing, duration: float) -> tuple[float, float]:
    """Straight, to the place that is farthest from the robot."""
    arena, speed, robot = target.flight.arena, target.flight.speed, target.robot
    x, y, offset = target.position[0], target.position[1], target.random.uniform()
    farthest, best = squared_distance(arena, x, y, robot[0], robot[1]), (0.0, 0.0)
    for heading in range(HEADINGS):
        angle = 2 * math.pi * (heading + offset) / HEADINGS
        leg = Leg(x, y, speed * math.cos(angle), speed * math.sin(angle), duration)
        time = min(duration, time_to_wall(arena, leg)) if arena.free.size else duration
        to_x, to_y = x + leg.velocity_x * time, y + leg.velocity_y * time
        if not arena.periodic:
            to_x = min(max(to_x, GAP - 0.5), arena.width - 0.5 - GAP)
            to_y = min(max(to_y, GAP - 0.5), arena.height - 0.5 - GAP)
        distance = squared_distance(arena, to_x, to_y, robot[0], robot[1])
        if distance > farthest:
            farthest, best = distance, (to_x - x, to_y - y)
    return best
