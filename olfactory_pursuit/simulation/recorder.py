"""Samples a simulated plume on a grid, to keep it as a recorded one."""

import math

import numpy as np

from ..errors import InputError
from ..model.grid import Grid
from ..model.recording import MAX_VALUES, Recording
from ..settings import Settings
from .gas_world import GasWorld


def record(settings: Settings, frames: int, cell: float, episode: int = 0) -> Recording:
    """A frame for each step of that episode, over the whole arena. Walls hold 0."""
    world = GasWorld(settings)
    arena, plume = world.site.arena, world.plume
    width, height = (math.ceil(side * arena.cell / cell - 1e-6) for side in arena[:2])
    if (size := 2 * frames * height * width) > MAX_VALUES:
        raise InputError(
            f"the recording's wind would have {size} values and the limit is {MAX_VALUES}; "
            "lower --frames, or raise --cell"
        )
    grid = Grid(arena.corner, cell, width, height)
    is_floor = world.site.is_floor(grid.centres())
    is_floor[grid.index(world.site.places)] = True
    points, sources = grid.centres()[is_floor], []
    concentration = np.zeros((frames, height, width), np.float32)
    wind, has_wind = np.zeros((*concentration.shape, 2), np.float32), True
    world.start(settings.seed, episode)
    for frame in range(frames):
        plume.advance_to(frame * settings.step_period)
        concentration[frame, is_floor] = world.concentration(points)
        sources.append(plume.source)
        if has_wind := (velocities := plume.wind(points)) is not None:
            wind[frame, is_floor] = velocities
    period = settings.step_period
    return Recording(grid, wind if has_wind else None, concentration, np.array(sources), period)
