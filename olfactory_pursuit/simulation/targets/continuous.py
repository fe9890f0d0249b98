"""The paper's target that runs freely, in any direction."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import method
from ...model import Arena, PursuitModel
from ...settings import Settings
from ...streams import Random
from ..geometry import Leg, folded, time_to_wall


class ContinuousTarget(NamedTuple):
    """Runs straight for an exponential time, or up to a wall, then takes a uniform heading."""

    position: NDArray[np.float64]
    random: Random
    velocity: NDArray[np.float64]
    run_left: NDArray[np.float64]
    speed: float
    persistence: float

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "ContinuousTarget":
        speed, persistence = settings.target_cells_per_step, settings.persistence_steps
        return cls(np.zeros(2), Random.build(), np.zeros(2), np.zeros(1), speed, persistence)

    @method
    def place(self, x: int, y: int) -> None:
        self.position[0] = x + self.random.uniform() - 0.5
        self.position[1] = y + self.random.uniform() - 0.5
        self.run_left[0] = 0

    @method
    def halt(self) -> None:
        self.run_left[0] = 0

    @method
    def run(self, arena: Arena, time_left: float) -> Leg:
        """Up to the next tumble, or to the end of the step."""
        if self.run_left[0] <= 0:
            heading = 2 * math.pi * self.random.uniform()
            self.velocity[0] = self.speed * math.cos(heading)
            self.velocity[1] = self.speed * math.sin(heading)
            self.run_left[0] = self.persistence * self.random.exponential()

        sizes = arena.width, arena.height
        for axis in range(2):
            if not arena.periodic and self.velocity[axis] != 0:
                wall = sizes[axis] - 0.5 if self.velocity[axis] > 0 else -0.5
                to_wall = (wall - self.position[axis]) / self.velocity[axis]
                self.run_left[0] = min(self.run_left[0], to_wall)

        duration = min(self.run_left[0], time_left)
        leg = Leg(self.position[0], self.position[1], self.velocity[0], self.velocity[1], duration)
        if arena.free.size:
            self.run_left[0] = min(self.run_left[0], time_to_wall(arena, leg))
            duration = min(self.run_left[0], time_left)
            leg = Leg(leg.x, leg.y, leg.velocity_x, leg.velocity_y, duration)
        for axis in range(2):
            moved = self.position[axis] + self.velocity[axis] * duration
            self.position[axis] = folded(moved, sizes[axis], arena.periodic)
        self.run_left[0] -= duration
        return leg
