"""Printed lines whose values have labels. A row's values may be on one line, or on several."""

import collections
import re
from collections.abc import Iterable, Iterator, Sequence

from ....settings.sensor import LogSettings
from ...lines import ByLabel, Field, LabelCarrier
from ...lines.repeats import REPEATS
from ...lines.words import is_alarmed, name_of, uncounted
from ..cells import Column
from ..headings import Labels, clock_places, no_times
from ..times import is_stamp
from .printed import Printed, cell_of, is_stamped, printed_lines, rises_like_a_clock
from .sheet import Choose, Lines, NoHeader, Sheet

# The label that a number at the start of a line is given, as in `1500 gas: 412`.
_LEADING = "value 1"
_RULE = re.compile(r"\s*(?:[-=*_]{3,}|\},?)\s*")


def read_labelled(
    lines: Lines, sample: Sequence[Printed], log: LogSettings, choose: Choose
) -> Sheet:
    seen = _labels_in(sample)
    headings = Labels(seen)
    chosen = choose(headings)
    clock = clock_places(headings, chosen, log)
    if not (clock or log.rate or (is_stamped(sample) and not log.time_column)):
        leading = [each.text for each in seen.get(_LEADING, [])]
        if log.time_column or not (any(map(is_stamp, leading[:1])) or rises_like_a_clock(leading)):
            raise no_times(log)
        clock = [headings.index(_LEADING)]
    sheet = Sheet([Column(headings[p]) for p in chosen], [Column(headings[p]) for p in clock])
    pickers: list[ByLabel[int]] = [
        ByLabel(column.heading, is_reading=column is sheet.columns[0])
        for column in sheet.columns + sheet.clock
    ]
    # With an empty line after every line, as a terminal may save them, one ends no row.
    blanks = sum(not each.line.text.strip() for each in sample)
    _fill(sheet, lines, log, pickers, blanks_end_rows=blanks < 0.4 * len(sample))
    if not sheet.lines:
        raise NoHeader("no line has a reading after that label; choose another", closeness=50)
    return sheet


def _labels_in(sample: Sequence[Printed]) -> dict[str, list[Field]]:
    """The values of each label that repeats, by its heading."""
    values: dict[tuple[str, str], list[Field]] = collections.defaultdict(list)
    counts = collections.Counter(field.label for each in sample for field in each.fields)
    for each in _carried(sample):
        for field in _named(each.fields):
            # A bare number may be named by the words beside it, as in `412 ppm CO2`.
            label = field.label or (field.before or field.after if field.is_number else "")
            if counts[label] < REPEATS and (name := uncounted(name_of(label))) != name_of(label):
                label = name
            if label[:1].isalpha() or field.label:
                key = name_of(label), field.full_unit.casefold()
                values[key].append(field._replace(label=label))
    most = max(map(len, values.values()), default=0)
    common = [found for found in values.values() if len(found) >= min(REPEATS, most)]
    counts = collections.Counter(name_of(found[0].label) for found in common)
    labels: dict[str, list[Field]] = {}
    for found in common:
        label, unit = found[0].label, found[0].unit
        if found[0].is_number or len(found) > most / 10:
            # Only its unit tells whether T is a time or a temperature.
            is_vague = counts[name_of(label)] > 1 or name_of(label) == "t"
            labels[f"{label} ({unit})" if unit and is_vague else label] = found
    return _without_alarms(labels) if len(labels) < 100 else labels


def _carried(lines: Iterable[Printed]) -> Iterator[Printed]:
    carrier = LabelCarrier()
    return (each._replace(fields=carrier.add(each.line.text, each.fields)) for each in lines)


def _without_alarms(labels: dict[str, list[Field]]) -> dict[str, list[Field]]:
    """`ALARM gas` is no column beside `gas`."""
    names = [name_of(label) for label in labels]
    return {
        label: found
        for label, found in labels.items()
        if not any(
            f" {name} " in f" {name_of(label)} " != f" {name} " and is_alarmed(label, name)
            for name in names
        )
    }


def _named(line: Sequence[Field]) -> Sequence[Field]:
    if (
        len(line) > 1
        and not (line[0].label or line[0].text[:1].isalpha())
        and any(e.label or e.before for e in line[1:])
    ):
        return [line[0]._replace(label=_LEADING), *line[1:]]
    return line


def _fill(
    sheet: Sheet,
    lines: Lines,
    log: LogSettings,
    pickers: Sequence[ByLabel[int]],
    blanks_end_rows: bool,
) -> None:
    rows = _Rows(sheet, keeps_all=len(sheet.columns) > 1 and not log.rate)
    # A picker holds a few lines back at most, but other lines may come between those.
    waiting: dict[int, tuple[str, dict[int, str] | None]] = {}
    for number, line, found in _carried(printed_lines(lines, log)):
        if found:
            waiting[number], named = (line.stamp, {}), _named(found)
            for place, picker in enumerate(pickers):
                for tag, field in picker.add(number, named):
                    if (cells := waiting.get(tag, ("", None))[1]) is not None:
                        cells[place] = cell_of(field)
        elif _RULE.fullmatch(line.text) or (blanks_end_rows and not line.text.strip()):
            waiting[number] = "", None
        if len(waiting) > 2000:
            for tag in list(waiting)[:1000]:
                rows.add(tag, *waiting.pop(tag))
    for tag, (stamp, cells) in waiting.items():
        rows.add(tag, stamp, cells)
    rows.add(0, "", None)


class _Rows:
    """Gathers lines into a row until a label comes again."""

    def __init__(self, sheet: Sheet, keeps_all: bool) -> None:
        self._sheet, self._keeps_all = sheet, keeps_all
        self._columns = sheet.columns + sheet.clock
        self._row: dict[int, str] = {}
        self._line, self._stamp = 0, ""

    def add(self, line: int, stamp: str, cells: dict[int, str] | None) -> None:
        """None ends the row."""
        if self._row and (cells is None or cells.keys() & self._row.keys()):
            if self._keeps_all or 0 in self._row:
                for place, column in enumerate(self._columns):
                    column.cells.append(self._row.get(place, ""))
                self._sheet.add_line(self._line, self._stamp)
            self._row = {}
        if cells:
            if 0 in cells or not self._row:
                self._line, self._stamp = line, stamp
            self._row.update(cells)
