"""Square cells along the arena's axes, for what is finer or coarser than the arena's own."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# A point on the line between two cells belongs to the upper one, whatever the rounding.
_NUDGE = 1e-6


class Grid(NamedTuple):
    corner: tuple[float, float]
    """The outer corner of cell [0, 0], in metres. y rises with the row."""
    cell: float
    width: int
    height: int

    @property
    def far_corner(self) -> tuple[float, float]:
        return self.corner[0] + self.width * self.cell, self.corner[1] + self.height * self.cell

    def centres(self) -> NDArray[np.float64]:
        """[y, x] → the (x, y) of that cell's centre."""
        return np.asarray((np.indices((self.width, self.height)).T + 0.5) * self.cell + self.corner)

    def index(self, points: NDArray[np.float64]) -> tuple[Any, Any]:  # type: ignore[override]
        """The rows and columns of the cells that hold these (x, y), or are nearest to them."""
        cells = (points - self.corner) / self.cell + _NUDGE
        inside = np.minimum(np.maximum(cells, 0), (self.width - 1, self.height - 1)).astype(np.intp)
        return inside[..., 1], inside[..., 0]
