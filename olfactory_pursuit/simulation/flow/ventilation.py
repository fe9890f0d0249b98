"""Runs the air from the inlets to the outlets until it has settled, and keeps a loop of it."""

import hashlib
import logging
import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...files import CACHE_VARIABLE, atomic_write, cache_folder, read_arrays
from .airspace import Airspace
from .lattice_boltzmann import Floats, Fluid
from .vents import Vents

# Raise it whenever the same vents would give another flow.
FORMAT_VERSION = 1

# In the lattice's units. A frame lasts as long as the air of an inlet takes for CELLS_PER_FRAME.
INLET_SPEED, CELLS_PER_FRAME = 0.1, 4
VISCOSITY, SMAGORINSKY = 5e-4, 0.14
# The floor and the ceiling slow the air, by a factor of e over so many metres at the inlets' speed.
DRAG_LENGTH = 60.0
FRAMES, FEWEST_FRAMES, MAX_VALUES = 128, 32, 25_000_000
# The flow settles while the air of an inlet could cross the floor so many times.
SETTLING_CROSSINGS, FEWEST_SETTLING_FRAMES, MOST_SETTLING_FRAMES = 4, 100, 400
# Each jet swings by up to so many radians, as draughts from doors and people would make it.
SWING = 0.25

_log = logging.getLogger(__name__)


def ventilate(air: Airspace, vents: Vents) -> Floats:
    """[frame, y, x, 2], in units of INLET_SPEED. The last frame leads on to the first."""
    listed = [[(*map(np.ndarray.tolist, vent[:2]), vent.facing) for vent in kind] for kind in vents]
    about = repr((FORMAT_VERSION, air.grid[1:], listed)).encode() + air.is_open.tobytes()
    path = cache_folder() / f"flow-{hashlib.sha256(about).hexdigest()[:32]}.npz"
    frames = _load(path, air)
    if frames is None:
        _log.info("computing the airflow in %d cells; it is kept for next time", air.is_open.sum())
        frames = _solve(air, vents)
        _save(path, frames)
    return frames.astype(np.float32)


def _solve(air: Airspace, vents: Vents) -> NDArray[np.float16]:
    every = vents.inlets + vents.outlets
    sizes, blowing = (
        [len(vent.rows) for vent in every],
        sum(len(vent.rows) for vent in vents.inlets),
    )
    held = np.concatenate([v.rows for v in every]), np.concatenate([v.columns for v in every])
    facing, owner = np.repeat([v.facing for v in every], sizes), np.repeat(range(len(every)), sizes)
    is_inlet = owner < len(vents.inlets)
    # The outlets draw what the inlets blow, as far as their speed allows.
    speeds = INLET_SPEED * np.where(is_inlet, 1, -min(blowing / (len(owner) - blowing), 2))
    drag = INLET_SPEED * air.grid.cell / DRAG_LENGTH
    fluid = Fluid(air.is_open, held, VISCOSITY, SMAGORINSKY, min(drag, 0.01))

    count = min(max(MAX_VALUES // (2 * air.is_open.size), FEWEST_FRAMES), FRAMES)
    settling = SETTLING_CROSSINGS * max(air.is_open.shape) // CELLS_PER_FRAME
    settling = min(max(settling, FEWEST_SETTLING_FRAMES), MOST_SETTLING_FRAMES)
    frames, overlap = np.empty((count, *air.is_open.shape, 2), np.float16), count // 8
    for frame in range(-settling, count + overlap):
        phase = math.tau * frame / count
        swing = SWING * (np.sin(2 * phase + 2.4 * owner) + np.sin(5 * phase + owner)) / 2
        angles, opened = facing + is_inlet * swing, min(5 * (frame + settling + 1) / settling, 1)
        velocities = opened * speeds * np.array([np.cos(angles), np.sin(angles)])
        fluid.run(round(CELLS_PER_FRAME / INLET_SPEED / 2), velocities.T)
        if 0 <= frame < count:
            frames[frame] = fluid.velocity / INLET_SPEED
        elif frame >= count:  # A blend of two flows that keep their mass keeps it too.
            share = (frame - count + 1) / (overlap + 1)
            blend = share * frames[frame - count] + (1 - share) * fluid.velocity / INLET_SPEED
            frames[frame - count] = blend
    return frames


def _load(path: Path, air: Airspace) -> NDArray[np.float16] | None:
    try:
        stored = read_arrays(path)
        frames: NDArray[np.float16] = stored["frames"]
        if stored["format_version"] == FORMAT_VERSION and frames.shape[1:3] == air.is_open.shape:
            return frames
    except Exception as error:  # Whatever is wrong with the cache, it costs only time.
        _log.debug("cannot read %s: %r", path, error)
    return None


def _save(path: Path, frames: NDArray[np.float16]) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path, durable=False) as stream:
            np.savez(stream, format_version=FORMAT_VERSION, frames=frames)
    except OSError as error:
        _log.warning(
            "the airflow cannot be kept in %s (%s); set %s to a writable folder",
            path.parent,
            error.strerror,
            CACHE_VARIABLE,
        )
