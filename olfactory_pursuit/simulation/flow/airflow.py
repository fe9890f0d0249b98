"""The wind that carries the filaments: from the vents, or from a file."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, shown
from ...model.arena import MOVES
from ...model.recording import MAX_VALUES, read_wind
from ...settings import Settings
from ..site import Site
from .airspace import Airspace
from .lattice_boltzmann import Floats
from .ventilation import CELLS_PER_FRAME, ventilate
from .vents import place_vents

# A building that would need more than this is too tight for its vents, and they blow less.
MOST_GAIN = 2.0
# In m/s. Where a file's wind blows into a wall faster than this, there is an outlet.
OUTLET_SPEED = 0.2


class Loop(NamedTuple):
    frames: Floats
    """[frame, y, x, 2], in m/s, on the airspace's cells."""
    period: float
    exits: NDArray[np.bool_]
    """Where gas leaves."""


class Ventilated:
    digest = None

    def __init__(self, settings: Settings, air: Airspace) -> None:
        self._air, self._speed = air, settings.sim.flow.speed
        self.vents = place_vents(air, settings.sim.flow)

    def loop(self) -> Loop:
        """The vents are fans, which the building holds back. So the whole flow is sped up."""
        frames, exits = ventilate(self._air, self.vents), np.zeros_like(self._air.is_open)
        blown = []
        for rows, columns, facing in self.vents.inlets:
            way = math.cos(facing), math.sin(facing)
            blown.append((frames[:, rows + round(way[1]), columns + round(way[0])] @ way).mean())
        speed = self._speed / max(float(np.mean(blown)), 1 / MOST_GAIN)
        for outlet in self.vents.outlets:
            exits[outlet.rows, outlet.columns] = True
        frames *= speed
        return Loop(frames, CELLS_PER_FRAME * self._air.grid.cell / speed, exits)


class Given:
    def __init__(self, file: str, site: Site, air: Airspace) -> None:
        recording = read_wind(file)
        assert recording.wind is not None
        site.check_covered_by(recording.grid, file)
        if (size := 2 * len(recording.wind) * air.is_open.size) > MAX_VALUES:
            raise InputError(
                f"the wind of {shown(file)} would take {size} values and the limit is "
                f"{MAX_VALUES}; keep fewer frames, or raise sim.flow.cell"
            )
        self._wind, self._cells = recording.wind, recording.grid.index(air.grid.centres())
        self._is_open, self._period, self.digest = air.is_open, recording.period, recording.digest

    def loop(self) -> Loop:
        (rows, columns), is_open = self._cells, self._is_open
        frames = np.ascontiguousarray(self._wind[:, rows, columns] * is_open[..., None])
        mean, exits = frames.mean(axis=0), np.zeros_like(is_open)
        for dx, dy in MOVES:
            exits |= ~np.roll(is_open, (-dy, -dx), (0, 1)) & (mean @ (dx, dy) > OUTLET_SPEED)
        return Loop(frames, self._period, exits)


def make_airflow(settings: Settings, site: Site, air: Airspace) -> Ventilated | Given:
    """This only checks. Its `loop` is the long work."""
    file = settings.odor.file
    return Given(file, site, air) if file else Ventilated(settings, air)
