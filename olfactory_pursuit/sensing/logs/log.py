"""Reads one column of a log, with its times."""

import math
from dataclasses import dataclass

from ...errors import InputError, shown
from ...settings.sensor import LogSettings
from ..units import names_a_resistance
from .cells import MISSING
from .clock import drop_timeless, series_of
from .file import naming_the_log, read_sheet
from .headings import named_place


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

    @property
    def is_resistance(self) -> bool:
        return names_a_resistance(self.heading)


def read_log(log: LogSettings) -> Log:
    """Raises InputError for a log that cannot be read in just one way."""
    with naming_the_log(log):
        sheet = read_sheet(log, lambda headings: [named_place(log.column, headings)])
        column, count = sheet.columns[0], len(sheet.lines)
        drop_timeless(sheet)
        if all(map(MISSING.fullmatch, column.cells)):
            raise InputError(f"the column {shown(column.heading)} has no readings; choose another")
        [(rows, seconds)] = series_of(sheet, log, [range(len(sheet.lines))])
        numbers = sheet.numbers(column, log)
    values = [numbers[row] for row in rows]
    seconds = [time for time, value in zip(seconds, values, strict=True) if not math.isnan(value)]
    values = [value for value in values if not math.isnan(value)]
    return Log(column.heading, seconds, values, count - len(values), tuple(sheet.notes))
