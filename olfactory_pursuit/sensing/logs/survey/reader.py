"""Reads a survey from a log: a row for each reading, or a column for each fixed sensor."""

import collections
import dataclasses
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np

from ....errors import InputError, shown
from ....settings.sensor import LogSettings, SensorSettings, check_sensor
from ...units import PPM_IN
from ..cells import Column
from ..clock import drop_timeless, series_of
from ..file import Progress, naming_the_log, read_sheet
from ..forms.sheet import NoHeader, Sheet
from ..headings import closeness_of, named_place, place_of
from ..layout import Layout
from .places import coordinates, fill_between_fixes, fixed_places, place_named
from .projection import Floats
from .roles import find_roles, name_and_known_unit, reading_place
from .survey import Sensor, Survey, Track, joined
from .wind import winds

MAX_SENSORS = 1000
# The share of the time that goes into reading the file's text.
_READING_SHARE = 0.6


class _Chooser:
    """Remembers what the columns that it chose are. The readings come first."""

    def __init__(self, layout: Layout, places: Sequence[str]) -> None:
        self._layout, self._places = layout, places
        self.roles: list[str] = []
        self.wide_names: list[str] = []

    def __call__(self, headings: Sequence[str]) -> list[int]:
        layout = self._layout
        self.wide_names = [name for name in self._places if place_of(name, headings) is not None]
        if self.wide_names and not (layout.sensor or layout.column):
            self.wide_names = list(self._places)
            readings = [named_place(name, headings) for name in self._places]
            others = ["" if place in readings else each for place, each in enumerate(headings)]
            found = find_roles(others, layout)
            roles = {role: place for role, place in found.items() if role.startswith("wind")}
        else:
            self.wide_names, roles = [], find_roles(headings, layout)
            if self._places:
                roles = {r: place for r, place in roles.items() if r.startswith(("wind", "sensor"))}
                if len(self._places) > 1 and "sensor" not in roles:
                    raise NoHeader(
                        f"no column is named {shown(self._places[0])}; name the places after the "
                        "readings' columns, or name the column of the sensors' names with --sensor",
                        closeness_of(headings) / 2,
                    )
            elif not roles.keys() & {"x", "latitude"}:
                raise NoHeader(
                    "no columns hold the place; name them with --x and --y, or --latitude and "
                    "--longitude, or give the places of fixed sensors with --places or --place",
                    closeness=1,
                )
            readings = [self._reading(headings, roles)]
        self.roles = list(roles)
        return [*readings, *roles.values()]

    def _reading(self, headings: Sequence[str], roles: dict[str, int]) -> int:
        try:
            return reading_place(headings, list(roles.values()), self._layout.column)
        except NoHeader:
            # In time,x,y,sensor the last is the reading.
            if self._layout.column or self._layout.sensor or "sensor" not in roles:
                raise
            if name_and_known_unit(headings[roles["sensor"]])[0] != "sensor":
                raise
            return roles.pop("sensor")


def read_survey(
    sensor: SensorSettings, layout: Layout | None = None, progress: Progress | None = None
) -> Survey:
    """Reads `sensor.log.file`. Raises InputError if it cannot be read in just one way."""
    layout, tell = layout or Layout(), progress or (lambda share: None)
    check_sensor(sensor)
    log = sensor.log
    if layout.time:
        log = dataclasses.replace(log, time_column=layout.time, rate=0.0)
    places, projection = fixed_places(log, layout)
    if not (layout.column or len(places) > 1):
        layout = dataclasses.replace(layout, column=sensor.column)
    with naming_the_log(log):
        chooser = _Chooser(layout, list(places))
        sheet = read_sheet(log, chooser, lambda share: tell(share * _READING_SHARE))
        readings = sheet.columns[: len(chooser.wide_names) or 1]
        columns = dict(zip(chooser.roles, sheet.columns[len(readings) :], strict=True))
        count = len(sheet.lines) * len(readings)
        drop_timeless(sheet, log)
        if not sheet.lines:
            raise InputError("there are no readings below the header; record some")
        x = y = np.full(len(sheet.lines), np.nan)
        if not places:
            x, y, projection = coordinates(sheet, columns, log, layout)
        wind = winds(sheet, columns, log, layout)
        groups = _groups(sheet, columns, x, y)
        first = sheet.numbers(readings[0], log)
        series = dict(zip(groups, series_of(sheet, log, [*groups.values()], first), strict=True))
        tracks = []
        for done, column in enumerate(readings):
            tell(_READING_SHARE + (1 - _READING_SHARE) * (done + 1) / (len(readings) + 1))
            values, unit = _values(sheet, column, log, layout)
            for name, (rows, seconds) in series.items():
                name = chooser.wide_names[done] if chooser.wide_names else name
                entries = np.array([seconds, *(each[rows] for each in (x, y, values, *wind))])
                tracks.append(Track(Sensor(name, column.heading, unit), entries))
        _place(tracks, places)
        survey = joined(tracks, sensor, sheet.notes)
    tell(1.0)
    return dataclasses.replace(survey, missing=count - survey.value.size, projection=projection)


