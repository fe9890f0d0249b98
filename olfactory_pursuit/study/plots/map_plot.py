"""Draws an arena over its map."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...model import Arena
from ...model.maps import FloorPlan
from ...model.maps.coverage import DROPPED, OUT_OF_REACH
from ...model.maps.occupancy import OCCUPIED, UNKNOWN
from .figures import COLOURS, drawing

_BLUE, _RED, _GREEN, _PURPLE, _ORANGE = COLOURS[:5]
_DOTS, _INCHES, _MARGIN = 1100, 8.0, 0.5
# With more cells across than this, the ways between them would be a blur.
_MOST_CELLS_WITH_WAYS = 160


def plot_map(plan: FloorPlan, arena: Arena, title: str, path: Path) -> None:
    from matplotlib.colors import to_rgb
    from matplotlib.patches import Patch

    left, right, bottom, top = extent = _extent(plan)
    dot = max(right - left, top - bottom) / _DOTS
    x = np.linspace(left, right, round((right - left) / dot), endpoint=False)[None] + dot / 2
    y = np.linspace(bottom, top, round((top - bottom) / dot), endpoint=False)[:, None] + dot / 2

    values = plan.grid.values
    if (spread := math.ceil(dot / plan.grid.resolution)) > 1:  # Or thin walls would not show.
        values = np.where(ndimage.maximum_filter(values, spread) == OCCUPIED, OCCUPIED, values)
    pixels = _looked_up(values, *plan.grid.to_pixels(x, y), UNKNOWN)
    at = (x + 1j * y - plan.coverage.corner) / plan.coverage.along
    fates = _looked_up(plan.coverage.fates, at.real, at.imag, 0)
    cells = (x - arena.corner[0]) / arena.cell, (y - arena.corner[1]) / arena.cell
    layers = [
        ("free cell", "#cfe6f5", _looked_up(arena.free, *cells, False)),
        ("keepout", _PURPLE, _looked_up(arena.keepout, *cells, False)),
        ("out of reach", _ORANGE, fates == OUT_OF_REACH),
        ("dropped", "#e00000", fates == DROPPED),
        ("unknown", "#cdcdcd", (pixels == UNKNOWN) & (fates == 0)),
        ("wall", "#000000", pixels >= OCCUPIED // 2),
    ]
    image, legend = np.full((*pixels.shape, 3), 255, np.uint8), []
    for label, colour, where in layers:
        if where.any():
            image[where] = np.multiply(to_rgb(colour), 255)
            legend.append(Patch(facecolor=colour, label=label))

    scale = _INCHES / (dot * _DOTS)
    inches = max((right - left) * scale, 4.5) + 2.5, max((top - bottom) * scale, 2) + 0.9
    with drawing(path, inches) as figure:
        axes = figure.subplots()
        axes.imshow(image, origin="lower", extent=extent, interpolation="nearest")
        marks = []
        if max(right - left, top - bottom) / arena.cell <= _MOST_CELLS_WITH_WAYS:
            marks += axes.plot(*_ways(arena), color=_BLUE, linewidth=0.4, label="the robot's ways")
        marks += axes.plot(*arena.place_in(arena.centre), "o", color=_GREEN, label="start")
        axes.set(xlabel="x (m)", ylabel="y (m)", title=title)
        axes.set_aspect("equal", adjustable="datalim")
        axes.grid(False)
        axes.legend(handles=legend + marks, loc="upper left", bbox_to_anchor=(1, 1))


def _extent(plan: FloorPlan) -> tuple[float, float, float, float]:
    """Round all the floor that has room for the robot, whether it was kept or not."""
    coverage = plan.coverage
    rows, columns = np.nonzero(coverage.fates | (not coverage.fates.any()))
    points = coverage.corner + (columns + 0.5 + 1j * (rows + 0.5)) * coverage.along
    x, y = points.real, points.imag
    margin = max(_MARGIN, plan.grid.resolution, 0.02 * max(np.ptp(x), np.ptp(y)))
    return x.min() - margin, x.max() + margin, y.min() - margin, y.max() + margin


def _looked_up(image: NDArray[Any], columns: Any, rows: Any, beyond: int) -> Any:
    column, row = (
        (each + 1).clip(0, size + 1).astype(np.intp)
        for each, size in zip((columns, rows), image.shape[::-1], strict=True)
    )
    return np.pad(image, 1, constant_values=beyond)[row, column]


def _ways(arena: Arena) -> NDArray[np.float64]:
    """The x and the y of one line along all rows and columns, with gaps at the blocked cells."""
    rows, columns = np.indices(arena.free.shape)
    shifted = columns + arena.shifts[..., 0], rows + arena.shifts[..., 1]
    places = np.where(arena.free & ~arena.keepout, arena.position(shifted), np.nan)
    return np.hstack([places.reshape(2, -1), places.swapaxes(1, 2).reshape(2, -1)])
