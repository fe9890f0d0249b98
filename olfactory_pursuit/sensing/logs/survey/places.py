"""Where each reading was taken, in metres."""

import dataclasses
import re
from collections.abc import Mapping, Sequence

import numpy as np

from ....errors import InputError, shown
from ....settings.sensor import LogSettings
from ....spreadsheet import name_and_unit
from ...units import METRES_IN
from ..cells import Column
from ..file import read_sheet
from ..forms.sheet import NoHeader, Sheet
from ..layout import Layout
from .projection import Floats, Projection
from .roles import find_roles, name_and_known_unit

FARTHEST_METRES = 1e8
# Beyond this from the origin, a flat map is no map of the site.
WIDEST_SITE_METRES = 100_000
_HEMISPHERE = re.compile(r"([NSEW]?) ?([\d.,]+) ?°? ?([NSEW]?)")


def coordinates(
    sheet: Sheet, columns: Mapping[str, Column], log: LogSettings, layout: Layout
) -> tuple[Floats, Floats, Projection | None]:
    """x and y of each row, which are NaN where it has none."""
    if "x" in columns:
        units = [name_and_known_unit(columns[axis].heading)[1] for axis in "xy"]
        x, y = (
            _metres(sheet, columns[axis], layout.length_unit or unit or max(units) or "m", log)
            for axis, unit in zip("xy", units, strict=True)
        )
        return x, y, Projection(*layout.origin) if layout.origin else None
    latitude = _degrees(sheet, columns["latitude"], 90, log)
    longitude = _degrees(sheet, columns["longitude"], 360, log)
    latitude[(latitude == 0) & (longitude == 0)] = np.nan  # What a receiver gives without a fix.
    known = np.isfinite(latitude + longitude)
    if not known.any():
        raise InputError("no row has a latitude and a longitude; record with a fix")
    projection = (
        Projection(*layout.origin)
        if layout.origin
        else Projection.round_the_mean(latitude[known], longitude[known])
    )
    x, y = projection.to_metres(latitude, longitude)
    distances = np.where(known, np.hypot(x, y), 0)
    if distances[row := int(distances.argmax())] > WIDEST_SITE_METRES:
        centre = "--origin, which is latitude first" if layout.origin else "the middle of the rest"
        raise InputError(
            f"line {sheet.lines[row]}: the place is {distances[row] / 1000:.0f} km from {centre}; "
            "correct it, or empty its cells"
        )
    return x, y, projection


def _metres(sheet: Sheet, column: Column, unit: str, log: LogSettings) -> Floats:
    if unit not in METRES_IN:
        raise InputError(
            f"the unit of {shown(column.heading)} is no known length; give it with --length-unit, "
            "or name the columns with --latitude and --longitude"
        )
    metres: Floats = np.array(sheet.numbers(column, log)) * METRES_IN[unit]
    check_range(sheet, column, metres, FARTHEST_METRES, "a place on Earth")
    return metres


def _degrees(sheet: Sheet, column: Column, most: float, log: LogSettings) -> Floats:
    for row, cell in enumerate(column.cells):
        if not (cell[-1:].isdigit() and cell[0] not in "NSEW") and (
            match := _HEMISPHERE.fullmatch(cell)
        ):
            column.cells[row] = "-" * (match[1] + match[3] in ("S", "W")) + match[2]
    degrees = np.array(sheet.numbers(column, log))
    check_range(sheet, column, degrees, most, "in decimal degrees")
    return degrees


def check_range(sheet: Sheet, column: Column, values: Floats, most: float, what: str) -> None:
    for row in np.flatnonzero(np.abs(values) > most)[:1]:
        raise InputError(
            f"line {sheet.lines[row]}: {shown(column.heading)} is {shown(column.cells[row])}, "
            f"which is not {what}; correct the cell, or empty it"
        )


def fixed_places(
    log: LogSettings, layout: Layout
) -> tuple[dict[str, tuple[float, float]], Projection | None]:
    """The places that are given apart from the log, by the sensor's name."""
    places: dict[str, tuple[float, float]] = {}
    projection = Projection(*layout.origin) if layout.origin else None
    if layout.places:
        try:
            places, projection = _read_places(log, layout)
        except (OSError, InputError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            raise InputError(f"--places {shown(layout.places)}: {cause}") from None
    return places | {name: (x, y) for name, x, y in layout.place}, projection


def _read_places(
    log: LogSettings, layout: Layout
) -> tuple[dict[str, tuple[float, float]], Projection | None]:
    roles: dict[str, int] = {}

    def choose(headings: Sequence[str]) -> list[int]:
        roles.clear()
        roles.update(find_roles(headings, Layout(origin=layout.origin, no_wind=True)))
        if "sensor" not in roles or len(roles) < 3:
            raise NoHeader("give it the header sensor,x,y or sensor,latitude,longitude")
        return list(roles.values())

    # With a rate, no column of times is looked for.
    log = dataclasses.replace(log, file=layout.places, rate=1.0, sheet="")
    sheet = read_sheet(log, choose)
    columns = dict(zip(roles, sheet.columns, strict=True))
    x, y, projection = coordinates(sheet, columns, log, layout)
    places: dict[str, tuple[float, float]] = {}
    for name, line, *place in zip(columns["sensor"].cells, sheet.lines, x, y, strict=True):
        if not (name and np.isfinite(place).all()):
            raise InputError(f"line {line}: a name or a place is missing; fill it in")
        if places.setdefault(name, (place[0], place[1])) != tuple(place):
            raise InputError(f"line {line}: {shown(name)} has a second place; remove one")
    if not places:
        raise InputError("it names no sensor; give a row for each")
    return places, projection


def place_named(name: str, places: Mapping[str, tuple[float, float]]) -> tuple[float, float]:
    """NaN for a sensor that has none."""
    alike = (place for key, place in places.items() if name_and_unit(key) == name_and_unit(name))
    return places.get(name) or next(alike, (np.nan, np.nan))


def fill_between_fixes(seconds: Floats, x: Floats, y: Floats) -> None:
    """Place one sensor's readings that came between two fixes, as when the GPS is slower."""
    known = np.isfinite(x + y)
    if known.all() or not known.any():
        return
    times = seconds[known]
    after = np.searchsorted(times, seconds)
    gaps = np.concatenate([[np.inf], np.diff(times), [np.inf]])
    if np.ptp(x[known]) == np.ptp(y[known]) == 0:
        filled = ~known
    else:  # In a long gap the sensor may have been anywhere.
        filled = ~known & (gaps[after] <= 5 * np.median(gaps[1:-1]))
    for axis in (x, y):
        axis[filled] = np.interp(seconds[filled], times, axis[known])
