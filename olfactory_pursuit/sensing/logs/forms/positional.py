"""Printed lines whose values are known by their position, as in a table without a header."""

import re
from collections.abc import Sequence

from ....errors import shown
from ....settings.kinds import AUTO
from ....settings.sensor import LogSettings
from ...lines import ByForm, Field
from ...lines.by_form import aligned, counted, may_be_a_form, place_at
from ...lines.fields import header_of
from ...lines.repeats import REPEATS
from .. import times
from ..cells import Column
from ..headings import Positions, clock_places, no_times
from .printed import Printed, cell_of, is_stamped, printed_lines, rises_like_a_clock
from .sheet import Choose, Lines, NoHeader, Sheet

_MOST_FORMS = 200


def read_positional(
    lines: Lines, sample: Sequence[Printed], log: LogSettings, choose: Choose
) -> Sheet:
    first, *_ = examples = _usual_lines(sample)
    usual = first.fields
    headings = _headings(sample, first)
    chosen = choose(headings)
    sheet = Sheet([Column(headings[place]) for place in chosen], [])
    # A temperature may be called T, and climb as steadily as a clock.
    no_clocks = [*chosen, *(place for place, each in enumerate(usual) if _is_no_time(each))]
    clock = clock_places(headings, no_clocks, log)
    if not (clock or log.rate or (is_stamped(sample) and not log.time_column)):
        rows = [aligned(usual, each.fields) or usual for each in examples]
        clock = [] if log.time_column else _unnamed_clock(rows, no_clocks, headings)
        if not clock:
            raise no_times(log)
        sheet.notes.append(
            f"{shown(headings[clock[0]])} is taken for the time; if it is not, "
            "set sensor.log.time_column or sensor.log.rate"
        )
    sheet.clock = [Column(headings[place]) for place in clock]
    sheet.separator = ";" if ";" in first.line.text else ""
    texts = [each.line.text.strip() for each in examples]
    if log.rate and log.decimal_mark == AUTO and all(re.fullmatch(r"-?\d+,\d+", t) for t in texts):
        sheet.notes.append(
            f"{shown(texts[0])} is taken for two values; if it is one, "
            "set sensor.log.decimal_mark to comma"
        )
    picker: ByForm[tuple[int, str]] = ByForm(usual)
    columns = list(zip(sheet.columns + sheet.clock, [*chosen, *clock], strict=True))
    with_digits = []
    for number, line, found in printed_lines(lines, log):
        if sheet.lines and (found or "\ufffd" in line.text):
            with_digits.append(number)
        for tag, row in picker.add((number, line.stamp), found):
            for column, place in columns:
                column.cells.append(cell_of(row[place]))
            sheet.add_line(*tag)
    if left_out := set(with_digits).difference(sheet.lines):
        sheet.note_left_out(len(left_out), min(left_out))
    return sheet


def _is_no_time(field: Field) -> bool:
    return bool(field.unit) and times.unit_in(field.unit) is None


def _usual_lines(sample: Sequence[Printed]) -> list[Printed]:
    """Those of the commonest form, with the plainest of them first."""
    forms: list[list[Printed]] = []
    for each in sample:
        form = next((form for form in forms if aligned(form[0].fields, each.fields)), None)
        if form is not None:
            form.append(each)
        elif may_be_a_form(each.fields):
            forms = [*sorted(forms, key=len, reverse=True)[:_MOST_FORMS], [each]]
    if not forms:
        raise NoHeader("no line has a number", closeness=-1)
    forms.sort(key=len, reverse=True)
    usual = forms[0]
    for other in forms[1:2]:
        if aligned(other[0].fields, usual[0].fields[: len(other[0].fields)]):
            usual = other if len(other) > len(usual) / 10 else usual  # The rest is added in gas.
        elif _is_calm_form(other, usual):
            usual = other
        elif _take_turns(usual, other):
            first, second = (shown(form[0].line.text.strip()) for form in (usual, other))
            raise NoHeader(
                f"lines such as {first} and {second} take turns; name the value's label "
                "with --column",
                closeness=0.6,
            )
    return usual


