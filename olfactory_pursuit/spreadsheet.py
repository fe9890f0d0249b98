"""Reads a table as people save it: with any separator and title, and numbers of any locale.

An InputError from here does not name the file. The caller adds that, and `Table.line`.
"""

import csv
import itertools
import operator
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import BinaryIO

from .errors import InputError, shown
from .text import read_lines

MAX_TITLE_LINES = 100
SEPARATORS = (",", ";", "\t", "|", " ")

# A spreadsheet writes these in the language of its menus.
_TRUE = "true yes wahr vrai verdadero verdadeiro vero waar sant sand sann tosi prawda pravda истина"
_FALSE = "false no falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda ложь"
_FLAGS = dict.fromkeys(_TRUE.split(), True) | dict.fromkeys(_FALSE.split(), False)

_GAPS = " '’\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
_NUMBERS = {
    mark: re.compile(
        r"(?P<sign>[+-]?)(?=\D?\d)"
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{group}{_GAPS}])(?:\d{{2,3}}(?P=gap))*\d{{3}})"
        rf"(?:[{mark}](?P<fraction>\d*))?(?P<exponent>[eE][+-]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}


class Table:
    """The rows below the first line that names all of `columns`, in any order and case.

    Iterating gives the text of those columns, row by row, without holding the file in memory.
    """

    def __init__(self, stream: BinaryIO, columns: Sequence[str]) -> None:
        self.line = 0
        """The number of the line that was read last."""
        self.line_is_ended = True
        """False for a last line without a line break, which a writer may have left halfway."""
        self._lines = self._read_lines(stream)
        self.separator, self._header, self._places = self._find_header(columns)
        self.names = [plain(self._header[place]).lstrip("#\ufeff ") for place in self._places]
        """The columns, as the file spells them."""
        self.has_more = self.line > 1 or len(self._header) > len(columns)
        """Whether the file holds a title or other columns too."""

    def __iter__(self) -> Iterator[Sequence[str]]:
        header, places, width = self._header, self._places, len(self._header)
        first = places[0]
        pick = operator.itemgetter(*places if places[1:] else [slice(first, first + 1)])
        try:
            for cells in self._split(self._lines, self.separator):
                # Nearly every row passes this test, and a table may have millions.
                if len(cells) == width and cells[first].strip() and cells != header:
                    yield pick(cells)
                elif cells != header and any(map(str.strip, cells)):
                    if any(map(str.strip, cells[width:])):
                        raise InputError(
                            f"the row has {len(cells)} cells and the header {width}; if a comma "
                            "marks decimals or thousands, save the table with semicolons"
                        )
                    yield pick(cells + [""] * width)
        except csv.Error as error:
            raise InputError(f"this is not CSV ({error}); look for an unclosed quote") from None

    def _read_lines(self, stream: BinaryIO) -> Iterator[str]:
        try:
            for line in read_lines(stream):
                self.line += 1
                self.line_is_ended = line.endswith("\n")
                yield line
        except InputError:
            self.line += 1
            raise

    @staticmethod
    def _split(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=separator, skipinitialspace=True)

    def _possible_headers(self, separators: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
        for line in itertools.islice(self._lines, MAX_TITLE_LINES):
            for separator in separators:
                yield separator, next(self._split(iter([line.replace("\0", "?")]), separator), [])

    def _find_header(self, columns: Sequence[str]) -> tuple[str, list[str], list[int]]:
        """The separator, the header's cells, and where the columns are among them."""
        fewest_missing = list(columns)
        for separator, cells in self._possible_headers(SEPARATORS):
            names = list(map(_name, cells))
            missing = [column for column in columns if _name(column) not in names]
            if not missing:
                for column in columns:
                    if names.count(_name(column)) > 1:
                        raise InputError(f"two columns are named {column}; remove or rename one")
                return separator, cells, [names.index(_name(column)) for column in columns]
            fewest_missing = min(fewest_missing, missing, key=len)
        self.line = 0
        raise InputError(
            f"there is no column {shown(fewest_missing[0])}; save the table as CSV, "
            f"with a header row that names {', '.join(columns)}"
        )


def _name(cell: str) -> str:
    return " ".join(plain(cell).lstrip("#\ufeff").casefold().replace("_", " ").split())


def name_and_unit(cell: str) -> tuple[str, str]:
    """A heading such as `C_101 (ppm)`, in the form in which headings are compared."""
    name = _name(cell)
    match = re.fullmatch(r"(.+?) ?[(\[{（]([^][(){}]*)[)\]}）]", name)
    return (match[1], match[2].strip()) if match else (name, "")


def plain(cell: str) -> str:
    """A cell's text, without padding or the marks that tell a spreadsheet to keep it as text."""
    text = cell.strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def readings(cell: str) -> list[Decimal]:
    """The numbers that a cell may mean: none, one, or two for the likes of 1,234 and 1.234."""
    found = (number_with(mark, cell) for mark in _NUMBERS)
    return list(dict.fromkeys(number for number in found if number is not None))


def number_with(mark: str, cell: str) -> Decimal | None:
    """The number in a cell, if `mark` is its decimal mark: a point or a comma."""
    match = _NUMBERS[mark].fullmatch(plain(cell).replace("\N{MINUS SIGN}", "-"))
    if match is None:
        return None
    part = match.groupdict("")
    whole = re.sub(r"\D", "", part["whole"]) if part["gap"] else part["whole"]
    if not (whole or part["fraction"]):
        return None
    return Decimal(f"{part['sign']}{whole}.{part['fraction']}{part['exponent']}")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell leaves in no doubt, as 0,125 does and 1,125 does not."""
    marks = set()
    for cell in cells:
        if "." in cell or "," in cell:
            possible = [mark for mark in _NUMBERS if number_with(mark, cell) is not None]
            if len(possible) == 1:
                marks.add(possible[0])
    return marks


def whole_number(column: str, cell: str, low: int, high: int) -> int:
    """The one whole number in that range which the cell can mean."""
    if cell.isdecimal() and len(cell) < 19 and low <= (number := int(cell)) <= high:
        return number
    numbers = [each for each in readings(cell) if low <= each <= high and each == int(each)]
    if not numbers:
        raise InputError(f"{column} must be a whole number from {low} to {high}, not {shown(cell)}")
    if len(numbers) > 1:
        small, large = sorted(map(int, numbers))
        raise InputError(
            f"{column} is {shown(cell)}, which may mean {small} or {large}; "
            "save the column without decimals or thousands separators"
        )
    # R writes 1e+05 for just that, but a spreadsheet writes 1.23E+05 for a thousand numbers.
    _, digits, exponent = numbers[0].as_tuple()
    if len(digits) > 1 and int(exponent) > 0:
        raise InputError(
            f"{column} is {shown(cell)}, which may be rounded; save the column with all its digits"
        )
    return int(numbers[0])


def flag(column: str, cell: str) -> bool:
    word = _FLAGS.get(plain(cell).casefold())
    if word is not None:
        return word
    if readings(cell) in ([0], [1]):
        return readings(cell) == [1]
    raise InputError(f"{column} must be true or false, not {shown(cell)}")
