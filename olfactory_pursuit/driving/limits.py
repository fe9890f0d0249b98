"""How fast the base may move."""

import math
from typing import NamedTuple

from ..settings import Settings

# Braking is planned more gently than the limit allows, since a command takes time to act.
BRAKING_SHARE = 0.6
# The paper's robot makes a cell per step. The rest makes up for the time that a decision takes.
IDEAL_CELLS_PER_STEP = 1.5
CAUTIOUS_SPEED, CAUTIOUS_ACCELERATION = 0.3, 0.5


class Limit(NamedTuple):
    """For driving, in metres, or for turning, in radians."""

    speed: float
    acceleration: float

    def approach(self, distance: float, horizon: float) -> float:
        """The speed from which to stop in this distance, and not sooner than in `horizon`."""
        if distance <= 0:
            return 0.0
        braking = math.sqrt(2 * BRAKING_SHARE * self.acceleration * distance)
        return min(self.speed, braking, distance / horizon)


def driving_limit(settings: Settings) -> Limit:
    speed, acceleration = settings.drive.max_speed, settings.drive.max_acceleration
    automatic = Limit(CAUTIOUS_SPEED, CAUTIOUS_ACCELERATION)
    if settings.base == "holonomic":
        automatic = Limit(
            IDEAL_CELLS_PER_STEP * settings.arena.cell / settings.step_period, math.inf
        )
    return Limit(
        speed if isinstance(speed, float) else automatic.speed,
        acceleration if isinstance(acceleration, float) else automatic.acceleration,
    )


def turning_limit(settings: Settings) -> Limit:
    return Limit(settings.drive.max_turn_rate, settings.drive.max_turn_acceleration)
