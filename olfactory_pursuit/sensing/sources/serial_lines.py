"""From a serial port's bytes to lines, and from those to readings."""

import math
import re
from collections.abc import Sequence

from ...errors import shown
from ...settings.sensor import SerialSettings
from ...spreadsheet import readings
from ..lines import ByForm, ByLabel, Field, LabelCarrier, fields, split_prefix
from ..lines.by_form import may_be_a_form, place_at
from ..lines.fields import header_of, is_noise
from ..lines.words import name_of
from ..units import polarity_by_name
from .source import Reading

MAX_LINE_BYTES = 1000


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
    def __init__(self, settings: SerialSettings) -> None:
        self.hint = ""
        """Why the last line gave no reading, and the cure. Empty if it gave one."""
        self._position, self._label = settings.position, settings.label
        self._by_label: ByLabel[float] = ByLabel(settings.label)
        self._by_form: ByForm[float] = ByForm()
        self._header: list[str] = []
        self._carrier = LabelCarrier()

    def add(self, seconds: float, line: bytes) -> list[Reading]:
        printed = line.decode(errors="replace").strip()
        text = split_prefix(printed).text
        found = self._carrier.add(text, fields(text)) if self._label else fields(text)
        self._note_header(text, found)
        picked, cure = (self._labelled if self._label else self._unlabelled)(seconds, found)
        if picked:
            cure = "the sensor gives no number"
        elif is_noise(text) or (not found and "\N{REPLACEMENT CHARACTER}" in text):
            cure = "check sensor.serial.baud"
        taken = [Reading(time, _value(field), _description(field)) for time, field in picked]
        taken = [reading for reading in taken if math.isfinite(reading.value)]
        self.hint = "" if taken else f"its last line was {shown(printed)}; {cure}"
        return taken

    def _note_header(self, text: str, found: Sequence[Field]) -> None:
        """A row of headings, if the port was open in time for it, names the values below it."""
        header = [] if any(each.is_number for each in found) else header_of(text)
        names = list(map(name_of, header))
        if len(header) > 1 and (not self._label or name_of(self._label) in names):
            self._header = header

    def _labelled(
        self, seconds: float, found: Sequence[Field]
    ) -> tuple[list[tuple[float, Field]], str]:
        picked = self._by_label.add(seconds, found)
        if not picked and self._header:
            place = list(map(name_of, self._header)).index(name_of(self._label))
            picked = [
                (time, row[place]._replace(label=self._header[place]))
                for time, row in self._by_form.add(seconds, found)
                if len(row) == len(self._header) and not any(each.label for each in row)
            ]
        return picked, self._by_label.cure

    def _unlabelled(
        self, seconds: float, found: Sequence[Field]
    ) -> tuple[list[tuple[float, Field]], str]:
        rows = self._by_form.add(seconds, found)
        place = place_at(self._position, self._by_form.usual if rows else found)
        if not (rows or may_be_a_form(found)):
            return [], "print a number on each line, or set sensor.serial.label"
        if place is None and self._position:
            return [], "check sensor.serial.position"
        if place is None:
            return [], "choose a value with sensor.serial.label or sensor.serial.position"
        if not rows:
            return [], "if the lines differ in form, choose one with sensor.serial.label"
        usual = self._by_form.usual
        label = usual[place].label or (
            self._header[place] if len(self._header) == len(usual) else ""
        )
        return [(time, row[place]._replace(label=label)) for time, row in rows], ""


def _value(field: Field) -> float:
    """NaN if there is none. Unlike a spreadsheet, a sketch groups no thousands."""
    try:
        return float(field.text.replace(",", "."))
    except ValueError:
        return float(next(iter(readings(field.text)), math.nan))


def _description(field: Field) -> str:
    """The unit, unless only the label tells which way the reading goes in odor."""
    unit = field.full_unit
    return (
        name_of(field.label)
        if not polarity_by_name(unit) and polarity_by_name(field.label)
        else unit
    )
