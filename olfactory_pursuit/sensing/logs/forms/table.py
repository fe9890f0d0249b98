"""A table with a header row."""

import re
from collections.abc import Sequence
from typing import BinaryIO

from ....errors import InputError
from ....settings.sensor import LogSettings
from ....spreadsheet import Table, plain
from ..cells import MISSING, Column
from ..headings import clock_places, no_times
from .sheet import Choose, NoHeader, Sheet


class _LogTable(Table):
    def __init__(
        self, stream: BinaryIO, log: LogSettings, choose: Choose, separators: Sequence[str]
    ) -> None:
        self._log, self._choose, self._separators = log, choose, separators
        super().__init__(stream, [])

    def _find_header(self, columns: Sequence[str]) -> tuple[str, list[str], list[int]]:
        errors = []
        for separator, cells in self._possible_headers(self._separators):
            if separator == " ":
                cells = _with_units_joined(cells)
            try:
                places = self._choose(cells)
            except NoHeader as error:
                errors.append(error)
                continue
            self.chosen = len(places)
            clock = clock_places(cells, places, self._log)
            if clock or self._log.rate:
                return separator, cells, [*places, *clock]
            errors.append(no_times(self._log))
        if not errors:
            self._choose([])
        raise max(errors, key=lambda error: error.closeness)


def read_table(
    stream: BinaryIO, log: LogSettings, choose: Choose, separators: Sequence[str]
) -> Sheet:
    table = _LogTable(stream, log, choose, separators)
    columns = list(map(Column, table.names))
    sheet = Sheet(columns[: table.chosen], columns[table.chosen :], separator=table.separator)
    try:
        for row in table:
            cells = list(map(plain, row))
            if not table.line_is_ended and not cells[0]:
                cells = [""] * len(cells)
            if any(cell.startswith("#") and not MISSING.fullmatch(cell) for cell in cells):
                continue
            if not sheet.lines and _is_units(cells):
                for column, unit in zip(columns, cells, strict=True):
                    column.take_unit(unit.strip("()[]"))
                continue
            for column, cell in zip(columns, cells, strict=True):
                column.cells.append(cell)
            sheet.lines.append(table.line)
            sheet.check_size()
    except InputError as error:
        raise InputError(f"line {table.line}: {error}") from None
    return sheet


def _is_units(cells: Sequence[str]) -> bool:
    """Some loggers put a row of units below the header."""
    has_number = re.search(r"(?<![^\W\d])\d", " ".join(cells))
    return not (has_number or all(map(MISSING.fullmatch, cells)))


def _with_units_joined(words: Sequence[str]) -> list[str]:
    """The headings of `# t (s) gas (ppm)`, which has two."""
    cells: list[str] = []
    for word in words:
        if cells and word.startswith(("(", "[")):
            cells[-1] += " " + word
        elif word.strip("#"):
            cells.append(word)
    return cells
