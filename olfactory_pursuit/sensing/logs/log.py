"""Reads one column of a CSV log, with its times."""

import contextlib
import itertools
import os
import re
import stat
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ...errors import InputError, shown
from ...settings.kinds import AUTO
from ...settings.sensor import LogSettings
from ...spreadsheet import (
    SEPARATORS,
    Table,
    decimal_marks,
    name_and_unit,
    number_with,
    plain,
    readings,
)
from ..units import names_a_resistance
from . import times
from .columns import LogTable, NoHeader

MAX_LOG_BYTES = 200_000_000
MAX_ROWS = 1_000_000
# Rows this close may have overtaken each other on their way into the file.
JITTER_SECONDS = 1.0

MISSING = re.compile(r"|[-–—?.]+|#?n/?a|[+-]?(nan|inf(inity)?)|ovf|null|none|#[\w/]+[!?]", re.I)
# Only units that are well known, since the k of 1.2k is a part of the number.
_WITH_UNIT = re.compile(
    r"(.*\d) ?(pp[mb]|m?v|[km]?(?:ohms?|Ω)|[µum]g/m[3³]|%|[mµun]?s|sec|min)", re.IGNORECASE
)


@dataclass(frozen=True)
class Log:
    heading: str
    seconds: list[float]
    """From the first row, in order."""
    values: list[float]
    missing: int
    """The rows that have no reading, or no time for it."""

    @property
    def is_resistance(self) -> bool:
        return names_a_resistance(self.heading)


class Row(NamedTuple):
    line: int
    value: str
    time: str = ""
    """Or whatever else the second column holds."""


def read_log(log: LogSettings) -> Log:
    """Raises InputError for a log that cannot be read in just one way."""
    with naming_the_log(log):
        check_file(log)
        return _parse(*_read(log), log)


@contextlib.contextmanager
def naming_the_log(log: LogSettings) -> Iterator[None]:
    try:
        yield
    except (OSError, InputError) as error:
        unread = (
            isinstance(error, OSError) and f"{error.strerror}; give the path of a readable CSV file"
        )
        raise InputError(f"log {shown(log.file)}: {unread or error}") from None


def check_file(log: LogSettings) -> None:
    status = os.stat(log.file)
    if not stat.S_ISREG(status.st_mode):
        raise InputError("this is not a file; give the path of a CSV file")
    if status.st_size > MAX_LOG_BYTES:
        raise InputError(f"the file is over {MAX_LOG_BYTES // 10**6} MB; split it")


def _read(log: LogSettings) -> tuple[LogTable, list[Row]]:
    # Split at its spaces, a title such as "Time series of gas" would pass for a header.
    try:
        return _rows(log, [separator for separator in SEPARATORS if separator != " "])
    except NoHeader as error:
        try:
            return _rows(log, [" "])
        except NoHeader:
            raise error from None


def _rows(log: LogSettings, separators: Sequence[str]) -> tuple[LogTable, list[Row]]:
    with open(log.file, "rb") as stream:
        table = LogTable(stream, log, separators)
        return table, rows_of(table)


def rows_of(table: Table) -> list[Row]:
    """Without comments. Units in a row or in the cells go into `table.names`."""
    try:
        rows = [
            Row(table.line, *map(plain, cells)) for cells in itertools.islice(table, MAX_ROWS + 1)
        ]
    except InputError as error:
        raise InputError(f"line {table.line}: {error}") from None
    if len(rows) > MAX_ROWS:
        raise InputError(f"there are over {MAX_ROWS} rows; split the file")
    if rows and not table.line_is_ended and not rows[-1].value:
        rows[-1] = Row(rows[-1].line, "")  # The logger may have stopped halfway through the time.
    rows = [row for row in rows if not _is_comment(row)]
    if rows and _is_units(rows[0]):
        first = rows.pop(0)
        table.names = [
            _with_unit(name, unit.strip("()[]"))
            for name, unit in zip(table.names, (first.value, first.time), strict=False)
        ]
    for place, field in enumerate(("value", "time")[: len(table.names)]):
        unit = _shared_unit((getattr(row, field) for row in rows), table.names[place])
        if unit:
            table.names[place] = _with_unit(table.names[place], unit)
            rows = [_without_unit(row, field, unit) for row in rows]
    return rows


def _with_unit(heading: str, unit: str) -> str:
    is_new = unit.casefold() != name_and_unit(heading)[1] and not MISSING.fullmatch(unit)
    return f"{heading} ({unit})" if is_new else heading


