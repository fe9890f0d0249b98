"""One step of a pursuit, as the topics tell it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..model.arena import Point
from .air import AirLines


@dataclass(frozen=True, eq=False)
class Frame:
    """Lengths are in metres. Trails are segments, at [segment, end, axis]."""

    position: NDArray[np.int8]
    velocity: NDArray[np.int8]
    corner: Point
    cell: float
    walls: bool
    estimate: Point
    robot: Point
    capture_radius: float
    trail: NDArray[np.float64]
    detections: NDArray[np.float64]
    target: Point
    target_trail: NDArray[np.float64]
    plume_radius: float
    tracers: NDArray[np.float64]
    caption: str
    blocked: NDArray[np.bool_] | None = None
    air: AirLines = field(default_factory=AirLines)

    @property
    def has_air(self) -> bool:
        return bool(self.air.wind.size or self.air.plume.size)
