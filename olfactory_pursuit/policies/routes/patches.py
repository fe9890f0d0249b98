"""The floor in patches of a few cells, over which a long route can be forecast cheaply."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

Integers = NDArray[np.int64]
NO_PATCH = -1
# A piece of a square that is smaller than this part of it joins a neighbour.
SLIVER = 0.4
# At most this part of a patch's belief leaves it at once, or the forecast would swing.
MOST_LEAVING = 0.8


class Patches(NamedTuple):
    """Squares of the grid, cut apart where a wall runs through them. Cells are flat indices."""

    of_cell: Integers
    areas: NDArray[np.float64]
    borders: Integers
    """Rows of (a patch, a later one, the number of cell sides that they share)."""
    side: int

    @classmethod
    def cut(cls, floor: NDArray[np.bool_], side: int) -> "Patches":
        (height, width), cells = floor.shape, np.arange(floor.size).reshape(floor.shape)
        first = np.append(cells[:, :-1], cells[:-1])
        pairs = np.stack([first, np.append(cells[:, 1:], cells[1:])])
        pairs = pairs[:, floor.ravel()[pairs].all(axis=0)]
        y, x = np.divmod(pairs, width)
        squares = y * round(height / side) // height * width + x * round(width / side) // width
        pieces = _joined(floor.size, pairs[:, squares[0] == squares[1]])

        sizes, borders = np.bincount(pieces), _borders(pieces[pairs])
        borders = np.vstack([borders, borders[:, [1, 0, 2]]])
        borders = borders[np.lexsort((sizes[borders[:, 1]], -borders[:, 2]))]
        longest = borders[np.unique(borders[:, 0], return_index=True)[1]]
        mergers = longest[sizes[longest[:, 0]] < SLIVER * side**2, :2].T
        of_cell = np.full(floor.size, NO_PATCH, np.int64)
        merged = _joined(len(sizes), mergers)[pieces[floor.ravel()]]
        _, of_cell[floor.ravel()], areas = np.unique(
            merged, return_inverse=True, return_counts=True
        )
        return cls(of_cell, areas.astype(np.float64), _borders(of_cell[pairs]), side)

    def middles(self, width: int) -> Integers:
        """Of each patch, the cell that is nearest to its centre."""
        cells = np.flatnonzero(self.of_cell != NO_PATCH)
        patches = self.of_cell[cells]
        dy, dx = (
            at - (np.bincount(patches, at) / self.areas)[patches] for at in divmod(cells, width)
        )
        order = np.argsort(np.hypot(dx, dy), kind="stable")
        return np.asarray(cells[order][np.unique(patches[order], return_index=True)[1]], np.int64)

    def crossings(self, speed: float, persistence: float, steps: float) -> NDArray[np.float32]:
        """[border] → the share of each of its two patches that crosses it in so many steps.

        Two things hold a target back: it tumbles on its way, and it has to hit the opening.
        """
        run, pairs = speed * persistence, self.borders[:, :2]
        areas = steps * self.borders[:, 2] * speed * run / (2 * self.side + math.pi * run)
        leaving = np.bincount(pairs.ravel(), np.repeat(areas, 2), len(self.areas)) / self.areas
        areas /= np.maximum(leaving[pairs].max(axis=1) / MOST_LEAVING, 1)
        return np.ascontiguousarray(areas[:, None] / self.areas[pairs], np.float32)


def _joined(count: int, pairs: Integers) -> Integers:
    """A label for each of so many things, which is the same for both of each pair."""
    graph = sparse.coo_matrix((np.ones(pairs.shape[1]), tuple(pairs)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)


def _borders(pairs: Integers) -> Integers:
    (low, high), size = np.sort(pairs[:, pairs[0] != pairs[1]], axis=0), pairs.max(initial=0) + 1
    keys, lengths = np.unique(low * size + high, return_counts=True)
    return np.stack([keys // size, keys % size, lengths], axis=1)
