"""How fast the base may move."""

import math
from typing import NamedTuple

from ..settings import Settings
from ..settings.kinds import AUTO
from ..settings.pace import BRAKING_SHARE, stated_limits

# The paper's robot makes a cell per step. The rest makes up for the time that a decision takes.
IDEAL_CELLS_PER_STEP = 1.5


class Limit(NamedTuple):
    """For driving, in metres, or for turning, in radians."""

    speed: float
    acceleration: float

    def approach(self, distance: float, horizon: float) -> float:
        """The speed from which to stop in this distance, and not sooner than in `horizon`."""
        if distance <= 0:
            return 0.0
        speed, acceleration = self
        return min(
            speed, math.sqrt(2 * BRAKING_SHARE * acceleration * distance), distance / horizon
        )


def driving_limit(settings: Settings) -> Limit:
    speed, acceleration = stated_limits(settings)
    if settings.base == "holonomic" and settings.drive.max_speed == AUTO and not settings.flows:
        speed = IDEAL_CELLS_PER_STEP * settings.arena.cell / settings.step_period
    return Limit(speed, acceleration)


def turning_limit(settings: Settings) -> Limit:
    return Limit(settings.drive.max_turn_rate, settings.drive.max_turn_acceleration)
