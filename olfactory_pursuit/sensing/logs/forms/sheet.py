"""What every form of log comes to: the wanted columns and the times, still as text."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from ....errors import InputError
from ....settings.sensor import LogSettings
from ..cells import Column, decimal_mark, floats

MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000

Lines = Callable[[], Iterator[str]]
"""Gives the lines of a log from its start, as often as it is called."""
Choose = Callable[[Sequence[str]], Sequence[int]]
"""Gives the places of the wanted columns among some headings, or raises NoHeader."""


class NoHeader(InputError):
    """These are not the headings. Of several such errors, the one that came closest is shown."""

    def __init__(self, message: str, closeness: float = 0) -> None:
        super().__init__(message)
        self.closeness = closeness


@dataclass
class Sheet:
    columns: list[Column]
    """Those that were chosen, in that order."""
    clock: list[Column]
    """The log's own times, if any, and then their dates or nanoseconds if those are apart."""
    lines: list[int] = field(default_factory=list)
    """The number of each row's line in the file."""
    stamps: list[str] = field(default_factory=list)
    """The time that a terminal wrote before each row, if it did."""
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    """What was assumed or left out, for the user to read."""

    def add_line(self, number: int, stamp: str) -> None:
        """After its cells were added to the columns."""
        self.lines.append(number)
        self.stamps.append(stamp)
        if (rows := len(self.lines)) > MAX_ROWS or rows * len(self.columns) > MAX_CELLS:
            raise InputError(f"there are over {rows - 1} rows; split the file")

    def note_left_out(self, count: int, first_line: int) -> None:
        which = f"line {first_line}" + (f" and {count - 1} more" if count > 1 else "")
        self.notes.append(f"left out, as unlike the data: {which}")

    def keep(self, kept: Sequence[bool]) -> None:
        if not all(kept):
            for column in self.columns + self.clock:
                column.cells = list(itertools.compress(column.cells, kept))
            self.lines = list(itertools.compress(self.lines, kept))
            self.stamps = list(itertools.compress(self.stamps, kept))

    def mark(self, column: Column, log: LogSettings) -> str:
        others = (other for other in self.columns + self.clock if other is not column)
        return decimal_mark(column, others, self.separator, log)

    def numbers(self, column: Column, log: LogSettings) -> list[float]:
        """NaN for a cell that is missing."""
        return floats(column, self.mark(column, log), self.lines)
