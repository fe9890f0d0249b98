"""The mean plume in a wind field: odor rides on the wind, is mixed by eddies, and decays.

    ∇·(u c) − ∇·(κ ∇c) + c / τ = source

The transposed equations give a sensor's footprint: what it would read of a source at each node.
So one solve answers for every place where the source may be.
"""

import numpy as np

from .factors import Factors, Floats
from .mesh import Mesh
from .wind import Wind

# κ is the sum of this, in m²/s, and of two lengths in metres: one times the wind's speed, and one
# times the speed of the wind that is unknown, which may carry the odor any way.
STILL_DIFFUSIVITY = 0.012
EDDY_LENGTH = 0.015
DOUBT_LENGTH = 0.05
LIFETIME = 30.0
DOUBT_LOSS = 0.02


class Transport:
    def __init__(self, mesh: Mesh, diffusivity: float = 0.0, loss: float = 0.0) -> None:
        """The `diffusivity` in m²/s and the `loss` in 1/s come on top of the air's own."""
        self._mesh, self._factors = mesh, Factors(mesh)
        self._diffusivity, self._loss = STILL_DIFFUSIVITY + diffusivity, 1 / LIFETIME + loss
        self._ends = np.stack([mesh.tails, mesh.heads]).astype(np.intp)
        self._along = self._ends + mesh.axes.astype(np.intp) * mesh.size
        self._areas = mesh.cells / mesh.cells.max() * mesh.spacing**2
        self.turnover = np.zeros(mesh.size)

    def exchanges(self, wind: Wind) -> tuple[Floats, Floats]:
        """In m²/s: all that leaves each node, and what goes up [0] and down [1] each link."""
        mesh, (u, v) = self._mesh, wind.velocity
        mixing = EDDY_LENGTH * np.sqrt(u * u + v * v) + DOUBT_LENGTH * wind.usual_speed * wind.doubt
        mixing = (mixing[self._ends].sum(axis=0) / 2 + self._diffusivity) * mesh.widths
        flow = wind.velocity.ravel()[self._along].sum(axis=0) * (mesh.widths * mesh.spacing / 2)
        # Central differences where mixing rules, and upwind ones where the wind does.
        rates = np.maximum(mixing, abs(flow) / 2) + np.outer((0.5, -0.5), flow)
        leaving = np.bincount(self._ends.ravel(), rates.ravel(), mesh.size)
        arriving = np.bincount(self._ends[::-1].ravel(), rates.ravel(), mesh.size)
        # Where the two differ there is a vent, which brings clean air or takes odor away.
        return np.maximum(leaving, arriving) + (
            self._loss + DOUBT_LOSS * wind.doubt
        ) * self._areas, rates

    def blow(self, wind: Wind) -> None:
        """From now on, solve in this wind."""
        self.turnover, rates = self.exchanges(wind)
        self._factors.factorise(self.turnover, -rates)

    def footprint(self, sensor: Floats) -> Floats:
        """In s/m²: what a sensor with these weights reads of a unit source at each node."""
        return self._factors.solve(sensor)

    def plume(self, sources: Floats) -> Floats:
        """The concentration at each node, for these rates at each node."""
        return self._factors.solve(sources, transposed=True)
