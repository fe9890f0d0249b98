"""The place of a search as it really is: the walls at the map's resolution, not the arena's."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, shown
from ..model import Arena
from ..model.arena import Point
from ..model.grid import Grid
from ..model.maps import OccupancyMap, floor_pixels
from ..settings import Settings

Points = NDArray[np.float64]
"""(x, y) along the last axis, in metres."""

# In metres. It keeps a source that is exactly at the capture radius within it.
_ROUNDING = 1e-6


class Site:
    def __init__(self, settings: Settings) -> None:
        arena = self.arena = Arena.from_settings(settings)
        self.robot = np.full(2, np.nan)
        """Where a source that flees sees the robot, in cells."""
        self._reach = settings.target.capture_radius + _ROUNDING
        cells = np.argwhere(arena.floor & ~arena.keepout if arena.keepout.size else arena.floor)
        self.places: Points = np.array([arena.place_in((x, y)) for y, x in cells.tolist()])
        """Where the robot can stand: a point for each of its cells."""
        if arena.has_map:
            self.map, floor = floor_pixels(settings)
        else:
            floor = arena.floor
            self.map = OccupancyMap(np.zeros(floor.shape, np.int8), arena.cell, (*arena.corner, 0))
        self.floor: NDArray[np.bool_] = np.pad(floor, 1)
        """The map's pixels, with a border of wall that stands for all that is off the map."""

    def pixels(self, points: Points) -> tuple[Any, Any]:
        """Their rows and columns in `floor`."""
        columns, rows = self.map.to_pixels(points[..., 0], points[..., 1])
        return Grid((-1, -1), 1, *self.floor.shape[::-1]).index(np.stack([columns, rows], -1))

    def is_floor(self, points: Points) -> NDArray[np.bool_]:
        return np.asarray(self.floor[self.pixels(points)])

    def is_caught(self, source: Point, robot: Point) -> bool:
        """Within the capture radius, with no wall between. Furniture under the source is none."""
        distance = math.dist(source, robot)
        if distance > self._reach:
            return False
        line = np.linspace(source, robot, math.ceil(4 * distance / self.map.resolution) + 1)
        is_floor = self.is_floor(line)
        return bool(is_floor[is_floor.argmax() :].all())

    def distances(self, point: Point) -> NDArray[np.float64]:
        """From each of the robot's places."""
        return np.asarray(np.hypot(*(self.places - point).T))

    def can_be_caught(self, source: Point) -> bool:
        near = self.places[self.distances(source) <= self._reach].tolist()
        return any(self.is_caught(source, (x, y)) for x, y in near)

    def check_covered_by(self, grid: Grid, file: str) -> None:
        """The two grids need not be in line, so half a cell of either may stick out."""
        slack = max(grid.cell, self.arena.cell) / 2
        low, high = self.places.min(axis=0), self.places.max(axis=0)
        if (low + slack < grid.corner).any() or (high - slack > grid.far_corner).any():
            keys = "arena.map" if self.arena.has_map else "arena.map, or width, height, x and y"
            raise InputError(
                f"recording {shown(file)} does not fit the arena: it covers "
                f"{_span(grid.corner, grid.far_corner)}, and the robot goes to {_span(low, high)}; "
                f"set {keys} to the place where it was made, or correct its origin and cell"
            )


def _span(low: Point | Points, high: Point | Points) -> str:
    return f"x = {low[0]:g} to {high[0]:g} m and y = {low[1]:g} to {high[1]:g} m"
