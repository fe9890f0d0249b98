"""Finds the passages that the robot fits through and the free cells do not, and opens them."""

import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from .lattice import Points
from .layout import Layout
from .pieces import NONE

_ROUNDS = 6
# What a bad place costs, and a neighbour that has to give way, in cells of floor.
_PLACE_COST, _EVICTION_COST = 0.1, 0.05

Passage = tuple[int, ...]


def closed_passages(layout: Layout, tolls: NDArray[np.float64] | None = None) -> Iterator[Passage]:
    """Chains of pieces between two free cells that have no short way from one to the other.

    Every piece goes to the free cell that is nearest over the floor. A passage shows as a link
    between the pieces of two such cells. Each is checked against the layout as it is by then.
    """
    pieces, links = layout.pieces, layout.pieces.links.tocoo()
    if not layout.held.any():
        return
    lengths = 1 + 0.3 / (links.data + 0.1)  # A wide link is the easier one to drive through.
    if tolls is not None:
        lengths += tolls[links.row] + tolls[links.col]
    distances, before, sources = dijkstra(
        sparse.csr_matrix((lengths, (links.row, links.col)), links.shape),
        indices=layout.held[layout.held != NONE],
        return_predecessors=True,
        min_only=True,
    )
    ends = pieces.cells[np.maximum([sources[links.row], sources[links.col]], NONE)]
    apart = ends[1] - ends[0]
    found = np.flatnonzero((apart > 1) & (apart != layout.lattice.shape[1]))
    total = (distances[links.row] + lengths + distances[links.col])[found]
    found = found[np.argsort(total, kind="stable")]
    firsts = np.unique(ends[0, found] * layout.lattice.size + ends[1, found], True)[1]

    def back_from(piece: int) -> list[int]:
        chain = [piece]
        while before[chain[-1]] >= 0:
            chain.append(int(before[chain[-1]]))
        return chain

    for link in found[np.sort(firsts)].tolist():
        passage = (*back_from(int(links.row[link]))[::-1], *back_from(int(links.col[link])))
        start, end = ends[:, link].tolist()
        is_current = layout.held[start] == passage[0] and layout.held[end] == passage[-1]
        if is_current and end not in layout.walk(start, len(passage) + layout.detour):
            yield passage


def open_doors(layout: Layout) -> None:
    """A passage that cannot be opened is made dearer, so that the next round tries another."""
    is_in_a_wall = layout.clearance.at(layout.lattice.centres(layout.pieces.cells)) <= 0
    tolls, failed = is_in_a_wall.astype(np.float64), set()
    for _ in range(_ROUNDS):
        is_done = True
        for passage in closed_passages(layout, tolls):
            is_done = False
            if passage in failed or not _open(layout, passage):
                failed.add(passage)
                tolls[list(passage)] += 1
        if is_done:
            return


def _open(layout: Layout, passage: Passage) -> bool:
    """Frees the passage's cells, and moves or blocks the neighbours that are in the way."""
    cells = layout.pieces.cells[list(passage)].tolist()
    places = _thread(layout, passage, cells) if len(set(cells)) == len(cells) else None
    if places is None:
        return False
    held, old_places = layout.held.copy(), layout.places.copy()
    layout.held[cells], layout.places[cells] = passage, places
    pairs = np.array([(cell, other) for cell in cells for other in layout.free_around(cell)])
    misfits = pairs[~layout.clearance.fits_along(*layout.places[pairs.T]), 1]
    evicted = set(misfits.tolist())
    if evicted.isdisjoint(cells):
        layout.held[misfits] = NONE
        for cell in sorted(evicted):
            layout.try_to_free(cell)
        if not layout.is_severed_by(cell for cell in evicted if not layout.held[cell]):
            return True
        # To close one door for another is worth it only if more floor hangs together afterwards.
        (regions, floors), (were, old_floors) = layout.regions(), layout.regions(held)
        ends = were[[cells[0], cells[-1]]]
        if ends[0] != ends[1] and floors[regions[cells[0]]] > old_floors[ends].max():
            return True
    layout.held, layout.places = held, old_places
    return False


def _thread(layout: Layout, passage: Passage, cells: list[int]) -> Points | None:
    """The cheapest places with a clear way from each to the next, by dynamic programming."""
    pieces, fits_along = layout.pieces, layout.clearance.fits_along
    choices: list[Points] = []
    pointers, totals = [], np.zeros(1)
    for piece, cell in zip(passage, cells, strict=True):
        places, costs = pieces.places(piece)
        if layout.held[cell] == piece:
            places, costs = np.append(places, layout.places[cell]), np.append(costs, costs[0])
        others = [each for each in layout.free_around(cell) if each not in cells]
        misfits = ~fits_along(places[:, None], layout.places[others])
        own = _PLACE_COST * costs + misfits @ (pieces.areas[layout.held[others]] + _EVICTION_COST)
        if choices:
            ways = np.where(fits_along(places[:, None], choices[-1]), totals, np.inf)
            pointers.append(ways.argmin(axis=1))
            own += ways.min(axis=1)
        if not np.isfinite(own).any():
            return None
        choices.append(places)
        totals = own
    picks = itertools.accumulate(pointers[::-1], lambda at, to: to[at], initial=totals.argmin())
    return np.array([each[pick] for each, pick in zip(choices[::-1], picks, strict=True)][::-1])
