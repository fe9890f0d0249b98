"""The cells that the air fills. They are finer than the arena's, and go right up to the walls."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...errors import InputError
from ...model.grid import Grid
from ..site import Points, Site

MAX_CELLS = 400_000
# In metres. Cells grow from the first size so that there are no more than USUAL_CELLS. At the
# second they stop for as long as MAX_CELLS allows, since larger ones would close the doors.
FINE, COARSE, USUAL_CELLS, FEWEST_CELLS = 0.1, 0.25, 30_000, 2500


class Airspace(NamedTuple):
    grid: Grid
    is_open: NDArray[np.bool_]
    """At [y, x]. A border of wall goes all round."""
    clearance: NDArray[np.float64]
    """In cells, from each cell's centre to that of the nearest wall."""
    nearest: NDArray[np.int64]
    """[y, x] → the (x, y) of the nearest open cell."""

    @classmethod
    def of(cls, site: Site, cell: float | str) -> "Airspace":
        """A cell with any wall in it is closed, so that no wall is too thin to stop the air."""
        floor = _connected(site)
        rows, columns = np.nonzero(ndimage.binary_dilation(floor) & ~floor)
        walls = np.transpose(site.map.to_frame(columns - 0.5, rows - 0.5))
        grid = _grid(walls, site.map.origin[:2], cell)
        is_open = floor[site.pixels(grid.centres())]
        is_open[grid.index(walls)] = False
        is_open[[0, -1]] = is_open[:, [0, -1]] = False
        if not is_open.any():
            raise InputError(f"no cell of {grid.cell:g} m is free of walls; lower sim.flow.cell")
        nearest = ndimage.distance_transform_edt(~is_open, None, False, True)[::-1]
        nearest = np.ascontiguousarray(np.moveaxis(nearest, 0, -1), np.int64)
        return cls(grid, is_open, ndimage.distance_transform_edt(is_open), nearest)

    def in_cells(self, points: Points) -> NDArray[np.float64]:
        """With each cell's centre at whole numbers."""
        return np.asarray((points - self.grid.corner) / self.grid.cell - 0.5)


def _connected(site: Site) -> NDArray[np.bool_]:
    """The pixels of the floor that the robot is on. Air passes gaps that the robot cannot."""
    regions: Any = ndimage.label(site.floor)[0]
    return np.asarray(np.isin(regions, np.unique(regions[site.pixels(site.places)])) & site.floor)


def _grid(walls: Points, origin: tuple[float, ...], cell: float | str) -> Grid:
    """In line with the map's pixels, where it can be."""
    low, high = walls.min(axis=0), walls.max(axis=0)
    if isinstance(cell, str):
        area = float(np.prod(high - low))
        cell = min(max(FINE, math.sqrt(area / USUAL_CELLS)), COARSE, math.sqrt(area / FEWEST_CELLS))
        cell = max(cell, 1.2 * math.sqrt(area / MAX_CELLS))
    first, last = np.floor((low - origin) / cell) - 1, np.floor((high - origin) / cell) + 1
    width, height = map(int, last - first + 1)
    if width * height > MAX_CELLS:
        raise InputError(
            f"the airflow would have {width} × {height} cells and the limit is {MAX_CELLS}; "
            "raise sim.flow.cell"
        )
    x, y = (first * cell + origin).tolist()
    return Grid((x, y), cell, width, height)