def _shared_unit(cells: Iterable[str], heading: str) -> str:
    """The unit in every cell of a column such as `412 ppm`, unless the heading has another."""
    units = set()
    for cell in itertools.filterfalse(MISSING.fullmatch, cells):
        if (match := _WITH_UNIT.fullmatch(cell)) is None:
            return ""
        units.add(match[2])
    unit = units.pop() if len(units) == 1 else ""
    return unit if name_and_unit(heading)[1] in ("", unit.casefold()) else ""


def _without_unit(row: Row, field: str, unit: str) -> Row:
    return row._replace(**{field: getattr(row, field).removesuffix(unit).rstrip()})


def _is_comment(row: Row) -> bool:
    cells = (row.value, row.time)
    return any(cell.startswith("#") and not MISSING.fullmatch(cell) for cell in cells)


def _is_units(row: Row) -> bool:
    """Some loggers put a row of units below the header."""
    has_number = re.search(r"(?<![^\W\d])\d", f"{row.value} {row.time}")
    return not (has_number or (MISSING.fullmatch(row.value) and MISSING.fullmatch(row.time)))


def _parse(table: LogTable, rows: list[Row], log: LogSettings) -> Log:
    heading, count = table.names[0], len(rows)
    if not log.rate:
        rows = [row for row in rows if not MISSING.fullmatch(row.time)]
    if all(MISSING.fullmatch(row.value) for row in rows):
        raise InputError(f"the column {shown(heading)} has no readings; choose another")
    stamped = ":" in rows[0].time
    mark = decimal_mark(table, rows, stamped, log)
    if log.rate:
        seconds = [row / log.rate for row in range(len(rows))]
    else:
        exact = _stamps(rows, table) if stamped else _counts(rows, table, mark, log)
        rows, seconds = _in_order(rows, exact)
    kept = [
        (time, float(number(row.value, mark, row.line, heading)))
        for time, row in zip(seconds, rows, strict=True)
        if not MISSING.fullmatch(row.value)
    ]
    return Log(heading, [time for time, _ in kept], [value for _, value in kept], count - len(kept))


def decimal_mark(table: Table, rows: Sequence[Row], stamped: bool, log: LogSettings) -> str:
    """Empty if the file does not show it."""
    if log.decimal_mark != AUTO:
        return "." if log.decimal_mark == "point" else ","
    marks = decimal_marks({row.value for row in rows})
    if not (marks or stamped):
        marks = decimal_marks(row.time for row in rows)
    if not marks and table.separator != ";" and not any("," in row.value for row in rows):
        return "."
    return marks.pop() if len(marks) == 1 else ""


def number(cell: str, mark: str, line: int, heading: str) -> Decimal:
    number = number_with(mark, cell) if mark else None
    meanings = readings(cell) if number is None else [number]
    if len(meanings) == 1 and abs(meanings[0]) < 1e100:
        return meanings[0]
    problem = f"line {line}: {shown(heading)} is {shown(cell)}"
    if len(meanings) > 1:
        raise InputError(
            f"{problem}, which may mean {min(meanings)} or {max(meanings)}; "
            "set sensor.log.decimal_mark to point or comma"
        )
    raise InputError(f"{problem}, which is not a usable number; correct the cell, or empty it")


def _counts(rows: Sequence[Row], table: LogTable, mark: str, log: LogSettings) -> list[Decimal]:
    heading = table.names[1]
    if log.decimal_mark == AUTO and len(own := decimal_marks(row.time for row in rows)) == 1:
        mark = own.pop()
    numbers = [number(row.time, mark, row.line, heading) for row in rows]
    unit = times.SECONDS_IN.get(log.time_unit) or times.seconds_per_count(numbers, heading)
    return [number * unit for number in numbers]


def _stamps(rows: Sequence[Row], table: LogTable) -> list[Decimal]:
    for row in rows:
        if not times.is_stamp(row.time):
            raise InputError(
                f"line {row.line}: {shown(table.names[1])} is {shown(row.time)}; write times "
                "with their seconds, as in 2024-01-31T12:00:05.2 or 12:00:05.2, or as numbers"
            )
    return times.stamp_seconds([row.time for row in rows])


def _in_order(rows: list[Row], exact: list[Decimal]) -> tuple[list[Row], list[float]]:
    if exact[0] > exact[-1] and all(a >= b for a, b in itertools.pairwise(exact)):
        rows, exact = rows[::-1], exact[::-1]
    for row, (earlier, later) in zip(rows[1:], itertools.pairwise(exact), strict=True):
        if earlier - later > JITTER_SECONDS:
            raise InputError(
                f"line {row.line}: the time goes back by {float(earlier - later):g} s; sort the "
                "rows by time, or split the file there if the clock was reset"
            )
    order = sorted(range(len(rows)), key=exact.__getitem__)
    seconds = [float(exact[place] - exact[order[0]]) for place in order]
    return [rows[place] for place in order], times.spread(seconds)