def _groups(
    sheet: Sheet, columns: Mapping[str, Column], x: Floats, y: Floats
) -> dict[str, list[int]]:
    """The rows of each sensor, by its name."""
    names = columns["sensor"].cells if "sensor" in columns else []
    # A column that never says the same twice numbers the rows.
    if not any(names) or len(set(names)) == len(names) > MAX_SENSORS / 20:
        names = _names_by_place(sheet, x, y)
    groups: dict[str, list[int]] = {}
    name, spellings = "", _usual_spellings(names)
    for row, cell in enumerate(names):
        name = spellings[cell] or name  # A spreadsheet's merged cells name only their first row.
        groups.setdefault(name, []).append(row)
    if len(groups) > MAX_SENSORS:
        raise InputError(
            f"there are over {MAX_SENSORS} sensors; name the column of their names with --sensor"
        )
    return groups


def _usual_spellings(names: Sequence[str]) -> dict[str, str]:
    """A rare `ne.` among many `NE` is the same sensor."""
    counts, usual, spellings = collections.Counter(names), dict[str, str](), {}
    for name, count in counts.most_common():
        first = usual.setdefault(unicodedata.normalize("NFKC", name).casefold().strip(".? "), name)
        spellings[name] = first if 2 * count < counts[first] else name
    return spellings


def _names_by_place(sheet: Sheet, x: Floats, y: Floats) -> list[str]:
    """Nameless sensors are told apart if the same few places are read at the same times."""
    spots = list(zip(x.tolist(), y.tolist(), strict=True))
    if sheet.clock and np.isfinite(x + y).all() and 1 < len(set(spots)) <= len(spots) / 3:
        times = sheet.clock[0].cells
        visits = len(set(zip(times, spots, strict=True)))
        if visits >= 1.5 * len(set(times)) and visits >= 3 * len(set(spots)):
            names = {spot: f"at {spot[0]:.9g}, {spot[1]:.9g}" for spot in set(spots)}
            return [names[spot] for spot in spots]
    return [""] * len(spots)


def _values(sheet: Sheet, column: Column, log: LogSettings, layout: Layout) -> tuple[Floats, str]:
    values, unit = np.array(sheet.numbers(column, log)), name_and_known_unit(column.heading)[1]
    if unit not in PPM_IN or unit == layout.unit:
        return values, unit
    note = f"readings in {unit} are turned into {layout.unit}; give --unit {unit} to keep them"
    if note not in sheet.notes:
        sheet.notes.append(note)
    return values * (PPM_IN[unit] / PPM_IN[layout.unit]), layout.unit


def _place(tracks: Sequence[Track], places: Mapping[str, tuple[float, float]]) -> None:
    for sensor, entries in tracks:
        if not places:
            fill_between_fixes(*entries[:3])
        elif len(tracks) == len(places) == 1:
            entries[1], entries[2] = next(iter(places.values()))
        else:
            entries[1], entries[2] = place_named(sensor.name, places)
