"""What a belief says in brief: its marginals and its best guess."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..model import Arena, Cell, MotionModel
from ..model.arena import Point

if TYPE_CHECKING:  # It loads SciPy, which the controller does without.
    from ..model import PursuitModel

# Guesses that hold this part of what the best one holds are as good as it is.
AS_GOOD = 0.95


@dataclass(frozen=True)
class Estimate:
    """Where the target most likely is."""

    position: Point
    """In metres."""
    confidence: float
    """The chance that the target is within the capture radius of `position`."""
    is_claim: bool
    """Whether `capture.source: belief` would end the search, with the robot where it is."""


@dataclass(frozen=True, eq=False)
class BeliefMap:
    """A probability for each cell."""

    x: NDArray[np.float64]
    """The centre of each column of cells, in metres."""
    y: NDArray[np.float64]
    """The same of each row."""
    probability: NDArray[np.float64]
    """At [y, x]."""


@dataclass(frozen=True)
class Peak:
    position: Point
    """The centre of the most probable cell, in metres."""
    covariance: NDArray[np.float64]
    """The 2 × 2 mean squared error of that guess, in m², the shortest way round."""
    velocities: NDArray[np.float64]
    """[state] → its probability, if the target is in that cell."""


def by_motion_state(
    probabilities: NDArray[np.floating], motion: MotionModel
) -> NDArray[np.floating]:
    """The belief, summed over the odors."""
    return np.asarray(
        probabilities.reshape(-1, motion.states, *probabilities.shape[1:]).sum(axis=0)
    )


def displacement_marginal(
    probabilities: NDArray[np.floating], motion: MotionModel
) -> NDArray[np.float64]:
    """The probability of each displacement, at [dy + reach, dx + reach]."""
    grid = np.zeros((2 * motion.reach + 1,) * 2)
    columns, rows = (motion.displacements + motion.reach).T
    np.add.at(grid, (rows, columns), probabilities.sum(axis=(1, 2), dtype=np.float64))
    return grid


def peak(probabilities: NDArray[np.floating], arena: Arena) -> Peak:
    # The mode, not the mean: these beliefs are often rings or several lobes, and their mean lies
    # where the target surely is not. The mode also has no trouble with a periodic seam.
    marginal = probabilities.sum(axis=0, dtype=np.float64)
    y, x = divmod(int(marginal.argmax()), arena.width)
    rows, columns = np.indices(marginal.shape)
    errors = np.reshape(arena.shortest(columns - x, rows - y), (2, -1)) * arena.cell
    within_cell = np.eye(2) * arena.cell**2 / 12
    covariance = np.einsum("in,jn,n->ij", errors, errors, marginal.ravel()) + within_cell
    return Peak(arena.position((x, y)), covariance, probabilities[:, y, x] / marginal[y, x])


def best_guess(position: NDArray[np.float64], model: "PursuitModel") -> tuple[Cell, float]:
    """The cell with the most belief within the capture radius, and how much that is."""
    arena, around = model.arena, np.zeros_like(position)
    offsets = model.capture_offsets()
    if arena.periodic:
        offsets = np.unique(offsets % (arena.width, arena.height), axis=0)
    reach = int(np.abs(offsets).max(initial=0))
    padded = np.pad(position, reach, "wrap" if arena.periodic else "constant")  # type: ignore[call-overload]
    for x, y in (offsets + reach).tolist():
        around += padded[y : y + arena.height, x : x + arena.width]
    around *= arena.floor
    # Round a sharp peak many cells hold nearly all. The peak itself is the one to name.
    candidates = np.where(around >= AS_GOOD * around.max(), position, -1)
    y, x = divmod(int(candidates.argmax()), arena.width)
    return (x, y), float(position[model.captured((x, y))].sum())
