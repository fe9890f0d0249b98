"""Picks a sensor's readings out of what a sketch prints."""

import math
import re
from typing import NamedTuple

from ...errors import shown
from ...settings.sensor import SerialSettings
from ...spreadsheet import name_and_unit
from ..units import names_a_resistance
from .source import Reading

MAX_LINE_BYTES = 1000
# A form of line is taken for the readings' once it has come this many times in a row.
REPEATS = 3

_FIELD = re.compile(
    r"\s*(?:(?P<label>[^\W\d][^:=,;|\t]{0,39}?)\s*[:=]\s*|(?P<word>[^\W\d][\w.-]*) +)?"
    r"(?P<number>[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|nan|inf|ovf))"
    # A word after the number is its unit if it is a well-known one, or if the field ends there.
    r"(?: *(?P<unit>(?:pp[mb]|m?v|[km]?(?:ohms?|Ω)|%(?: ?rh)?|[°*]?[cf]|[hk]?pa|[µum]g/m[3³]|ms)"
    r"(?!\s*[:=])|(?:(?<= )[^\W\d]+(?= *(?:[,;|\t]|$)))))?"
    r"(?:\s*[,;|]\s*|\s+|$)",
    re.IGNORECASE,
)
_COUNTDOWN = re.compile(r"s|secs?|seconds?|mins?|minutes?", re.IGNORECASE)
_JSON_MARKS = str.maketrans("", "", '{}"')


class Field(NamedTuple):
    label: str
    value: float
    unit: str


def fields(line: str) -> list[Field]:
    """The values of a line that holds nothing else, but for their labels and units."""
    found, at = [], 0
    while at < len(line):
        match = _FIELD.match(line, at)
        if match is None:
            return []
        found.append(_field(match))
        at = match.end()
    return found


def _field(match: re.Match[str]) -> Field:
    label, unit = name_and_unit(match["label"] or match["word"] or "")
    # An Arduino prints ovf for a float that is too large.
    value = float(match["number"].lower().replace("ovf", "nan"))
    return Field(label, value, match["unit"] or unit)


class LineSplitter:
    """Cuts a stream of bytes at CR or LF, and drops what is too long to be a line."""

    def __init__(self) -> None:
        self._rest = b""
        self._skipping = False

    def skip_line(self) -> None:
        """Drop everything up to the next line break."""
        self._rest, self._skipping = b"", True

    def add(self, chunk: bytes) -> list[bytes]:
        *lines, self._rest = re.split(rb"[\r\n]", self._rest + chunk)
        if lines and self._skipping:
            lines, self._skipping = lines[1:], False
        if len(self._rest) > MAX_LINE_BYTES:
            self.skip_line()
        return [line for line in lines if line.strip() and len(line) <= MAX_LINE_BYTES]


class LineParser:
    """Without a label to go by, the readings are the lines whose form repeats.

    That leaves out a banner's `Baud: 9600`, and the `12 ppm` that is left of `CO2: 412 ppm`.
    """

    def __init__(self, settings: SerialSettings) -> None:
        self.hint = ""
        """Why the last line gave no reading, and the cure. Empty if it gave one."""
        self._position = settings.position
        self._label = name_and_unit(settings.label.rstrip(":= "))[0]
        words = "[ _]+".join(map(re.escape, self._label.split()))
        self._label_start = re.compile(rf"(?<!\w){words}\s*[:=(\[]", re.IGNORECASE)
        self._form: list[tuple[str, str]] = []
        self._new_form: list[tuple[str, str]] = []
        self._held: list[Reading] = []

    def add(self, seconds: float, line: bytes) -> list[Reading]:
        text = line.decode(errors="replace").strip()
        cure = "check sensor.serial.baud"
        readings: list[Reading] = []
        if "\N{REPLACEMENT CHARACTER}" not in text and text.replace("\t", " ").isprintable():
            choose = self._by_label if self._label else self._by_form
            readings, cure = choose(seconds, text.translate(_JSON_MARKS).strip())
        readings = [reading for reading in readings if math.isfinite(reading.value)]
        self.hint = "" if readings else f"its last line was {shown(text)}; {cure}"
        return readings

    def _by_label(self, seconds: float, text: str) -> tuple[list[Reading], str]:
        found = fields(text)
        # The label vouches for its value, even among words that make no sense to us.
        start = None if found else self._label_start.search(text)
        if start and (match := _FIELD.match(text, start.start())):
            found = [_field(match)]
        field = next((each for each in found if each.label == self._label), None)
        if field is None:
            return [], "check sensor.serial.label"
        self._form = self._form or [(field.label, field.unit)]
        return self._if_usual(seconds, field, [field])

    def _by_form(self, seconds: float, text: str) -> tuple[list[Reading], str]:
        found = fields(text)
        if len(found) > 1 and not self._position:
            return [], "choose a value with sensor.serial.label or sensor.serial.position"
        if len(found) < self._position:
            return [], "check sensor.serial.position"
        if not found or _COUNTDOWN.fullmatch((field := found[self._position - 1]).unit):
            return [], "print a number on each line, or set sensor.serial.label"
        return self._if_usual(seconds, field, found)

    def _if_usual(
        self, seconds: float, field: Field, found: list[Field]
    ) -> tuple[list[Reading], str]:
        form = [(each.label, each.unit) for each in found]
        if form != self._new_form:
            self._new_form, self._held = form, []
        unit = field.unit or (field.label if names_a_resistance(field.label) else "")
        self._held.append(Reading(seconds, field.value, unit))
        if form != self._form and len(self._held) < REPEATS:
            return [], "if the lines differ in form, choose one with sensor.serial.label"
        self._form, readings, self._held = form, self._held, []
        return readings, "the sensor gives no number"
