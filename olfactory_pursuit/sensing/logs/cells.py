"""From the text of a column's cells to its numbers and its unit."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from ...errors import InputError, shown
from ...settings.kinds import AUTO
from ...settings.sensor import LogSettings
from ...spreadsheet import decimal_marks, name_and_unit, number_with, readings
from ..units import MISSING, UNITS

_WITH_UNIT = re.compile(rf"(.*\d\.?|nan|inf|ovf) ?({UNITS})", re.IGNORECASE)
_NOT_PLAIN = re.compile(r"[^0-9.eE+-]")
_LARGEST = 1e100


@dataclass
class Column:
    heading: str
    cells: list[str] = field(default_factory=list)

    def take_unit(self, unit: str) -> None:
        if unit.casefold() != name_and_unit(self.heading)[1] and not MISSING.fullmatch(unit):
            self.heading = f"{self.heading} ({unit})"

    def move_unit_to_heading(self) -> None:
        """Of a column such as `412 ppm`, if all cells have one unit and the heading no other."""
        units = set()
        for cell in self.cells:
            if match := _WITH_UNIT.fullmatch(cell):
                units.add(match[2])
            elif not MISSING.fullmatch(cell):
                return
        unit = units.pop() if len(units) == 1 else ""
        if unit and name_and_unit(self.heading)[1] in ("", unit.casefold()):
            self.take_unit(unit)
            self.cells = [cell.removesuffix(unit).rstrip() for cell in self.cells]


def decimal_mark(column: Column, others: Iterable[Column], separator: str, log: LogSettings) -> str:
    """By the column's own numbers, or else by the others'. Empty if the file does not show it."""
    if log.decimal_mark != AUTO:
        return "." if log.decimal_mark == "point" else ","
    marks = _marks_in(column)
    if not marks:
        if not any("." in cell or "," in cell for cell in column.cells):
            return "."
        marks = set().union(*map(_marks_in, others))
    if not marks and separator != ";" and not any("," in cell for cell in column.cells):
        return "."
    return marks.pop() if len(marks) == 1 else ""


def _marks_in(column: Column) -> set[str]:
    if any("," in cell for cell in column.cells):
        return decimal_marks(set(column.cells))
    # Without commas, the first cell that leaves no doubt settles it.
    return next(filter(None, (decimal_marks([cell]) for cell in column.cells)), set())


def number(cell: str, mark: str, line: int, heading: str) -> Decimal:
    number = number_with(mark, cell) if mark else None
    meanings = readings(cell) if number is None else [number]
    if len(meanings) == 1 and abs(meanings[0]) < _LARGEST:
        return meanings[0]
    problem = f"line {line}: {shown(heading)} is {shown(cell)}"
    if len(meanings) > 1:
        raise InputError(
            f"{problem}, which may mean {min(meanings)} or {max(meanings)}; "
            "set sensor.log.decimal_mark to point or comma"
        )
    raise InputError(f"{problem}, which is not a usable number; correct the cell, or empty it")


def floats(column: Column, mark: str, lines: Sequence[int]) -> list[float]:
    """NaN for a cell that is missing."""
    if mark == "." and _is_plain(column):
        values = [float(cell or "nan") for cell in column.cells]
        if not any(abs(value) >= _LARGEST for value in values):
            return values
    return [
        math.nan if MISSING.fullmatch(cell) else float(number(cell, mark, line, column.heading))
        for cell, line in zip(column.cells, lines, strict=True)
    ]


def decimals(column: Column, mark: str, lines: Sequence[int]) -> list[Decimal]:
    """Exact, as nanoseconds since 1970 need to be. No cell may be missing."""
    text = "".join(column.cells)
    if mark == "." and "e" not in text.lower() and _is_plain(column):
        numbers = list(map(Decimal, column.cells))
        if max(map(abs, numbers), default=0) < _LARGEST:
            return numbers
    return [
        number(cell, mark, line, column.heading)
        for cell, line in zip(column.cells, lines, strict=True)
    ]


def _is_plain(column: Column) -> bool:
    """Whether Python reads every cell as it stands, which is ten times as fast."""
    if _NOT_PLAIN.search("".join(column.cells)):
        return False
    try:
        for cell in filter(None, column.cells):
            float(cell)
    except ValueError:
        return False
    return True
