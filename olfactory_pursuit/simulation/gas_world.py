"""The ground truth of an episode whose plume gives concentrations, and follows no robot's model."""

import numpy as np
from numpy.typing import NDArray

from ..model.arena import Point
from ..settings import Settings
from ..settings.odor import GAS_PLUMES
from ..settings.parts import load_part
from ..streams import START, seeded
from .plumes import GasPlume
from .site import Points, Site

# In metres, from the source to the robot's start.
START_DISTANCE = 3.0
# Where the floor is too small for that, the robot starts in this farthest part of it.
FAR_SHARE = 0.1


class GasWorld:
    """Making one only checks the settings and the files. `compile` does the long work."""

    is_modelled = False

    def __init__(self, settings: Settings) -> None:
        self.site = Site(settings)
        self.plume: GasPlume = load_part(GAS_PLUMES[settings.odor.plume])(
            settings.actual(), self.site
        )
        self._scale, self._capture_radius = settings.sim.gas_scale, settings.target.capture_radius
        self.background = self._scale * self.plume.background
        self.robot_start = self.site.arena.origin

    def compile(self) -> None:
        """So that the first real step is not late."""
        self.start(0, 0)
        self.concentration(self.site.places[:1])
        self.plume.wind(self.site.places[:1])

    def start(self, seed: int, episode: int) -> None:
        self.site.robot[:] = np.nan
        self.plume.start(seed, episode)
        distances = self.site.distances(self.plume.source)
        is_far = distances > max(START_DISTANCE, self._capture_radius)
        if not is_far.any():
            is_far = distances >= np.quantile(distances, 1 - FAR_SHARE)
        places = self.site.places[is_far]
        x, y = places[int(seeded(START, seed, episode).uniform() * len(places))].tolist()
        self.robot_start = x, y

    def concentration(self, points: Points) -> NDArray[np.float64]:
        return self._scale * self.plume.concentration(points)

    def is_caught_from(self, robot: Point) -> bool:
        return self.site.is_caught(self.plume.source, robot)
