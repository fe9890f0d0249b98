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
        """Block each cell where the robot's place is too near to a return, or that holds one.

        A cell that a map's own wall runs through has its place beside that wall, and stays open.
        """
        at = (points.T - arena.position((0, 0))) / arena.cell
        reach, floor = self._radius / arena.cell, arena.floor
        most = math.ceil(reach + 0.5 * arena.has_map)
        cells = np.rint(at)[:, None] + list(itertools.product(range(-most, most + 1), repeat=2))
        is_inside = ((cells >= 0) & (cells < (arena.width, arena.height))).all(axis=2)
        cells, at = cells[is_inside].astype(int), at[np.nonzero(is_inside)[0]]
        shifts = arena.shifts[cells[:, 1], cells[:, 0]] if arena.shifts.size else 0 * at
        is_near = np.hypot(*(cells + shifts - at).T) < reach
        holds_one = (np.abs(cells - at) <= 0.5).all(axis=1) & ~shifts.any(axis=1)
        for x, y in np.unique(cells[is_near | holds_one], axis=0).tolist():
            if floor[y, x]:
                self._block((x, y), seconds + self._seen_seconds)

    def refuse(self, seconds: float, cell: Cell) -> None:
        """The robot has stopped for an obstacle on its way to this cell."""
        self._block(cell, seconds + self._memory)

    def cells(self, seconds: float) -> frozenset[Cell]:
        """What would last longer than the memory is from before the clock was set back."""
        longest = seconds + self._memory
        self._until = {cell: end for cell, end in self._until.items() if seconds < end <= longest}
        return frozenset(self._until)

    def forgive(self) -> None:
        self._until.clear()

    def carry_over(self, old: Arena, new: Arena) -> None:
        """To the cells of a new map."""
        cells = {new.cell_at(old.position(cell)): end for cell, end in self._until.items()}
        self._until = {cell: end for cell, end in cells.items() if cell is not None}

    def _block(self, cell: Cell, until: float) -> None:
        self._until[cell] = max(until, self._until.get(cell, until))
