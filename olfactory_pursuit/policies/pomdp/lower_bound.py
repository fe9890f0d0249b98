"""The lower bound: alpha vectors, each the exact worth of a plan."""

import threading

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh

from ...belief.kernels.layout import Floats
from ...belief.kernels.simd import BLOCK
from ..quadrants import QUADRANTS
from .alphas import RANK, Alphas, Query
from .symmetry import Folding

# The sketches are fitted to so many of the latest beliefs, and as many of the vectors.
SAMPLE = 768
# Pruning leaves this share of the room taken.
KEPT = 0.9
# A backup must gain something to be stored. The bar moves until this share of them clears it.
ADMITTED, LOWEST_BAR, HIGHEST_BAR = 0.25, 1e-6, 1e-3


class LowerBound:
    """Any number of threads may read and add at once. `tidy` must run alone."""

    def __init__(self, alphas: Alphas, folding: Folding) -> None:
        self.alphas, self._folding = alphas, folding
        self._last_won, self._clock = np.zeros(len(alphas.moves), np.int64), 0
        self._beliefs = np.zeros((QUADRANTS, SAMPLE, len(folding.weights)), np.float32)
        self._sampled = self._added = 0
        self._next_fit, self._bar = 0, 1e-4
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return int(self.alphas.used[0])

    @property
    def needs_tidying(self) -> bool:
        return len(self) == len(self.alphas.moves) or self._is_fit_due

    @property
    def _is_fit_due(self) -> bool:
        return self._sampled >= SAMPLE and self._added >= self._next_fit and len(self) > RANK

    def admits(self, gain: float) -> bool:
        is_admitted = gain > self._bar
        moved = self._bar * (1 + 0.003 * (is_admitted - ADMITTED))
        self._bar = min(max(moved, LOWEST_BAR), HIGHEST_BAR)
        return is_admitted

    def add(self, vector: Floats, move: int) -> None:
        folded = self._folding.fold(vector)
        with self._lock:
            if len(self) < len(self.alphas.moves):
                self._last_won[len(self)] = self._clock
                self.alphas.append(folded, move)
                self._added += 1

    def credit(self, winners: NDArray[np.int64]) -> None:
        """These vectors were the best at a sampled belief."""
        self._clock += 1
        self._last_won[winners] = self._clock

    def winner(self, query: Query, belief: int) -> Floats:
        """The plain vector that gives a belief its value."""
        image = self._folding.images[query.symmetries[belief]]
        vector = np.empty(len(image), np.float32)
        vector[image] = self._folding.unfold(self.alphas.vectors[query.winners[belief]])
        return vector

    def offer(self, query: Query, random: np.random.Generator) -> None:
        """A belief of the kind that the sketches should suit. Neighbours in a run are too alike."""
        if self._sampled < SAMPLE or random.random() < 0.1:
            self._beliefs[:, self._sampled % SAMPLE] = query.folded[random.integers(2)]
            self._sampled += 1

    def tidy(self, random: np.random.Generator) -> None:
        if len(self) == len(self.alphas.moves):
            self._prune()
        if self._is_fit_due:
            self._fit_sketches(random)
            self._next_fit = self._added + min(2 * len(self), 4 * self._added + SAMPLE)

    def _prune(self) -> None:
        """Drop the vectors that others have dominated at the sampled beliefs for longest."""
        alphas, kept = self.alphas, int(KEPT * len(self))
        order = np.argsort(-self._last_won, kind="stable")
        holes, movers = order[kept:][order[kept:] < kept], order[:kept][order[:kept] >= kept]
        for hole, mover in zip(holes, movers, strict=True):
            for each in (alphas.vectors, alphas.moves, self._last_won):
                each[hole] = each[mover]
            alphas.sketch_of(hole)[:] = alphas.sketch_of(mover)
        alphas.used[0] = kept

    def _fit_sketches(self, random: np.random.Generator) -> None:
        """By the leading singular vectors of the products of sampled vectors and beliefs."""
        alphas, count = self.alphas, len(self)
        chosen = np.sort(random.permutation(count)[:SAMPLE])
        for parity in range(QUADRANTS):
            vectors, beliefs = alphas.vectors[chosen, parity], self._beliefs[parity]
            products = (vectors @ beliefs.T).astype(np.float64)
            leading = SAMPLE - RANK, SAMPLE - 1
            squares, right = eigh(products.T @ products, subset_by_index=leading)
            # A direction that is all rounding would be blown up.
            left = products @ right / np.where(squares > 1e-11 * squares[-1], squares, np.inf)
            alphas.sketcher[parity] = vectors.T @ left.astype(np.float32)
            alphas.vector_sketcher[parity] = beliefs.T @ right.astype(np.float32)
            for block, first in enumerate(range(0, count, BLOCK)):
                some = alphas.vectors[first : min(first + BLOCK, count), parity]
                sketches = some @ alphas.vector_sketcher[parity]
                alphas.sketches[block, parity, :, : len(some)] = sketches.T
        alphas.is_sketched[0] = True
