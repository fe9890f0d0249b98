"""Measures, at the map's own pixels, how much of the floor the free cells hold."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .lattice import Mask
from .layout import Layout

# What has become of a point at which the robot's centre can stand.
NO_ROOM, KEPT, DROPPED, OUT_OF_REACH = range(4)
_MOST_POINTS = 1_000_000
# No robot is so small that a narrower gap is worth a word.
_SMALLEST_RADIUS_CM = 5
# A loss is worth a note from this share of the floor on, or from a patch of so many m².
_NOTED_SHARE, _NOTED_PATCH = 0.05, 1.0
# Floor that is walled in is mostly the inside of furniture. From so many m² on it may be a room.
_NOTED_ROOM = 5.0


class Coverage(NamedTuple):
    fates: NDArray[np.int8]
    """An image of the floor, in line with the map's pixels."""
    corner: complex
    along: complex
    """Where the image's outer corner is, and the step to its next column, in metres."""
    largest_dropped: float
    """The largest patch that is dropped and not even beside a free cell, in m²."""

    @classmethod
    def of(cls, layout: Layout) -> "Coverage":
        clearance, lattice, gaps = layout.clearance, layout.lattice, _gaps(layout)
        stride = _stride(gaps)
        has_room = gaps[::stride, ::stride] >= clearance.radius
        fates = np.where(has_room, np.int8(OUT_OF_REACH), np.int8(NO_ROOM))
        rows, columns = np.nonzero(_reach(layout, gaps, clearance.radius))
        points = clearance.point(columns * stride + 0.5, rows * stride + 0.5)
        fates[rows, columns] = np.where(layout.holds(points), KEPT, DROPPED)

        is_far = np.zeros(fates.shape, np.bool_)
        is_beside = ndimage.binary_dilation(layout.free).ravel()
        is_far[rows, columns] = ~is_beside[lattice.cells_at(points)]
        patch = np.bincount(ndimage.label(is_far)[0][is_far], minlength=1).max()
        corner = lattice.to_frame(clearance.point(0, 0))
        along = lattice.to_frame(clearance.point(stride, 0)) - corner
        return cls(fates, corner, along, float(patch * abs(along) ** 2))

    def area(self, fate: int) -> float:
        """In m²."""
        return float(np.count_nonzero(self.fates == fate) * abs(self.along) ** 2)

    @property
    def floor_kept(self) -> float:
        kept, dropped = self.area(KEPT), self.area(DROPPED)
        return kept / (kept + dropped) if dropped else 1.0

    @property
    def lacks_a_room(self) -> bool:
        return self.largest_dropped >= _NOTED_PATCH


def losses(layout: Layout, coverage: Coverage, radius: float) -> list[str]:
    """In words: how much floor is lost, and what would keep it."""
    notes, cell = [], layout.lattice.cell
    kept, dropped, beyond = map(coverage.area, (KEPT, DROPPED, OUT_OF_REACH))
    if coverage.floor_kept < 1 - _NOTED_SHARE or coverage.lacks_a_room:
        notes.append(
            f"cells of {cell:g} m drop {dropped:.1f} m² of the floor that the robot could reach, "
            f"and keep {math.floor(100 * coverage.floor_kept)}%; to keep it, lower arena.cell, "
            f"to {min(cell / 2, 2 * radius):g} for one"
        )
    if not beyond:
        return notes
    share = beyond / (kept + dropped + beyond)
    lost = f"{beyond:.1f} m² of floor ({share:.0%}) is dropped"
    if beyond >= _NOTED_PATCH and (smaller := _smaller_robot(layout, coverage, radius)):
        notes.append(
            f"{lost}, since a robot of radius {radius:g} m cannot get there; a drive.radius of "
            f"{smaller[0]:g} would keep {smaller[1]:.1f} m² of it, if the robot is that small"
        )
    elif share >= _NOTED_SHARE or beyond >= _NOTED_ROOM:
        notes.append(
            f"{lost}, since walls or unknown pixels cut it off from the start; to search there, "
            "open a way in the map, or start there with arena.x and arena.y"
        )
    return notes


def keepout_losses(whole: Layout, driven: Layout, coverage: Coverage) -> list[str]:
    """What a mask does that its maker may not have meant. `coverage` is that of the `whole`."""
    if np.array_equal(whole.free, driven.free):
        return ["arena.keepout closes none of its cells; check the mask's origin and negate"]
    is_closed = (Coverage.of(driven).fates > KEPT) & (coverage.fates == KEPT)
    if (closed := is_closed.sum() * abs(coverage.along) ** 2) < _NOTED_PATCH:
        return []
    return [
        f"the zones of arena.keepout cut the robot off from {closed:.1f} m² of floor outside "
        "them; to search there, leave a way between them"
    ]


def _smaller_robot(layout: Layout, coverage: Coverage, radius: float) -> tuple[float, float] | None:
    """The largest radius that reaches most of what any could, and the m² that it gains."""
    gaps, is_beyond = _gaps(layout), coverage.fates == OUT_OF_REACH

    def gain(centimetres: int) -> float:
        # With a pixel to spare, since the arena may miss a gap that is only just wide enough.
        needed = centimetres / 100 / layout.lattice.cell + layout.clearance.spacing / 2
        return float((_reach(layout, gaps, needed) & is_beyond).sum() * abs(coverage.along) ** 2)

    low, high = _SMALLEST_RADIUS_CM, math.ceil(100 * radius)
    gained = most = gain(low) if low < high else 0
    if most < _NOTED_PATCH:
        return None
    while high - low > 1:
        if (found := gain(middle := (low + high) // 2)) > most / 2:
            low, gained = middle, found
        else:
            high = middle
    return low / 100, gained


def _gaps(layout: Layout) -> NDArray[np.float32]:
    """The clearance in the middle of each square."""
    values = layout.clearance.values
    return np.asarray((values[1:, 1:] + values[1:, :-1] + values[:-1, 1:] + values[:-1, :-1]) / 4)


def _stride(gaps: NDArray[np.float32]) -> int:
    return math.ceil(math.sqrt(gaps.size / _MOST_POINTS))


def _reach(layout: Layout, gaps: NDArray[np.float32], radius: float) -> Mask:
    """What such a robot can get to from the free cells, found at all squares and given at some."""
    parts, count = ndimage.label(gaps >= radius)
    at, is_reached = (
        layout.clearance.index(layout.places[layout.held != 0]),
        np.zeros(count + 1, bool),
    )
    is_reached[parts[at.imag.astype(np.intp), at.real.astype(np.intp)]] = True
    is_reached[0] = False
    return np.asarray(is_reached[parts[:: _stride(gaps), :: _stride(gaps)]])
