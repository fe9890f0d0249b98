"""Logs in workbooks, and files that are no text at all."""

import sys
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest

from olfactory_pursuit import InputError
from olfactory_pursuit.sensing.logs import read_log
from olfactory_pursuit.sensing.logs.forms import workbook
from olfactory_pursuit.settings.sensor import LogSettings

SECONDS, VALUES = [0, 0.5, 2], [1.234, -0.25, 1200]
ROWS = [["time (s)", "gas"], *zip(SECONDS, VALUES, strict=True)]
NOON = datetime(2024, 1, 31, 12)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log.csv"  # What is in it counts, and not its name.


def save(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def read(path, column="gas", **settings):
    log = read_log(LogSettings(str(path), column, **settings))
    return log.seconds, log.values


def timed(spell):
    return [["time", "gas"], *([spell(time), value] for time, value in ROWS[1:])]


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Run 3"], [], *([None, *row] for row in ROWS), [], [None, "Total", 1201]],
        [*ROWS[:2], [0.2, "#N/A"], [0.3, None], *ROWS[2:]],
        [[str(cell).replace(".", ",") for cell in row] for row in ROWS],
        timed(lambda time: NOON + timedelta(seconds=time)),
        timed(lambda time: (NOON + timedelta(seconds=time)).time()),
        timed(lambda time: timedelta(seconds=time)),
        [[f"12:00:{time:06.3f} -> gas: {value}"] for time, value in ROWS[1:]],
    ],
)
def test_a_sheet_reads_like_its_text(path, rows):
    assert read(save(path, Data=rows)) == (SECONDS, VALUES)


def test_the_first_sheet_with_the_column_or_the_one_that_is_named(path):
    save(path, Notes=[["gas"], ["is ethanol"]], First=ROWS, Second=[ROWS[0], [0, 7]])
    assert read(path) == (SECONDS, VALUES)
    assert read(path, sheet="second") == ([0], [7])
    with pytest.raises(InputError, match="one of 'Notes', 'First', 'Second'"):
        read(path, sheet="Third")


def test_a_sheet_without_a_header(path):
    assert read(save(path, Data=ROWS[1:]), "2") == (SECONDS, VALUES)


@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "MAX_WORKBOOK_CELLS"])
def test_a_workbook_over_a_limit_is_refused(path, monkeypatch, limit):
    monkeypatch.setattr(workbook, limit, 5)
    with pytest.raises(InputError, match=r"over \d+ .*save the sheet as CSV"):
        read(save(path, Data=ROWS))


def test_without_openpyxl_it_says_what_to_do(path, monkeypatch):
    save(path, Data=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        read(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"\.xls workbook"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"#ROSBAG V2.0\n", "ROS bag"),
        (b"PK\x03\x04cut short", "damaged"),
        (["content.xml"], r"\.ods workbook"),
        (["log.csv"], "unpack"),
        (["[Content_Types].xml"], "damaged"),
        (bytes(range(128, 256)) + b"gas\x01\x02,\x03x", "add a header row"),
    ],
)
def test_other_files_are_named_for_what_they_are(path, content, words):
    if isinstance(content, bytes):
        path.write_bytes(content)
    else:
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(content[0], "time,gas")
    with pytest.raises(InputError, match=words):
        read(path)
