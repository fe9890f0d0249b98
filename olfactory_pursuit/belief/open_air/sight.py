"""How each cell lies to a sensor, and what plume would reach the sensor from there."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import Arena
from .plumes import ANGLES, WIDEST, Shapes, table_starts
from .winds import WindHistory

# Cells at about the same distance from the sensor share a wind and a plume.
RINGS = 96
REMEMBERED_CELLS = 1_000_000


class Plumes(NamedTuple):
    wind: NDArray[np.complex128]
    """[ring]"""
    back: NDArray[np.complex128]
    """Turns that wind to the x axis."""
    scales: NDArray[np.float32]
    """The tables' angles in a radian, at [ring, shape]."""
    starts: NDArray[np.int32]
    """The weakest rate's place in the tables, at [ring, shape]."""


class Sight:
    """Places are complex numbers, x + iy, and cells are counted row by row."""

    def __init__(self, arena: Arena, shapes: Shapes, target_speed: float) -> None:
        self._arena, self._shapes, self._target_speed = arena, shapes, target_speed
        rows, columns = np.indices((arena.height, arena.width)).reshape(2, -1)
        self.centres = (columns + 1j * rows) * arena.cell
        """From the centre of cell (0, 0), so that they hold wherever the arena is put."""
        self.diagonal = abs(arena.width + 1j * arena.height) * arena.cell
        # Rings are narrow near the sensor, and reach well beyond the arena.
        self._nearest = arena.cell / 2
        self._distances = np.geomspace(self._nearest, 3 * self.diagonal, RINGS)
        self._ring_width = np.log(self._distances[1] / self._distances[0])
        self.towards = functools.lru_cache(REMEMBERED_CELLS // len(rows) + 1)(self._towards)

    def plumes(self, winds: WindHistory) -> Plumes:
        wind, swing = winds.over(self._distances)
        # Gas that was left a moment ago lies to one side of a source that moves.
        swing = swing + self._target_speed**2 / 2
        speed, reference = np.hypot(wind.real, wind.imag), self.diagonal / 4
        angles, octaves = self._shapes.profile(self._distances, speed, swing, reference)
        scales = (ANGLES / WIDEST / angles).astype(np.float32)
        starts = table_starts(self._shapes.kind, octaves)
        return Plumes(wind, np.exp(-1j * np.angle(wind)), scales, starts)

    def _towards(self, sensor: complex) -> tuple[NDArray[np.int64], NDArray[np.complex128]]:
        """Each cell's ring, and the unit vector from it to the sensor."""
        offset = sensor - self.centres
        if self._arena.periodic:
            dx, dy = self._arena.shortest(offset.real, offset.imag, self._arena.cell)
            offset = dx + 1j * dy
        distance = np.maximum(abs(offset), 1e-9)
        rings = np.log(distance / self._nearest) / self._ring_width + 0.5
        return rings.clip(0, RINGS - 1).astype(np.int64), offset / distance
