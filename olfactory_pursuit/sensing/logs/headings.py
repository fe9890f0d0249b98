"""Finds the readings and their times among a log's headings."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence

from ...errors import InputError, shown
from ...settings.sensor import LogSettings
from ...spreadsheet import name_and_unit, plain
from ..lines.words import mentions, tells_of_a_setting
from .forms.sheet import NoHeader
from .times import unit_in

# From the surest name to the least sure. `t` may be a temperature, and `date` may lack the hour.
_TIME_NAMES = [
    re.compile(r"\b(time|timestamp|datetime|stamp|elapsed|epoch|unix|uptime|millis|micros)\b"),
    re.compile(r"\b(zeit|uhrzeit|zeitstempel|temps|heure|tiempo|hora|tempo|tijd|tid|czas)\b"),
    re.compile(r"^(t|ts|t ?[mun]?s|t sec|[mun]?s|secs?|(milli|micro|nano)?seconds|minutes)$"),
    re.compile(r"^(time(stamp)?[mun]?s|utc|created at|last (changed|updated))$"),
    _DATE := re.compile(r"^(date|datum|fecha)$"),
]
_BY_NUMBER = re.compile(r"(value )?\d+")
_NO_NAMES = "add a header row, or give the column's number, counted from 1"
_SECONDS = re.compile(r"(.*\b)?secs?")
_NANOSECONDS = re.compile(r"(.*\b)?(nanosec|nsecs?)")


class Labels(list[str]):
    """The labels on printed lines. A part of one will do for it, as `gas` for `MQ2 gas`."""


class Positions(list[str]):
    """The headings of values that may also be asked for by number."""

    def __init__(self, headings: Iterable[str], numbers: Mapping[str, int]) -> None:
        super().__init__(headings)
        self.numbers = numbers
        """By `2` for a column, `value 2` for a serial position, and `value 0` for the only one."""


def words_of(heading: str) -> str:
    """The name in `windSpeed (m/s)` or `pose.position.x`, as lower-case words."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading)
    return " ".join(re.findall(r"[^\W_]+", name_and_unit(spaced)[0]))


def place_of(column: str, cells: Sequence[str]) -> int | None:
    if isinstance(cells, Positions) and column in cells.numbers:
        return cells.numbers[column]
    if isinstance(cells, Labels) and _BY_NUMBER.fullmatch(column) and column not in cells:
        return None
    wanted, headings = name_and_unit(column.rstrip(": ")), list(map(name_and_unit, cells))
    endings = "." + wanted[0], "/" + wanted[0]
    places = (
        [place for place, heading in enumerate(headings) if heading == wanted]
        or [place for place, (name, _) in enumerate(headings) if (name, "") == wanted]
        or [place for place, (name, _) in enumerate(headings) if name.endswith(endings)]
    )
    if not places and isinstance(cells, Labels):
        places = [place for place, cell in enumerate(cells) if mentions(cell, wanted[0])]
        places = [place for place in places if not tells_of_a_setting(cells[place])] or places
    if len(places) > 1:
        first, second = (shown(cells[place]) for place in places[:2])
        raise InputError(
            f"{shown(column)} may mean {first} or {second}; add the unit, or give the whole name"
        )
    return places[0] if places else None


def named_place(column: str, cells: Sequence[str]) -> int:
    """Raises NoHeader, with the nearest headings, if it is not there."""
    place = place_of(column, cells)
    if place is not None:
        return place
    if isinstance(cells, Positions) and _BY_NUMBER.fullmatch(column):
        count = max(int(number) for number in cells.numbers if number.isdecimal())
        raise NoHeader(f"there is no {shown(column)} among the {count} values of a line", 1)
    words = names_among(cells)
    near = difflib.get_close_matches(column, words, n=5, cutoff=0)
    cure = f"the nearest are {', '.join(map(shown, near))}" if near else _NO_NAMES
    raise NoHeader(f"there is no column {shown(column)}; {cure}", closeness_of(cells))


def names_among(cells: Sequence[str]) -> list[str]:
    """Those that are worth showing to someone who looks for a column."""
    if isinstance(cells, Positions):
        return []
    names = (plain(cell).lstrip("# ") for cell in cells if re.match(r"[\W_]*[^\W\d]", cell))
    return [name for name in names if name.isprintable() and name.count("\ufffd") < 3]


def closeness_of(cells: Sequence[str]) -> float:
    """Below 1. The more names there are, the likelier that they are the log's headings."""
    names = names_among(cells)
    count = len(names) if isinstance(cells, Labels) else sum(":" not in name for name in names)
    return count / (count + 1) + 0.001 * bool(names) * isinstance(cells, Labels)


def clock_places(cells: Sequence[str], taken: Sequence[int], log: LogSettings) -> list[int]:
    """The times, and then the dates or the nanoseconds that belong to them. It may be empty."""
    if log.rate:
        return []
    time = place_of(log.time_column, cells) if log.time_column else time_place(cells, taken)
    if time is None:
        return []
    names = [name_and_unit(cell)[0] for cell in cells]
    if _SECONDS.fullmatch(names[time]) and _NANOSECONDS.fullmatch("".join(names[time + 1 :][:1])):
        return [time, time + 1]
    dates = [place for place, name in enumerate(names) if _DATE.search(name) and place != time]
    return [time, *dates[:1]]


def time_place(cells: Sequence[str], taken: Sequence[int] = ()) -> int | None:
    headings = list(map(name_and_unit, cells))
    for names in ([name for name, _ in headings], list(map(words_of, cells))):
        for pattern in _TIME_NAMES:
            for place, name in enumerate(names):
                is_temperature = name == "t" and headings[place][1] and not unit_in(cells[place])
                if place not in taken and pattern.search(name) and not is_temperature:
                    return place
    return None


def no_times(log: LogSettings) -> NoHeader:
    wanted = f" {shown(log.time_column)}" if log.time_column else ""
    return NoHeader(
        f"there is no time column{wanted}; name it in sensor.log.time_column, "
        "or give the rows per second in sensor.log.rate",
        closeness=100,
    )
