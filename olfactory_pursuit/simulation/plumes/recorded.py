"""A plume that is played from a file."""

import math

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, shown
from ...model.arena import Point
from ...model.recording import read_plume
from ...settings import Settings
from ...streams import ODOR, seeded
from ..site import Points, Site

# Clean air is taken to be what so many percent of the readings do not exceed, in a few frames.
CLEAN_PERCENTILE, CLEAN_FRAMES = 10, 20


class RecordedPlume:
    """Each frame lasts a period and each value holds for its whole cell. The frames loop."""

    def __init__(self, settings: Settings, site: Site) -> None:
        file = settings.odor.file
        if not file:
            raise InputError("odor.plume is recorded, so set odor.file too, e.g. to plume.npz")
        recording = self._recording = read_plume(file)
        assert recording.concentration is not None and recording.source is not None
        self._frames, self._sources = recording.concentration, recording.source
        site.check_covered_by(recording.grid, file)
        _check_reachable(self._sources, site, settings)
        rows, columns = recording.grid.index(site.places)
        readings = self._frames[:: len(self._frames) // CLEAN_FRAMES + 1, rows, columns]
        self.background = float(np.percentile(readings, CLEAN_PERCENTILE))
        self.digest: str | None = recording.digest
        self._first = self._frame = 0

    def start(self, seed: int, episode: int) -> None:
        self._first = self._frame = int(seeded(ODOR, seed, episode).uniform() * len(self._frames))

    def advance_to(self, seconds: float) -> None:
        passed = math.floor(seconds / self._recording.period + 1e-6)
        self._frame = (self._first + passed) % len(self._frames)

    @property
    def source(self) -> Point:
        x, y = self._sources[self._frame % len(self._sources)].tolist()
        return x, y

    def concentration(self, points: Points) -> NDArray[np.float64]:
        return np.asarray(self._frames[self._frame][self._recording.grid.index(points)], np.float64)

    def wind(self, points: Points) -> NDArray[np.float64] | None:
        if (wind := self._recording.wind) is None:
            return None
        frame = wind[self._frame % len(wind)]
        return np.asarray(frame[self._recording.grid.index(points)], np.float64)


def _check_reachable(sources: Points, site: Site, settings: Settings) -> None:
    """A source that moves need be within reach only now and then."""
    if any(site.can_be_caught((x, y)) for x, y in sources.tolist()):
        return
    (x, y), radius = sources[0].tolist(), settings.target.capture_radius
    gap = site.distances((x, y)).min()
    cause = (
        f"the robot gets no nearer than {gap:.3g} m, and target.capture_radius is {radius:g} m"
        if gap > radius
        else "a wall is between it and every place near it that the robot can get to"
    )
    raise InputError(
        f"recording {shown(settings.odor.file)}: its source at ({x:g}, {y:g}) cannot be reached: "
        f"{cause}; check that the file belongs to this arena, raise target.capture_radius, or "
        "lower arena.cell or drive.radius"
    )
