"""The cells that the scanner has found blocked, for the planner to go round."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from ..model import Arena, Cell
from ..settings import Settings

# What the scanner sees is kept only briefly, so that a passer-by leaves no wall behind.
SEEN_STEPS = 2


class Blockages:
    def __init__(self, settings: Settings) -> None:
        self._radius, self._memory = settings.drive.radius, settings.scan.memory
        self._seen_seconds = min(SEEN_STEPS * settings.step_period, self._memory)
        self._until: dict[Cell, float] = {}

    def see(self, seconds: float, points: NDArray[np.float64], arena: Arena) -> None:
        """Block each cell that holds a return, or whose centre is too near to one for the robot."""
        at = (points.T - arena.position((0, 0))) / arena.cell
        reach, floor = self._radius / arena.cell, arena.floor
        span = range(-math.ceil(reach), math.ceil(reach) + 1)
        cells = np.rint(at)[:, None] + list(itertools.product(span, span))
        gaps = np.abs(cells - at[:, None])
        is_near = (reach > np.hypot(*gaps.T).T) | (gaps.max(axis=2) <= 0.5)
        is_inside = ((cells >= 0) & (cells < (arena.width, arena.height))).all(axis=2)
        for x, y in np.unique(cells[is_near & is_inside].astype(int), axis=0).tolist():
            if floor[y, x]:
                self._block((x, y), seconds + self._seen_seconds)

    def refuse(self, seconds: float, cell: Cell) -> None:
        """The robot has stopped for an obstacle on its way to this cell."""
        self._block(cell, seconds + self._memory)

    def cells(self, seconds: float) -> frozenset[Cell]:
        self._until = {cell: until for cell, until in self._until.items() if until > seconds}
        return frozenset(self._until)

    def _block(self, cell: Cell, until: float) -> None:
        self._until[cell] = max(until, self._until.get(cell, until))
