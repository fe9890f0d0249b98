"""Tells a table's status lines, which go, from its rows with a remark, which stay."""

import re
from collections.abc import Mapping, Sequence

from ....errors import InputError
from ....spreadsheet import readings
from ...lines import fields
from ...lines.words import is_remark, is_status
from ...units import MISSING
from .sheet import Sheet

_NUMBER = re.compile(r"[-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?")
_WORD = re.compile(r"[^\W\d_]{3}|^[^\d]*$|\ufffd")
_NO_UNIT = re.compile(r"[|(\[<*!#-]\D*|[^\W\d]{2,} [^\W\d]{2}\D*|[A-Z][a-z]{4}\D*")
# In place of a reading, these may mean the most gas of all.
_OUT_OF_RANGE = re.compile(r"^\W*(?:over|high|hi\b|max|sat|ol\b|out of range|alarm)", re.I)
# A lone word in this share of the rows, or more, is a kind of reading.
_RARE = 0.1


def drop_status_rows(sheet: Sheet, first_cells: Sequence[str], overfull: Mapping[int, str]) -> None:
    """A row is data if its time is one. Without times, the first cell must be like the others."""
    guards = sheet.clock[0].cells if sheet.clock else [cell.strip() for cell in first_cells]
    odd = {row for row, cell in enumerate(guards) if _is_words(cell)}
    if len(odd) == len(guards) or not (sheet.clock or _are_mostly_numbers(guards)):
        odd = set()  # Names, or times that the clock will explain its trouble with.
    status = set()
    for row in odd:
        if number := _beside_a_remark(guards[row]):
            guards[row] = number
        else:
            status.add(row)
    cells = sheet.columns[0].cells
    wordy = [row for row, cell in enumerate(cells) if row not in status and _has_more(cell)]
    for row in wordy:
        if number := _beside_a_remark(cells[row]):
            cells[row] = number
        elif _is_message(cells[row], len(wordy) < _RARE * len(cells)):
            status.add(row)
    for row, line in enumerate(sheet.lines if overfull else ()):
        if line in overfull and row not in status:
            raise InputError(f"line {line}: {overfull[line]}")
    if status:
        sheet.note_left_out(len(status), sheet.lines[min(status)])
        sheet.keep([row not in status for row in range(len(cells))])


def _are_mostly_numbers(cells: Sequence[str]) -> bool:
    return 2 * sum(bool(_NUMBER.match(cell)) for cell in cells) >= len(cells)


def _has_more(cell: str) -> bool:
    return not (_NUMBER.fullmatch(cell) or MISSING.fullmatch(cell) or readings(cell))


def _is_words(cell: str) -> bool:
    if not _has_more(cell) or re.search(r"(?<![^ T_])\d\d?:\d\d", cell):
        return False
    found = fields(cell)
    has_unit = len(found) == 1 and found[0].unit and not (found[0].label or found[0].after)
    return bool(_WORD.search(cell)) and not has_unit


def _beside_a_remark(cell: str) -> str:
    """The number in `412 ALARM`, with its unit. Empty if the cell is not of that kind."""
    found = fields(cell, decimal_comma=True)
    if (
        not found
        or not found[0].is_number
        or not all(each.label or each.before or not each.is_number for each in found[1:])
    ):
        return ""
    first = found[0]
    lead = f"{first.before} {first.label}".strip()
    tail = cell.partition(first.text)[2].strip().removeprefix(first.unit).strip()
    is_set_off = not lead and _NO_UNIT.fullmatch(tail) and not is_status(tail)
    if is_set_off or is_remark(lead or tail):
        return f"{first.text} {first.unit}".strip()
    return ""


def _is_message(cell: str, is_rare: bool) -> bool:
    if is_status(cell):
        return not _OUT_OF_RANGE.search(cell)
    is_words = _WORD.search(cell) and not (_OUT_OF_RANGE.search(cell) or re.match(r"\W*\d", cell))
    return bool(is_words) and (is_rare or " " in cell or cell.endswith(".."))
