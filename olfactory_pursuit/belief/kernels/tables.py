"""Tables with a page for each cell of the robot: planes over the target's cells.

In the open, all pages are views of one table over offsets. On a map each is different and they
would not all fit in memory, so a page is worked out when it is asked for, and kept for a while.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ...jit import method
from ...model import PursuitModel
from ...model.tables import by_robot_cell
from .layout import TABLE_FLOOR, Floats, empty_planes, row_length

SHELF_BYTES = 200_000_000


class Table(Protocol):
    @property
    def values(self) -> Floats:
        """At [*page, plane, target y, target x]."""

    def page(self, x: int, y: int) -> tuple[int, int]:
        """Where the page of this cell is. It stays there while those of its neighbours are read."""

    def plane(self, row: int, column: int, index: int, move: int) -> tuple[int, int, int]:
        """Where a plane of that page is, until the next is asked for with the same move."""


class WholeTable(NamedTuple):
    values: Floats

    @classmethod
    def of_offsets(cls, model: PursuitModel, by_offset: NDArray[np.floating]) -> "WholeTable":
        planes = np.where(by_offset < TABLE_FLOOR, 0, by_offset).astype(np.float32)
        return cls(by_robot_cell(planes, row_length(model) - model.arena.width))

    @method
    def page(self, x: int, y: int) -> tuple[int, int]:
        return y, x

    @method
    def plane(self, row: int, column: int, index: int, move: int) -> tuple[int, int, int]:
        return row, column, index


class Shelf(NamedTuple):
    """Room for the pages of a patch of cells, which repeats across the arena."""

    values: Floats
    owners: NDArray[np.int64]

    @classmethod
    def build(cls, model: PursuitModel, planes: int, spare_rows: int = 0) -> "Shelf":
        """The spare rows come last, and hold no pages."""
        arena, pages = model.arena, SHELF_BYTES // empty_planes(model, 1, planes).strides[0]
        rows = min(arena.height, max(math.isqrt(pages), 3))
        columns = min(arena.width, max(pages // rows, 3))
        values = empty_planes(model, rows + spare_rows, columns, planes)
        return cls(values, np.full((rows, columns), -1))

    @method
    def claim_page(self, x: int, y: int) -> tuple[int, int, bool]:
        """The place of this cell's page, and whether it has yet to be filled."""
        row, column, owner = y % self.owners.shape[0], x % self.owners.shape[1], (y << 16) + x
        is_new = self.owners[row, column] != owner
        self.owners[row, column] = owner
        return row, column, is_new
