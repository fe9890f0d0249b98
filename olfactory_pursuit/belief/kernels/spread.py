"""Solves for the plume among walls inside a kernel, from the factors that SciPy has made."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import method
from ...model import PursuitModel

# Smaller terms are left out, which spares the work on all that the odor never reaches.
NEGLIGIBLE = 1e-30


class Spread(NamedTuple):
    """It has a pair of triangular factors for each plume. Odors of another rate share a plume."""

    plumes: NDArray[np.int64]
    """[odor] → its plume."""
    scales: NDArray[np.float64]
    starts: NDArray[np.int64]
    """[plume, lower or upper, column] → where that column begins in `rows` and `entries`."""
    rows: NDArray[np.uint32]
    entries: NDArray[np.float64]
    source_places: NDArray[np.int64]
    """[plume, y, x] → the place of that cell in `solution`, before the solve."""
    result_places: NDArray[np.int64]
    """The same after it."""
    solution: NDArray[np.float64]
    solved: NDArray[np.int64]
    """The plume, x and y for which `solution` holds."""

    @classmethod
    def build(cls, model: PursuitModel) -> "Spread":
        from ...model.diffusion import factorised

        shapes = [odor._replace(scale=1) for odor in model.odors]
        distinct, free = list(dict.fromkeys(shapes)), model.arena.free
        factors = [factorised(model.arena, odor) for odor in distinct]
        triangles = [part.sorted_indices() for each in factors for part in (each.L, each.U)]
        firsts = np.cumsum([0] + [part.nnz for part in triangles])
        starts = [part.indptr + first for part, first in zip(triangles, firsts, strict=False)]
        places = np.zeros((2, len(factors), *free.shape), np.int64)
        places[:, :, free] = [[each.perm_r for each in factors], [each.perm_c for each in factors]]
        return cls(
            np.array([distinct.index(shape) for shape in shapes], np.int64),
            np.array([odor.scale for odor in model.odors], np.float64),
            np.array(starts, np.int64).reshape(len(factors), 2, -1),
            np.concatenate([part.indices for part in triangles]).astype(np.uint32),
            np.concatenate([part.data for part in triangles]),
            places[0],
            places[1],
            np.zeros(free.sum()),
            np.full(3, -1, np.int64),
        )

    @method
    def solve_at(self, odor: int, x: int, y: int) -> None:
        """Prepare `met_from` for a sensor in this free cell."""
        plume, solved, solution = self.plumes[odor], self.solved, self.solution
        if solved[0] == plume and solved[1] == x and solved[2] == y:
            return
        solved[0], solved[1], solved[2] = plume, x, y
        solution[:] = 0
        solution[self.source_places[plume, y, x]] = 2 * math.pi
        # The diagonal comes first in a column of the lower factor, and last in one of the upper.
        lower, upper = self.starts[plume, 0], self.starts[plume, 1]
        for column in range(self.source_places[plume, y, x], len(solution)):
            self.eliminate(solution[column], lower[column] + 1, lower[column + 1])
        for column in range(len(solution) - 1, -1, -1):
            solution[column] /= self.entries[upper[column + 1] - 1]
            self.eliminate(solution[column], upper[column], upper[column + 1] - 1)

    @method
    def eliminate(self, value: float, first: int, end: int) -> None:
        if value > NEGLIGIBLE:
            for i in range(np.uint64(first), np.uint64(end)):
                self.solution[self.rows[i]] -= value * self.entries[i]

    @method
    def met_from(self, odor: int, x: int, y: int) -> float:
        """μ for a target in this free cell."""
        return float(self.scales[odor] * self.solution[self.result_places[self.plumes[odor], y, x]])
