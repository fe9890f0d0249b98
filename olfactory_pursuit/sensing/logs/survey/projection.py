"""Between latitude and longitude, and metres east and north of a point."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# The ellipsoid of WGS 84, which GPS uses.
_EQUATOR_RADIUS = 6378137.0
_ECCENTRICITY_SQUARED = 6.69437999014e-3


@dataclass(frozen=True)
class Projection:
    """A flat map with the ellipsoid's scale at its origin. At 45°, 1 km away is 0.1 m off."""

    latitude: float
    longitude: float

    @classmethod
    def round_the_mean(cls, latitudes: Floats, longitudes: Floats) -> "Projection":
        # Measured from one of them, so that a site on the date line keeps together.
        longitude = longitudes[0] + _wrapped(longitudes - longitudes[0]).mean()
        return cls(float(latitudes.mean()), float(_wrapped(longitude)))

    def to_metres(self, latitude: ArrayLike, longitude: ArrayLike) -> tuple[Floats, Floats]:
        east, north = self._metres_per_degree()
        x = _wrapped(np.subtract(longitude, self.longitude)) * east
        return x, np.subtract(latitude, self.latitude) * north

    def to_degrees(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """The latitude and the longitude."""
        east, north = self._metres_per_degree()
        return self.latitude + np.divide(y, north), _wrapped(self.longitude + np.divide(x, east))

    def _metres_per_degree(self) -> tuple[float, float]:
        angle = math.radians(self.latitude)
        squeeze = 1 - _ECCENTRICITY_SQUARED * math.sin(angle) ** 2
        across = math.radians(_EQUATOR_RADIUS) / math.sqrt(squeeze)
        return across * math.cos(angle), across * (1 - _ECCENTRICITY_SQUARED) / squeeze


def _wrapped(degrees: ArrayLike) -> Floats:
    wrapped: Floats = (np.asarray(degrees, float) + 180) % 360 - 180
    return wrapped
