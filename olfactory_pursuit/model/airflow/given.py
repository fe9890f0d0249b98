"""A wind that the user gives: a recorded field, ParaView's export of a CFD run, or one vector."""

import zipfile

import numpy as np
from scipy.spatial import cKDTree

from ...errors import InputError, shown
from ...settings import Settings
from ..arena import Arena
from .factors import Floats
from .mesh import Mesh
from .paraview import read_level
from .wind import LEAST_SPEED, Wind

# No computed flow is quite the real one, and one vector for a whole floor is less so.
DOUBT_OF_A_FILE, DOUBT_OF_A_VECTOR = 0.05, 0.3


def given_wind(settings: Settings, arena: Arena, mesh: Mesh) -> Wind | None:
    if settings.air.file:
        if not settings.arena.is_placed:
            raise InputError(
                "air.file needs to know where the arena is; set arena.map, or arena.x and arena.y"
            )
        try:
            return _resampled(*_points(settings.air.file, settings.air.height), arena, mesh)
        except InputError as error:
            raise InputError(f"air.file {shown(settings.air.file)}: {error}") from None
    if not any(settings.odor.wind):
        return None
    velocity = np.outer(settings.odor.wind, np.ones(mesh.size))
    return _wind(velocity, np.full(mesh.size, DOUBT_OF_A_VECTOR))


def _points(path: str, height: float) -> tuple[Floats, Floats]:
    """Places and winds, each at [point, axis]."""
    if not (path.lower().endswith(".npz") or zipfile.is_zipfile(path)):
        return read_level(path, height)
    from ..recording import read_wind

    try:
        recording = read_wind(path)
    except InputError as error:
        raise InputError(str(error).removeprefix(f"recording {shown(path)}: ")) from None
    assert recording.wind is not None
    winds, grid = recording.wind.mean(axis=0, dtype=np.float64), recording.grid
    places = (np.indices(winds.shape[1::-1]).T + 0.5) * grid.cell + grid.corner
    return places.reshape(-1, 2), winds.reshape(-1, 2)


def _resampled(places: Floats, winds: Floats, arena: Arena, mesh: Mesh) -> Wind:
    """Each cell takes a mean of the nearest points. Beyond them the wind is unknown."""
    tree, (rows, columns) = cKDTree(places), np.nonzero(arena.floor)
    centres = np.transpose(arena.position((columns, rows)))
    distances, nearest = tree.query(centres, list(range(1, min(len(places), 4) + 1)))
    gaps = tree.query(places[nearest[:, 0]], [min(len(places), 5)])[0][:, 0]
    is_covered = distances[:, 0] <= np.maximum(gaps, arena.cell)
    if not is_covered.any():
        (left, bottom), (right, top) = places.min(axis=0), places.max(axis=0)
        raise InputError(
            f"it spans x = {left:g} to {right:g} m and y = {bottom:g} to {top:g} m, which is not "
            "where the arena is; give both in metres of the same frame"
        )
    weights = 1 / (distances**2 + (arena.cell / 4) ** 2)
    weights *= (is_covered / weights.sum(axis=1))[:, None]
    by_cell = [*np.einsum("cp,cpa->ac", weights, winds[nearest]), ~is_covered]
    u, v, doubt = (np.bincount(mesh.node_at[rows, columns], each) / mesh.cells for each in by_cell)
    return _wind(np.array([u, v]), np.maximum(doubt, DOUBT_OF_A_FILE))


def _wind(velocity: Floats, doubt: Floats) -> Wind:
    speed = float(np.sqrt((velocity**2).sum(axis=0).mean()))
    return Wind(velocity, doubt, max(speed, LEAST_SPEED))
