"""The grid, its boundary and its place in the arena's frame.

A cell is (x, y), counted from the corner. Arrays over cells are indexed [y, x], like an image.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..settings import Settings

Cell = tuple[int, int]
Point = tuple[float, float]

# The order settles ties between equal scores.
MOVES: tuple[Cell, ...] = ((1, 0), (-1, 0), (0, 1), (0, -1))
_NO_MAP = np.zeros((0, 0), np.bool_)
_NO_SHIFTS = np.zeros((0, 0, 2))


class Arena(NamedTuple):
    width: int
    height: int
    cell: float
    periodic: bool
    origin: Point = (0.0, 0.0)
    """Where the cell `centre` lies, in metres."""
    free: NDArray[np.bool_] = _NO_MAP
    """The floor of a map. Neighbours are connected, and blocked cells go all round."""
    start: Cell = (0, 0)
    """On a map, the cell `centre`. Without one, how far that is from the middle cell."""
    shifts: NDArray[np.float64] = _NO_SHIFTS
    """On a map, [y, x] → how far the robot's place is from the cell's centre, in cells."""
    keepout: NDArray[np.bool_] = _NO_MAP
    """On a map, the free cells that a keepout mask closes to the robot alone."""
    roomy: NDArray[np.bool_] = _NO_MAP
    """On a map, the free cells round whose centre the robot fits everywhere within 0.75 cell."""

    @classmethod
    def from_settings(cls, settings: Settings) -> "Arena":
        arena = settings.arena
        if arena.map:
            from .maps import floor_plan  # It loads parts of SciPy that nothing else needs.

            plan = floor_plan(settings)
            height, width = plan.free.shape
            on_a_map = plan.start, plan.shifts, plan.keepout, plan.roomy
            return cls(width, height, arena.cell, False, plan.origin, plan.free, *on_a_map)
        if arena.keepout:
            raise InputError("arena.keepout is a mask over a map; set arena.map too, or remove it")
        periodic = arena.boundary == "periodic"
        origin = arena.place or (0.0, 0.0)
        return cls(arena.width, arena.height, arena.cell, periodic, origin, start=arena.start_cells)

    @property
    def has_map(self) -> bool:
        return self.free.size > 0

    @property
    def floor(self) -> NDArray[np.bool_]:
        """Whether the target can be at [y, x], and but for `keepout` the robot too."""
        return self.free if self.has_map else np.ones((self.height, self.width), np.bool_)

    @property
    def kept_out(self) -> frozenset[Cell]:
        return frozenset((x, y) for y, x in np.argwhere(self.keepout).tolist())

    @property
    def centre(self) -> Cell:
        """Where a simulated robot starts: without a map, `arena.start` from the middle cell."""
        x, y = self.start
        return (x, y) if self.has_map else (self.width // 2 + x, self.height // 2 + y)

    @property
    def corner(self) -> Point:
        """The outer corner of cell (0, 0), in metres."""
        width, height, cell, _, (left, bottom), free, (x, y) = self[:7]
        if not free.size:  # This is `position`, written out because every pose needs it.
            x, y = width // 2 + x, height // 2 + y
        return left + (-0.5 - x) * cell, bottom + (-0.5 - y) * cell

    def land(self, x: int, y: int) -> tuple[int, int, bool]:
        """Where a jump aimed at (x, y) ends, and whether the arena's edge stopped it."""
        if 0 <= x < self.width and 0 <= y < self.height:
            return x, y, False
        if self.periodic:
            return x % self.width, y % self.height, False
        return min(max(x, 0), self.width - 1), min(max(y, 0), self.height - 1), True

    def jump(self, x: int, y: int, dx: int, dy: int) -> tuple[int, int, bool]:
        """As `land`, from a free cell. On a map it stops at the first wall, and cuts no corner."""
        if self.free.size == 0:
            return self.land(x + dx, y + dy)
        at_x, at_y, steps = x, y, max(abs(dx), abs(dy))
        for step in range(1, steps + 1):
            to_x, to_y = x + round(step * dx / steps), y + round(step * dy / steps)
            if not (self.free[to_y, to_x] and self.free[at_y, to_x] and self.free[to_y, at_x]):
                return at_x, at_y, True
            at_x, at_y = to_x, to_y
        return at_x, at_y, False

    def after_move(self, cell: Cell, move: int) -> Cell:
        """Where a move takes the robot."""
        x, y, _ = self.jump(*cell, *MOVES[move])
        return cell if self.keepout.size and self.keepout[y, x] else (x, y)

    def neighbours(self, obstacles: Iterable[Cell] = ()) -> NDArray[np.int32]:
        """[y, x, move] → the (x, y) that the move leads to: the cell itself if it is blocked."""
        size, is_open = np.array([self.width, self.height]), self.floor.copy()
        for x, y in self.kept_out.union(obstacles):
            is_open[y, x] = False
        cells = np.indices((self.width, self.height)).T[:, :, None]
        aims = (cells + MOVES) % size if self.periodic else (cells + MOVES).clip(0, size - 1)
        landings = np.where(is_open[aims[..., 1], aims[..., 0], None], aims, cells)
        return np.ascontiguousarray(landings, np.int32)

    def open_moves(self, cell: Cell) -> list[int]:
        """The moves that do not run into a wall or a keepout zone."""
        return [move for move in range(len(MOVES)) if self.after_move(cell, move) != cell]

    def shortest(self, dx: Any, dy: Any, unit: float = 1.0) -> tuple[Any, Any]:
        """An offset, or arrays of them, taken the shortest way round. A cell measures `unit`."""
        if not self.periodic:
            return dx, dy
        width, height = self.width * unit, self.height * unit
        return (dx + width / 2) % width - width / 2, (dy + height / 2) % height - height / 2

    def offsets(self) -> tuple[Any, Any]:
        """The shortest (dx, dy) for each offset between two cells, at [dy + H − 1, dx + W − 1]."""
        dy, dx = np.ogrid[1 - self.height : self.height, 1 - self.width : self.width]
        return self.shortest(dx, dy)

    def position(self, cell: tuple[Any, Any]) -> tuple[Any, Any]:
        """The centre of a cell, or of arrays of cells, in metres."""
        (x, y), (at_x, at_y) = self.centre, self.origin
        return at_x + (cell[0] - x) * self.cell, at_y + (cell[1] - y) * self.cell

    def in_cells(self, point: Point) -> Point:
        """The inverse of `position`, for a point that is brought inside first."""
        (x, y), (left, bottom) = self.confine(point), self.position((0, 0))
        return (x - left) / self.cell, (y - bottom) / self.cell

    def place_in(self, cell: Cell) -> Point:
        """Where the robot goes to be in this cell, in metres.

        It fits along the straight way from there to the place of each neighbour that it may enter.
        """
        dx, dy = self.shifts[cell[1], cell[0]].tolist() if self.shifts.size else (0, 0)
        return self.position((cell[0] + dx, cell[1] + dy))

    def cell_at(self, point: Point) -> Cell | None:
        """The cell that holds a point, or None if the point is beyond a wall or not a number."""
        left, bottom = self.corner
        x, y = (point[0] - left) / self.cell, (point[1] - bottom) / self.cell
        if not (math.isfinite(x) and math.isfinite(y)):
            return None
        column, row, beyond_wall = self.land(math.floor(x), math.floor(y))
        return (
            None if beyond_wall or (self.has_map and not self.free[row, column]) else (column, row)
        )

    def nearest_cell(self, point: Point) -> Cell:
        left, bottom = self.corner
        x, y = (point[0] - left) / self.cell, (point[1] - bottom) / self.cell
        column, row, _ = self.land(math.floor(x), math.floor(y))
        if not self.has_map or self.free[row, column]:
            return column, row
        rows, columns = np.nonzero(self.free)
        nearest = np.hypot(columns + 0.5 - x, rows + 0.5 - y).argmin()
        return int(columns[nearest]), int(rows[nearest])

    def confine(self, point: Point) -> Point:
        """Bring a point inside: round the seam, or back to just short of the wall."""
        (x, y), (left, bottom) = point, self.corner
        width, height = self.width * self.cell, self.height * self.cell
        if self.periodic:
            return left + (x - left) % width, bottom + (y - bottom) % height
        gap = 1e-3 * self.cell
        if (
            not self.free.size
            and left < x < left + width - gap
            and bottom < y < bottom + height - gap
        ):
            return point
        if self.has_map:
            if self.cell_at(point) is not None:
                return point
            column, row = self.nearest_cell(point)
            left, bottom = self.position((column - 0.499, row - 0.499))
            width = height = self.cell - gap
        return min(max(x, left), left + width - gap), min(max(y, bottom), bottom + height - gap)

    def distance_outside(self, point: Point) -> float:
        return 0.0 if self.periodic else math.dist(point, self.confine(point))
