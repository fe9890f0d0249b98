"""Splits a line into its values, each with its label, its unit and the words round it."""

import csv
import functools
import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...spreadsheet import name_and_unit, plain, readings
from ..units import MISSING, UNITS

# Sketches print a real-time clock's 14:02:03 as 14:2:3. Alone on a line, those are three values.
TIME_OF_DAY = r"\d\d?:(?:\d\d:\d\d|\d\d?:\d\d?(?=[]),;| \t]))"
_STAMP = (
    rf"(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}[T _])?{TIME_OF_DAY}(?:\.\d+)?(?: ?[AP]M)?"
    r"(?:Z|[+-]\d\d:?\d\d)?|\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}"
)
_UNIT = rf"(?: *(?P<unit>{UNITS})(?![\w/]| *[:=] *[\w.+-]))?"


def _value_pattern(marks: str) -> re.Pattern[str]:
    # The 3 of MQ-3, the 2.5 of PM2.5 and the 0 of 0x1F are no values.
    return re.compile(
        rf"(?<![\w.])(?<![^\W\d]-)(?:(?P<stamp>{_STAMP})(?!\w)|(?P<number>[+-]?(?:"
        rf"(?:[0-9]+(?:[{marks}][0-9]+|\.(?!\.))?|\.[0-9]+)(?:e[+-]?[0-9]+)?"
        r"|(?:nan|inf|ovf)(?! *[:=])))"
        rf"{_UNIT}(?:(?!\w|\.[0-9])|(?=(?-i:[A-Z])(?:[a-z]{{4}}|[a-z]\w* ?[:=]))))",
        re.IGNORECASE,
    )


_VALUES = {False: _value_pattern("."), True: _value_pattern(".,")}
_DURATION = re.compile(r"s|secs?|seconds?|mins?|minutes?", re.IGNORECASE)
_TIMING = re.compile(r"\b(?:took|takes|in|after|every|for|elapsed|delay|loop|\w*time)\b", re.I)
_PLAIN = re.compile(r"[+-]?[0-9]+(?:\.[0-9]+)?")
_STAMP_CELL = re.compile(rf"{_STAMP}|(?:.{{6,12}} )?\d\d?:\d\d?:\d\d?[.,\d]*")
# `gas: 412,5 ppm` has one value, though `gas: 412,5` may have two.
_DECIMAL_COMMA = re.compile(rf"[:=] *-?[0-9]+,[0-9]+ ?(?:{UNITS})(?![\w/]| *[:=])", re.IGNORECASE)
_GOES_ON_TO_A_COLON = re.compile(r"(?![])] *\w)([^:=,;|\t!]{0,39})[:=]\s*[+-]?\.?[0-9]")
_JOINING = re.compile(r"(?:[\s:=(\[<>\"'~≈→-]|\b(?:is|was|ist|es|est|reads|equals)\b)+$")
_CLAUSE_END = re.compile(r".*(?:[,;|\t!:={}&*]|[.\])] (?![(\[])|\.\.|  | [-/] |->|^[>#$/ -]+)")
_NAMED_WORD = re.compile(
    r"[\"']?([^\W\d]\w*)[\"']?(?:=|: *(?=[\w/\"'-]+ *(?:[,;|\t]|$))|"
    r"(?:(?<=sensor)|(?<=id)|(?<=name)|(?<=node)|(?<=status)): *)"
    r"[\"']?([^\W\d][\w/-]*)[\"']?(?![\w/-]| *[:=])",
    re.IGNORECASE,
)
_REWORDINGS = [
    (re.compile(r"': Sending state |' >> "), "': "),  # ESPHome.
    (re.compile(r" with -?\d+ decimals of accuracy|^Got "), ""),
    (re.compile(r"\bnp\.(?:float|u?int)\d+\(([^()]*)\)"), r"\1"),  # NumPy's numbers in a dict.
    (re.compile(r"(=-?\d+)i(?![^, ])"), r"\1"),  # InfluxDB's integers.
    (re.compile(r"^(\$.*)\*[0-9A-F]{2}$"), r"\1"),  # An NMEA checksum.
    (re.compile(r" \([A-Z][a-z]{2,5}day\)"), ""),  # RTClib's example.
    (re.compile(r"(?<=[^\W\d_])\.{4,} ?(?=-?\d)"), ": "),  # Dots that line values up.
    # What is left of a sign that was not saved as UTF-8.
    (re.compile("\ufffd+(?=[CF]\\b)"), "°"),
    (re.compile("[\ufffdµμu]+g/m(?:\ufffd+|\\^3)|\ufffd+g/m3"), "µg/m³"),
]
_MAY_NEED_REWORDING = re.compile(r"['^$]|Got |np\.|\di|day\)|\.\.\.")
# The full-width forms of East Asian text, and others that only look like ASCII.
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)} | {
    ord("\N{MINUS SIGN}"): "-",
    ord("\N{NO-BREAK SPACE}"): " ",
    ord("\N{DEGREE CELSIUS}"): "°C",
    ord("\N{ZERO WIDTH NO-BREAK SPACE}"): "",
}
_NOISE = re.compile("[\0-\x08\n-\x1f\x7f]|[0-9.]\ufffd|\ufffd[-+.]?[0-9]")


