"""A model's Q-table: which problem is solved for it, its cache key, and its layout for kernels."""

import dataclasses
import hashlib
import logging

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ...belief.kernels.layout import Floats, row_length
from ...belief.kernels.tables import Table, WholeTable
from ...model import Arena, PursuitModel
from ...model.tables import by_robot_cell
from . import cache
from .path_table import PathTable
from .value_iteration import solve_periodic, solve_walled

# Raise this with any change to what the solvers return, so that cached tables are not reused.
SOLVER_VERSION = 1

# The exact table for walls has cells² × states entries: this is 64 × 64 cells with five states.
MAX_EXACT_ENTRIES = 5 * 64**4

_log = logging.getLogger(__name__)


def q_table(model: PursuitModel, discount: float) -> Table:
    """Q at [y, x of the robot after its move, state, y, x of the target before its move]."""
    if goes_by_paths(model):
        return PathTable.build(model, discount)
    return WholeTable(QTable(model, discount).by_landing_cell())


def goes_by_paths(model: PursuitModel) -> bool:
    return model.arena.has_map or bool(model.obstacles)


class QTable:
    """The table that value iteration gives."""

    def __init__(self, model: PursuitModel, discount: float) -> None:
        self._model, self._discount = model, discount
        arena = model.arena
        walled_entries = (arena.width * arena.height) ** 2 * model.motion.states
        self.exact = arena.periodic or walled_entries <= MAX_EXACT_ENTRIES
        self._solved = model if self.exact else _without_walls(model)

    @property
    def key(self) -> str:
        """A hash of everything that the solvers read."""
        arena, motion = self._solved.arena, self._solved.motion
        facts = (SOLVER_VERSION, self._discount, arena.width, arena.height, arena.periodic)
        rules = (motion.displacements, motion.transition, motion.stopped)
        digest = hashlib.sha256(repr((facts, [rule.tolist() for rule in rules])).encode())
        digest.update(self._solved.captures.tobytes() + arena.free.tobytes())
        return digest.hexdigest()

    def solve(self) -> Floats:
        _log.info("computing the Q-table, once for these settings")
        if self._solved.arena.periodic:
            return solve_periodic(self._solved, self._discount)
        return solve_walled(self._solved, self._discount)

    def load_or_solve(self) -> Floats:
        values = cache.load(self.key)
        if values is None:
            values = self.solve()
            try:
                cache.save(self.key, values)
            except OSError as error:
                _log.warning(cache.explain(error))
        return values

    def by_landing_cell(self) -> Floats:
        values, arena = self.load_or_solve(), self._model.arena
        if self._solved.arena.periodic:
            rows = np.arange(1 - arena.height, arena.height) % values.shape[1]
            columns = np.arange(1 - arena.width, arena.width) % values.shape[2]
            return WholeTable.of_offsets(self._model, values[:, rows[:, None], columns]).values
        length = row_length(self._model)
        if self._model.motion.reach == 0 and not arena.has_map:
            # Walls are never in the way to a target at rest. By offset, the table fits in a cache.
            columns, rows = (np.abs(each) for each in arena.offsets())
            return by_robot_cell(values[0, 0][:, rows, columns], length - arena.width)
        # Rows are padded by letting them run on into the next one, where the belief is zero.
        memory = np.append(values, np.zeros(length, np.float32))
        strides = memory[: values.size].reshape(values.shape).strides
        return as_strided(memory, (*values.shape[:-1], length), strides, writeable=False)


def _without_walls(model: PursuitModel) -> PursuitModel:
    """The same pursuit on a torus so large that no offset within the walls wraps round."""
    rows, columns = model.captures.shape
    arena = Arena(columns, rows, model.arena.cell, periodic=True)
    margin = ((rows // 2,) * 2, (columns // 2,) * 2)
    return dataclasses.replace(model, arena=arena, captures=np.pad(model.captures, margin, "wrap"))
