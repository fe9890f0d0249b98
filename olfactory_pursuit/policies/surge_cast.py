"""The baseline with a nose and no belief: upwind in odor, and a sweep round the last whiff."""

import math

import numpy as np

from ..settings import Settings
from .coverage import Coverage, Plane
from .paths import distances
from .situation import Situation

# In m/s. Slower air has no direction.
CALM = 0.03
# A way upwind counts as shorter by this part, and one downwind as longer.
UPWIND = 0.8
# Floor far from the whiff is still worth this much, so that all is swept in the end.
ELSEWHERE = 1e-3


class SurgeCast(Coverage):
    def __init__(self, settings: Settings) -> None:
        self._length = settings.odor.length_scale / settings.arena.cell
        self._speed = settings.target_cells_per_step
        super().__init__(settings)

    def start(self, rng: np.random.Generator) -> None:
        super().start(rng)
        self._from_whiff: Plane | None = None
        self._age = 0

    def choose(self, situation: Situation) -> int:
        self._age += 1
        if situation.level:
            self._from_whiff, self._age, self._way = self._remoteness(situation), 0, []
        return super().choose(situation)

    def _remoteness(self, situation: Situation) -> Plane:
        arena, (x, y), (u, v) = self._model.arena, situation.robot, situation.wind
        rows, columns = np.ogrid[: arena.height, : arena.width]
        dx, dy = arena.shortest(columns - x, rows - y)
        detour = distances(arena.floor, arena.periodic, (x, y)) - abs(dx) - abs(dy)
        speed = math.hypot(u, v)
        downwind = (dx * u + dy * v) / speed if speed > CALM else 0.0
        return np.asarray(np.maximum(np.hypot(dx, dy) + detour + UPWIND * downwind, 0))

    def _preference(self) -> Plane | float:
        if self._from_whiff is None:
            return 1.0
        return ELSEWHERE + np.exp(-2 * self._from_whiff / (self._length + self._speed * self._age))
