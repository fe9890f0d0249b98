"""Gives each row of a log its time, and puts the rows in order."""

import contextlib
import itertools
import statistics
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ...errors import InputError, shown
from ...settings.kinds import AUTO
from ...settings.sensor import LogSettings
from ..units import MISSING
from . import times
from .cells import Column, decimals
from .forms.sheet import Sheet

# Rows this close may have overtaken each other on their way into the file.
JITTER_SECONDS = 1.0
# With rows closer together or further apart than this, the unit is worth a word.
_USUAL_SECONDS = (Decimal("0.0009"), 120)
# From this length on, whole numbers without a unit may as well be a fast log's milliseconds.
_LONG_SECONDS = 3600
# No whiff takes this long to rise by half.
_SLOWEST_RISE_SECONDS = 200


class Series(NamedTuple):
    """One sensor's rows in the order of time."""

    rows: list[int]
    seconds: list[float]
    """From the log's first row."""


def drop_timeless(sheet: Sheet, log: LogSettings) -> None:
    if sheet.clock:
        sheet.keep([not MISSING.fullmatch(cell) for cell in sheet.clock[0].cells])
    elif not log.rate:
        # A terminal's times of day and a board's own seconds cannot be mixed.
        is_clock = 2 * sum(":" in stamp for stamp in sheet.stamps) > sum(map(bool, sheet.stamps))
        sheet.keep([bool(stamp) and (":" in stamp) == is_clock for stamp in sheet.stamps])


def series_of(
    sheet: Sheet, log: LogSettings, groups: Sequence[Sequence[int]], values: Sequence[float]
) -> list[Series]:
    """`groups` has the rows of each sensor. The `values` may show that a unit is absurd."""
    if log.rate:
        return [Series(list(rows), [n / log.rate for n in range(len(rows))]) for rows in groups]
    if not sheet.clock:
        return _by_terminal(sheet, groups)
    if all(sheet.stamps) and not log.time_column and log.time_unit == AUTO:
        with contextlib.suppress(InputError):
            return _by_the_better_clock(sheet, log, groups)
    return _ordered(_own_times(sheet, log, groups, values), groups, sheet)


def _by_terminal(sheet: Sheet, groups: Sequence[Sequence[int]]) -> list[Series]:
    column = Column("the terminal's time", sheet.stamps)
    is_clock = ":" in column.cells[0]
    exact = _stamps([column], sheet.lines) if is_clock else decimals(column, ".", sheet.lines)
    return _ordered(exact, groups, sheet)


def _by_the_better_clock(
    sheet: Sheet, log: LogSettings, groups: Sequence[Sequence[int]]
) -> list[Series]:
    """A board's own times are the more exact, but it may have been reset, or name no unit."""
    terminal, heading, notes = _by_terminal(sheet, groups), sheet.clock[0].heading, len(sheet.notes)
    with contextlib.suppress(InputError):
        own = _ordered(_own_times(sheet, log, groups, ()), groups, sheet)
        ratio = terminal[0].seconds[-1] / (own[0].seconds[-1] or 1)
        # A log that was dumped from a card reached the terminal faster than it was taken.
        if 0.5 < ratio < 2 or (ratio < 1 and times.unit_in(heading)):
            return own
    sheet.notes[notes:] = [f"the terminal's times are taken, since {shown(heading)} belies them"]
    return terminal


