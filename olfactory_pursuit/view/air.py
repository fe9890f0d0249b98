"""The wind as arrows and the expected plume as outlines, alike in every display."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model import Arena

ARROWS_ACROSS = 12
# The outlines are where the plume has these shares of its peak.
PLUME_SHARES = (1 / 2, 1 / 8)
# Shorter arrows would be mere specks. As a share of the longest.
_SHORTEST = 0.2
_BARB = -0.35 * np.exp(0.45j)
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])

Segments = NDArray[np.float64]
"""In metres, at [segment, end, axis]."""
NO_SEGMENTS: Segments = np.zeros((0, 2, 2))


class AirLines(NamedTuple):
    wind: Segments = NO_SEGMENTS
    """Three segments for each arrow: its shaft from tail to tip, and two barbs."""
    wind_label: str = ""
    plume: Segments = NO_SEGMENTS

    @classmethod
    def from_layers(cls, layers: Mapping[str, NDArray[Any]], arena: Arena) -> "AirLines":
        wind, fastest = wind_arrows(layers.get("wind_x", 0.0), layers.get("wind_y", 0.0), arena)
        plume = plume_outlines(layers["plume"], arena) if "plume" in layers else NO_SEGMENTS
        return cls(wind, f"wind up to {fastest:.2g} m/s" if fastest else "", plume)


def wind_arrows(wind_x: Any, wind_y: Any, arena: Arena) -> tuple[Segments, float]:
    """An arrow for each block of cells, and the speed of the longest. The wind may be uniform."""
    # A building's air changes from room to room, and so gets twice as many.
    stride = max(round(max(arena.width, arena.height) / ARROWS_ACROSS / (1 + arena.has_map)), 1)
    rows, columns = np.nonzero(arena.floor)
    # The floor cell nearest to each block's middle, so that a narrow corridor is not skipped.
    off_middle = np.hypot(rows % stride - stride // 2, columns % stride - stride // 2)
    order = np.argsort(off_middle, kind="stable")
    blocks = rows // stride * arena.width + columns // stride
    chosen = order[np.unique(blocks[order], return_index=True)[1]]
    if not arena.has_map:
        chosen = chosen[off_middle[chosen] == 0]
    rows, columns = rows[chosen], columns[chosen]

    wind = np.broadcast_to(wind_x + 1j * wind_y, (arena.height, arena.width))[rows, columns]
    fastest = float(abs(wind).max(initial=0))
    if not fastest > 0:
        return NO_SEGMENTS, 0.0
    # Lengths go with the root of the speed, or beside a jet no other arrow would show.
    lengths = np.sqrt(abs(wind) / fastest)
    shafts = (0.75 if arena.has_map else 0.5) * stride * arena.cell * lengths
    shafts = shafts * np.exp(1j * np.angle(wind))
    x, y = arena.position((columns, rows))
    tips = x + 1j * y + shafts / 2
    starts = tips[:, None] + shafts[:, None] * [-1, _BARB, _BARB.conjugate()]
    ends = np.stack(np.broadcast_arrays(starts, tips[:, None]), axis=-1)[lengths >= _SHORTEST]
    return np.stack([ends.real, ends.imag], axis=-1).reshape(-1, 2, 2), fastest


def plume_outlines(plume: NDArray[Any], arena: Arena) -> Segments:
    """By marching squares. A rim of clean air closes the lines along the arena's edge."""
    rimmed = np.pad(plume, 1)
    height, width = np.array(plume.shape) + 1
    corners = np.stack([rimmed[y : y + height, x : x + width] for x, y in _SQUARE], axis=-1)
    cells = []
    for level in plume.max() * np.array(PLUME_SHARES):
        # A square has two crossed sides or four, so they pair up in the order in which they come.
        rows, columns, sides = np.nonzero(np.diff(corners > level))
        before, after = corners[rows, columns, sides], corners[rows, columns, sides + 1]
        along = ((level - before) / (after - before))[:, None] * np.diff(_SQUARE, axis=0)[sides]
        cells.append(np.transpose([columns, rows]) - 1 + _SQUARE[sides] + along)
    inside = np.vstack(cells).clip(-0.5, (arena.width - 0.5, arena.height - 0.5))
    return np.transpose(arena.position(tuple(inside.T))).reshape(-1, 2, 2)
