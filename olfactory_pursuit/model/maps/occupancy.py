"""A map at its own resolution, as nav_msgs/OccupancyGrid holds it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError

MAX_PIXELS = 25_000_000
FREE, OCCUPIED, UNKNOWN = 0, 100, -1


def check_size(width: int, height: int) -> None:
    if not 0 < width * height <= MAX_PIXELS:
        raise InputError(
            f"it has {width} × {height} pixels and must have 1 to {MAX_PIXELS}; "
            "crop it, or save it at a coarser resolution"
        )


@dataclass(frozen=True, eq=False)
class OccupancyMap:
    values: NDArray[np.int8]
    """At [row, column], with row 0 at the bottom: 0 to 100, or UNKNOWN."""
    resolution: float
    origin: tuple[float, float, float]
    """The x, y and yaw of the outer corner of pixel (0, 0)."""
    notes: tuple[str, ...] = ()
    """Where its file was not taken at its word."""

    def __post_init__(self) -> None:
        if not 1e-4 <= self.resolution <= 1e4:
            raise InputError("its resolution must be from 0.0001 to 10000 m; correct it")
        if not all(abs(value) <= 1e7 for value in self.origin):
            raise InputError("its origin must be three numbers within ±1e7; correct it")

    def floor(self, unknown_is_free: bool) -> NDArray[np.bool_]:
        """A value between free and occupied goes with the nearer of the two."""
        return np.where(self.values == UNKNOWN, unknown_is_free, self.values < OCCUPIED // 2)

    def to_frame(self, column: Any, row: Any) -> tuple[Any, Any]:
        x, y, yaw = self.origin
        cos, sin = math.cos(yaw) * self.resolution, math.sin(yaw) * self.resolution
        return x + cos * column - sin * row, y + sin * column + cos * row

    def to_pixels(self, x: Any, y: Any) -> tuple[Any, Any]:
        dx, dy, yaw = x - self.origin[0], y - self.origin[1], self.origin[2]
        cos, sin = math.cos(yaw) / self.resolution, math.sin(yaw) / self.resolution
        return cos * dx + sin * dy, cos * dy - sin * dx
