"""Fits the arena to a map and its keepout mask, and takes stock of what is lost."""

import contextlib
from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from ...errors import InputError
from .clearance import Clearance
from .coverage import Coverage, keepout_losses, losses
from .fitting import BadStart, NoRoom, fit
from .lattice import Lattice, Mask
from .layout import Layout
from .occupancy import OccupancyMap
from .plan import FloorPlan

_GOOD_ENOUGH = 0.97


def survey(
    grid: OccupancyMap,
    floor: Mask,
    keepout: OccupancyMap | None,
    lattices: Iterator[Lattice],
    radius: float,
    place: tuple[float, float] | None,
) -> FloorPlan:
    """It takes the first of the lattices that keeps enough of the floor, or else the best."""

    def fitted(lattice: Lattice) -> tuple[Coverage, Layout, int]:
        layout, start = _fit(Clearance(grid, floor, lattice, radius), radius, place)
        return Coverage.of(layout), layout, start

    best = fitted(next(lattices))
    with contextlib.suppress(InputError):
        while (best[0].floor_kept < _GOOD_ENOUGH or best[0].lacks_a_room) and (
            other := next(lattices, None)
        ):
            best = max(best, fitted(other), key=lambda each: each[0].floor_kept)
    coverage, whole, start = best
    driven, lattice = whole, whole.lattice
    notes = [*grid.notes, *losses(whole, coverage, radius)]
    if keepout is not None:
        driven, start = _fit(Clearance(grid, floor, lattice, radius, keepout), radius, place, whole)
        notes += keepout_losses(whole, driven, coverage)

    cells = np.arange(lattice.size)
    shifts = np.where(driven.held, driven.places, whole.places) - lattice.centres(cells)
    shifts = np.where(whole.held, shifts, 0).reshape(lattice.shape)
    is_roomy = driven.clearance.is_roomy(lattice.centres(cells)).reshape(lattice.shape)
    rows, columns = (
        slice(each.start - 1, each.stop + 1)
        for each in ndimage.find_objects(whole.free.astype(np.int8))[0]
    )
    (y, x), origin = divmod(start, lattice.shape[1]), lattice.to_frame(lattice.centres(start))
    return FloorPlan(
        whole.free[rows, columns].copy(),
        (x - columns.start, y - rows.start),
        (origin.real, origin.imag),
        np.stack([shifts.real, shifts.imag], axis=2)[rows, columns].copy(),
        (whole.free & ~driven.free)[rows, columns].copy(),
        (driven.free & is_roomy)[rows, columns].copy(),
        grid,
        coverage,
        tuple(notes),
    )


def _fit(
    clearance: Clearance,
    radius: float,
    place: tuple[float, float] | None,
    within: Layout | None = None,
) -> tuple[Layout, int]:
    lattice, barrier = clearance.lattice, "keepout zone" if within else "wall"
    try:
        layout, start = fit(clearance, place and lattice.from_frame(complex(*place)), within)
    except NoRoom:
        cure = "the negate and origin of arena.keepout" if within else "its resolution"
        raise InputError(
            f"it has no free cell of {lattice.cell:g} m that is {radius:g} m from every {barrier}; "
            f"lower arena.cell or drive.radius, or check {cure}"
        ) from None
    except BadStart:
        assert place
        raise InputError(
            f"the start ({place[0]:g}, {place[1]:g}) is in a {barrier}, too near to one, or off "
            "the map; change arena.x and arena.y, or leave them out"
        ) from None
    if layout.free.sum() < 2:
        raise InputError("the robot has just one free cell; lower arena.cell, or start elsewhere")
    return layout, start
