"""Picks out the readings that follow a label."""

from collections.abc import Sequence
from typing import Generic

from ...spreadsheet import name_and_unit
from .fields import Field
from .repeats import ADDED_REPEATS, REPEATS, Tag, is_alarmed_value
from .words import is_status, mentions, name_of, tells_of_a_setting, uncounted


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
        self._just_read = self._stand_in = ""
        self._repeats = 0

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
            if field is None and not is_setting:
                return self._in_its_place(tag, values, self._usual)
        else:
            field = self._longer(values)
        return [] if field is None else self._release(tag, field)

    def _may_be_wanted(self, field: Field) -> bool:
        return not self._is_reading or (field.is_number and not field.is_duration)

    def _is_named(self, field: Field) -> bool:
        name = name_of(field.label)
        if "." in self._name and field.before:  # The point of `Approx. level` ends no sentence.
            name = name if name == self._name else name_of(f"{field.before} {field.label}")
        return self._name in (name, uncounted(name)) or name.endswith("." + self._name)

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
        alarmed = (
            each for each in values if is_alarmed_value(each, name) and each.text != just_read
        )
        return next(alarmed, None) if self._is_reading else None

    def _in_its_place(
        self, tag: Tag, values: Sequence[Field], usual: Field
    ) -> list[tuple[Tag, Field]]:
        """Words that we do not know, before the label, are an alarm's if the usual line stays away.

        If that comes between, they name another value, as in `raw gas`.
        """
        ending = " " + name_of(usual.label)
        for each in values:
            if (
                name_of(each.label).endswith(ending)
                and each.full_unit == usual.full_unit
                and not is_status(each.label)
            ):
                if each.label != self._stand_in:
                    self._stand_in, self._held, self._repeats = each.label, [], 0
                self._held.append((tag, each))
                self._repeats += 1
                if self._repeats >= ADDED_REPEATS:
                    released, self._held = self._held, []
                    return released
                break
        return []

    def _release(self, tag: Tag, field: Field) -> list[tuple[Tag, Field]]:
        """A value in another unit may be what is left of a line, until it repeats."""
        if self._usual is not None and (
            field.full_unit == self._usual.full_unit or not (field.text and self._is_reading)
        ):
            self._held, self._just_read, self._stand_in = [], field.text, ""
            return [(tag, field)]
        if self._held and _kind(self._held[0][1]) != _kind(field):
            self._held = []
        self._held.append((tag, field))
        if len(self._held) < REPEATS:
            self.cure = "if the lines differ in form, give the whole label in sensor.serial.label"
            return []
        self._usual, released, self._held = field, self._held, []
        return released


def _units_of(field: Field) -> tuple[str, str]:
    return field.unit.casefold(), name_and_unit(field.label)[1]


def _kind(field: Field) -> tuple[str, str]:
    return name_of(field.label), field.full_unit
