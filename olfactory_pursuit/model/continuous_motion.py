"""Lattice models of a target that moves off the lattice."""

import functools
import math

import numpy as np
from numpy.typing import NDArray

from .arena import MOVES
from .motion import MotionModel

# The trajectory comes in pieces, each begun by a tumble. So it has many headings even when a run
# outlasts all of it. Run times have no memory, so a piece is as good as any other stretch.
PIECES, PIECE_STEPS = 4096, 128


@functools.lru_cache(maxsize=4)
def discretised_run_and_tumble(persistence_steps: float, cells_per_step: float) -> MotionModel:
    """A state is the change of the target's cell in one step: nine of them, up to a cell per step.

    The states are in rows of rising dy. The estimate has a seed of its own, so it is always alike.
    """
    reach = math.ceil(cells_per_step)
    side, pieces = 2 * reach + 1, math.ceil(PIECES * min(persistence_steps, 1))
    cells = np.floor(_trajectory(persistence_steps, cells_per_step, pieces)).astype(np.int64)
    dx, dy = np.diff(cells).clip(-reach, reach) + reach
    states = (dy * side + dx).reshape(pieces, PIECE_STEPS)
    pairs = states[:, :-1] * side**2 + states[:, 1:]
    counts = _symmetrised(np.bincount(pairs.ravel(), minlength=side**4).reshape((side,) * 4))

    counts = counts.reshape(side**2, side**2)
    rest = side**2 // 2
    if not counts[rest].any():  # A fast target never rests, but a wall can stop it.
        counts[rest] = counts.sum(axis=0)
    seen = np.flatnonzero(counts.any(axis=1))
    counts = counts[np.ix_(seen, seen)]
    return MotionModel(
        displacements=np.stack([seen % side, seen // side], axis=1) - reach,
        transition=counts / counts.sum(axis=1, keepdims=True),
        stopped=np.full(len(seen), seen.searchsorted(rest), np.int64),
    )


def headed_run_and_tumble(persistence_steps: float, cells_per_step: float) -> MotionModel:
    """A state is a heading along an axis, with or without a hop. It is for under a cell per step.

    The velocity is forgotten as slowly as the real one, so the belief spreads as fast as it should.
    Only a wall leads to the last state, from which every heading is as likely.
    """
    count, keeps = len(MOVES), math.exp(-1 / persistence_steps)
    turns = keeps * np.eye(count) + (1 - keeps) / count
    headings = np.vstack([turns, turns, np.full(count, 1 / count)])
    hops, waits = cells_per_step * headings, (1 - cells_per_step) * headings
    return MotionModel(
        displacements=np.array([*MOVES, *[(0, 0)] * (count + 1)], np.int64),
        transition=np.hstack([hops, waits, np.zeros((len(headings), 1))]),
        stopped=np.full(len(headings), len(headings) - 1, np.int64),
    )


def _trajectory(persistence: float, speed: float, pieces: int) -> NDArray[np.float64]:
    """The position in cells at [axis, step]."""
    random, duration = np.random.Generator(np.random.PCG64(0)), pieces * PIECE_STEPS
    # Enough run times to outlast it, with ten standard deviations to spare.
    runs = round(duration / persistence + 10 * math.sqrt(duration / persistence) + 10)
    tumbles = np.cumsum(-persistence * np.log1p(-random.random(runs)))
    starts = np.arange(0, duration + 1, PIECE_STEPS)
    times = np.sort(np.concatenate([tumbles[tumbles < duration], starts]), kind="stable")
    headings, lengths = math.tau * random.random(len(times) - 1), speed * np.diff(times)
    return np.array(
        [
            np.interp(np.arange(duration + 1), times, np.cumsum(np.append(0.5, legs)))
            for legs in (lengths * np.cos(headings), lengths * np.sin(headings))
        ]
    )


def _symmetrised(counts: NDArray[np.int64]) -> NDArray[np.int64]:
    """Counts at [dy, dx, next dy, next dx], summed over the square's eight symmetries."""
    counts = counts + counts[:, ::-1, :, ::-1]
    counts = counts + counts[::-1, :, ::-1, :]
    counts = counts + counts.transpose(1, 0, 3, 2)
    # A film of the target looks the same when it is played backwards.
    return counts + counts.transpose(2, 3, 0, 1)
