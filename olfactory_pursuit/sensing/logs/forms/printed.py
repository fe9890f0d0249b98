"""A saved copy of what a sketch or `ros2 topic echo` printed: no header, or labels on each line."""

import collections
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....settings.sensor import LogSettings
from ...lines import Field, Line, fields, split_prefix
from .sheet import Lines

# The lines that the labels, or the usual form of line, are looked for in.
SAMPLE_LINES = 3000
_PARENT = re.compile(r"( *)\"?([^\W\d]\w*)\"?: *[{\[]?\s*")


class Printed(NamedTuple):
    number: int
    line: Line
    fields: Sequence[Field]


def printed_lines(lines: Lines, log: LogSettings) -> Iterator[Printed]:
    """An indented label gets the names of those above it, as in `header.stamp.sec`."""
    parents: list[tuple[int, str]] = []
    items: collections.Counter[str] = collections.Counter()
    for number, text in enumerate(lines(), 1):
        line = split_prefix(text.rstrip("\n").lstrip("\0"))
        is_comment = line.text.startswith("# ")
        found = [] if is_comment else fields(line.text, decimal_comma=log.decimal_mark == "comma")
        if parents or not found:
            is_item = line.text.lstrip().startswith("- ")
            depth = len(line.text) - len(line.text.lstrip(" ")) + is_item
            while parents and parents[-1][0] >= depth and line.text.strip():
                parents.pop()
            if match := _PARENT.fullmatch(line.text):
                parents.append((depth, match[2]))
                items.clear()
            elif path := ".".join(name for _, name in parents):
                names = [each.label or str(items[path]) for each in found]
                items[path] += 1
                found = [e._replace(label=f"{path}.{n}") for e, n in zip(found, names, strict=True)]
        yield Printed(number, line, found)


def sample_of(lines: Lines, log: LogSettings) -> list[Printed]:
    return list(itertools.islice(printed_lines(lines, log), SAMPLE_LINES))


def is_stamped(sample: Sequence[Printed]) -> bool:
    stamps = [bool(each.line.stamp) for each in sample if each.fields]
    return 2 * sum(stamps) > len(stamps)


def rises_like_a_clock(cells: Sequence[str]) -> bool:
    try:
        numbers = [float(cell.replace(",", ".")) for cell in cells if cell]
    except ValueError:
        return False
    steps = [later - earlier for earlier, later in itertools.pairwise(numbers) if later != earlier]
    rises = sum(step > 0 for step in steps)
    return len(steps) > len(numbers) / 25 and max(rises, len(steps) - rises) >= 0.95 * len(steps)


def cell_of(field: Field) -> str:
    return f"{field.text} {field.unit}" if field.text and field.unit else field.text
