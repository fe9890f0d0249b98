"""The belief about a target that moves: a filter over its heading, its cell and the hypotheses."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...model import Cell, PursuitModel
from ...settings import Settings
from .air import Air
from .likelihood import UNITS_PER_NAT, Floats, Kind, Likelihood, Tally, codes_of

HEADINGS = 8
KINDS = (Kind(1.0, False), Kind(1.0, True))
# What a sample counts for, and how much less for each one that was lately taken close by.
WEIGHT, REPEAT_SHARE = 0.7, 0.15
# In each step, this much of the belief goes back to the prior, so that no error is for ever.
RENEWAL = 1e-4
MISS = 0.05
# In metres: what is close by. And it is no longer lately when the target has run that far.
PATCH = 0.5
USUAL_MISFIT, MISFIT_MEMORY = 2.5, 20
LONGEST_WAIT = 200


class MovingTarget:
    def __init__(self, air: Air, model: PursuitModel, settings: Settings) -> None:
        self._air, self._floor, self.likelihood = air, model.arena.floor, Likelihood(KINDS)
        self._nodes = air.mesh.node_at[self._floor]
        self._side = max(round(PATCH / model.arena.cell), 1)
        self._fading = math.exp(-settings.target.speed * settings.step_period / PATCH)
        build = _on_lattice if settings.target.motion == "lattice" else _in_any_direction
        self._runs, self._tumbles, self.as_motion_states = build(model, settings)
        self.begin()

    def begin(self) -> None:
        shape = len(self._tumbles), len(self._nodes), len(self.likelihood.prior)
        self._prior = (self.likelihood.prior / shape[0] / shape[1]).astype(np.float32)
        self.joint = np.ascontiguousarray(np.broadcast_to(self._prior, shape))
        """At [heading, cell of the floor, hypothesis]."""
        self._lately: dict[Cell, tuple[float, int]] = {}
        self._steps, self.misfit, self.widening = 0, 0.0, 1.0

    def wait(self, steps: int) -> None:
        self._steps += steps
        for _ in range(min(steps, LONGEST_WAIT)):
            moved = self._runs @ self.joint.reshape(-1, self.joint.shape[2])
            self.joint = (self._tumbles @ moved.reshape(len(self.joint), -1)).reshape(
                self.joint.shape
            )
            self.joint += RENEWAL * self._prior

    def smell(self, cell: Cell, tally: Tally) -> None:
        key = cell[0] // self._side, cell[1] // self._side
        repeats, then = self._lately.get(key, (0.0, 0))
        repeats *= self._fading ** (self._steps - then)
        self._lately[key] = repeats + 1, self._steps
        weight = WEIGHT / (1 + REPEAT_SHARE * repeats) / self.widening

        table = self.likelihood.table(tally) * np.float32(weight / UNITS_PER_NAT)
        footprint = self._air.footprint({self._air.mesh.node_at[cell[::-1]]: 1.0})
        codes = codes_of(footprint, self._air.wind().doubt)
        surprise = -math.log(self._weigh(np.exp(table)[codes[self._nodes]])) / weight
        self.misfit += (surprise - self.misfit) / MISFIT_MEMORY
        self.widening = max(self.misfit / USUAL_MISFIT, 1)

    def miss(self, reach: Floats) -> None:
        within = reach[self._floor]
        near = np.flatnonzero(within)
        self.joint[:, near] *= (1 - (1 - MISS) * within[near, None]).astype(np.float32)

    def belief(self) -> tuple[Floats, Floats]:
        """At [state of the model's motion, y, x], and at [hypothesis]."""
        by_heading = self.joint @ np.ones(self.joint.shape[2], np.float32)
        places = np.zeros((len(self.as_motion_states), *self._floor.shape))
        places[:, self._floor] = self.as_motion_states @ by_heading
        hypotheses = np.ones(len(self._nodes), np.float32) @ self.joint.sum(axis=0)
        return places / places.sum(), hypotheses / hypotheses.sum()

    def _weigh(self, factors: NDArray[np.float32]) -> float:
        """Bayes's rule. Returns the chance of what was seen."""
        chance = float((self.joint.reshape(len(self.joint), -1) @ factors.ravel()).sum())
        self.joint *= factors / np.float32(chance)
        return chance


_Motion = tuple[sparse.csr_matrix, NDArray[np.float32], NDArray[np.float32]]


def _on_lattice(model: PursuitModel, _settings: Settings) -> _Motion:
    """The moves at [(heading, cell) after, before], the turns, and the headings as states."""
    motion, floor = model.motion, model.arena.floor
    is_open = np.broadcast_to(floor, (motion.states, *floor.shape))
    to = (np.cumsum(is_open) - 1)[motion.landings(model.arena)[is_open]]
    runs = sparse.csr_matrix(
        (np.ones(len(to), np.float32), (to, np.arange(len(to)))), (len(to),) * 2
    )
    return runs, motion.transition.T.astype(np.float32), np.eye(motion.states, dtype=np.float32)


def _in_any_direction(model: PursuitModel, settings: Settings) -> _Motion:
    """The model's own states are changes of cell, which forget the heading of a slow target."""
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
        stopped = (to == own[0]) & (chance > 0)  # A wall makes it tumble.
        entries = [(1 - chance, own, own), (chance * ~stopped, to + own[:, :1], own)]
        entries += [
            (chance[stopped] / HEADINGS, to[stopped] + first, own[stopped]) for first in own[:, 0]
        ]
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
    return (
        runs.astype(np.float32),
        tumbles.astype(np.float32),
        (states / states.sum(axis=0)).astype(np.float32),
    )
