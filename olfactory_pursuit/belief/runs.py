"""A step of a moving target, as matrices over its headings and the cells of the floor."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..model import PursuitModel
from ..settings import Settings

HEADINGS = 8


class Runs(NamedTuple):
    moves: sparse.csr_matrix
    """At [(heading, cell of the floor) after, before]."""
    turns: NDArray[np.float32]
    """At [heading after, before]."""
    as_states: NDArray[np.float32]
    """At [state of the model's motion, heading]."""
    directions: NDArray[np.float32]
    """[heading] → (x, y)."""

    def step(self) -> sparse.csr_matrix:
        """The move and the turn in one, for a flat [heading, cell of the floor]."""
        cells = sparse.identity(self.moves.shape[0] // len(self.turns))
        return (sparse.kron(self.turns, cells) @ self.moves).tocsr().astype(np.float32)


def runs_of(model: PursuitModel, settings: Settings) -> Runs:
    """Below a cell a step, the model's own states forget the heading each time that it stands."""
    is_on_lattice = settings.target.motion == "lattice" and settings.target_cells_per_step >= 1
    return _on_lattice(model) if is_on_lattice else _in_any_direction(model, settings)


def _on_lattice(model: PursuitModel) -> Runs:
    motion, floor = model.motion, model.arena.floor
    is_open = np.broadcast_to(floor, (motion.states, *floor.shape))
    to = (np.cumsum(is_open) - 1)[motion.landings(model.arena)[is_open]]
    runs = sparse.csr_matrix(
        (np.ones(len(to), np.float32), (to, np.arange(len(to)))), (len(to),) * 2
    )
    turns, same = motion.transition.T.astype(np.float32), np.eye(motion.states, dtype=np.float32)
    return Runs(runs, turns, same, np.sign(motion.displacements).astype(np.float32))


def _in_any_direction(model: PursuitModel, settings: Settings) -> Runs:
    floor, speed = model.arena.floor, settings.target_cells_per_step
    number, cells = np.cumsum(floor).reshape(floor.shape) - 1, int(floor.sum())
    ahead = model.arena.neighbours()[floor]
    ahead = number[ahead[..., 1], ahead[..., 0]]
    angles = math.tau * np.arange(HEADINGS) / HEADINGS
    velocities = (speed * np.stack([np.cos(angles), np.sin(angles)])).round(12)
    hops, own = math.ceil(speed), np.arange(HEADINGS * cells).reshape(HEADINGS, cells)
    runs = hop = sparse.identity(own.size, format="csr")
    for axis, along in enumerate(velocities / hops):
        to = ahead[:, 2 * axis + (along < 0)].T
        chance = np.repeat(abs(along)[:, None], cells, axis=1)
        stopped = (to == own[0]) & (chance > 0)
        # It bounces off a wall, so that a belief that is even stays even.
        mirrored = (HEADINGS // 2 * (1 - axis) - np.arange(HEADINGS)) % HEADINGS
        landings = to + np.where(stopped, own[mirrored, :1], own[:, :1])
        entries: Any = (1 - chance, own, own), (chance, landings, own)
        values, rows, columns = (
            np.concatenate([each.ravel() for each in part]) for part in zip(*entries, strict=True)
        )
        hop = sparse.csr_matrix((values, (rows, columns)), hop.shape) @ hop
    for _ in range(hops):
        runs = hop @ runs
    keeps = math.exp(-1 / settings.persistence_steps)
    tumbles = keeps * np.eye(HEADINGS) + (1 - keeps) / HEADINGS
    misses = abs(model.motion.displacements[:, :, None] - velocities)
    states = np.maximum(1 - misses, 1e-6).prod(axis=1)
    return Runs(
        runs.astype(np.float32),
        tumbles.astype(np.float32),
        (states / states.sum(axis=0)).astype(np.float32),
        (velocities.T / speed).astype(np.float32),
    )
