"""Cuts the floor on which the robot fits along the cells' edges, and links the pieces that touch.

A cell with a wall through it has a piece on each side. The pieces and their links are how the
building really hangs together, which the free cells then have to follow.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse

from .clearance import Clearance
from .lattice import Indices, Mask, Points

NONE = 0
# A cell near a wall is probed at points so far apart, in metres, as far as these bounds allow.
_PROBE_SPACING, _FEWEST_PROBES, _MOST_PROBES, _ALL_PROBES = 0.03, 7, 35, 12_000_000
# A place is chosen from the best probes in each of 5 × 5 parts of its cell.
_PARTS = 5
# A robot that stops a little short of a place nearer to the edge than this is in the wrong cell.
_EDGE, ON_THE_EDGE = 0.08, 10.0
_HALF_DIAGONAL = math.sqrt(0.5)
_WITHIN_A_CELL = np.pad(ndimage.generate_binary_structure(2, 1)[None], [(1, 1), (0, 0), (0, 0)])


class Pieces:
    """They are numbered from 1. `allowed` may rule out more of the floor."""

    def __init__(
        self, clearance: Clearance, allowed: Callable[[Points], Mask] | None = None
    ) -> None:
        self.clearance, self.lattice = clearance, clearance.lattice
        centres = self.lattice.centres(np.arange(self.lattice.size))
        slack = clearance.at(centres) - clearance.radius
        is_open = (slack >= _HALF_DIAGONAL) & (allowed(centres) if allowed else True)
        near = np.flatnonzero(~is_open & (slack >= -_HALF_DIAGONAL) & self._may_hold_floor())

        most = min(math.isqrt(_ALL_PROBES // max(len(near), 1)), _MOST_PROBES)
        side = self._side = (
            max(min(int(self.lattice.cell / _PROBE_SPACING), most), _FEWEST_PROBES) | 1
        )
        rows, columns = np.indices((side, side)).reshape(2, -1)
        self._offsets = (columns - side // 2 + 1j * (rows - side // 2)) / side
        self._parts = rows * _PARTS // side * _PARTS + columns * _PARTS // side
        is_on_edge = np.maximum(abs(self._offsets.real), abs(self._offsets.imag)) > 0.5 - _EDGE
        self._offset_costs = (abs(2 * self._offsets) ** 2 + ON_THE_EDGE * is_on_edge).astype("f4")

        gaps = np.zeros((len(near), side**2), np.float32)
        for low in range(0, len(near), 2000):
            probes = centres[near[low : low + 2000], None] + self._offsets
            gaps[low : low + 2000] = clearance.at(probes) * (allowed(probes) if allowed else 1)
        fits = (gaps >= clearance.radius).reshape(-1, side, side)
        labels, count = ndimage.label(fits, _WITHIN_A_CELL)
        self._labels = np.vstack([labels.reshape(gaps.shape), np.zeros(side**2, labels.dtype)])
        self._rows = np.full(self.lattice.size, -1)
        self._rows[near] = np.arange(len(near))
        self._whole = np.where(is_open, count + np.cumsum(is_open), NONE)

        probed = np.bincount(labels[fits], minlength=count + 1) / side**2
        self.areas = np.concatenate([probed, np.ones(is_open.sum())])
        """In cells."""
        last_of_row = np.maximum.accumulate(self._labels.max(axis=1))
        owners = near[np.searchsorted(last_of_row, np.arange(1, count + 1))]
        self.cells = np.concatenate([[0], owners, np.flatnonzero(is_open)]).astype(np.intp)
        self.links = self._links()
        """[piece, piece] → the share of their cells' common edge along which they touch."""

        costs = np.where(gaps >= clearance.radius, self._costs(gaps), np.inf)
        self.best_places = centres.copy()
        self.best_places[near] += self._offsets[costs.argmin(axis=1)]
        self.has_good_place, self.has_no_wall = is_open.copy(), is_open.copy()
        self.has_good_place[near] = costs.min(axis=1) < ON_THE_EDGE
        self.has_no_wall[near] = gaps.min(axis=1) > 0
        self._known_places: dict[int, tuple[Points, NDArray[np.float32]]] = {}
        self._known_good_places: dict[int, Points] = {}
        self._is_restricted = allowed is not None

    def at(self, points: Any) -> Any:
        """The piece of the probe that is nearest to each point."""
        cells, side = self.lattice.cells_at(points), self._side
        x, y = (
            np.minimum(each % 1 * side, side - 1).astype(np.intp)
            for each in (np.real(points), np.imag(points))
        )
        return self._labels[self._rows[cells], y * side + x] + self._whole[cells]

    def touching(self, piece: int) -> Indices:
        first, end = self.links.indptr[piece : piece + 2]
        return np.asarray(self.links.indices[first:end])

    def places(self, piece: int) -> tuple[Points, NDArray[np.float32]]:
        """A choice of places all over a piece, and how bad each is. The best comes first."""
        if piece not in self._known_places:
            cell = self.cells[piece]
            probes = self.lattice.centres(cell) + self._offsets
            costs = self._costs(gaps := self.clearance.at(probes))
            own = np.flatnonzero(self._labels[self._rows[cell]] + self._whole[cell] == piece)
            # In a tight spot only the middle of the gap is of use.
            by_gap = own[np.argsort(0.001 * self._offset_costs[own] - gaps[own], kind="stable")]
            by_cost = own[np.argsort(costs[own], kind="stable")]
            is_open = self._whole[cell] != NONE
            order = by_cost if is_open else by_gap
            best = np.union1d(order[np.unique(self._parts[order], True)[1]], by_cost[:1])
            best = best[np.argsort(costs[best], kind="stable")]
            self._known_places[piece] = probes[best], costs[best]
        return self._known_places[piece]

    def good_places(self, piece: int) -> Points:
        """Those that are neither on their cell's edge nor hidden from its centre."""
        if piece not in self._known_good_places:
            places, costs = self.places(piece)
            places, centre = places[costs < ON_THE_EDGE], self.lattice.centres(self.cells[piece])
            self._known_good_places[piece] = places[self.is_fit(places, centre)]
        return self._known_good_places[piece]

    def is_fit(self, places: Any, centres: Any) -> Mask:
        """The belief stands at the cells' centres, so these should not be in or behind a wall."""
        if self._is_restricted:  # Whoever allowed the floor has seen to that.
            return np.ones(np.shape(places), np.bool_)
        return self.clearance.is_in_sight(places, centres)

    def _costs(self, gaps: NDArray[np.float32]) -> NDArray[np.float32]:
        """A good place is near its cell's centre, and not too near to a wall."""
        lack = np.maximum(1 - (gaps - self.clearance.radius) / self.clearance.comfort, 0)
        return np.asarray(self._offset_costs + 2 * lack**2, np.float32)

    def _may_hold_floor(self) -> Mask:
        """Wherever the robot fits, one of these points is under it."""
        clearance, found = self.clearance, np.zeros(self.lattice.shape, np.bool_)
        stride = max(int(min(clearance.radius, 1) / clearance.spacing), 1)
        if clearance.spacing > 1:
            found[1:-1, 1:-1] = True
        rows, columns = np.nonzero(clearance.values[::stride, ::stride])
        found.flat[self.lattice.cells_at(clearance.point(columns * stride, rows * stride))] = True
        return np.pad(ndimage.maximum_filter(found, 3)[1:-1, 1:-1], 1).ravel()

    def _links(self) -> Any:
        side, cells = self._side, np.unique(self.cells[1:])
        probes, pairs = np.arange(side**2).reshape(side, side), []
        for step, ours, theirs in (
            (1, probes[:, -1], probes[:, 0]),
            (self.lattice.shape[1], probes[-1], probes[0]),
        ):
            here, there = (
                self._labels[self._rows[at, None], edge] + self._whole[at, None]
                for at, edge in ((cells, ours), (cells + step, theirs))
            )
            touch = (here != NONE) & (there != NONE)
            pairs.append([here[touch], there[touch]])
        first, second = np.concatenate(pairs, axis=1)
        shape = len(self.areas), len(self.areas)
        links = sparse.csr_matrix((np.full(len(first), 1 / side), (first, second)), shape)
        return (links + links.T).tocsr()
