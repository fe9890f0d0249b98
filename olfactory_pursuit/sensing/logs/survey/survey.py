"""A survey as arrays, whichever kind of file it came from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .projection import Floats, Projection


class Sensor(NamedTuple):
    name: str
    heading: str = ""
    unit: str = ""
    """Of `Survey.value`, which may not be the heading's."""
    polarity: str = "rising"


@dataclass(frozen=True)
class Survey:
    """One entry for each reading, in the order of time. Only the wind may be NaN."""

    seconds: Floats
    """From the first row."""
    x: Floats
    y: Floats
    value: Floats
    wind_u: Floats
    """The way that the air moves, along x, in m/s."""
    wind_v: Floats
    sensor: NDArray[np.intp]
    """An index into `sensors`."""
    sensors: tuple[Sensor, ...]
    missing: int = 0
    """The readings that were left out for want of a number, a time or a place."""
    notes: tuple[str, ...] = ()
    """What was assumed or left out, for the user to read."""
    projection: Projection | None = None
    """Of a log in latitude and longitude."""
