"""The paper's target that runs from cell to cell."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import method
from ...model import Arena, PursuitModel
from ...settings import Settings
from ...streams import Random
from ..draws import cumulative, draw
from ..geometry import Leg


class LatticeTarget(NamedTuple):
    """Follows a motion model exactly."""

    position: NDArray[np.float64]
    random: Random
    state: NDArray[np.int64]
    displacements: NDArray[np.int64]
    stopped: NDArray[np.int64]
    invariant_sums: NDArray[np.float64]
    transition_sums: NDArray[np.float64]

    @classmethod
    def build(cls, model: PursuitModel, settings: Settings) -> "LatticeTarget":
        motion = model.motion
        laws = cumulative(motion.invariant), cumulative(motion.transition)
        state = np.zeros(1, np.int64)
        return cls(np.zeros(2), Random.build(), state, motion.displacements, motion.stopped, *laws)

    @method
    def place(self, x: int, y: int) -> None:
        self.position[0], self.position[1] = x, y
        self.state[0] = draw(self.invariant_sums, self.random)

    @method
    def halt(self) -> None:
        self.state[0] = draw(self.transition_sums[self.stopped[self.state[0]]], self.random)

    @method
    def run(self, arena: Arena, time_left: float) -> Leg:
        """A whole step."""
        x, y, state = int(self.position[0]), int(self.position[1]), self.state[0]
        dx, dy = self.displacements[state, 0], self.displacements[state, 1]
        to_x, to_y, hit_wall = arena.jump(x, y, dx, dy)
        if hit_wall:
            dx, dy, state = to_x - x, to_y - y, self.stopped[state]
        self.position[0], self.position[1] = to_x, to_y
        self.state[0] = draw(self.transition_sums[state], self.random)
        return Leg(float(x), float(y), float(dx), float(dy), time_left)
