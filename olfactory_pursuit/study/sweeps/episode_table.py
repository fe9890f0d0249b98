"""The episodes of a sweep, in memory and as CSV with a row for each."""

import csv
import io
from array import array
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, shown
from ...settings import DECLARED
from ...settings.kinds import Value
from ...settings.options import EPISODES
from ...spreadsheet import Table, flag, plain, readings, whole_number
from .plan import Plan, value_text

_ROWS_PER_WRITE = 50_000


class Episodes(NamedTuple):
    """Some episodes of one point."""

    numbers: NDArray[np.int64]
    steps: NDArray[np.int64]
    captured: NDArray[np.bool_]

    def where(self, chosen: slice | NDArray[np.int64] | NDArray[np.bool_]) -> "Episodes":
        return Episodes(self.numbers[chosen], self.steps[chosen], self.captured[chosen])

    def below(self, count: int) -> "Episodes":
        return self.where(slice(int(np.searchsorted(self.numbers, count))))

    @property
    def unbroken(self) -> int:
        """How many there are from episode 0 to the first gap."""
        return int((self.numbers == np.arange(len(self.numbers))).sum())

    def missing(self, count: int) -> list[range]:
        """Which of the episodes 0 to `count` − 1 are not among these."""
        edges = np.concatenate([[-1], self.below(count).numbers, [count]])
        return [range(edges[at] + 1, edges[at + 1]) for at in np.flatnonzero(np.diff(edges) > 1)]


_NONE = Episodes(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.bool_))


class EpisodeTable:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        # A spreadsheet rounds the varied values, so it is `point` that says whose a row is.
        self._columns = ["point", *plan.keys, "episode", "steps", "captured"]
        self._parts = [[_NONE] for _ in plan.points]

    def add(self, point: int, episodes: Episodes) -> None:
        self._parts[point].append(episodes)

    def of(self, point: int) -> Episodes:
        """In order, and each once."""
        parts = self._parts[point]
        if len(parts) > 1:
            joined = Episodes(*map(np.concatenate, zip(*parts, strict=True)))
            parts[:] = [_without_repeats(point, joined)]
        return parts[0]

    def header(self) -> bytes:
        return csv_line(self._columns)

    def rows(self, point: int, episodes: Episodes) -> Iterator[bytes]:
        # `captured` is a word and comes last, so that no row that was cut short looks whole.
        start = csv_line([point, *self._plan.values(point).values()]).decode().rstrip("\n")
        for first in range(0, len(episodes.numbers), _ROWS_PER_WRITE):
            columns = episodes.where(slice(first, first + _ROWS_PER_WRITE))
            yield "".join(
                f"{start},{number},{steps},{'true' if captured else 'false'}\n"
                for number, steps, captured in zip(*(c.tolist() for c in columns), strict=True)
            ).encode()

    def write(self, stream: BinaryIO) -> None:
        stream.write(self.header())
        for point in range(len(self._parts)):
            stream.writelines(self.rows(point, self.of(point)))

    def read(self, stream: BinaryIO) -> bool:
        """Add the rows of a file. Returns whether it holds more, which `write` would not keep."""
        if self.header().startswith(stream.read(len(self.header()) + 1).rstrip(b"\0")):
            return False  # Its writer got no further than the header.
        stream.seek(0)
        table = Table(stream, self._columns)
        found = [(array("q"), array("q"), array("b")) for _ in self._parts]
        try:
            for point, number, steps, captured in self._parse(table):
                columns = found[point]
                columns[0].append(number)
                columns[1].append(steps)
                columns[2].append(captured)
        except InputError as error:
            if table.line_is_ended:
                raise InputError(
                    f"line {table.line}: {error}; a row that you delete is played again"
                ) from None
        for point, columns in enumerate(found):
            numbers, times, ends = map(np.asarray, columns)
            self.add(point, Episodes(numbers, times, ends.view(np.bool_)))
        return table.has_more

    def _parse(self, table: Table) -> Iterator[tuple[int, int, int, bool]]:
        known: dict[Sequence[str], tuple[int, int]] = {}
        words = {"true": True, "false": False, "TRUE": True, "FALSE": False}
        for cells in table:
            start = cells[:-3]
            if start not in known:
                point = self._point(start)
                known[start] = point, self._plan.points[point].max_steps
            point, max_steps = known[start]
            number = whole_number("episode", cells[-3], 0, EPISODES.high - 1)
            steps = whole_number("steps", cells[-2], 0, max_steps)
            captured = words[cells[-1]] if cells[-1] in words else flag("captured", cells[-1])
            is_claim = self._plan.points[point].capture.source == "belief"
            if not captured and steps != max_steps and not is_claim:
                raise InputError(f"a timeout takes max_steps ({max_steps}) steps, not {steps}")
            yield point, number, steps, captured

    def _point(self, cells: Sequence[str]) -> int:
        point = whole_number("point", cells[0], 0, len(self._parts) - 1)
        for (key, value), cell in zip(self._plan.values(point).items(), cells[1:], strict=True):
            if not _stands_for(key, cell, value):
                raise InputError(f"point {point} has {key}={value_text(value)}, not {shown(cell)}")
        return point


def csv_line(cells: Iterable[object]) -> bytes:
    """No setting takes text that a spreadsheet would run as a formula, so none is escaped."""
    line = io.StringIO()
    texts = (value_text(cell) if isinstance(cell, bool | tuple) else cell for cell in cells)
    csv.writer(line, lineterminator="\n").writerow(texts)
    return line.getvalue().encode()


def _stands_for(key: str, cell: str, value: Value | None) -> bool:
    if isinstance(value, bool):
        return flag(key, cell) == value
    if isinstance(value, tuple):
        return DECLARED[key].kind.parse(plain(cell)) == value
    if value is None or isinstance(value, str):
        return plain(cell).casefold() == (value or "").casefold()
    # A spreadsheet keeps 15 digits, and saves only those that it shows.
    exact = Decimal(value)
    return any(
        abs(number - exact) <= _last_place(number) / 2 + abs(exact) * Decimal("1e-14")
        for number in readings(cell)
    )


def _last_place(number: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(number.as_tuple().exponent))


def _without_repeats(point: int, episodes: Episodes) -> Episodes:
    if (np.diff(episodes.numbers) > 0).all():
        return episodes
    episodes = episodes.where(np.argsort(episodes.numbers, kind="stable"))
    repeated = np.diff(episodes.numbers) == 0
    at_odds = repeated & ((np.diff(episodes.steps) != 0) | np.diff(episodes.captured))
    if at_odds.any():
        raise InputError(
            f"episode {episodes.numbers[at_odds.argmax()]} of point {point} is stored twice, "
            "with different results; delete both rows, and the sweep plays it again"
        )
    return episodes.where(np.concatenate([[True], ~repeated]))
