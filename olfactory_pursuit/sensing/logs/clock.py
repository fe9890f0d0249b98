"""Gives each row of a log its time, and puts the rows in order."""

import contextlib
import itertools
import statistics
from collections.abc import Sequence
from decimal import Decimal

from ...errors import InputError, shown
from ...settings.kinds import AUTO
from ...settings.sensor import LogSettings
from . import times
from .cells import MISSING, Column, decimals
from .forms.sheet import Sheet

# Rows this close may have overtaken each other on their way into the file.
JITTER_SECONDS = 1.0

Series = list[tuple[list[int], list[float]]]
"""For each sensor, its rows in the order of time, and their seconds from the log's first row."""


def drop_timeless(sheet: Sheet) -> None:
    if sheet.clock:
        sheet.keep([not MISSING.fullmatch(cell) for cell in sheet.clock[0].cells])


def series_of(sheet: Sheet, log: LogSettings, groups: Sequence[Sequence[int]]) -> Series:
    """`groups` has the rows of each sensor. One sensor's times may not go back."""
    if log.rate:
        return [(list(rows), [n / log.rate for n in range(len(rows))]) for rows in groups]
    if any(":" in cell for cell in sheet.clock[0].cells[:1]):
        exact = _stamps(sheet, groups)
    else:
        exact = _counts(sheet, log, groups)
    start = min(exact)
    series = []
    for rows in groups:
        order = _in_order(rows, exact, sheet.lines)
        series.append((order, times.spread([float(exact[row] - start) for row in order])))
    return series


def _counts(sheet: Sheet, log: LogSettings, groups: Sequence[Sequence[int]]) -> list[Decimal]:
    column = sheet.clock[0]
    numbers = decimals(column, sheet.mark(column, log), sheet.lines)
    if sheet.clock[1:] and times.unit_in(sheet.clock[1].heading) == "ns":
        fine = Column(sheet.clock[1].heading, [cell or "0" for cell in sheet.clock[1].cells])
        parts = decimals(fine, ".", sheet.lines)
        return [whole + part.scaleb(-9) for whole, part in zip(numbers, parts, strict=True)]
    steps = [abs(numbers[b] - numbers[a]) for rows in groups for a, b in itertools.pairwise(rows)]
    step = statistics.median_low([step for step in steps if step] or [Decimal(1)])
    if log.time_unit != AUTO:
        unit = times.SECONDS_IN[log.time_unit]
    else:
        unit = times.seconds_per_count(numbers[0], step, column.heading)
    return [number * unit for number in numbers]


def _stamps(sheet: Sheet, groups: Sequence[Sequence[int]]) -> list[Decimal]:
    column = sheet.clock[0]
    for cell, line in zip(column.cells, sheet.lines, strict=True):
        if not times.is_stamp(cell):
            raise InputError(
                f"line {line}: {shown(column.heading)} is {shown(cell)}; write times "
                "with their seconds, as in 2024-01-31T12:00:05.2 or 12:00:05.2, or as numbers"
            )
    if sheet.clock[1:]:
        dated = list(map(" ".join, zip(sheet.clock[1].cells, column.cells, strict=True)))
        if all(map(times.is_stamp, dated)):
            with contextlib.suppress(InputError):  # The times of day will do without the dates.
                return times.stamp_seconds(dated)
    return times.stamp_seconds(column.cells)


def _in_order(rows: Sequence[int], exact: Sequence[Decimal], lines: Sequence[int]) -> list[int]:
    if exact[rows[0]] > exact[rows[-1]] and all(
        exact[a] >= exact[b] for a, b in itertools.pairwise(rows)
    ):
        rows = rows[::-1]
    jitter = Decimal(JITTER_SECONDS)
    for earlier, later in itertools.pairwise(rows):
        if (back := exact[earlier] - exact[later]) > jitter:
            raise InputError(
                f"line {lines[later]}: the time goes back by {float(back):g} s; sort the "
                "rows by time, or split the file there if the clock was reset"
            )
    return sorted(rows, key=exact.__getitem__)
