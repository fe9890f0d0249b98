"""The table of what the sensor may say: a plane for each level and odor."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import kernel, method, share
from ...model import Arena, PursuitModel
from .layout import TABLE_FLOOR, Floats
from .spread import Spread
from .tables import Shelf, Table, WholeTable

share(Arena.land)
share(Arena.jump)

# After the likelihood of each level comes the entropy in bits of that draw. Each has a plane for
# every odor. A cell in which the target is caught, or cannot be, is zero in all of them.
MISS, HIT = 0, 1
# Below this, μ is the chance of a detection, to the precision of float32.
_FAINT = 1e-8


@kernel
def p_log_p(p: float) -> float:
    return p * np.log2(p) if p > 0 else 0.0  # Ubuntu's numba has no math.log2.


def observation_table(model: PursuitModel) -> Table:
    if model.arena.has_map:
        return MapObservations.build(model)
    chances = np.stack(
        [model.odors[0].chance(model.encounters, each) for each in range(model.levels)]
    )
    chances = np.where(model.captures, 0.0, chances)
    noise = -(chances * np.log2(np.where(chances > 0, chances, 1))).sum(axis=0)
    return WholeTable.of_offsets(model, np.concatenate([*chances, noise]))


class MapObservations(NamedTuple):
    values: Floats
    shelf: Shelf
    arena: Arena
    spread: Spread
    capture_offsets: NDArray[np.int64]
    false_positive: float
    false_negative: float
    levels: int

    @classmethod
    def build(cls, model: PursuitModel) -> "MapObservations":
        shelf, odor = Shelf.build(model, (model.levels + 1) * len(model.odors)), model.odors[0]
        parts = model.arena, Spread.build(model), model.capture_offsets()
        return cls(
            shelf.values, shelf, *parts, odor.false_positive, odor.false_negative, odor.levels
        )

    @method
    def page(self, x: int, y: int) -> tuple[int, int]:
        row, column, is_new = self.shelf.claim_page(x, y)
        if is_new:
            _fill(self, self.values[row, column], x, y)
        return row, column

    @method
    def plane(self, row: int, column: int, index: int, move: int) -> tuple[int, int, int]:
        return row, column, index


@kernel
def _fill(table: MapObservations, page: Floats, x: int, y: int) -> None:
    arena, odors, false_alarm = table.arena, len(table.spread.scales), table.false_positive
    honest = 1 - false_alarm - table.false_negative
    far_noise = -p_log_p(false_alarm) - p_log_p(1 - false_alarm)
    for odor in range(odors):
        table.spread.solve_at(odor, x, y)
        for row in range(arena.height):
            for column in range(arena.width):
                if not arena.free[row, column]:
                    continue
                mu = table.spread.met_from(odor, column, row)
                if table.levels > 2:
                    _fill_counts(table, page[odor::odors, row, column], mu)
                    continue
                hit, miss, noise = false_alarm + honest * mu, 1 - false_alarm, far_noise
                if mu > _FAINT:
                    hit = false_alarm - honest * math.expm1(-mu)
                    miss = table.false_negative + honest * math.exp(-mu)
                    noise = -p_log_p(hit) - p_log_p(miss)
                page[MISS * odors + odor, row, column] = miss if miss >= TABLE_FLOOR else 0
                page[HIT * odors + odor, row, column] = hit if hit >= TABLE_FLOOR else 0
                page[2 * odors + odor, row, column] = noise if noise >= TABLE_FLOOR else 0
    for i in range(len(table.capture_offsets)):
        column, row, is_hidden = arena.jump(
            x, y, table.capture_offsets[i, 0], table.capture_offsets[i, 1]
        )
        if not is_hidden:
            page[:, row, column] = 0


@kernel
def _fill_counts(table: MapObservations, out: Floats, mu: float) -> None:
    """`Odor.chance` of each level, and then their entropy."""
    term, top, noise = math.exp(-mu), table.levels - 1, 0.0
    clean, tail, kept = term, 1.0, 1 - table.false_negative
    for level in range(table.levels):
        if level == top and mu < 1:  # What is left of 1 would be all rounding.
            tail = 0.0
            for count in range(top + 1, top + 16):
                tail, term = tail + term, term * mu / count
        chance = kept * (max(tail, 0.0) if level == top else term)
        if level == 0:
            chance += table.false_negative - table.false_positive * clean
        elif level == 1:
            chance += table.false_positive * clean
        out[level] = chance if chance >= TABLE_FLOOR else 0
        noise -= p_log_p(chance)
        tail, term = tail - term, term * mu / (level + 1)
    out[top + 1] = noise if noise >= TABLE_FLOOR else 0
