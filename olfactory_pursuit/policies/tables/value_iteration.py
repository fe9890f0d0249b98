"""Value iteration for the pursuit of a target in plain sight.

Q depends on a move only through the cell on which it puts the robot. So the solvers hold, for a
landing cell and the target's state before its own move,

    Q = E[ 1 if the step ends in capture, else γ × the best Q among the neighbouring cells ].
"""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...belief.kernels.layout import TABLE_FLOOR, Floats
from ...model import MOVES, PursuitModel

# Relative, so that values far from the target, which are tiny, still rank the moves.
TOLERANCE = 1e-6


class _Backup:
    """One Bellman backup for one landing cell, over all of the target's states."""

    def __init__(self, model: PursuitModel, discount: float) -> None:
        arena, motion = model.arena, model.motion
        self.shape = (motion.states, arena.height, arena.width)
        self._discount = np.float32(discount)
        self._transition = motion.transition.astype(np.float32)
        self._landing = motion.landings(arena)

    def improve(self, q: Floats, neighbours: Sequence[Floats], captured: NDArray[np.bool_]) -> bool:
        """Update `q` in place, and say whether it had already settled."""
        value = np.maximum(neighbours[0], neighbours[-1])
        for neighbour in neighbours[1:-1]:
            np.maximum(value, neighbour, out=value)
        value *= self._discount
        value[value < TABLE_FLOOR] = 0
        np.maximum(value, captured, out=value)
        improved = (self._transition @ value.reshape(len(value), -1)).take(self._landing)
        # The values only ever rise, since they start from zero.
        settled = bool((improved * np.float32(1 - TOLERANCE) <= q).all())
        q[:] = improved
        return settled


def solve_periodic(model: PursuitModel, discount: float) -> Floats:
    """Q at [state, y, x] for a robot that lands on cell (0, 0). Any other cell is a shift of it."""
    backup = _Backup(model, discount)
    q = np.zeros(backup.shape, np.float32)
    while True:
        neighbours = [np.roll(q, (dy, dx), axis=(1, 2)) for dx, dy in MOVES]
        if backup.improve(q, neighbours, model.captured((0, 0))):
            return q


def solve_walled(model: PursuitModel, discount: float) -> Floats:
    """Q at [robot y, robot x, state, y, x]."""
    arena, backup = model.arena, _Backup(model, discount)
    q = np.zeros((arena.height, arena.width, *backup.shape), np.float32)
    cells = [(x, y) for y, x in np.argwhere(arena.floor).tolist()]
    neighbours = {
        cell: [q[arena.after_move(cell, move)[::-1]] for move in arena.open_moves(cell)]
        for cell in cells
    }
    captured = {cell: model.captured(cell) for cell in cells}
    # Sweeps in place, from each corner in turn, carry a value across the arena in one pass.
    directions = itertools.cycle([(1, 1), (-1, -1), (1, -1), (-1, 1)])
    settled = False
    while not settled:
        step_y, step_x = next(directions)
        settled = True
        for _, _, x, y in sorted((y * step_y, x * step_x, x, y) for x, y in cells):
            settled &= backup.improve(q[y, x], neighbours[x, y], captured[x, y])
    return q
