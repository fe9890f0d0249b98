"""Reads one column of a log, with its times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError, shown
from ...settings.sensor import LogSettings
from ..units import MISSING
from .clock import drop_timeless, series_of
from .file import naming_the_log, read_sheet
from .forms.sheet import NoHeader
from .headings import Positions, closeness_of, named_place, names_among


@dataclass(frozen=True)
class Log:
    heading: str
    seconds: list[float]
    """From the first row, in order."""
    values: list[float]
    missing: int
    """The rows that have no reading, or no time for it."""
    notes: tuple[str, ...] = ()
    """What was assumed or left out, for the user to read."""


def read_log(log: LogSettings) -> Log:
    """Raises InputError for a log that cannot be read in just one way."""
    with naming_the_log(log):
        sheet = read_sheet(log, lambda headings: [_place(log.column, headings)])
        column, count = sheet.columns[0], len(sheet.lines)
        drop_timeless(sheet, log)
        if all(map(MISSING.fullmatch, column.cells)):
            raise InputError(f"the column {shown(column.heading)} has no readings; choose another")
        numbers = sheet.numbers(column, log)
        [(rows, seconds)] = series_of(sheet, log, [range(len(sheet.lines))], numbers)
    values = [numbers[row] for row in rows]
    seconds = [time for time, value in zip(seconds, values, strict=True) if not math.isnan(value)]
    values = [value for value in values if not math.isnan(value)]
    return Log(column.heading, seconds, values, count - len(values), tuple(sheet.notes))


def _place(column: str, headings: Sequence[str]) -> int:
    """Without a name, a line's only value is the reading, as it is on a serial port."""
    if column or (isinstance(headings, Positions) and "value 0" in headings.numbers):
        return named_place(column or "value 0", headings)
    names = ", ".join(map(shown, names_among(headings)[:8]))
    raise NoHeader(
        "say which column holds the readings, with --column "
        + (f"and one of {names}" if names else "and its number, counted from 1"),
        closeness_of(headings),
    )
