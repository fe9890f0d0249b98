"""Sensors that stand still. They may hang above the source or beside its plume for ever.

So no place is ruled out for being near one that smells little, and a silence counts only as far as
some other sensor shows what there is to smell.
"""

import math

import numpy as np

from ...model.airflow.factors import Floats
from ...model.airflow.mesh import Mesh
from .whiffs import Sniff

# In m²: all the floor this near to the sensor is alike to it.
BLIND_AREA = 3.0
# What a sensor far from the target smells, against one beside it.
FAR_SHARE = 0.15
# In samples.
MEMORY = 200


def flattened(footprint: Floats, mesh: Mesh) -> Floats:
    """With its peak cut off."""
    rank = min(round(BLIND_AREA / mesh.spacing**2), mesh.size // 4) + 1
    return np.asarray(np.minimum(footprint, np.partition(footprint, -rank)[-rank]))


class Watch:
    """For a target that moves. A sensor beside it would smell as much as the busiest has."""

    def __init__(self) -> None:
        self._sensors: dict[str, tuple[float, int]] = {}

    def log_likelihood(self, sniff: Sniff, footprint: Floats, mesh: Mesh) -> Floats:
        """At [node], by Poisson's law, with the logarithm of the strength for the count."""
        count = math.log1p(sniff.strength)
        mean, samples = self._sensors.get(sniff.sensor, (0.0, 0))
        samples = min(samples + 1, MEMORY)
        self._sensors[sniff.sensor] = mean + (count - mean) / samples, samples
        footprint = flattened(footprint, mesh)
        shares = FAR_SHARE + (1 - FAR_SHARE) * np.sqrt(footprint / footprint.max())
        return np.asarray(count * np.log(shares) - max(self._sensors.values())[0] * shares)
