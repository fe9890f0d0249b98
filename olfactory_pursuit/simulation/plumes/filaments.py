"""Gas as filaments that ride on a building's airflow, after Farrell et al. (2002)."""

import math

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...model.arena import Point
from ...settings import Settings
from ...streams import ODOR, Random
from ..flow.airflow import make_airflow
from ..flow.airspace import Airspace
from ..flow.cloud import COLUMNS, Air, Laws, concentrations, drift, winds
from ..site import Points, Site
from ..targets.source import Source

# The filaments' own time step, in seconds. It does not depend on the robot's.
HOP_SECONDS = 0.2
# How long a filament stays in one small eddy, and how far above or below the sensor it is lost.
EDDY_SECONDS, LAYER_METRES = 3.0, 1.5


class FilamentPlume:
    """Each episode has a source of its own, and begins at a random time of the flow's loop."""

    background = 0.0

    def __init__(self, settings: Settings, site: Site) -> None:
        if site.arena.periodic:
            raise InputError("filaments need walls; set arena.map, or set arena.boundary to walls")
        self.airspace = Airspace.of(site, settings.sim.flow.cell)
        self.airflow = make_airflow(settings, site, self.airspace)
        self.digest: str | None = self.airflow.digest
        self._source, self._random = Source(settings, site), Random.build()
        filaments, cell = settings.sim.filaments, self.airspace.grid.cell
        self._head_start = math.ceil(filaments.lifetime / HOP_SECONDS)
        self._laws = Laws(
            filaments.rate * HOP_SECONDS,
            filaments.ppm,
            (filaments.size / cell) ** 2,
            filaments.growth * HOP_SECONDS / cell**2,
            filaments.turbulence * HOP_SECONDS / cell,
            math.exp(-HOP_SECONDS / EDDY_SECONDS),
            float(self._head_start),
            LAYER_METRES / cell,
        )
        most = filaments.rate * filaments.lifetime
        self._cloud = np.zeros((round(most + 12 * math.sqrt(most) + 50), COLUMNS))
        self._air: Air | None = None
        self._count = self._hops = 0
        self._first_frame = 0.0
        self.source: Point = site.arena.origin

    @property
    def air(self) -> Air:
        if self._air is None:
            space, flow = self.airspace, self.airflow.loop()
            rates = HOP_SECONDS / space.grid.cell, HOP_SECONDS / flow.period
            self._air = Air(flow.frames, space.clearance, space.nearest, flow.exits, *rates)
        return self._air

    def start(self, seed: int, episode: int) -> None:
        self._source.start(seed, episode)
        self._random.seed(ODOR, seed, episode)
        self._first_frame = self._random.uniform() * len(self.air.frames)
        self._count = self._hops = 0
        self.advance_to(0.0)

    def advance_to(self, seconds: float) -> None:
        hops = self._head_start + math.floor(seconds / HOP_SECONDS + 1e-6)
        if hops > self._hops:
            path = [self._source.at((hop + 1) * HOP_SECONDS) for hop in range(self._hops, hops)]
            cloud, spouts = self._cloud, self.airspace.in_cells(np.array(path))
            self._count = drift(
                cloud, self._count, self.air, self._laws, self._random, spouts, self._frame
            )
            self._hops = hops
        self.source = self._source.at(self._head_start * HOP_SECONDS + seconds)

    @property
    def _frame(self) -> float:
        return self._first_frame + self._hops * self.air.frames_per_hop

    def concentration(self, points: Points) -> NDArray[np.float64]:
        cloud, ppm = self._cloud[: self._count], np.empty(len(points))
        concentrations(cloud, self.air, self._laws, self.airspace.in_cells(points), ppm)
        return ppm

    def wind(self, points: Points) -> NDArray[np.float64]:
        velocities = np.empty((len(points), 2))
        winds(self.air, self._frame, self.airspace.in_cells(points), velocities)
        return velocities
