"""Opens a log, within the limits of size, and tries each form on it."""

import contextlib
import functools
import os
import stat
from collections.abc import Callable, Iterator

from ...errors import InputError, shown
from ...settings.sensor import LogSettings
from ...spreadsheet import SEPARATORS
from ...text import read_lines
from .forms.labelled import read_labelled
from .forms.positional import read_positional
from .forms.printed import sample_of
from .forms.sheet import Choose, Lines, NoHeader, Sheet
from .forms.table import read_table
from .forms.workbook import sheets_of

MAX_LOG_BYTES = 200_000_000
_LINES_PER_REPORT = 5000
_ZIP = b"PK\x03\x04"
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password; save it as .xlsx or CSV",
    b"\x1f\x8b": "packed with gzip; unpack it",
    b"#ROSBAG": "a ROS bag; save the topic with `rostopic echo -p`",
    b"\x89MCAP": "a ROS bag; save the topic with `ros2 topic echo --csv`",
    b"SQLite format": "a database or a ROS bag; save the readings as CSV",
    b"\x89PNG": "a picture; give the log itself",
    b"%PDF": "a PDF; give the log itself",
}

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
    errors = []
    for lines in _texts(log, progress):
        for attempt in _attempts(lines, log, choose):
            try:
                sheet = attempt()
            except NoHeader as error:
                errors.append(error)
                continue
            for column in sheet.columns + sheet.clock:
                column.move_unit_to_heading()
            return sheet
    raise max(errors, key=lambda error: error.closeness)


def _attempts(lines: Lines, log: LogSettings, choose: Choose) -> Iterator[Callable[[], Sheet]]:
    yield lambda: read_table(lines, log, choose, SEPARATORS[:-1])
    sample = sample_of(lines, log)
    yield lambda: read_labelled(lines, sample, log, choose)
    # Split at its spaces, a title such as "Time series of gas" would pass for a header.
    yield lambda: _quietly(read_table, lines, log, choose, " ")
    yield lambda: read_positional(lines, sample, log, choose)


def _quietly(read: Callable[..., Sheet], *arguments: object) -> Sheet:
    """For a form whose complaints say little, unless it found a header."""
    try:
        return read(*arguments)
    except NoHeader as error:
        raise NoHeader(str(error), -1 if error.closeness < 100 else 0.55) from None


def _texts(log: LogSettings, progress: Progress | None) -> Iterator[Lines]:
    """The file's lines, or those of each sheet of a workbook."""
    status = os.stat(log.file)
    if not stat.S_ISREG(status.st_mode):
        raise InputError("this is not a file; give the path of a CSV file")
    if status.st_size > MAX_LOG_BYTES:
        raise InputError(f"the file is over {MAX_LOG_BYTES // 10**6} MB; split it")
    with open(log.file, "rb") as stream:
        head = stream.read(16)
    for start, what in _NOT_TEXT.items():
        if head.startswith(start):
            raise InputError(f"this is {what}")
    if head.startswith(_ZIP):
        for lines in sheets_of(log):
            yield lines.__iter__
    else:
        yield functools.partial(_lines, log.file, status.st_size, progress)


def _lines(path: str, size: int, progress: Progress | None) -> Iterator[str]:
    number = 0
    with open(path, "rb") as stream:
        try:
            for number, line in enumerate(read_lines(stream), 1):
                if progress and not number % _LINES_PER_REPORT:
                    progress(min(stream.tell() / size, 1.0))
                yield line
        except InputError as error:
            raise InputError(f"line {number + 1}: {error}") from None
