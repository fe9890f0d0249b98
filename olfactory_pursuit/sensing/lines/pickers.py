"""Tell a sensor's readings from the banners, status lines and half lines among them.

Both are causal, so a port and its saved copy give the same. A line that may begin a new run of
readings is held back until more like it have come, and so each comes with the caller's own tag.
"""

import re
from collections.abc import Sequence
from typing import Generic, TypeVar

from ...spreadsheet import name_and_unit
from .fields import Field
from .words import (
    is_alarmed,
    is_remark,
    is_status,
    mentions,
    name_of,
    tells_of_a_setting,
    tells_of_progress,
)

# A form of line is taken for the readings' once it has come this many times in a row.
REPEATS = 3
# To oust a form, a new one must come as often as that has, up to this many times in a row.
MOST_REPEATS = 20

Tag = TypeVar("Tag")
_DURATION = re.compile(r"[mµu]?s|secs?|seconds?|mins?|minutes?", re.IGNORECASE)
_ABSENT = Field("", is_number=False)


class ByLabel(Generic[Tag]):
    """Takes the value after a label. The label vouches for it, whatever else is on the line.

    Until that very label has come, a longer one that repeats will do, as `MQ2 gas` for `gas`.
    """

    def __init__(self, label: str, *, is_reading: bool = True) -> None:
        self.cure = ""
        """What to do if the last line should have given a reading."""
        self._name, self._unit = name_and_unit(label.strip("\"' :="))
        self._is_reading = is_reading
        self._usual: Field | None = None
        self._held: list[tuple[Tag, Field]] = []
        self._just_read = ""

    def add(self, tag: Tag, line: Sequence[Field]) -> list[tuple[Tag, Field]]:
        values = [each for each in line if self._may_be_wanted(each)]
        just_read, self._just_read = self._just_read, ""
        self.cure = "check sensor.serial.label"
        is_setting = bool(line) and tells_of_a_setting(line[0].before)
        field = None if is_setting else self._exact(values)
        if field is not None:
            if self._usual is None or not self._is_named(self._usual):
                self._usual = field
        elif self._usual is not None:
            field = self._variant(values, self._usual, just_read, is_setting)
        else:
            field = self._longer(values)
        return [] if field is None else self._release(tag, field)

    def _may_be_wanted(self, field: Field) -> bool:
        return not self._is_reading or (field.is_number and not _DURATION.fullmatch(field.unit))

    def _is_named(self, field: Field) -> bool:
        name = name_of(field.label)
        if "." in self._name and field.before:  # The point of `Approx. level` ends no sentence.
            name = name if name == self._name else name_of(f"{field.before} {field.label}")
        return name == self._name or name.endswith("." + self._name)

    def _exact(self, values: Sequence[Field]) -> Field | None:
        named = [each for each in values if self._is_named(each)]
        if self._unit:
            named = [each for each in named if self._unit in _units_of(each) or not each.full_unit]
        return named[0] if named else None

    def _longer(self, values: Sequence[Field]) -> Field | None:
        near = [each for each in values if mentions(each.label, self._name)] or [
            each
            for each in values
            if not each.label and mentions(f"{each.before} {each.after}", self._name)
        ]
        return near[0] if len(near) == 1 and not (self._unit and self._is_named(near[0])) else None

    def _variant(
        self, values: Sequence[Field], usual: Field, just_read: str, is_setting: bool
    ) -> Field | None:
        if is_setting and not tells_of_a_setting(usual.before):
            return None
        if not usual.label:
            return self._longer([each for each in values if not each.label])
        name = name_of(usual.label)
        for each in values:
            if name_of(each.label) == name and (not self._unit or each.unit == usual.unit):
                return None if self._unit and each.full_unit != usual.full_unit else each
        alarmed = (each for each in values if _is_alarmed(each, name) and each.text != just_read)
        return next(alarmed, None) if self._is_reading else None

    def _release(self, tag: Tag, field: Field) -> list[tuple[Tag, Field]]:
        """A value in another unit may be what is left of a line, until it repeats."""
        if self._usual is not None and (
            field.full_unit == self._usual.full_unit or not (field.text and self._is_reading)
        ):
            self._held, self._just_read = [], field.text
            return [(tag, field)]
        if self._held and _kind(self._held[0][1]) != _kind(field):
            self._held = []
        self._held.append((tag, field))
        if len(self._held) < REPEATS:
            self.cure = "if the lines differ in form, give the whole label in sensor.serial.label"
            return []
        self._usual, released, self._held = field, self._held, []
        return released