class Field(NamedTuple):
    text: str
    """The value as it was printed."""
    label: str = ""
    unit: str = ""
    before: str = ""
    """The words between the last value and the label."""
    after: str = ""
    """The words that end the line, for its last value."""
    is_number: bool = True
    """Also for a number that is missing."""

    @property
    def is_duration(self) -> bool:
        if self.unit.lower() in ("ms", "us", "µs"):  # Some sensors' reading is a pulse's length.
            return _TIMING.search(f"{self.before} {self.label} {self.after}") is not None
        return _DURATION.fullmatch(self.unit) is not None

    @property
    def full_unit(self) -> str:
        """The one after the number, or else the one in the label's brackets."""
        return self.unit or (_unit_of(self.label) if self.label else "")


@functools.lru_cache(maxsize=4096)
def _unit_of(label: str) -> str:
    return name_and_unit(label)[1]


def is_noise(line: str) -> bool:
    """Whether bytes were garbled in a way that may have changed a number."""
    return _NOISE.search(_reworded(line)) is not None


def fields(line: str, *, decimal_comma: bool = False) -> list[Field]:
    """Of a line without its prefix. A line that is noise has none."""
    text = _reworded(line.strip())
    if _NOISE.search(text):
        return []
    return _of_json(text) or _of_row(text, decimal_comma) or _of_words(text, decimal_comma)


def header_of(line: str) -> list[str]:
    """The headings in a line that has no values."""
    text = line.strip().lstrip("#").strip("| ").rstrip(",;")
    separator = next((each for each in ";\t|," if each in text), "")
    cells = text.split(separator) if separator else re.split(r" +(?![ (\[])", text)
    return [plain(cell.strip().strip('"')) for cell in cells]


def _reworded(text: str) -> str:
    if not text.isascii() or _MAY_NEED_REWORDING.search(text):
        text = text.translate(_FULL_WIDTH)
        for pattern, new in _REWORDINGS:
            text = pattern.sub(new, text)
    return text


def _of_json(text: str) -> list[Field]:
    """Also of a dictionary as Python prints it."""
    start, end = text.find("{"), text.rfind("}")
    if not 0 <= start < end:
        return []
    body = text[start : end + 1]
    if body.startswith("{'"):
        body = re.sub(r"\b(None|nan)\b", "null", body.replace("'", '"'))
        body = body.replace("True", "true").replace("False", "false")
    try:
        return list(
            _leaves("", json.loads(body, parse_float=str, parse_int=str, parse_constant=str))
        )
    except (ValueError, RecursionError):
        return []


def _leaves(path: str, value: object) -> Iterator[Field]:
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(f"{path}.{key}" if path else str(key), inner)
    else:
        text = "" if value is None else str(value)
        yield (_cell(text) or Field(text, is_number=False))._replace(label=path)


