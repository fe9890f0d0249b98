"""Opens a log of any form, within the limits of size."""

import contextlib
import os
import stat
from collections.abc import Callable, Iterator

from ...errors import InputError, shown
from ...settings.sensor import LogSettings
from ...spreadsheet import SEPARATORS
from .forms.sheet import Choose, NoHeader, Sheet
from .forms.table import read_table

MAX_LOG_BYTES = 200_000_000

Progress = Callable[[float], None]
"""Is told the share of the work that is done, from 0 to 1."""


@contextlib.contextmanager
def naming_the_log(log: LogSettings) -> Iterator[None]:
    try:
        yield
    except (OSError, InputError) as error:
        unread = (
            isinstance(error, OSError) and f"{error.strerror}; give the path of a readable CSV file"
        )
        raise InputError(f"log {shown(log.file)}: {unread or error}") from None


def read_sheet(log: LogSettings, choose: Choose, progress: Progress | None = None) -> Sheet:
    status = os.stat(log.file)
    if not stat.S_ISREG(status.st_mode):
        raise InputError("this is not a file; give the path of a CSV file")
    if status.st_size > MAX_LOG_BYTES:
        raise InputError(f"the file is over {MAX_LOG_BYTES // 10**6} MB; split it")
    # Split at its spaces, a title such as "Time series of gas" would pass for a header.
    try:
        with open(log.file, "rb") as stream:
            sheet = read_table(stream, log, choose, SEPARATORS[:-1])
    except NoHeader as error:
        try:
            with open(log.file, "rb") as stream:
                sheet = read_table(stream, log, choose, [" "])
        except NoHeader:
            raise error from None
    for column in sheet.columns + sheet.clock:
        column.move_unit_to_heading()
    if progress:
        progress(1.0)
    return sheet
