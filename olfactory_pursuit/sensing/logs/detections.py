"""Reads a CSV log of samples at known distances from a source."""

import dataclasses
from collections.abc import Sequence
from decimal import Decimal

from ...errors import InputError, shown
from ...settings.sensor import LogSettings
from ...spreadsheet import flag, name_and_unit
from ..units import METRES_IN, MISSING
from .cells import decimals
from .file import naming_the_log, read_sheet
from .forms.sheet import NoHeader, Sheet
from .headings import place_of

_FARTHEST = 1e6


def read_detections(log: LogSettings, detected: str) -> tuple[list[float], list[bool]]:
    """The distances in `log.column`, in metres, and the verdicts. Incomplete rows are left out."""
    columns = [log.column, detected]

    def choose(headings: Sequence[str]) -> list[int]:
        places = [place_of(column, headings) for column in columns]
        if None in places:
            raise NoHeader(
                f"no header row has the columns {' and '.join(map(shown, columns))}; "
                "add one, or name yours with --distance and --detected"
            )
        return [place or 0 for place in places]

    with naming_the_log(log):
        # With a rate, no column of times is looked for.
        return _parse(read_sheet(dataclasses.replace(log, rate=1.0), choose), log)


def _parse(sheet: Sheet, log: LogSettings) -> tuple[list[float], list[bool]]:
    far, seen = sheet.columns
    rows = zip(far.cells, seen.cells, strict=True)
    sheet.keep([not any(map(MISSING.fullmatch, row)) for row in rows])
    metres = METRES_IN.get(name_and_unit(far.heading)[1] or "m")
    if metres is None:
        raise InputError(f"the unit of {shown(far.heading)} is not known; give the distances in m")
    if not sheet.lines:
        raise InputError("there is no sample; give a row for each step, with 1 for a detection")
    numbers = decimals(far, sheet.mark(far, log), sheet.lines)
    distances = [float(number * Decimal(str(metres))) for number in numbers]
    for line, cell, distance in zip(sheet.lines, far.cells, distances, strict=True):
        if not 1 / _FARTHEST <= distance <= _FARTHEST:
            raise InputError(
                f"line {line}: {shown(far.heading)} is {shown(cell)}, and a distance must be "
                f"from {1 / _FARTHEST:g} to {_FARTHEST:g} m; correct the cell, or empty it"
            )
    verdicts = zip(seen.cells, sheet.lines, strict=True)
    return distances, [_verdict(cell, line, seen.heading) for cell, line in verdicts]


def _verdict(cell: str, line: int, heading: str) -> bool:
    try:
        return flag(shown(heading), cell)
    except InputError as error:
        raise InputError(f"line {line}: {error}; write 1 or 0") from None
