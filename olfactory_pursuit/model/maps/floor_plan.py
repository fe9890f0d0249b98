"""From a world's settings to the cells of its map, with a word on what is lost on the way."""

import functools
import logging
import multiprocessing
import re
from pathlib import Path

from ...errors import InputError, shown
from ...files import bundled, last_change
from ...settings import Settings
from ...settings.arena import MAP_TOPIC
from .lattice import Lattice, Mask
from .nav2_file import read_map
from .occupancy import OccupancyMap
from .plan import FloorPlan

# Where the cells may begin, in cells from the map's origin and in the order of preference.
_LATTICE_SHIFTS = (0, 0), (0.5, 0.5), (0.25, 0.75), (0.75, 0.25), (0.5, 0), (0, 0.5)
_received: list[OccupancyMap] = []
_said: set[tuple[str, str]] = set()
_log = logging.getLogger(__name__)


def receive(grid: OccupancyMap) -> None:
    """From now on, this is what `arena.map: topic` means in this process."""
    _received[:] = [grid]


def floor_pixels(settings: Settings) -> tuple[OccupancyMap, Mask]:
    """The map itself, and which of its pixels are floor."""
    grid = _source(settings.arena.map)
    return grid, grid.floor(settings.arena.unknown == "free")


def floor_plan(settings: Settings, grid: OccupancyMap | None = None) -> FloorPlan:
    """Of the settings' map, or of a `grid` that is yet to be received. Recent plans are kept.

    It logs each of the plan's notes once, and leaves that to the parent of a worker process.
    """
    arena, name = settings.arena, f"map {shown(settings.arena.map)}"
    try:
        keepout = _read(Path(arena.keepout), last_change(arena.keepout)) if arena.keepout else None
    except InputError as error:
        raise InputError(f"arena.keepout {shown(arena.keepout)}: {error}") from None
    try:
        grid = grid or _source(arena.map)
        shape = arena.cell, settings.drive.radius, arena.unknown == "free", arena.place
        plan = _plan(grid, keepout, arena.map == MAP_TOPIC, *shape)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    for note in plan.notes if multiprocessing.parent_process() is None else ():
        # A map on a topic would otherwise get the same note at each change, with other figures.
        gist = arena.map, re.sub(r"[\d.]+ m²|\d+%", "", note)
        if gist not in _said:
            _said.add(gist)
            _log.warning("note: %s: %s", name, note)
    return plan


def _source(name: str) -> OccupancyMap:
    if name == MAP_TOPIC:
        if not _received:
            raise InputError(
                "only a robot's nodes have that topic; set arena.map to the map's file"
            )
        return _received[0]
    maps = {path.stem: path for path in bundled("sim", "maps").glob("*.yaml")}
    path = maps.get(name, Path(name))
    return _read(path, last_change(str(path)))


@functools.lru_cache(maxsize=3)
def _read(path: Path, _version: object) -> OccupancyMap:
    return read_map(path)


@functools.lru_cache(maxsize=4)
def _plan(
    grid: OccupancyMap,
    keepout: OccupancyMap | None,
    may_change: bool,
    cell: float,
    radius: float,
    unknown_is_free: bool,
    place: tuple[float, float] | None,
) -> FloorPlan:
    from .survey import survey  # It loads SciPy, which a node without a map does without.

    floor = grid.floor(unknown_is_free)
    if not floor.any():
        raise InputError("it has no free pixel; check its negate and free_thresh")
    x, y, _ = grid.origin
    anchors = [(x + right * cell, y + up * cell) for right, up in _LATTICE_SHIFTS]
    if may_change:  # A map that is being made moves its origin. The cells should stay in place.
        anchors = [(0.0, 0.0) if grid.resolution <= cell / 2 else (x, y)]
    lattices = (Lattice.over(grid, floor, cell, anchor) for anchor in anchors)
    return survey(grid, floor, keepout, lattices, radius, place)
