"""Takes off what a terminal or a logging library puts before a line, and keeps its time."""

import re
from typing import NamedTuple

from .fields import TIME_OF_DAY

_DATE = (
    r"(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?:T|_|,? +)"
    r"|(?:[A-Z][a-z]{2} )?[A-Z][a-z]{2} +\d\d?(?:,? \d{4})? )"
)
_ZONE = r"(?: ?[AP]M)?(?:Z|[+-]\d\d:?\d\d)?"
_CLOCK = rf"{_DATE}?{TIME_OF_DAY}(?:[.,:]\d+)?{_ZONE}"
_LEVEL = r"(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL|[VDIWEC])"
_SOURCE = r"(?:\[[^][]{1,60}\]:? *)"

# The group that matches says how the time is written.
_MARKED = re.compile(
    "|".join(
        [
            rf"(?P<clock_arrow>{_CLOCK}) -?>(?: |$)",  # The Arduino IDE, PlatformIO, VS Code.
            # minicom, Tera Term, tio and ESPHome. Zephyr adds microseconds after a comma.
            rf"\[(?:\d+ )?(?P<clock_brackets>{_CLOCK})(?:,\d{{3}}| \d{{4}})?\](?![,;|]):? ?",
            r"[VDIWE] \((?P<millis_idf>\d{1,15})\) ",
            rf"[VDIWE] \((?P<clock_idf>{_CLOCK})\) ",
            rf"\[ *(?P<millis_esp32>\d{{1,15}})\](?=\[{_LEVEL}\])",
            rf"\[ ?{_LEVEL}\] \[(?P<seconds_ros>\d+\.\d+)(?:, [\d.]+)?\]:? {_SOURCE}?",
            r"\[ *(?P<seconds_kernel>\d+\.\d{3,9})(?: [\d.]+)?\] (?=\S)",  # Also grabserial.
            rf"\[{_LEVEL}\]{_SOURCE}|<(?:dbg|inf|wrn|err)> ",
        ]
    )
)
# CoolTerm, ts and Python's logging. After a comma there may be a reading, and no fraction.
_BARE = re.compile(
    rf"(?P<clock>{_DATE}{TIME_OF_DAY},\d{{3}}(?= .*\d| - | \[?{_LEVEL}\b)"
    rf"|{_DATE}?{TIME_OF_DAY}(?:[.:]\d+|,\d+(?=\t))?{_ZONE})"
    rf"(?::| -)?(?:[ \t]+(?![ ,;]|\|(?!.*\|\s*$)|[AP]M\b)|$)"
    rf"(?:\[?{_LEVEL}\]?(?<=\w\w)(?: -|:)? +)?"
)
_COLOURS = re.compile(r"(?:\x1b|␛)\[[0-9;?]*[A-Za-z]")
_PRINTED_BYTES = re.compile(r"b'(.*?)(?:\\r)?(?:\\n)?'")
_MOST_PREFIXES = 3


class Line(NamedTuple):
    text: str
    stamp: str = ""
    """A time of day, perhaps with its date, or else a number of seconds."""
    stamp_may_be_a_cell: bool = False
    """Nothing but white space set it off."""


def split_prefix(line: str, *, bare: bool = True) -> Line:
    """Without `bare`, a time that may be a table's first cell stays in the text."""
    text, stamp, is_cell = line, "", False
    if "[" in text:
        text = _COLOURS.sub("", text)
    if text.startswith('"') and (match := _MARKED.match(text, 1)):
        text = f'{match[0]}"{text[match.end() :]}'  # A spreadsheet took it for a part of the cell.
    for _ in range(_MOST_PREFIXES):
        match = _MARKED.match(text, len(text) - len(text.lstrip(" "))) or (
            _BARE.match(text) if bare else None
        )
        if match is None:
            break
        if match.lastgroup and not stamp:
            stamp, is_cell = _stamp(match.lastgroup, match[match.lastgroup]), match.re is _BARE
        text = text[match.end() :]
    if text.startswith("b'") and (match := _PRINTED_BYTES.fullmatch(text.rstrip())):
        text = match[1].replace(r"\t", "\t")  # What Python prints for a port's readline().
    return Line(text, stamp, is_cell)


def _stamp(kind: str, text: str) -> str:
    if kind.startswith("millis"):
        return f"{int(text) / 1000:.3f}"
    return re.sub(rf"({TIME_OF_DAY}):", r"\1.", text) if text.count(":") > 2 else text
