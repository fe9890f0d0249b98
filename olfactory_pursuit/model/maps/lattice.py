"""The cells that cover a map's floor, before any is called free.

In this folder a cell is its index y × width + x. A point is the complex number x + iy, in cells
from the lattice's corner.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...settings.validation import MAX_CELLS
from .occupancy import OccupancyMap

Mask = NDArray[np.bool_]
Points = NDArray[np.complex128]
Indices = NDArray[np.intp]

CENTRE = 0.5 + 0.5j


class Lattice(NamedTuple):
    """Its outermost cells hold no floor, so every cell that does has four neighbours."""

    corner: complex
    """In metres."""
    cell: float
    shape: tuple[int, int]

    @classmethod
    def over(
        cls, grid: OccupancyMap, floor: Mask, cell: float, anchor: tuple[float, float]
    ) -> "Lattice":
        """The cells' edges are a whole number of cells from the anchor."""
        rows = np.flatnonzero(floor.any(axis=1))
        first, end = floor.argmax(axis=1), floor.shape[1] - floor[:, ::-1].argmax(axis=1)
        outline = grid.to_frame(np.stack([first, end])[:, None, rows], np.stack([rows, rows + 1]))
        (left, right), (bottom, top) = (
            (math.floor((at.min() - low) / cell + 1e-6), math.ceil((at.max() - low) / cell - 1e-6))
            for at, low in zip(outline, anchor, strict=True)
        )
        width, height = max(right - left, 1), max(top - bottom, 1)
        if width * height > MAX_CELLS:
            raise InputError(
                f"its floor spans {width} × {height} cells and the limit is {MAX_CELLS}; "
                "raise arena.cell, or crop the map"
            )
        corner = complex(*anchor) + complex(left - 1, bottom - 1) * cell
        return cls(corner, cell, (height + 2, width + 2))

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def around(self, cell: Any) -> tuple[Any, Any, Any, Any]:
        return cell + 1, cell - 1, cell + self.shape[1], cell - self.shape[1]

    def centres(self, cells: Any) -> Any:
        y, x = divmod(cells, self.shape[1])
        return x + 1j * y + CENTRE

    def cells_at(self, points: Any) -> Any:
        """What lies beyond the lattice counts as its border."""
        (height, width), x, y = self.shape, np.real(points), np.imag(points)
        return y.clip(0, height - 1).astype(np.intp) * width + x.clip(0, width - 1).astype(np.intp)

    def to_frame(self, points: Any) -> Any:
        return self.corner + points * self.cell

    def from_frame(self, metres: Any) -> Any:
        return (metres - self.corner) / self.cell
