"""What the robot knows of the air, brought up to date only when it is asked for."""

import numpy as np

from ...model import Arena
from ...model.airflow.factors import Floats
from ...model.airflow.given import given_wind
from ...model.airflow.mesh import Mesh
from ...model.airflow.transport import Transport
from ...model.airflow.wind import Wind, WindEstimate
from ...settings import Settings

# In metres. Odor that the target left this far behind says little of where it is now.
TRAIL = 1.5
WANDER = 0.25
# The wind is fitted anew for each of the first √NEWS readings in a cell, and then ever less often.
NEWS = 4.0


class Air:
    def __init__(self, settings: Settings, arena: Arena) -> None:
        self.mesh, self._has_walls = Mesh.of(arena), arena.has_map
        # Seen from a target that moves, its odor wanders off even in still air.
        speed = settings.target.speed
        run = min(speed * settings.target.persistence, TRAIL)
        self._transport = Transport(self.mesh, WANDER * speed * run, speed / TRAIL)
        self._given = given_wind(settings, arena, self.mesh)
        self._listens = not settings.air.file
        self.version = 0
        """It changes whenever the wind does."""
        self.forget()

    def forget(self) -> None:
        self.estimate = WindEstimate(self.mesh, self._has_walls)
        self._news = 0.0
        self._adopt(self._given or self.estimate.fit())

    def feel(self, node: int, reading: tuple[float, float] | None) -> None:
        if reading is not None and self._listens and self.estimate.add(node, reading):
            # One more reading of a well-known place is hardly worth a new fit.
            self._news += min(NEWS / self.estimate.counts[node] ** 2, 1)

    def wind(self) -> Wind:
        if self._news >= 1:
            self._adopt(self.estimate.fit(int(self._news)))
            self._news = 0.0
        return self._wind

    def footprint(self, shares: dict[int, float]) -> Floats:
        """Of a sensor that spends these shares of its time at these nodes."""
        self.wind()
        sensor = np.zeros(self.mesh.size)
        for node, share in shares.items():
            sensor[node] = share
        return self._transport.footprint(sensor)

    @property
    def turnover(self) -> Floats:
        """[node] → the air that leaves it, in m²/s."""
        return self._transport.turnover

    def plume(self, sources: Floats) -> Floats:
        self.wind()
        return self._transport.plume(sources)

    def _adopt(self, wind: Wind) -> None:
        self._wind, self.version = wind, self.version + 1
        self._transport.blow(wind)
