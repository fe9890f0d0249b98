"""A table with a header row, perhaps with a terminal's time before each line."""

import csv
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....errors import InputError, shown
from ....settings.sensor import LogSettings
from ....spreadsheet import MAX_TITLE_LINES, plain, readings
from ...lines import split_prefix
from ...lines.words import is_remark, tells_of_progress
from ...units import MISSING
from ..cells import Column
from ..headings import clock_places, no_times
from .sheet import Choose, Lines, NoHeader, Sheet
from .status import drop_status_rows

_LABELLED = re.compile(r"[^\W\d][\"']? ?(?:[:=] ?[-+]?\d+(?![^(]*\))|\([-+]?[\d.]+\))")


class _Header(NamedTuple):
    cells: list[str]
    separator: str
    chosen: Sequence[int]
    clock: Sequence[int]
    line: int
    is_stamped: bool


def read_table(lines: Lines, log: LogSettings, choose: Choose, separators: Sequence[str]) -> Sheet:
    rest = lines()
    header = _find_header(rest, log, choose, separators)
    names = [plain(cell).lstrip("#\ufeff ") for cell in header.cells]
    names = [name.rstrip(": ") for name in names]
    sheet = Sheet(
        [Column(names[place]) for place in header.chosen],
        [Column(names[place]) for place in header.clock],
        separator=header.separator,
    )
    rows = _Rows(rest, header)
    try:
        first_cells = rows.fill(sheet)
    except csv.Error as error:
        raise InputError(
            f"line {rows.line}: this is not CSV ({error}); look for an unclosed quote"
        ) from None
    drop_status_rows(sheet, first_cells, rows.overfull)
    if not any(re.search(r"\d", cell) for column in sheet.columns for cell in column.cells):
        heading = shown(sheet.columns[0].heading)
        raise NoHeader(f"the column {heading} has no readings; choose another", closeness=50)
    return sheet


def _find_header(
    lines: Iterator[str], log: LogSettings, choose: Choose, separators: Sequence[str]
) -> _Header:
    errors = []
    for number, line in enumerate(itertools.chain(itertools.islice(lines, MAX_TITLE_LINES), [""])):
        text, stamp, _ = split_prefix(line.replace("\0", "?"))
        for separator in separators:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
            cells = _with_units_joined(cells) if separator == " " else cells
            may_be_labels = separator == " " and (len(cells) < 2 or any(map(readings, cells)))
            named = cells if may_be_labels else [cell.rstrip(": ") for cell in cells]
            if _has_values(cells, log.column) or (
                len(cells) == 1 and re.search("[;\t|]", text.strip())
            ):
                continue
            try:
                chosen = choose(named)
            except NoHeader as error:
                errors.append(error)
                continue
            clock = clock_places(named, chosen, log)
            if clock or log.rate or (stamp and not log.time_column):
                return _Header(cells, separator, chosen, clock, number + 1, bool(stamp))
            errors.append(no_times(log))
    raise max(errors, key=lambda error: error.closeness)


def _has_values(cells: Sequence[str], column: str) -> bool:
    """Whether this is a row of data, or labels with their values, as `gas,412` is."""
    numbers = [bool(readings(cell)) for cell in cells]
    labelled = [bool(_LABELLED.search(cell)) for cell in cells]
    alternate = len(cells) % 2 == 0 and all(numbers[1::2]) and not any(numbers[::2])
    return bool(cells) and (
        all(numbers) or all(labelled) or (alternate and column not in cells[1::2])
    )


class _Rows:
    def __init__(self, lines: Iterator[str], header: _Header) -> None:
        self._lines, self._header = lines, header
        self.line, self._stamp, self._is_ended = header.line, "", True
        self.overfull: dict[int, str] = {}
        """What is wrong with each line that has more numbers than the header has cells."""

    def fill(self, sheet: Sheet) -> list[str]:
        """Returns each row's first cell."""
        header, columns = self._header, sheet.columns + sheet.clock
        places, width = [*header.chosen, *header.clock], len(header.cells)
        first_cells, repeats = [], 0
        is_label = width == 1 and header.cells[0].rstrip().endswith(":")
        for cells in csv.reader(self._texts(), delimiter=header.separator, skipinitialspace=True):
            repeats += cells == header.cells
            if is_label and repeats >= max(2, len(sheet.lines) / 20):
                raise NoHeader("this is a label before each value, and no header", closeness=-1)
            if cells == header.cells or not any(map(str.strip, cells)):
                continue
            if self._stamp and len(cells) == width - 1 and header.clock[:1] == [0]:
                cells.insert(0, self._stamp)  # Somebody added a header, and counted the stamp in.
            count = len(cells)
            if count != width:
                cells = self._fitted(cells, width)
            row = [plain(cells[place]) for place in places]
            if not (self._is_ended or any(row[: len(header.chosen)])):
                row = [""] * len(row)  # The logger may have stopped halfway through the time.
            if _is_comment(cells[0].strip()) or _is_comment(row[0]) or _is_comment(row[-1]):
                continue
            if not sheet.lines and _is_units(row, count, width):
                for column, unit in zip(columns, row, strict=True):
                    column.take_unit(unit.strip("()[]"))
                continue
            for column, cell in zip(columns, row, strict=True):
                column.cells.append(cell)
            first_cells.append(cells[0])
            sheet.add_line(self.line, self._stamp)
        return first_cells

    def _texts(self) -> Iterator[str]:
        for line in self._lines:
            self.line, self._is_ended = self.line + 1, line.endswith("\n")
            text, self._stamp, _ = split_prefix(line, bare=self._header.is_stamped)
            yield text.replace("\0", "?")

    def _fitted(self, cells: list[str], width: int) -> list[str]:
        """Words beyond the header's cells are a remark on the row."""
        while len(cells) > width and not re.search(r"\d", cells[0]) and is_remark(cells[0]):
            cells = cells[1:]
        if readings(next(filter(str.strip, cells[width:]), "")):
            self.overfull[self.line] = (
                f"the row has {len(cells)} cells and the header {width}; if a comma marks "
                "decimals or thousands, save the table with semicolons"
            )
        return cells + [""] * width


def _is_comment(cell: str) -> bool:
    return cell.startswith("#") and not MISSING.fullmatch(cell) and not cell[1:].isdigit()


def _is_units(row: Sequence[str], count: int, width: int) -> bool:
    """Some loggers put a row of units below the header."""
    text = " ".join(row)
    if re.search(r"(?<![^\W\d])(?<![\^-])\d", text) or all(map(MISSING.fullmatch, row)):
        return False
    is_sentence = tells_of_progress(text) or text.rstrip().endswith(("..", "!"))
    return not is_sentence and (count > 1 or text.startswith(("(", "[")) or width == 1)


def _with_units_joined(words: Sequence[str]) -> list[str]:
    """The headings of `# t (s) gas (ppm)`, which has two."""
    cells: list[str] = []
    for word in words:
        if cells and word.startswith(("(", "[")):
            cells[-1] += " " + word
        elif word.strip("#"):
            cells.append(word)
    return cells