def _of_row(text: str, decimal_comma: bool) -> list[Field]:
    """Of cells between separators, if none of them has a label."""
    if text[:1] + text[-1:] in ("()", "[]", "<>"):
        text = text[1:-1]
    for separator in ";\t|" if decimal_comma else ";\t|,":
        if separator not in (body := text.rstrip(separator + " ").lstrip("|")):
            continue
        cells = body.split(separator)
        if '"' in body:
            cells = next(csv.reader([body], delimiter=separator, skipinitialspace=True))
        row = [each for cell in cells if (each := _cell(cell.strip())) is not None]
        if len(row) < len(cells) or not any(each.is_number and each.text for each in row):
            continue
        # In `1000,412 | ALARM` the comma is the separator.
        numbers = [each.text for each in row if each.text[:1] in "+-.0123456789" and each.text]
        if len(numbers) == 1 and "," in numbers[0] and not decimal_comma:
            continue
        return _with_names(row)
    return []


def _with_names(row: list[Field]) -> list[Field]:
    """In `gas,412,temp,21.5` each number has its name before it."""
    start = len(row) % 2  # A time may come first.
    names, numbers = row[start::2], row[start + 1 :: 2]
    if any(each.is_number or each.text[:1].isdigit() for each in names):
        return row
    for place, (name, number) in enumerate(zip(names, numbers, strict=True)):
        row[start + 2 * place + 1] = number._replace(before=name.text)
    return row


def _cell(text: str) -> Field | None:
    """None for a label, and for words with a number among them."""
    if _PLAIN.fullmatch(text):
        return Field(text)
    text = plain(text) if text.count("'") != 2 else text.strip("'")
    if MISSING.fullmatch(text):
        return Field("")
    if (match := _VALUES[True].fullmatch(text)) and match["number"]:
        return Field(match["number"], unit=match["unit"] or "")
    if readings(text) and " " not in text:
        return Field(text)
    if text.endswith((":", "=")):
        return None
    is_formula = ("*" in text.strip("* ") and ("=" in text or "(" in text)) or "log10(" in text
    if is_formula or _STAMP_CELL.fullmatch(text) or not _VALUES[False].search(text):
        return Field(text, is_number=False)
    return None


def _of_words(text: str, decimal_comma: bool) -> list[Field]:
    found: list[Field] = []
    at = 0
    for match in _VALUES[decimal_comma or bool(_DECIMAL_COMMA.search(text))].finditer(text):
        gap = text[at : match.start()]
        if match["number"] and not match["unit"] and _is_in_a_label(gap, text, match.end()):
            continue
        words, before, label = _read_gap(gap)
        value = match["number"] or match["stamp"]
        found += [*words, Field(value, label, match["unit"] or "", before, "", not match["stamp"])]
        at = match.end()
    if at < len(text):
        if found:
            found[-1] = found[-1]._replace(after=text[at:].strip().lstrip("])}\"'").rstrip(",;|. "))
        found += _read_gap(text[at:] + ",")[0]
    return found


def _is_in_a_label(gap: str, text: str, end: int) -> bool:
    """As the 1 is in `Sensor 1 value: 412`."""
    if gap.rstrip(" \t\"'").endswith((":", "=")) or not _read_gap(gap)[2]:
        return False
    if gap.endswith("[") and re.match(r"\] +[-+]?[0-9]", text[end : end + 9]):
        return True
    match = _GOES_ON_TO_A_COLON.match(text, end)
    return match is not None and not re.search(r"\b[A-Z]{5,}\b", match[1])


@functools.lru_cache(maxsize=4096)
def _read_gap(gap: str) -> tuple[tuple[Field, ...], str, str]:
    """What stands between two numbers: labelled words, other words, and the next one's label."""
    gap = gap[-200:]
    named = list(_NAMED_WORD.finditer(gap))
    words = tuple(Field(match[2], match[1], is_number=False) for match in named)
    gap = _JOINING.sub("", gap[named[-1].end() :] if named else gap)
    clause = _CLAUSE_END.match(gap)
    start = clause.end() if clause else 0
    label = re.sub(r"^[^\w%]+", "", gap[start:]).rstrip(" \"'")
    if not re.search(r"[^\W\d_]", label):
        start, label = len(gap), ""
    return words, gap[:start].strip(" ,;|\t])(\"'{}>"), label