def _is_calm_form(calm: Sequence[Printed], commonest: Sequence[Printed]) -> bool:
    """Whether a port would take the commonest lines for these with the words of an alarm."""
    if len(calm) < REPEATS or calm[REPEATS - 1].number > commonest[0].number:
        return False
    picker: ByForm[int] = ByForm(calm[0].fields)
    lines = sorted([*calm, *commonest], key=lambda each: each.number)
    return sum(len(picker.add(each.number, each.fields)) for each in lines) > 0.9 * len(lines)


def _take_turns(usual: Sequence[Printed], other: Sequence[Printed]) -> bool:
    between = [each for each in other if usual[0].number < each.number < usual[-1].number]
    is_longer = aligned(usual[0].fields, other[0].fields[: len(usual[0].fields)])
    return len(between) > max(0.8 * len(usual) - 1, 1) and not is_longer


def _headings(sample: Sequence[Printed], first: Printed) -> Positions:
    usual = first.fields
    # In a table with tabs, a spreadsheet would show the time as the first column.
    is_table = first.line.stamp_may_be_a_cell and not (
        re.search("[;|]|,.*,|^[^\t]*,[^\t]*$", first.line.text) or any(e.label for e in usual)
    )
    numbers = {str(n + is_table): place for n, place in enumerate(counted(usual), 1)}
    names = {place: f"column {number}" for number, place in numbers.items()}
    for position in range(len(usual) + 1):
        if (place := place_at(position, usual)) is not None:
            numbers[f"value {position}"] = place
    if is_table:
        numbers["1"] = 0
    header = _header_above(sample, first, is_table)
    headings = [
        header[place] if header else each.label or names.get(place, "")
        for place, each in enumerate(usual)
    ]
    return Positions(headings, numbers)


def _header_above(sample: Sequence[Printed], first: Printed, is_table: bool) -> list[str]:
    """The last line before the data that has a heading for each value, and their separators."""
    marks = set(first.line.text.strip()) & set(",;|\t")
    is_single = len(first.fields) == 1 and not is_table
    for each in reversed(sample[: first.number - 1]):
        if any(field.is_number for field in each.fields) or first.fields[0].label:
            continue
        cells = header_of(each.line.text)[is_table and not each.line.stamp :]
        has_marks = bool(marks & set(each.line.text)) or not marks
        is_heading = not is_single or re.fullmatch(r"\w+ ?\(.*\)|[a-z]\w*", "".join(cells))
        if len(cells) == len(first.fields) and has_marks and all(cells) and is_heading:
            return cells
    return []


def _unnamed_clock(
    rows: Sequence[Sequence[Field]], no_clocks: Sequence[int], headings: list[str]
) -> list[int]:
    columns = {
        place: [row[place].text for row in rows]
        for place in range(len(rows[0]))
        if place not in no_clocks
    }
    for place, cells in columns.items():
        if times.is_stamp(cells[0]):
            return [place]
    # `ros2 topic echo --csv` begins a stamped message with its seconds and nanoseconds.
    whole, part = columns.get(0, []), columns.get(1, [])
    if whole and part and all(cell.isdecimal() and len(cell) < 11 for cell in whole + part):
        joined = [f"{a}.{b:0>9}" for a, b in zip(whole, part, strict=True)]
        if 10**7 < max(map(int, part)) < 10**9 and rises_like_a_clock(joined):
            headings[:2] = "sec", "nanosec"
            return [0, 1]
    rising = [place for place, cells in columns.items() if rises_like_a_clock(cells)]
    # Of a row's number and its time, the time is the one that does not count in ones.
    counts = [p for p in rising if columns[p][:9] in ([*"012345678"], [*"123456789"])]
    return ([place for place in rising if place not in counts] or rising)[:1]
