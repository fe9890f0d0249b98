"""From the floor on which the robot fits to one connected region of free cells."""

import math

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from ...errors import InputError
from .clearance import Clearance
from .doors import closed_passages, open_doors
from .lattice import Mask
from .layout import CRUMB, Layout
from .pieces import NONE, Pieces
from .reclaiming import reclaim

# Cells that hold no wall at all are preferred, as long as they hold this share of the floor.
_ENOUGH = 0.99


class NoRoom(InputError):
    """The robot fits nowhere."""


class BadStart(InputError):
    """The robot fits nowhere near its start."""


def fit(
    clearance: Clearance, start: complex | None, within: Layout | None = None
) -> tuple[Layout, int]:
    """The region round the start, or else the largest, and the cell to start in.

    Given a layout to stay `within`, this keeps its places wherever the robot still fits there.
    """
    pieces = Pieces(clearance, within.holds if within else None)
    if len(pieces.areas) == 1:
        raise NoRoom
    parts = connected_components(pieces.links, directed=False)[1]
    first = None if start is None else _piece_near(pieces, start)
    is_reached = parts == (
        np.bincount(parts, pieces.areas).argmax() if first is None else parts[first]
    )

    layout = None if within else _whole_cells(pieces, is_reached)
    if layout is None:
        layout = _any_cells(pieces, is_reached, within)
    if not layout.held.any():
        raise NoRoom
    regions, floors = layout.regions()
    own = None if first is None else _free_cell_near(layout, first)
    layout.keep(regions == (floors.argmax() if own is None else regions[own]))
    return layout, _middle(layout) if own is None else own


def _whole_cells(pieces: Pieces, is_reached: Mask) -> Layout | None:
    """Cells with no wall in them and the place at the centre, if nothing is missing from those."""
    centres = pieces.lattice.centres(np.arange(pieces.lattice.size))
    layout = Layout(pieces, centres, pieces.has_no_wall & is_reached[pieces.at(centres)])
    floors = layout.regions()[1]
    if len(floors) != 2 or floors[1] < _ENOUGH * pieces.areas[is_reached].sum():
        return None
    is_near = np.isin(np.arange(len(is_reached)), layout.held)
    for _ in range(2):
        is_near |= pieces.links @ is_near > 0
    return layout if is_near[is_reached].all() and not any(closed_passages(layout)) else None


def _any_cells(pieces: Pieces, is_reached: Mask, within: Layout | None) -> Layout:
    places, wanted = pieces.best_places, pieces.has_good_place
    if within:
        stays = (within.held != NONE) & (
            pieces.clearance.at(within.places) >= pieces.clearance.radius
        )
        places, wanted = np.where(stays, within.places, places), wanted | stays
    wanted = wanted & pieces.is_fit(places, pieces.lattice.centres(np.arange(len(places))))
    layout = Layout(pieces, places, wanted & is_reached[pieces.at(places)])
    regions, floors = layout.regions()
    layout.keep(floors[regions] >= min(CRUMB, floors.max()))
    open_doors(layout)
    reclaim(layout, is_reached)
    return layout


def _piece_near(pieces: Pieces, start: complex) -> int:
    """A robot may be parked closer to a wall than it would drive."""
    clearance = pieces.clearance
    rings = np.linspace(0, clearance.radius + 0.75, 24)[:, None]
    points = (start + rings * np.exp(1j * np.linspace(0, math.tau, 32, endpoint=False))).ravel()
    found = pieces.at(points)
    # The sight begins a little way off, since a start on the floor may touch a wall.
    is_good = (found != NONE) & (clearance.at(start) > 0)
    is_good &= clearance.is_in_sight(start, points) | (points == start)
    if not is_good.any():
        raise BadStart
    return int(found[is_good.argmax()])


def _free_cell_near(layout: Layout, piece: int) -> int:
    order = breadth_first_order(layout.pieces.links, piece, return_predecessors=False)
    cells = layout.pieces.cells[order]
    return int(cells[(layout.held[cells] == order).argmax()])


def _middle(layout: Layout) -> int:
    """If it can be, a cell whose place is its centre."""
    cells = np.flatnonzero(layout.held)
    rows, columns = divmod(cells, layout.lattice.shape[1])
    distances = np.hypot(rows - rows.mean(), columns - columns.mean())
    is_shifted = layout.places[cells] != layout.lattice.centres(cells)
    return int(cells[np.lexsort([distances, is_shifted])[0]])