class ByForm(Generic[Tag]):
    """Without a label to go by, the readings are the lines whose form repeats.

    That leaves out a banner's `Baud: 9600`, and the `12 ppm` that is left of `CO2: 412 ppm`.
    It gives each line's values in the order of `usual`, without those that the line adds.
    """

    def __init__(self, usual: Sequence[Field] = ()) -> None:
        """A form that is given is never ousted."""
        self.usual, self._is_fixed = usual, bool(usual)
        self._count = 0
        self._new: Sequence[Field] = ()
        self._held: list[tuple[Tag, Sequence[Field]]] = []
        self._just_read: Sequence[Field] = ()

    def add(self, tag: Tag, line: Sequence[Field]) -> list[tuple[Tag, Sequence[Field]]]:
        just_read, self._just_read = self._just_read, ()
        if (values := aligned(self.usual, line)) is not None:
            if _repeats_in_alarm(values, just_read):
                return []
            self._count, self._held, self._new, self._just_read = self._count + 1, [], (), values
            return [(tag, values)]
        if not may_be_a_form(line):
            return []
        if (values := aligned(self._new, line)) is None:
            self._new, self._held, values = line, [], line
        self._held.append((tag, values))
        # Some sketches add a bare flag in gas. So do two lines that ran together, but not thrice.
        if self.usual and aligned(self.usual, self._new[: len(self.usual)]) is not None:
            held = self._held if len(self._held) == REPEATS else self._held[-1:]
            size = len(self.usual)
            return [(tag, row[:size]) for tag, row in held] if self._held[REPEATS - 1 :] else []
        if self._is_fixed or len(self._held) < min(max(self._count, REPEATS), MOST_REPEATS):
            return []
        self.usual, self._count, released = self._new, len(self._held), self._held
        self._new, self._held = (), []
        return released


def may_be_a_form(line: Sequence[Field]) -> bool:
    numbers = [each for each in line if each.is_number]
    if all(_DURATION.fullmatch(each.unit) for each in numbers):
        return False
    first = numbers[0]
    words = f"{first.before} {first.label}" if first.label else _words_of(line)
    return not tells_of_progress(words) or len(numbers) > 2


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
    name, usual_name = name_of(field.label), name_of(usual.label)
    if name != usual_name:
        return _is_alarmed(field, usual_name) or (not name and is_alarmed(usual.label, ""))
    if name or field.unit or field.after.split()[:1] == usual.after.split()[:1]:
        return True
    return all(not after[:1].isalpha() or is_remark(after) for after in (usual.after, field.after))


def _is_alarmed(field: Field, usual_name: str) -> bool:
    # `Gas detected: 1` is a switch.
    return (
        bool(field.label) and field.text not in ("0", "1") and is_alarmed(field.label, usual_name)
    )


def _repeats_in_alarm(values: Sequence[Field], last: Sequence[Field]) -> bool:
    """`Smoke detected: 412` straight after `Value: 412` is no second reading."""
    return (
        len(values) == len(last) == 1
        and values[0].text == last[0].text
        and values[0].label != last[0].label
    )


def _units_of(field: Field) -> tuple[str, str]:
    return field.unit.casefold(), name_and_unit(field.label)[1]


def _kind(field: Field) -> tuple[str, str]:
    return name_of(field.label), field.full_unit
