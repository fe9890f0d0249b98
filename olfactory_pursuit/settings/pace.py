"""What `step_period: auto` comes to."""

import dataclasses
import math

from .declaration import Settings
from .kinds import AUTO, Value
from .target import MAX_TARGET_CELLS_PER_STEP, SHORTEST_CONTINUOUS_RUN_STEPS

CAUTIOUS_SPEED, CAUTIOUS_ACCELERATION = 0.3, 0.5
# Braking is planned more gently than the limit allows, since a command takes time to act.
BRAKING_SHARE = 0.6
# The base is always ready to stop at its waypoint. To drive on, it has to be in the waypoint's cell
# and be sent to the next before it brakes, so its braking distance is at most this many cells.
BRAKING_CELLS = 0.4
# In seconds. A small computer has to finish a step's work in a step.
SHORTEST, LONGEST = 0.5, 3600.0


def paced(settings: Settings, period: Value | None) -> Settings:
    """With the `step_period` that the user gave, which may be auto or missing."""
    if isinstance(period, float):
        return dataclasses.replace(settings, step_period=period)
    if period is None and settings.base == "holonomic" and settings.drive.max_speed == AUTO:
        return settings  # The paper's robot has no speed but that of its steps.
    cell, (speed, acceleration) = settings.arena.cell, stated_limits(settings)
    speed = min(speed, math.sqrt(2 * BRAKING_SHARE * acceleration * BRAKING_CELLS * cell))
    seconds = math.ceil(100 * min(max(cell / speed, SHORTEST), LONGEST) - 1e-6) / 100
    for target in (settings.target, settings.assumed().target):
        if target.speed:  # The filter has to be able to follow it.
            run = 1 if target.motion == "lattice" else SHORTEST_CONTINUOUS_RUN_STEPS
            farthest = MAX_TARGET_CELLS_PER_STEP * cell
            seconds = min(seconds, target.persistence / run, farthest / target.speed)
    return dataclasses.replace(settings, step_period=max(seconds, 1e-3), flows=True)


def stated_limits(settings: Settings) -> tuple[float, float]:
    """The base's speed and acceleration. Where they are auto, those that any base can take."""
    speed, acceleration = settings.drive.max_speed, settings.drive.max_acceleration
    unstated = math.inf if settings.base == "holonomic" else CAUTIOUS_ACCELERATION
    return (
        speed if isinstance(speed, float) else CAUTIOUS_SPEED,
        acceleration if isinstance(acceleration, float) else unstated,
    )
