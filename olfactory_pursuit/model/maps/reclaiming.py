"""Wins back floor along walls and round furniture, by rearranging a few places at a time."""

import numpy as np

from .lattice import Mask
from .layout import Layout

# Neighbours move only for so much more floor, in cells.
_WORTH_MOVING = 0.08
_ROUNDS = 3


def reclaim(layout: Layout, is_reached: Mask) -> None:
    """Tries each blocked cell, those with most floor first, and again if a neighbour changes."""
    pieces, lattice = layout.pieces, layout.lattice
    areas = np.zeros(lattice.size)
    np.maximum.at(areas, pieces.cells[is_reached], pieces.areas[is_reached])
    is_due = (areas > 0) & pieces.has_good_place
    for _ in range(_ROUNDS):
        due = np.flatnonzero(is_due & (layout.held == 0))
        waiting, is_due = due[np.argsort(areas[due], kind="stable")].tolist(), np.zeros_like(is_due)
        while waiting:
            cell = waiting.pop()
            if layout.held[cell] or not areas[cell]:
                continue
            if layout.try_to_free(cell):
                waiting += lattice.around(cell)
            elif areas[cell] >= _WORTH_MOVING and _make_room(layout, cell):
                near = np.array(lattice.around(cell))
                is_due[near] = is_due[np.array(lattice.around(near)).clip(0, lattice.size - 1)] = (
                    True
                )


def _make_room(layout: Layout, cell: int) -> bool:
    """Frees a cell by moving its neighbours' places, or by blocking those that hold less floor.

    The neighbours are not neighbours of each other, so each can be settled on its own.
    """
    pieces, neighbours = layout.pieces, layout.free_around(cell)
    piece = max(layout.pieces_in_touch(cell), key=lambda each: pieces.areas[each], default=0)
    held, places = layout.held[neighbours], pieces.good_places(piece) if piece else ()
    is_in_touch = np.isin(held, pieces.touching(piece))
    budget = pieces.areas[piece] - _WORTH_MOVING
    if not len(places) or pieces.areas[held[~is_in_touch]].sum() > budget:
        return False

    moves = np.full((len(places), len(neighbours)), np.nan, np.complex128)
    for column in np.flatnonzero(is_in_touch):
        other = neighbours[column]
        options = layout.suitable_places(held[column], layout.free_around(other))
        options = np.append(layout.places[other], options)
        fits = layout.clearance.fits_along(np.asarray(places)[:, None], options)
        moves[:, column] = np.where(fits.any(axis=1), options[fits.argmax(axis=1)], np.nan)
    is_lost = np.isnan(moves)
    losses = np.where(is_lost.all(axis=1), np.inf, is_lost @ pieces.areas[held])
    best = int(losses.argmin())
    if losses[best] > budget:
        return False

    lost, before = np.array(neighbours)[is_lost[best]], layout.places[neighbours]
    layout.held[cell], layout.held[lost], layout.places[cell] = piece, 0, places[best]
    layout.places[neighbours] = np.where(is_lost[best], before, moves[best])
    if layout.is_severed_by(lost.tolist()):
        layout.held[cell], layout.held[neighbours], layout.places[neighbours] = 0, held, before
        return False
    return True
