"""A set of alpha vectors, and the search for the one that is worth most at a belief.

The products of thousands of vectors with a belief would take milliseconds. But the table of all
such products is nearly of low rank. So short sketches of both rank the vectors, and only the few
at the top get an exact product. A poor sketch can miss the best vector, but never overrate one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import Floats
from ...belief.kernels.simd import (
    BLOCK,
    aligned_zeros,
    load_block,
    maximum,
    multiply_add,
    padded,
    store,
    total,
    zero_block,
)
from ...jit import kernel
from ..quadrants import QUADRANTS, multiply
from .symmetry import SYMMETRIES

RANK = BLOCK
SHORTLIST = 4


class Alphas(NamedTuple):
    vectors: Floats
    """[vector, parity, entry], folded. Only the first `used[0]` count."""
    moves: NDArray[np.int64]
    used: NDArray[np.int64]
    handicaps: Floats
    """For each symmetry, 0 if a vector's image may be used, and else −∞."""
    is_sketched: NDArray[np.bool_]
    """Until it is, every vector gets an exact product."""
    sketcher: Floats
    """[parity, entry, rank]: from a folded belief to its sketch."""
    vector_sketcher: Floats
    sketches: Floats
    """[block of vectors, parity, rank, vector in the block]"""

    @classmethod
    def empty(cls, capacity: int, entries: int, symmetries: NDArray[np.bool_]) -> "Alphas":
        return cls(
            aligned_zeros(capacity, QUADRANTS, entries),
            np.zeros(capacity, np.int64),
            np.zeros(1, np.int64),
            np.where(symmetries, 0, -np.inf).astype(np.float32),
            np.zeros(1, np.bool_),
            aligned_zeros(QUADRANTS, entries, RANK),
            aligned_zeros(QUADRANTS, entries, RANK),
            aligned_zeros(padded(capacity, BLOCK) // BLOCK, QUADRANTS, RANK, BLOCK),
        )

    def append(self, folded: Floats, move: int) -> None:
        index, sketch = int(self.used[0]), np.empty((2, QUADRANTS, RANK), np.float32)
        multiply(np.array([folded, folded]), self.vector_sketcher, sketch)
        self.vectors[index], self.moves[index] = folded, move
        self.sketch_of(index)[:] = sketch[0]
        self.used[0] += 1

    def sketch_of(self, vector: int) -> Floats:
        return self.sketches[vector // BLOCK, :, :, vector % BLOCK]


class Query(NamedTuple):
    """Beliefs, the answers for them, and scratch space."""

    folded: Floats
    """[2 × belief + exchanged or not, parity, entry]"""
    values: NDArray[np.float64]
    winners: NDArray[np.int64]
    symmetries: NDArray[np.int64]
    """The value is Σ vector[state] × belief[the image of the state]."""
    sketched: Floats
    parts: Floats
    estimates: Floats
    """[belief, vector]"""
    shortlist: NDArray[np.int64]

    @classmethod
    def of(cls, beliefs: int, alphas: Alphas, shortlist: int = SHORTLIST) -> "Query":
        return cls(
            aligned_zeros(2 * beliefs, *alphas.vectors.shape[1:]),
            np.zeros(beliefs),
            np.zeros(beliefs, np.int64),
            np.zeros(beliefs, np.int64),
            aligned_zeros(2 * beliefs, QUADRANTS, RANK),
            aligned_zeros(2 * beliefs, QUADRANTS, BLOCK),
            aligned_zeros(beliefs, len(alphas.sketches) * BLOCK),
            np.zeros(shortlist, np.int64),
        )


@kernel
def answer(alphas: Alphas, query: Query) -> None:
    count = alphas.used[0]  # Another thread may add more meanwhile.
    query.values[:] = -np.inf
    if not alphas.is_sketched[0] or count <= len(query.shortlist):
        for vector in range(count):
            for belief in range(len(query.values)):
                _try_vector(alphas, vector, query, belief)
        return
    _estimate(alphas, query, count)
    for belief in range(len(query.values)):
        _fill_with_highest(query.shortlist, query.estimates[belief, :count])
        for i in range(len(query.shortlist)):
            _try_vector(alphas, query.shortlist[i], query, belief)


@kernel
def _estimate(alphas: Alphas, query: Query, count: int) -> None:
    parts, handicaps = query.parts, alphas.handicaps
    multiply(query.folded, alphas.sketcher, query.sketched)
    for block, first in enumerate(range(0, count, BLOCK)):
        multiply(query.sketched, alphas.sketches[block], parts)
        for belief in range(len(query.values)):
            best = zero_block() - np.inf
            for exchanged in range(2):
                row, symmetry = 2 * belief + exchanged, QUADRANTS * exchanged
                a, b = load_block(parts, (row, 0, 0)), load_block(parts, (row, 1, 0))
                c, d = load_block(parts, (row, 2, 0)), load_block(parts, (row, 3, 0))
                best = maximum(best, (a + b) + (c + d) + handicaps[symmetry])
                best = maximum(best, (a - b) + (c - d) + handicaps[symmetry + 1])
                best = maximum(best, (a + b) - (c + d) + handicaps[symmetry + 2])
                best = maximum(best, (a - b) - (c - d) + handicaps[symmetry + 3])
            store(query.estimates, (belief, first), best)


@kernel
def _fill_with_highest(indices: NDArray[np.int64], values: Floats) -> None:
    found, bar = 0, np.float32(-np.inf)
    for index in range(len(values)):
        if values[index] > bar or found < len(indices):
            found = min(found + 1, len(indices))
            place = found - 1
            while place > 0 and values[indices[place - 1]] < values[index]:
                indices[place] = indices[place - 1]
                place -= 1
            indices[place] = index
            bar = values[indices[found - 1]]


@kernel
def _try_vector(alphas: Alphas, vector: int, query: Query, belief: int) -> None:
    def products(parity: int) -> tuple[float, float]:
        plain = exchanged = zero_block()
        for i in range(0, alphas.vectors.shape[2], BLOCK):
            alpha = load_block(alphas.vectors, (vector, parity, i))
            plain = multiply_add(alpha, load_block(query.folded, (2 * belief, parity, i)), plain)
            other = load_block(query.folded, (2 * belief + 1, parity, i))
            exchanged = multiply_add(alpha, other, exchanged)
        return total(plain), total(exchanged)

    a, b, c, d = products(0), products(1), products(2), products(3)
    for symmetry in range(SYMMETRIES):
        t, x, y = symmetry // QUADRANTS, 1 - 2 * (symmetry & 1), 1 - (symmetry & 2)
        value = a[t] + x * b[t] + y * c[t] + x * y * d[t] + alphas.handicaps[symmetry]
        if value > query.values[belief]:
            query.values[belief] = value
            query.winners[belief], query.symmetries[belief] = vector, symmetry
