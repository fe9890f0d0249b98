"""The wind of each row, as the way that the air moves, in m/s."""

import re
from collections.abc import Mapping

import numpy as np

from ....errors import InputError, shown
from ....settings.sensor import LogSettings
from ...units import METRES_PER_SECOND_IN
from ..cells import Column
from ..forms.sheet import Sheet
from ..layout import Layout
from .projection import Floats
from .roles import name_and_known_unit

# Loggers write 999 or -9999 where the anemometer gave nothing.
FASTEST_METRES_PER_SECOND = 90
_ROSE = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_POINTS = {point: place * 22.5 for place, point in enumerate(_ROSE.split())}
_MEANINGS = {
    "from": "where the wind comes from, clockwise from north (+y)",
    "to": "where the wind goes, clockwise from north (+y)",
    "from-x": "where the wind comes from, anticlockwise from +x",
    "to-x": "where the wind goes, anticlockwise from +x",
}


def winds(
    sheet: Sheet, columns: Mapping[str, Column], log: LogSettings, layout: Layout
) -> tuple[Floats, Floats]:
    if "wind_x" in columns:
        pair = columns["wind_x"], columns["wind_y"]
        shared = max(name_and_known_unit(column.heading)[1] for column in pair)
        u, v = (_speeds(sheet, column, log, layout, shared) for column in pair)
    elif "wind_speed" in columns:
        speed = _speeds(sheet, columns["wind_speed"], log, layout, "")
        speed[speed < 0] = np.nan
        angle = _angles(sheet, columns["wind_direction"], log, layout)
        angle[speed == 0] = 0  # A calm has no direction, and is a reading all the same.
        u, v = speed * np.cos(angle), speed * np.sin(angle)
    else:
        u = v = np.full(len(sheet.lines), np.nan)
    known = np.isfinite(u + v)
    return np.where(known, u, np.nan), np.where(known, v, np.nan)


def _speeds(sheet: Sheet, column: Column, log: LogSettings, layout: Layout, shared: str) -> Floats:
    unit = layout.wind_unit or name_and_known_unit(column.heading)[1] or shared or "m/s"
    if unit not in METRES_PER_SECOND_IN:
        raise InputError(
            f"the unit of {shown(column.heading)} is no known speed; give it with --wind-unit"
        )
    speeds = np.array(sheet.numbers(column, log)) * METRES_PER_SECOND_IN[unit]
    absurd = np.abs(speeds) > FASTEST_METRES_PER_SECOND
    if absurd.any():
        sheet.notes.append(
            f"{shown(column.heading)} is over {FASTEST_METRES_PER_SECOND} m/s in {absurd.sum()} "
            "rows, which count as having no wind; if its unit is another, give --wind-unit"
        )
    return np.where(absurd, np.nan, speeds)


def _angles(sheet: Sheet, column: Column, log: LogSettings, layout: Layout) -> Floats:
    """The way that the air moves, in radians anticlockwise from +x."""
    heading, unit = column.heading, name_and_known_unit(column.heading)[1]
    points = np.array([_POINTS.get(cell.upper(), np.nan) for cell in column.cells])
    column.cells = [
        "" if cell.upper() in (*_POINTS, "CALM", "VRB") else cell for cell in column.cells
    ]
    numbers = np.array(sheet.numbers(column, log))
    given = np.abs(numbers[np.isfinite(numbers)])
    if not unit and given.size >= 10 and 0 < given.max() < 6.3 and (given % 1).any():
        raise InputError(
            f"{shown(heading)} stays under 6.3, so it may be in radians or in degrees; "
            "add (rad) or (deg) to its heading, or give --no-wind"
        )
    degrees = np.degrees(numbers) if unit == "rad" else numbers
    degrees = np.where(np.abs(degrees) <= 720, degrees, points)
    convention = layout.wind_convention
    if not convention:
        convention = (
            "to"
            if re.search(r"(?<![a-z])to(wards?)?\b", heading.lower().replace("_", " "))
            else "from"
        )
        sheet.notes.append(
            f"{shown(heading)} is taken as {_MEANINGS[convention]}; "
            "if it is not, give --wind-convention"
        )
    from_x = degrees if convention.endswith("-x") else 90 - degrees
    angles: Floats = np.radians(from_x + 180 * convention.startswith("from"))
    return angles
