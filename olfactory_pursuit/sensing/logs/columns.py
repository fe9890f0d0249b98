"""Finds the readings and their times among a log's columns."""

import difflib
import re
from collections.abc import Sequence
from typing import BinaryIO

from ...errors import InputError, shown
from ...settings.sensor import LogSettings
from ...spreadsheet import Table, name_and_unit, plain
from .times import unit_in

# From the surest name to the least sure. `t` may be a temperature, and `date` may lack the hour.
_TIME_NAMES = [
    re.compile(r"\b(time|timestamp|datetime|stamp|elapsed|epoch|unix|uptime|millis|micros)\b"),
    re.compile(r"\b(zeit|uhrzeit|zeitstempel|temps|heure|tiempo|hora|tempo|tijd|tid|czas)\b"),
    re.compile(r"^(t|ts|t ?[mun]?s|t sec|[mun]?s|secs?|(milli|micro|nano)?seconds|minutes)$"),
    re.compile(r"^(date|datum|fecha)$"),
]


class NoHeader(InputError):
    pass


class LogTable(Table):
    """Iterating gives each row's reading, followed by its time unless the log has a fixed rate."""

    def __init__(self, stream: BinaryIO, log: LogSettings, separators: Sequence[str]) -> None:
        self._log, self._separators = log, separators
        super().__init__(stream, [log.column])

    def _find_header(self, columns: Sequence[str]) -> tuple[str, list[str], list[int]]:
        log, timeless = self._log, False
        headings: list[str] = []
        for separator, cells in self._possible_headers(self._separators):
            if separator == " ":
                cells = _with_units_joined(cells)
            value = place_of(log.column, cells)
            time = place_of(log.time_column, cells) if log.time_column else _time(cells, value)
            if value is not None and log.rate:
                return separator, cells, [value]
            if value is not None and time is not None:
                return separator, cells, [value, time]
            timeless = timeless or value is not None
            words = [plain(cell).lstrip("# ") for cell in cells if re.match(r"[\W_]*[^\W\d]", cell)]
            headings = max(headings, words, key=len)
        if timeless:
            wanted = f" {shown(log.time_column)}" if log.time_column else ""
            raise NoHeader(
                f"there is no time column{wanted}; name it in sensor.log.time_column, "
                "or give the rows per second in sensor.log.rate"
            )
        near = difflib.get_close_matches(log.column, headings, n=5, cutoff=0)
        cure = f"the nearest are {', '.join(map(shown, near))}" if near else "add a header row"
        raise NoHeader(f"there is no column {shown(log.column)}; {cure}")


def place_of(column: str, cells: Sequence[str]) -> int | None:
    wanted, headings = name_and_unit(column), list(map(name_and_unit, cells))
    places = [place for place, heading in enumerate(headings) if heading == wanted] or [
        place for place, (name, _) in enumerate(headings) if (name, "") == wanted
    ]
    if len(places) > 1:
        first, second = (shown(cells[place]) for place in places[:2])
        raise InputError(
            f"{shown(column)} may mean {first} or {second}; add the unit, or rename one column"
        )
    return places[0] if places else None


def _time(cells: Sequence[str], value: int | None) -> int | None:
    headings = list(map(name_and_unit, cells))
    for pattern in _TIME_NAMES:
        for place, (name, unit) in enumerate(headings):
            is_temperature = name == "t" and unit and not unit_in(cells[place])
            if place != value and pattern.search(name) and not is_temperature:
                return place
    return None


def _with_units_joined(words: Sequence[str]) -> list[str]:
    """The headings of `# t (s) gas (ppm)`, which has two."""
    cells: list[str] = []
    for word in words:
        if cells and word.startswith(("(", "[")):
            cells[-1] += " " + word
        elif word.strip("#"):
            cells.append(word)
    return cells
