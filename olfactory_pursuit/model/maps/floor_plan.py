"""Resamples a map to the arena's cells, and keeps those that the robot can reach."""

import functools
import hashlib
import itertools
import math
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import cKDTree

from ...errors import InputError, shown
from ...files import bundled
from ...settings import Settings
from ...settings.arena import MAP_TOPIC
from ...settings.validation import MAX_CELLS
from .nav2_file import read_map
from .occupancy import OCCUPIED, UNKNOWN, OccupancyMap

# The corners of a square, drawn in a little so that one that only touches another is not in it.
_CORNERS = list(itertools.product((1e-3, 1 - 1e-3), repeat=2))
_received: list[OccupancyMap] = []

Mask = NDArray[np.bool_]


class FloorPlan(NamedTuple):
    free: Mask
    """At [y, x]. A border of blocked cells goes all round."""
    start: tuple[int, int]
    origin: tuple[float, float]
    """The centre of the start's cell, in metres."""

    @property
    def shifts(self) -> NDArray[np.float64]:
        return np.zeros((*self.free.shape, 2))

    @property
    def keepout(self) -> Mask:
        return np.zeros_like(self.free)

    @property
    def digest(self) -> str:
        cells = repr((self.free.shape, self.start)).encode() + self.free.tobytes()
        return hashlib.sha256(cells).hexdigest()[:16]


def receive(grid: OccupancyMap) -> None:
    """From now on, this is what `arena.map: topic` means in this process."""
    _received[:] = [grid]


def floor_plan(settings: Settings) -> FloorPlan:
    arena = settings.arena
    try:
        shape = arena.cell, settings.drive.radius, arena.unknown == "free", arena.place
        return _plan(_source(arena.map), *shape)
    except InputError as error:
        raise InputError(f"map {shown(arena.map)}: {error}") from None


def _source(name: str) -> OccupancyMap:
    if name == MAP_TOPIC:
        if not _received:
            raise InputError(
                "only a robot's nodes have that topic; set arena.map to the map's file"
            )
        return _received[0]
    maps = {path.stem: path for path in bundled("sim", "maps").glob("*.yaml")}
    path = maps.get(name, Path(name))
    return _read(path, os.path.getmtime(path) if os.path.exists(path) else 0)


@functools.lru_cache(maxsize=2)
def _read(path: Path, _changed_at: float) -> OccupancyMap:
    return read_map(path)


@functools.lru_cache(maxsize=4)
def _plan(
    grid: OccupancyMap,
    cell: float,
    radius: float,
    unknown_is_free: bool,
    place: tuple[float, float] | None,
) -> FloorPlan:
    # A value between free and occupied goes with the nearer of the two.
    floor = np.where(grid.values == UNKNOWN, unknown_is_free, grid.values < OCCUPIED // 2)
    if not floor.any():
        raise InputError("it has no free pixel; check its negate and free_thresh")
    corner, shape = _extent(grid, floor, cell)
    free = _free_cells(grid, np.pad(floor, 1), corner, shape, cell, radius)
    if not free.any():
        raise InputError(
            f"it has no free cell of {cell:g} m that is {radius:g} m from every wall; "
            "lower arena.cell or drive.radius, or check its resolution"
        )

    regions = ndimage.label(free)[0]
    if place is None:
        rows, columns = np.nonzero(regions == np.bincount(regions[free]).argmax())
        middle = np.hypot(rows - rows.mean(), columns - columns.mean()).argmin()
        x, y = int(columns[middle]), int(rows[middle])
    else:
        x, y = (math.floor((at - low) / cell) for at, low in zip(place, corner, strict=True))
        if not (0 <= x < shape[1] and 0 <= y < shape[0] and free[y, x]):
            raise InputError(
                f"the start ({place[0]:g}, {place[1]:g}) is in a wall, too near to one, or off the "
                "map; change arena.x and arena.y, or leave them out"
            )
    reached = regions == regions[y, x]
    if reached.sum() < 2:
        raise InputError("the robot has just one free cell; lower arena.cell, or start elsewhere")
    rows, columns = ndimage.find_objects(reached.astype(np.int8))[0]
    return FloorPlan(
        np.pad(reached[rows, columns], 1),
        (x - columns.start + 1, y - rows.start + 1),
        (corner[0] + (x + 0.5) * cell, corner[1] + (y + 0.5) * cell),
    )


def _extent(
    grid: OccupancyMap, floor: Mask, cell: float
) -> tuple[tuple[float, float], tuple[int, int]]:
    """The corner and the shape of cells that cover the floor, in line with the map's origin."""
    rows, columns = (np.flatnonzero(floor.any(axis=axis))[[0, -1]] + (0, 1) for axis in (1, 0))
    x, y = grid.to_frame(columns[None], rows[:, None])
    (left, right), (bottom, top) = (
        (math.floor((at.min() - low) / cell + 1e-6), math.ceil((at.max() - low) / cell - 1e-6))
        for at, low in zip((x, y), grid.origin, strict=False)
    )
    width, height = max(right - left, 1), max(top - bottom, 1)
    if width * height > MAX_CELLS:
        raise InputError(
            f"its floor spans {width} × {height} cells and the limit is {MAX_CELLS}; "
            "raise arena.cell, or crop the map"
        )
    return (grid.origin[0] + left * cell, grid.origin[1] + bottom * cell), (height, width)


def _free_cells(
    grid: OccupancyMap,
    floor: Mask,
    corner: tuple[float, float],
    shape: tuple[int, int],
    cell: float,
    radius: float,
) -> Mask:
    """A free cell holds no part of a wall, so none vanishes, and has room for the robot.

    `floor` has a border of wall, which stands for all that is off the map.
    """
    rows, columns = np.indices(shape)
    free = np.ones(shape, np.bool_)
    for right, up in _CORNERS:
        at = grid.to_pixels(corner[0] + (columns + right) * cell, corner[1] + (rows + up) * cell)
        column, row = (
            np.clip(np.floor(each) + 1, 0, size - 1).astype(np.intp)
            for each, size in zip(at, floor.shape[::-1], strict=True)
        )
        free &= floor[row, column]

    wall_rows, wall_columns = (
        each - 1 for each in np.nonzero(ndimage.binary_dilation(floor) & ~floor)
    )
    for right, up in _CORNERS:
        at = grid.to_frame(wall_columns + right, wall_rows + up)
        x, y = (np.floor((each - low) / cell) for each, low in zip(at, corner, strict=True))
        inside = (x >= 0) & (x < shape[1]) & (y >= 0) & (y < shape[0])
        free[y[inside].astype(np.intp), x[inside].astype(np.intp)] = False

    walls = cKDTree(np.transpose(grid.to_frame(wall_columns + 0.5, wall_rows + 0.5)))
    centres = (np.transpose([columns[free], rows[free]]) + 0.5) * cell + corner
    needed = radius + grid.resolution / 2 - 1e-9
    free[free.copy()] = walls.query(centres, distance_upper_bound=needed + 1e-9)[0] >= needed
    return free