def _own_times(
    sheet: Sheet, log: LogSettings, groups: Sequence[Sequence[int]], values: Sequence[float]
) -> list[Decimal]:
    column = sheet.clock[0]
    if ":" in column.cells[0] or times.is_stamp(column.cells[0]):
        return _stamps(sheet.clock, sheet.lines)
    numbers = decimals(column, sheet.mark(column, log), sheet.lines)
    if sheet.clock[1:] and times.unit_in(sheet.clock[1].heading) == "ns":
        fine = Column(sheet.clock[1].heading, [cell or "0" for cell in sheet.clock[1].cells])
        parts = decimals(fine, ".", sheet.lines)
        return [whole + part.scaleb(-9) for whole, part in zip(numbers, parts, strict=True)]
    ordered = (sorted(numbers[row] for row in rows) for rows in groups)
    steps = [b - a for each in ordered for a, b in itertools.pairwise(each) if b != a]
    step = statistics.median_low(steps or [Decimal(1)])
    unit, is_guess = log.time_unit, False
    if unit == AUTO:
        unit, is_guess = times.unit_of_counts(numbers[0], step, column.heading)
    seconds = step * times.SECONDS_IN[unit]
    is_long = is_guess and step % 1 == 0 and max(numbers) - min(numbers) > _LONG_SECONDS
    if (
        is_long
        and values
        and _rows_to_rise([values[r] for r in groups[0]]) * step > _SLOWEST_RISE_SECONDS
    ):
        raise InputError(
            f"{shown(column.heading)} names no unit, and in s the log would last "
            f"{(max(numbers) - min(numbers)) / 3600:.1f} h with no quick change, so it may be in "
            "ms; say which in sensor.log.time_unit"
        )
    is_unusual = bool(steps) and not _USUAL_SECONDS[0] <= seconds <= _USUAL_SECONDS[1]
    if is_long or is_unusual or (is_guess and step == times.MINUTE):
        sheet.notes.append(
            f"{shown(column.heading)} is taken to be in {unit}, so that the rows are "
            f"{float(seconds):g} s apart; if it is in {times.other_units(step, unit)}, "
            "set sensor.log.time_unit"
        )
    return [number * times.SECONDS_IN[unit] for number in numbers]


def _rows_to_rise(values: Sequence[float]) -> int:
    """About the fewest rows in which the readings cover half of their range."""
    known = [value for value in values if value == value]
    smooth = list(map(statistics.median, zip(known, known[1:], known[2:], strict=False)))
    half = (max(smooth, default=0) - min(smooth, default=0)) / 2
    rows = 1
    while half and rows < len(smooth):
        if any(abs(b - a) >= half for a, b in zip(smooth, smooth[rows:], strict=False)):
            break
        rows = max(rows + 1, rows * 3 // 2)
    return rows


def _stamps(clock: Sequence[Column], lines: Sequence[int]) -> list[Decimal]:
    column = clock[0]
    for cell, line in zip(column.cells, lines, strict=True):
        if not times.is_stamp(cell):
            raise InputError(
                f"line {line}: {shown(column.heading)} is {shown(cell)}; write times "
                "with their seconds, as in 2024-01-31T12:00:05.2 or 12:00:05.2, or as numbers"
            )
    if clock[1:]:
        dates = (date.removesuffix("T00:00:00") for date in clock[1].cells)
        dated = list(map(" ".join, zip(dates, column.cells, strict=True)))
        if all(map(times.is_stamp, dated)):
            with contextlib.suppress(InputError):  # The times of day will do without the dates.
                return times.stamp_seconds(dated)
    return times.stamp_seconds(column.cells)


def _ordered(exact: list[Decimal], groups: Sequence[Sequence[int]], sheet: Sheet) -> list[Series]:
    start = min(exact)
    orders = (_in_order(rows, exact, sheet) for rows in groups)
    return [Series(rows, times.spread([float(exact[r] - start) for r in rows])) for rows in orders]


def _in_order(rows: Sequence[int], exact: Sequence[Decimal], sheet: Sheet) -> list[int]:
    steps = [exact[later] - exact[earlier] for earlier, later in itertools.pairwise(rows)]
    backward, forward = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
    if backward and not forward:
        return list(rows[::-1])
    # A clock is reset now and then. Rows that go back all the time were sorted by something else.
    if backward > max(5, forward / 2):
        if sheet.clock and len({exact[row] for row in rows}) < len(rows) / 2:
            raise InputError(
                f"{shown(sheet.clock[0].heading)} goes up and down, so it is no time; "
                "set sensor.log.time_column or sensor.log.rate"
            )
        if (note := "the rows were not in the order of time, and are sorted") not in sheet.notes:
            sheet.notes.append(note)
    elif backward and -min(steps) > JITTER_SECONDS:
        row, step = next(
            each for each in zip(rows[1:], steps, strict=True) if -each[1] > JITTER_SECONDS
        )
        raise InputError(
            f"line {sheet.lines[row]}: the time goes back by {float(-step):g} s; sort the "
            "rows by time, or split the file there if the clock was reset"
        )
    return sorted(rows, key=exact.__getitem__)
