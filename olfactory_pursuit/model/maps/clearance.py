"""How far each point of a map is from the nearest wall, and so where the robot fits."""

import cmath
import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .lattice import Lattice, Mask
from .occupancy import OCCUPIED, OccupancyMap

# The gap that the robot would like between itself and a wall, in metres.
COMFORT = 0.15
# In cells: the room to spare round a point, where the robot may take a curve.
_ROOMY = 0.75
# Pixels are split until so many span the robot's radius, as long as the map stays this small.
_SQUARES_PER_RADIUS, _MOST_SQUARES, _FINEST_SPLIT = 6, 2_000_000, 8
_TILE, _BATCH = 1500, 500_000
_ROUNDING = 1e-6


class Clearance:
    """Lengths are in cells.

    The pixels are split into squares. The distance to the nearest square of wall is exact at their
    corners, and interpolated in between.
    """

    def __init__(
        self,
        grid: OccupancyMap,
        floor: Mask,
        lattice: Lattice,
        radius: float,
        keepout: OccupancyMap | None = None,
    ) -> None:
        rows, columns = (np.flatnonzero(floor.any(axis=axis)) for axis in (1, 0))
        floor = floor[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        wanted = round(_SQUARES_PER_RADIUS * grid.resolution / radius + 0.25)
        split = max(min(wanted, math.isqrt(_MOST_SQUARES // floor.size), _FINEST_SPLIT), 1)
        self.lattice, self.comfort = lattice, COMFORT / lattice.cell
        # A robot that is far smaller than a cell would take too many probes along each way.
        self.radius = max(radius / lattice.cell, 0.01) * (1 - _ROUNDING)
        self.spacing = grid.resolution / split / lattice.cell
        self._corner = lattice.from_frame(complex(*grid.to_frame(columns[0], rows[0])))
        self._along = cmath.rect(self.spacing, grid.origin[2])

        squares = floor.repeat(split, axis=0).repeat(split, axis=1)
        if keepout is not None:
            self._close(squares, keepout)
        squares = np.pad(squares, 1)
        corners = squares[1:, 1:] & squares[1:, :-1] & squares[:-1, 1:] & squares[:-1, :-1]
        farthest = (self.radius + max(self.comfort, _ROOMY)) / self.spacing + 1
        self.values = _distances(corners, farthest) * np.float32(self.spacing)

    def point(self, column: Any, row: Any) -> Any:
        """Where an entry of `values` lies."""
        return self._corner + (column + 1j * row) * self._along

    def index(self, points: Any) -> Any:
        """The inverse of `point`, as column + i row."""
        return (points - self._corner) / self._along

    def at(self, points: Any) -> Any:
        index = np.ravel(self.index(points))
        found = ndimage.map_coordinates(self.values, [index.imag, index.real], order=1)
        return found.reshape(np.shape(points))

    def is_roomy(self, points: Any) -> Mask:
        return np.asarray(self.at(points) >= (self.radius + _ROOMY) * (1 - _ROUNDING))

    def fits_along(self, starts: Any, ends: Any) -> Mask:
        """Whether the robot can drive straight from each start to its end."""
        return self._keeps(starts, ends, self.radius)

    def is_in_sight(self, starts: Any, ends: Any) -> Mask:
        return self._keeps(starts, ends, min(max(self.spacing / 2, 0.01), self.radius))

    def _keeps(self, starts: Any, ends: Any, gap: float) -> Mask:
        first, last, lengths = self.at(starts), self.at(ends), np.abs(ends - starts)
        is_clear = np.array(np.minimum(first, last) >= gap)
        # No wall can be near a way whose ends are both far from all walls.
        is_unsure = is_clear & (first + last - lengths < 2 * gap)
        if is_unsure.any():
            starts, ends = (each[is_unsure] for each in np.broadcast_arrays(starts, ends))
            probes = math.ceil(np.max(lengths) / max(min(self.spacing, gap), 0.01))
            shares, step = (np.arange(probes) + 0.5) / probes, _BATCH // probes
            lowest = [
                self.at(starts[i : i + step, None] + (ends - starts)[i : i + step, None] * shares)
                for i in range(0, len(starts), step)
            ]
            is_clear[is_unsure] = np.concatenate(lowest).min(axis=1) >= gap
        return is_clear

    def _close(self, squares: Mask, keepout: OccupancyMap) -> None:
        """As in Nav2, only a fully occupied pixel is lethal. Unknown ones and costs are not."""
        lethal, (height, width) = keepout.values >= OCCUPIED, squares.shape
        padded, step = np.pad(lethal, 1), max(_BATCH // width, 1)
        for low in range(0, height, step):
            rows = np.arange(low, min(low + step, height))[:, None]
            at = self.lattice.to_frame(self.point(np.arange(width) + 0.5, rows + 0.5))
            column, row = (
                (each + 1).clip(0, size - 1).astype(np.intp)
                for each, size in zip(
                    keepout.to_pixels(at.real, at.imag), padded.shape[::-1], strict=True
                )
            )
            squares[low : low + step] &= ~padded[row, column]
        # A thin line in a fine mask could pass between the squares' centres.
        row, column = np.nonzero(lethal & ~ndimage.binary_erosion(lethal))
        x, y = keepout.to_frame(column + 0.5, row + 0.5)
        at = self.index(self.lattice.from_frame(x + 1j * y))
        at = at[(at.real >= 0) & (at.real < width) & (at.imag >= 0) & (at.imag < height)]
        squares[at.imag.astype(np.intp), at.real.astype(np.intp)] = False


def _distances(is_floor: Mask, farthest: float) -> NDArray[np.float32]:
    """To the nearest False, up to `farthest`. Tiles bound the memory that a large map takes."""
    distances, margin = np.zeros(is_floor.shape, np.float32), math.ceil(farthest)
    side = max(_TILE, 4 * margin)
    for row, column in itertools.product(*(range(0, size, side) for size in is_floor.shape)):
        low, left = max(row - margin, 0), max(column - margin, 0)
        tile = is_floor[low : row + side + margin, left : column + side + margin]
        if tile.all():
            distances[row : row + side, column : column + side] = farthest
        elif tile.any():
            found = ndimage.distance_transform_edt(tile)[row - low :, column - left :][:side, :side]
            distances[row : row + side, column : column + side] = np.minimum(found, farthest)
    return distances
