"""A target of any kind, in metres and seconds, for the plumes that give concentrations."""

import numpy as np

from ...model import PursuitModel
from ...model.arena import Point
from ...settings import Settings
from ...streams import TARGET
from ..geometry import Leg, folded
from ..site import Site
from . import make_target

# It may be that no source can be caught, as with a capture radius of 0.
MOST_DRAWS = 100


class Source:
    """It starts anywhere on the robot's floor, and moves as the target.* settings say."""

    def __init__(self, settings: Settings, site: Site) -> None:
        self._target = make_target(PursuitModel.from_settings(settings), settings, site.robot)
        self._site, self._period = site, settings.step_period
        self._rests = settings.target.speed == 0
        self._leg, self._leg_start, self._step_left = Leg(0, 0, 0, 0, 0), 0.0, 0.0

    def start(self, seed: int, episode: int) -> None:
        target, (rows, columns) = self._target, self._site.arena.floor.nonzero()
        target.random.seed(TARGET, seed, episode)
        self._leg_start = self._step_left = 0.0
        for _ in range(MOST_DRAWS):
            cell = int(target.random.uniform() * len(rows))
            target.place(int(columns[cell]), int(rows[cell]))
            self._leg = Leg(float(target.position[0]), float(target.position[1]), 0, 0, 0)
            # A free cell may hold a piece of a wall.
            if self._site.is_floor(np.array(at := self.at(0))) and self._site.can_be_caught(at):
                return

    def at(self, seconds: float) -> Point:
        """Where it is so long after its start. Time never goes back."""
        arena, steps = self._site.arena, 0 if self._rests else seconds / self._period
        while steps > self._leg_start + self._leg.duration:
            self._leg_start += self._leg.duration
            self._step_left = self._step_left if self._step_left > 0 else 1.0
            self._leg = self._target.run(arena, self._step_left)
            self._step_left -= self._leg.duration
        leg, elapsed = self._leg, steps - self._leg_start
        x, y = leg.x + leg.velocity_x * elapsed, leg.y + leg.velocity_y * elapsed
        if arena.periodic:
            x, y = folded(x, arena.width, True), folded(y, arena.height, True)
        return arena.position((x, y))
