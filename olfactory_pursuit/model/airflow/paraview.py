"""Reads the table that ParaView saves of a CFD run, which is also what GADEN takes.

Each row is a point, `Points:0` to `Points:2`, and the wind there, such as `U:0` to `U:2`. The
columns come in any order, among any others.
"""

import array
import functools
import itertools
import math
import re

import numpy as np

from ...errors import InputError, shown
from ...files import last_change
from ...spreadsheet import MAX_TITLE_LINES, Table, number_with
from ...text import read_lines
from .factors import Floats
from .wind import FASTEST

MAX_POINTS = 10_000_000
# The side of the columns of air that each give one point, as a share of the file's width.
_FINEST = 1 / 2000
_VECTOR = re.compile(r'([^\s",;|#\'=][^",;|\t]{0,40}?)([:_])0(?=["\s,;|]|$)')
_WIND = re.compile(r"(u|umean|velocity|wind)\b", re.IGNORECASE)


def read_level(path: str, height: float) -> tuple[Floats, Floats]:
    """The places and winds, each at [point, x or y], of the points that are nearest this height."""
    table = _read(path, last_change(path))
    places, winds, heights = table[:, :2], table[:, 3:], table[:, 2]
    low, high = heights.min(), heights.max()
    levels = np.unique(heights.round(2))
    if len(levels) == 1:  # A slice has no height to choose.
        return places, winds
    margin = max(np.diff(levels).max(), 0.1)
    if not low - margin <= height <= high + margin:
        raise InputError(
            f"its points are from z = {low:g} to {high:g} m; set air.height, now {height:g}, to "
            "the height of the robot's sensor"
        )
    # The mesh need not have layers, so take the best point of each narrow column of air.
    spacing = (np.ptp(table[:, :3], axis=0).prod() / len(table)) ** (1 / 3)
    side = max(spacing / 2, np.ptp(places, axis=0).max() * _FINEST, 1e-3)
    column, row = ((places - places.min(axis=0)) // side).T
    misses = abs(heights - height)
    order = np.argsort(misses, kind="stable")
    best = order[np.unique((row * (column.max() + 1) + column)[order], return_index=True)[1]]
    # Above furniture, the best is still far off.
    best = best[misses[best] <= misses.min() + 3 * side]
    return places[best], winds[best]


@functools.lru_cache(maxsize=1)
def _read(path: str, _version: object) -> Floats:
    """Rows of x, y, z, u, v."""
    numbers, table = array.array("d"), None
    try:
        columns = _columns(path)
        with open(path, "rb") as stream:
            table = Table(stream, columns)
            for cells in table:
                try:
                    numbers.extend([*map(float, cells)])
                except ValueError:
                    numbers.extend(map(_number, columns, cells))
                if len(numbers) > MAX_POINTS * len(columns):
                    raise InputError(f"the limit is {MAX_POINTS} points; export a slice")
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}); check the path") from None
    except InputError as error:
        raise InputError(f"line {table.line}: {error}" if table else str(error)) from None
    rows = np.array(numbers).reshape(-1, len(columns))
    rows = rows[np.isfinite(rows).all(axis=1)]  # A probe outside the mesh has no value.
    if not len(rows):
        raise InputError("it has no point with a wind; export the cells' centres again")
    if abs(rows[:, 3:]).max() > FASTEST or abs(rows[:, :3]).max() > 1e7:
        raise InputError(f"it has a wind above {FASTEST:g} or a place beyond 1e7; use m/s and m")
    if not rows[:, 3:].any():
        raise InputError("its air is at rest everywhere; export a later time of the run")
    return np.asarray(rows)


def _columns(path: str) -> list[str]:
    with open(path, "rb") as stream:
        lines = list(itertools.islice(read_lines(stream), MAX_TITLE_LINES))
    for line in lines:
        vectors = [name + mark for name, mark in _VECTOR.findall(line)]
        points = [name for name in vectors if re.search(r"\bpoints.$", name, re.IGNORECASE)]
        if not points:
            continue
        others = [name for name in vectors if name not in points]
        plain = [name for name in others if name[:-1].upper() == "U"]
        winds = plain or [name for name in others if _WIND.match(name[:-1])] or others
        if len(winds) != 1:
            found = " or ".join(shown(name + "0") for name in winds[:3])
            problem = f"the wind may be {found}" if winds else "it has no column U:0"
            raise InputError(f"{problem}; export the array U alone, from the cells' centres")
        return [points[0] + axis for axis in "012"] + [winds[0] + axis for axis in "01"]
    raise InputError(
        "it is no .npz file, and has no column Points:0; in ParaView, apply Cell Centers to U and "
        "save the data as CSV"
    )


def _number(column: str, cell: str) -> float:
    if not cell.strip():
        return math.nan
    for mark in ",.":
        if (number := number_with(mark, cell)) is not None:
            return float(number)
    raise InputError(f"{column} must be a number, not {shown(cell)}")
