"""Reads a CSV log of samples at known distances from a source."""

from collections.abc import Sequence
from decimal import Decimal
from typing import BinaryIO

from ...errors import InputError, shown
from ...settings.sensor import LogSettings
from ...spreadsheet import SEPARATORS, Table, flag, name_and_unit
from .columns import place_of
from .log import MISSING, Row, check_file, decimal_mark, naming_the_log, number, rows_of

_METRES = {"": "1", "m": "1", "cm": "0.01", "mm": "0.001", "ft": "0.3048", "in": "0.0254"}
_FARTHEST = 1e6


class _Samples(Table):
    def _find_header(self, columns: Sequence[str]) -> tuple[str, list[str], list[int]]:
        for separator, cells in self._possible_headers(SEPARATORS[:-1]):
            places = [place_of(column, cells) for column in columns]
            if None not in places:
                return separator, cells, [place or 0 for place in places]
        raise InputError(
            f"no header row has the columns {' and '.join(map(shown, columns))}; "
            "add one, or name yours with --distance and --detected"
        )


def read_detections(log: LogSettings, detected: str) -> tuple[list[float], list[bool]]:
    """The distances in `log.column`, in metres, and the verdicts. Incomplete rows are left out."""
    with naming_the_log(log):
        check_file(log)
        with open(log.file, "rb") as stream:
            return _parse(stream, log, detected)


def _parse(stream: BinaryIO, log: LogSettings, detected: str) -> tuple[list[float], list[bool]]:
    table = _Samples(stream, [log.column, detected])
    rows = [row for row in rows_of(table) if not any(map(MISSING.fullmatch, row[1:]))]
    heading, mark = table.names[0], decimal_mark(table, rows, True, log)
    unit = name_and_unit(heading)[1]
    if unit not in _METRES:
        raise InputError(f"the unit of {shown(heading)} is not known; give the distances in m")
    if not rows:
        raise InputError("there is no sample; give a row for each step, with 1 for a detection")
    distances = [
        number(row.value, mark, row.line, heading) * Decimal(_METRES[unit]) for row in rows
    ]
    for row, distance in zip(rows, distances, strict=True):
        if not 1 / _FARTHEST <= distance <= _FARTHEST:
            raise InputError(
                f"line {row.line}: {shown(heading)} is {shown(row.value)}, and a distance must be "
                f"from {1 / _FARTHEST:g} to {_FARTHEST:g} m; correct the cell, or empty it"
            )
    return list(map(float, distances)), [_verdict(row, table.names[1]) for row in rows]


def _verdict(row: Row, heading: str) -> bool:
    try:
        return flag(shown(heading), row.time)
    except InputError as error:
        raise InputError(f"line {row.line}: {error}; write 1 or 0") from None
