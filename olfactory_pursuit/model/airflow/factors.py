"""LU factors of a matrix over the mesh, for values that change while the links stay.

SciPy orders the nodes and finds where the factors are not zero, once. Only the arithmetic is done
again. The matrices here are diagonally dominant with no positive entry off the diagonal, so they
need no pivoting, and even the faintest part of a solution is exact to rounding.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from ...jit import kernel
from .mesh import Mesh

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]


class Pattern(NamedTuple):
    """The entries below the diagonal, by column. Those above it are their mirror image."""

    places: Indices
    """[node] → its row."""
    starts: Indices
    """[column] → its first entry."""
    rows: Indices
    """[entry] → its row."""
    columns: Indices
    row_starts: Indices
    """[row] → where its entries begin in `by_row`."""
    by_row: Indices


class Factors:
    def __init__(self, mesh: Mesh) -> None:
        size = mesh.size
        links = sparse.coo_matrix((mesh.widths, (mesh.tails, mesh.heads)), (size, size))
        links = links + links.T
        example = sparse.diags(np.ravel(links.sum(axis=0)) + 1e-6) - links
        found = splu(
            example.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
        below = sparse.tril(found.L, -1).tocsc().sorted_indices()
        places, rows = found.perm_c.astype(np.int64), below.indices
        columns = np.repeat(np.arange(size), np.diff(below.indptr))
        by_row = np.argsort(rows, kind="stable")
        row_starts = np.searchsorted(rows[by_row], np.arange(size + 1))
        parts = places, below.indptr, rows, columns, row_starts, by_row
        self._pattern = Pattern(*(part.astype(np.uint32) for part in parts))

        # Where the entries (tail, head) and (head, tail) of each link go in `_values`.
        one = places[np.stack([mesh.tails, mesh.heads])]
        other = one[::-1]
        keys = np.minimum(one, other) * size + np.maximum(one, other)
        entries = np.searchsorted(columns * size + rows, keys)
        self._slots = (entries + len(rows) * (one < other)).ravel()
        self._values, self._pivots = np.zeros((2, len(rows))), np.ones(size)
        self._work = np.zeros((2, size))

    def factorise(self, diagonal: Floats, off_diagonal: Floats) -> None:
        """`off_diagonal` is [0, link] in the row of the tail, and [1, link] in the head's."""
        values = np.bincount(self._slots, off_diagonal.ravel(), self._values.size)
        self._values = values.astype(np.float64, copy=False).reshape(2, -1)
        self._pivots[self._pattern.places] = diagonal
        self._work[:] = 0
        (lower, upper), (column, row) = self._values, self._work
        _factorise(self._pattern, lower, upper, self._pivots, column, row)

    def solve(self, side: Floats, transposed: bool = False) -> Floats:
        lower, upper = self._values[::-1] if transposed else self._values
        solution = np.array(side, np.float64)
        _solve(self._pattern, lower, upper, self._pivots, self._work[0], solution)
        return solution


@kernel
def _factorise(
    pattern: Pattern, lower: Floats, upper: Floats, pivots: Floats, column: Floats, row: Floats
) -> None:
    """In place, into L D U, where L and U have ones on the diagonal."""
    starts, rows = pattern.starts, pattern.rows
    for j in range(len(pivots)):
        for i in range(pattern.row_starts[j], pattern.row_starts[j + 1]):
            entry = pattern.by_row[i]
            k = pattern.columns[entry]
            left, above = lower[entry] * pivots[k], upper[entry] * pivots[k]
            pivots[j] -= left * upper[entry]
            for later in range(np.uint32(entry + 1), starts[k + 1]):
                column[rows[later]] += lower[later] * above
                row[rows[later]] += upper[later] * left
        for entry in range(starts[j], starts[j + 1]):
            lower[entry] = (lower[entry] - column[rows[entry]]) / pivots[j]
            upper[entry] = (upper[entry] - row[rows[entry]]) / pivots[j]
            column[rows[entry]] = row[rows[entry]] = 0


@kernel
def _solve(
    pattern: Pattern, lower: Floats, upper: Floats, pivots: Floats, work: Floats, side: Floats
) -> None:
    starts, rows, size = pattern.starts, pattern.rows, len(pivots)
    for node in range(size):
        work[pattern.places[node]] = side[node]
    for j in range(size):
        value = work[j]
        if value != 0:  # For a single sensor, nearly all are zero.
            for entry in range(starts[j], starts[j + 1]):
                work[rows[entry]] -= lower[entry] * value
            work[j] = value / pivots[j]
    for j in range(size - 1, -1, -1):
        value = work[j]
        # The nearest row was solved last, so it is taken last.
        for entry in range(np.int64(starts[j + 1]) - 1, np.int64(starts[j]) - 1, -1):
            value -= upper[np.uint64(entry)] * work[rows[np.uint64(entry)]]
        work[j] = value
    for node in range(size):
        side[node] = work[pattern.places[node]]
