"""A workbook's sheets, as the lines of text that they would be saved as."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ....errors import InputError, shown
from ....settings.sensor import LogSettings
from .sheet import MAX_ROWS

MAX_UNPACKED_BYTES = 200_000_000
MAX_WORKBOOK_CELLS = 5_000_000
_SAVE = "save the sheet as CSV"


def sheets_of(log: LogSettings) -> Iterator[list[str]]:
    """Formulas give the values that were saved with them."""
    _check_archive(log.file)
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"this is a workbook, which needs openpyxl; run `pip install openpyxl`, or {_SAVE}"
        ) from None
    with open(log.file, "rb") as stream:  # Given a path, it would go by the name's ending.
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # They are of styles and extensions.
                book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            cells_left = MAX_WORKBOOK_CELLS
            for sheet in _wanted(book.worksheets, log.sheet):
                lines, cells_left = _lines_of(sheet, cells_left)
                yield lines
        except InputError:
            raise
        except Exception as error:  # A damaged part raises whatever its parser happens to.
            raise InputError(
                f"the workbook is damaged ({type(error).__name__}); open it, and {_SAVE}"
            ) from None


def _check_archive(path: str) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("this is a damaged workbook or zip file; save it again") from None
    names = {part.filename for part in parts}
    if "content.xml" in names or "xl/workbook.bin" in names:
        kind = ".ods" if "content.xml" in names else ".xlsb"
        raise InputError(f"this is an {kind} workbook; save it as .xlsx, or {_SAVE}")
    if "[Content_Types].xml" not in names:
        raise InputError("this is a zip file, and no .xlsx workbook; unpack the log")
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise InputError(f"the workbook unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB; {_SAVE}")


def _wanted(sheets: list[Any], name: str) -> list[Any]:
    wanted = [each for each in sheets if name.casefold() in ("", each.title.strip().casefold())]
    if not wanted:
        titles = ", ".join(shown(each.title) for each in sheets[:10])
        raise InputError(
            f"there is no sheet {shown(name)}; set sensor.log.sheet to one of {titles}"
        )
    return wanted


def _lines_of(sheet: Any, cells_left: int) -> tuple[list[str], int]:
    sheet.reset_dimensions()  # Some programs state a size of one cell.
    lines: list[str] = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for row in sheet.iter_rows(values_only=True):
            cells_left -= len(row) or 1
            if cells_left < 0 or len(lines) > 2 * MAX_ROWS:
                raise InputError(f"the workbook has over {MAX_WORKBOOK_CELLS} cells; {_SAVE}")
            lines.append("\t".join(map(_text, row)).rstrip("\t") + "\n")
    return lines, cells_left


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()} s"
    return "" if value is None else re.sub(r"[\t\r\n]+", " ", str(value))[:1000].lstrip('"')
