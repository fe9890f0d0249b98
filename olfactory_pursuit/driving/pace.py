"""Whether the base can make a move in the time of a step."""

import dataclasses
import math

from ..model import MOVES, Arena
from ..model.pose import Pose, carried, moved
from ..settings import Settings
from .drive import Driver

POSES_PER_STEP = 40
NEAR_ENOUGH_CELLS = 0.15


def keeps_up(settings: Settings) -> bool:
    """Tries the drive law on each move, from rest. The slowest is usually the about-turn."""
    arena = Arena(99, 99, settings.arena.cell, periodic=True)
    inlet, tick = (settings.sensor.x, settings.sensor.y), settings.step_period_ns // POSES_PER_STEP
    for dx, dy in MOVES:
        driver, pose = Driver(settings), Pose(0, -inlet[0], -inlet[1])
        waypoint = Pose(0, dx * arena.cell, dy * arena.cell)
        for _ in range(POSES_PER_STEP):
            driver.see(pose)
            pose = moved(pose, driver.command(waypoint, arena), pose.stamp + tick)
        if math.dist(carried(pose, inlet), waypoint[1:3]) > NEAR_ENOUGH_CELLS * arena.cell:
            return False
    return True


def pace_warning(settings: Settings) -> str | None:
    if settings.flows or keeps_up(settings):
        return None
    problem = (
        f"the base cannot keep up: within its drive.* limits it cannot turn and drive a cell of "
        f"{settings.arena.cell:g} m in a step_period of {settings.step_period:g} s"
    )
    period = settings.step_period
    while (period := float(f"{period * 1.1:.2g}")) < 3600:
        if keeps_up(dataclasses.replace(settings, step_period=period)):
            return f"{problem}; set step_period to auto, or raise step_period to {period:g}"
    return f"{problem}; raise the limits"
