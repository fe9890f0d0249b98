"""The wind and the plume that a tracker expects, for people to look at."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model import Arena, Cell
from ..model.likelihood import Odor
from .tracker import Tracker


def expected_air(tracker: Tracker) -> dict[str, NDArray[Any]]:
    """The planes wind_x, wind_y and plume at [y, x], as far as there are any.

    There is no plume until a whiff has come, since before that it could be anywhere.
    """
    layers = tracker.layers() or _in_uniform_wind(tracker)
    has_smelled = any(sample.detected for sample in tracker.history)
    names = ("wind_x", "wind_y", "plume") if has_smelled else ("wind_x", "wind_y")
    return {name: layers[name] for name in names if name in layers}


def _in_uniform_wind(tracker: Tracker) -> dict[str, NDArray[Any]]:
    """For the paper's model: the chance of a detection, were the target in its likeliest cell."""
    measured = (sample.mean_wind for sample in reversed(tracker.history) if sample.mean_wind)
    wind = next(measured, tracker.settings.odor.wind)
    if not any(wind):
        return {}
    arena, odors = tracker.arena, tracker.model.odors
    row, column = divmod(int(tracker.position().argmax()), arena.width)
    met = _encounters_round(arena, odors[len(odors) // 2], (column, row))
    floor = arena.floor
    return {"wind_x": wind[0] * floor, "wind_y": wind[1] * floor, "plume": -np.expm1(-met)}


def _encounters_round(arena: Arena, odor: Odor, source: Cell) -> NDArray[np.float64]:
    """μ at a sensor in [y, x]."""
    if not arena.has_map:
        rows, columns = np.ogrid[: arena.height, : arena.width]
        return odor.encounters(*arena.shortest(source[0] - columns, source[1] - rows))
    from ..model.diffusion import factorised

    plane = np.zeros(arena.free.shape)
    plane[source[::-1]] = 2 * np.pi * odor.scale
    plane[arena.free] = factorised(arena, odor).solve(plane[arena.free], trans="T")
    return np.maximum(plane, 0)
