"""How the source is thought to move from one step to the next."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...model import Arena, MotionModel
from ...settings import Settings

# Each is four places from its opposite.
HEADINGS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)])


class Walk(NamedTuple):
    motion: MotionModel
    pace: NDArray[np.float64]
    """[state] → the chance that its displacement is made in a step."""

    @classmethod
    def of(cls, settings: Settings, motion: MotionModel) -> "Walk":
        """Below a cell a step, the paper's chain forgets the heading each time that it stands.

        Its belief would stay behind a source that keeps on for an hour, so here a state is a
        heading, whether the source moves on in this step or not.
        """
        cells = settings.target_cells_per_step
        if not 0 < cells < 1:
            return cls(motion, np.ones(motion.states))
        count, keep = len(HEADINGS), math.exp(-1 / settings.persistence_steps)
        transition = keep * np.eye(count) + (1 - keep) / count
        headings = MotionModel(HEADINGS, transition, np.roll(np.arange(count), count // 2))
        return cls(headings, cells / np.hypot(*HEADINGS.T))

    def step(self, arena: Arena) -> sparse.csr_matrix:
        """Takes a flat [state, cell] to the next step's."""
        landings, cells = self.motion.landings(arena).ravel(), arena.floor.size
        pace, size = self.pace.repeat(cells), len(landings)
        jump = sparse.csr_matrix((pace, (landings, np.arange(size))), (size, size))
        draw = sparse.kron(self.motion.transition.T, sparse.identity(cells), "csr")
        return (draw @ (jump + sparse.diags(1 - pace))).astype(np.float32)
