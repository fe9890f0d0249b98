"""The baseline with a nose and no belief: upwind in odor, and a sweep round the last whiffs.

It is `coverage`, but each whiff makes the floor near it, and above all upwind of it, worth more
than the rest. While whiffs keep coming, that draws the robot upwind: the surge. When they stop, it
sweeps to and fro in widening lanes: the cast. It knows no law of the odor, and learns nothing from
clean air.
"""

import math

import numpy as np

from ..model import Cell
from ..settings import Settings
from .coverage import Coverage, Plane
from .paths import distances
from .situation import Situation

# In m/s. Slower air has no direction.
CALM = 0.03
# A way upwind counts as shorter by this part, and one downwind as longer.
UPWIND = 0.8
# What the earlier whiffs still count for, at each new one.
MEMORY = 0.8
# No floor is worth less than this part of the best, so that all is swept in the end.
ELSEWHERE = 1e-4


class SurgeCast(Coverage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._length = settings.odor.length_scale / settings.arena.cell
        self._patience = int(self._model.arena.floor.sum())
        # Without a close-range detector one pass settles nothing, so a whiff reopens the floor.
        reach = settings.target.capture_radius / settings.arena.cell + 1
        self._reopened = reach if settings.capture.source == "belief" else -1.0

    def start(self, rng: np.random.Generator) -> None:
        super().start(rng)
        self._steps = 0
        self._deaf_until: dict[Cell, int] = {}

    def choose(self, situation: Situation) -> int:
        self._steps += 1
        # One cell's whiffs count ever more rarely, or a pocket of odor would hold the robot.
        if situation.level and self._steps >= self._deaf_until.get(situation.robot, 0):
            self._deaf_until[situation.robot] = 2 * self._steps + self._patience
            self._heed(self._remoteness(situation))
        return super().choose(situation)

    def _heed(self, remoteness: Plane) -> None:
        left = np.maximum(self._left, (remoteness <= self._reopened) & self._model.arena.floor)
        worth = left**MEMORY * np.exp(-remoteness / self._length)
        self._left = np.maximum(worth / (worth.max() or 1.0), ELSEWHERE) * (left > 0)
        self._way = []

    def _remoteness(self, situation: Situation) -> Plane:
        """From the robot to each [y, x], in cells: round the walls, and less against the wind."""
        arena, (x, y), (u, v) = self._model.arena, situation.robot, situation.wind
        rows, columns = np.ogrid[: arena.height, : arena.width]
        dx, dy = arena.shortest(columns - x, rows - y)
        detour = distances(arena.floor, arena.periodic, (x, y)) - abs(dx) - abs(dy)
        speed = math.hypot(u, v)
        downwind = (dx * u + dy * v) / speed if speed > CALM else 0.0
        return np.asarray(np.maximum(np.hypot(dx, dy) + detour + UPWIND * downwind, 0))
