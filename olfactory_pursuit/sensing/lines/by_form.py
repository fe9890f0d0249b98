"""Picks out the readings that have no label to go by."""

from collections.abc import Sequence
from typing import Generic

from .fields import Field
from .repeats import ADDED_REPEATS, MOST_REPEATS, REPEATS, Tag, is_alarmed_value
from .words import (
    is_alarmed,
    is_remark,
    is_status,
    name_of,
    tells_of_a_setting,
    tells_of_progress,
    uncounted,
)

# Gas that sets off an alarm does not change a bare reading by more than this factor at once.
_GREATEST_JUMP = 3
_ABSENT = Field("", is_number=False)


class ByForm(Generic[Tag]):
    """Without a label to go by, the readings are the lines whose form repeats.

    That leaves out a banner's `Baud: 9600`, and the `12 ppm` that is left of `CO2: 412 ppm`.
    It gives each line's values in the order of `usual`, without those that the line adds.
    """

    def __init__(self, usual: Sequence[Field] = ()) -> None:
        """A form that is given is never ousted."""
        self.usual, self._is_fixed = usual, bool(usual)
        self._count = self._repeats = 0
        self._new: Sequence[Field] = ()
        self._held: list[tuple[Tag, Sequence[Field]]] = []
        self._last: Sequence[Field] = ()
        self._just_read = False

    def add(self, tag: Tag, line: Sequence[Field]) -> list[tuple[Tag, Sequence[Field]]]:
        just_read, self._just_read = self._just_read, False
        if (values := aligned(self.usual, line)) is not None:
            if just_read and _repeats_in_alarm(values, self._last):
                return []
            self._count, self._held, self._new, self._repeats = self._count + 1, [], (), 0
            self._last, self._just_read = values, True
            return [(tag, values)]
        if not may_be_a_form(line):
            return []
        if (values := aligned(self._new, line)) is None:
            self._new, self._held, self._repeats, values = line, [], 0, line
        self._held.append((tag, values))
        self._repeats += 1
        if needed := self._repeats_for_an_addition():
            size, released = len(self.usual), self._held if self._repeats >= needed else []
            self._held = self._held[len(released) :]
            return [(tag, row[:size]) for tag, row in released]
        if self._is_fixed or self._repeats < min(max(self._count, REPEATS), MOST_REPEATS):
            self._held = self._held[-MOST_REPEATS:]
            return []
        self.usual, self._count, released = self._new, self._repeats, self._held
        self._new, self._held, self._last = (), [], values
        return released

    def _repeats_for_an_addition(self) -> int:
        """0 unless the new form may be the usual one with something that is added in gas."""
        usual, new = self.usual, self._new[: len(self.usual)]
        if not usual:
            return 0
        if aligned(usual, new) is not None:
            return REPEATS  # A bare flag. Two lines that ran together look alike, but not thrice.
        if len(self._last) != len(new) or not all(map(_goes_on, self._last, new)):
            return 0
        is_led = any(
            (a.before, a.label) != (b.before, b.label) for a, b in zip(usual, new, strict=True)
        )
        return ADDED_REPEATS if is_led else 1


def _goes_on(last: Field, field: Field) -> bool:
    """Whether a value among words that we do not know may follow on from the last reading."""
    if last.full_unit != field.full_unit or is_status(
        f"{field.before} {field.label} {field.after}"
    ):
        return False
    if last.label and not name_of(field.label).endswith(" " + name_of(last.label)):
        return name_of(field.label) == name_of(last.label)
    try:
        earlier, later = sorted(abs(float(each.text.replace(",", "."))) for each in (last, field))
    except ValueError:
        return not (last.is_number or field.is_number)
    return bool(last.label) or later <= _GREATEST_JUMP * earlier


def may_be_a_form(line: Sequence[Field]) -> bool:
    numbers = [each for each in line if each.is_number]
    if all(each.is_duration for each in numbers):
        return False
    first = numbers[0]
    words = f"{first.before} {first.label}" if first.label else _words_of(line)
    # A lone word is the first value's name, as in `battery: 3.7, gas: 412`.
    is_a_name = words.strip().isalnum() and not all(is_status(each.label) for each in numbers)
    return not tells_of_progress(words) or len(numbers) > 2 or (is_a_name and bool(first.label))


def counted(line: Sequence[Field]) -> list[int]:
    """The places of what a position counts: a row's cells, or else the line's numbers."""
    is_row = not any(each.label for each in line)
    return [place for place, each in enumerate(line) if is_row or each.is_number]


def place_at(position: int, line: Sequence[Field]) -> int | None:
    """Of the value at this position, counted from 1. 0 is the line's only number."""
    numbers = [place for place, each in enumerate(line) if each.is_number]
    if not position:
        return numbers[0] if len(numbers) == 1 else None
    for places in (counted(line), numbers):
        if position <= len(places) and line[places[position - 1]].is_number:
            return places[position - 1]
    return None


def aligned(usual: Sequence[Field], line: Sequence[Field]) -> Sequence[Field] | None:
    """The line's values in the order of `usual`, or None if it is another kind of line."""
    if not (usual and line):
        return None
    if len(line) == len(usual) and all(
        a[1:] == b[1:] and a.is_number for a, b in zip(usual, line, strict=True)
    ):
        return line
    wanted = [place for place, each in enumerate(usual) if each.is_number]
    found = [place for place, each in enumerate(line) if each.is_number]
    if not _has_harmless_words(usual, line):
        return None
    for skipped in range(len(found) - len(wanted) + 1):
        places = dict(zip(wanted, found[skipped:], strict=False))
        added = [line[place] for place in found if place not in places.values()]
        if all(each.label or each.before for each in added) and all(
            _is_like(usual[a], line[b]) for a, b in places.items()
        ):
            shift = found[skipped] - wanted[0]
            order = [places.get(place, place + shift) for place in range(len(usual))]
            return [line[place] if 0 <= place < len(line) else _ABSENT for place in order]
    return None


def _has_harmless_words(usual: Sequence[Field], line: Sequence[Field]) -> bool:
    if any(each.label for each in usual if each.is_number):
        return line[0].before == usual[0].before or not tells_of_a_setting(line[0].before)
    # Nothing vouches for a bare number, so `Calibrating, 10` and `3 sensors` must not pass.
    words = _words_of(line)
    if words == _words_of(usual):
        return True
    is_led = bool(line[0].before or not line[0].is_number)
    was_led = bool(usual[0].before or not usual[0].is_number)
    is_row = sum(each.is_number for each in usual) > 2
    return (is_row or not is_status(words)) and (was_led or not is_led or is_remark(words))


def _words_of(line: Sequence[Field]) -> str:
    words = (f"{e.before} {'' if e.is_number else e.text} {e.after}" for e in line)
    return " ".join(" ".join(words).split())


def _is_like(usual: Field, field: Field) -> bool:
    if field.text and field.full_unit != usual.full_unit:
        return False
    name, usual_name = uncounted(name_of(field.label)), uncounted(name_of(usual.label))
    if name != usual_name:
        return is_alarmed_value(field, usual_name) or (not name and is_alarmed(usual.label, ""))
    if name or field.unit or field.after.split()[:1] == usual.after.split()[:1]:
        return True
    return all(not after[:1].isalpha() or is_remark(after) for after in (usual.after, field.after))


def _repeats_in_alarm(values: Sequence[Field], last: Sequence[Field]) -> bool:
    """`Smoke detected: 412` straight after `Value: 412` is no second reading."""
    return (
        len(values) == len(last) == 1
        and values[0].text == last[0].text
        and uncounted(name_of(values[0].label)) != uncounted(name_of(last[0].label))
    )
