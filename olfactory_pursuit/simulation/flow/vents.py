"""Puts the inlets and outlets on the walls, where the user says or far from each other."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from ...errors import InputError
from ...settings.flow import MAX_VENTS, FlowSettings, Places
from ...streams import VENTS, seeded
from .airspace import Airspace

# There is an inlet and an outlet for so many m² of floor, but not for fewer cells than this.
FLOOR_PER_INLET, CELLS_PER_INLET = 50.0, 2500
NARROWEST_CELLS = 3
# A vent that is chosen is at least this part of the way to the place farthest from the others.
FAR_ENOUGH = 0.8
NEIGHBOURS = 3
# In metres, from a place that the user names to the floor.
MOST_MISS = 1.0


class Vent(NamedTuple):
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    """The open cells along its piece of wall."""
    facing: float
    """The angle at which it looks into the room."""


class Vents(NamedTuple):
    inlets: list[Vent]
    outlets: list[Vent]


def place_vents(air: Airspace, flow: FlowSettings) -> Vents:
    width = max(min(flow.vent_width / air.grid.cell, min(air.is_open.shape) / 2), NARROWEST_CELLS)
    vents = Vents(*(_named(air, width, flow, key) for key in ("inlets", "outlets")))
    regions = ndimage.label(air.is_open)[0]
    first = next(iter(vents.inlets + vents.outlets), None)
    main = regions[first.rows[0], first.columns[0]] if first else None
    rooms = regions == (main or np.bincount(regions[air.is_open]).argmax())
    if not (vents.inlets and vents.outlets):
        _choose(air, rooms, width, flow.layout, vents)

    served = [{regions[vent.rows[0], vent.columns[0]] for vent in kind} for kind in vents]
    if served[0] != served[1]:
        raise InputError(
            "no air can get from one of the vents to any of the other kind; move sim.flow.inlets "
            f"or sim.flow.outlets, or lower sim.flow.cell ({air.grid.cell:.3g} m) to open a gap"
        )
    cells = [{*zip(vent.rows, vent.columns, strict=True)} for vent in vents.inlets]
    for outlet in vents.outlets:
        if any(each.intersection(zip(outlet.rows, outlet.columns, strict=True)) for each in cells):
            raise InputError(
                "an inlet and an outlet overlap; move sim.flow.inlets or sim.flow.outlets, or "
                "lower sim.flow.vent_width or sim.flow.cell"
            )
    return vents


def _named(air: Airspace, width: float, flow: FlowSettings, key: str) -> list[Vent]:
    vents = []
    for place in Places.decode(getattr(flow, key)):
        x, y = air.nearest[air.grid.index(np.array(place))]
        if math.dist(air.grid.centres()[y, x], place) > MOST_MISS + air.grid.cell:
            raise InputError(
                f"sim.flow.{key} has ({place[0]:g}, {place[1]:g}), which is over {MOST_MISS:g} m "
                "from the floor; give a place in a room, in the arena's frame"
            )
        vents.append(_on_nearest_wall(air, width, x, y))
    return vents


def _choose(air: Airspace, rooms: NDArray[np.bool_], width: float, seed: int, vents: Vents) -> None:
    """Fills the lists that are empty, with vents that lie far apart and have room in front."""
    cells, empty = int(rooms.sum()), [kind for kind in vents if not kind]
    pairs = round(min(cells * air.grid.cell**2 / FLOOR_PER_INLET, cells / CELLS_PER_INLET))
    count = len(vents.inlets or vents.outlets) or min(max(pairs, 1), MAX_VENTS)
    depth = min(width, air.clearance[rooms].max() / 2)
    candidates = np.flatnonzero(rooms & (air.clearance >= depth) & (air.clearance < depth + 1.5))
    graph, random, columns = _graph(rooms), seeded(VENTS, seed, 0), air.grid.width

    def distances_from(cells: list[int]) -> NDArray[np.float64]:
        return np.asarray(dijkstra(graph, directed=False, indices=cells, min_only=True))

    named = [int(vent.rows[0] * columns + vent.columns[0]) for kind in vents for vent in kind]
    chosen: list[int] = []
    for _ in range(count * len(empty)):
        far = candidates
        if named or chosen:
            away = distances_from(named + chosen)[candidates]
            far = candidates[away >= FAR_ENOUGH * away.max()]
        chosen.append(int(far[int(random.uniform() * len(far))]))
    # A few neighbours are of one kind, and the next few of the other, so air crosses the rooms.
    chosen.sort(key=distances_from(chosen[-1:]).__getitem__)
    for rank, cell in enumerate(chosen):
        kind = empty[rank // min(count, NEIGHBOURS) % len(empty)]
        kind.append(_on_nearest_wall(air, width, cell % columns, cell // columns))


def _graph(rooms: NDArray[np.bool_]) -> sparse.csr_matrix:
    cells, flat = np.flatnonzero(rooms), rooms.ravel()
    pairs = [(cells[flat[cells + step]], step) for step in (1, rooms.shape[1])]
    ends = np.concatenate([(starts, starts + step) for starts, step in pairs], axis=1)
    return sparse.csr_matrix(
        (np.ones(ends.shape[1]), tuple(ends.astype(np.int32))), [flat.size] * 2
    )


def _on_nearest_wall(air: Airspace, width: float, x: int, y: int) -> Vent:
    rows, columns = np.mgrid[: air.grid.height, : air.grid.width]
    by_wall = air.clearance == 1
    distances = np.where(by_wall, np.hypot(columns - x, rows - y), np.inf)
    y, x = divmod(int(distances.argmin()), air.grid.width)
    distances = np.hypot(columns - x, rows - y)
    # Growing it from its middle keeps it on one side of a thin wall.
    in_front = ndimage.binary_propagation(
        distances == 0, mask=air.is_open & (distances < width / 2)
    )
    facing = math.atan2((rows[in_front] - y).sum(), (columns[in_front] - x).sum())
    # A vent at a corner keeps the side that it blows from.
    ahead = np.roll(air.is_open, (-round(math.sin(facing)), -round(math.cos(facing))), (0, 1))
    cells = in_front & by_wall & (ahead | (distances == 0))
    return Vent(rows[cells], columns[cells], facing)
