"""What a map comes to."""

import hashlib
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .lattice import Mask
from .occupancy import OccupancyMap

if TYPE_CHECKING:
    from .coverage import Coverage


class FloorPlan(NamedTuple):
    """Its first six fields are those of `Arena`."""

    free: Mask
    start: tuple[int, int]
    origin: tuple[float, float]
    shifts: NDArray[np.float64]
    keepout: Mask
    roomy: Mask
    grid: OccupancyMap
    coverage: "Coverage"
    notes: tuple[str, ...]

    @property
    def digest(self) -> str:
        """Stored sweeps hold this, so it stays the same for the same cells."""
        cells = repr((self.free.shape, self.start)).encode() + self.free.tobytes()
        zones = self.keepout.tobytes() if self.keepout.any() else b""
        return hashlib.sha256(cells + zones).hexdigest()[:16]
