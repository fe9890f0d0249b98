"""Logs as people save them."""

import csv
import io
import math
from datetime import datetime, timedelta, timezone

import pytest
from hypothesis import given, strategies

from olfactory_pursuit import InputError
from olfactory_pursuit.sensing.logs import read_log
from olfactory_pursuit.sensing.units import polarity_by_name
from olfactory_pursuit.settings.sensor import LogSettings

SECONDS, VALUES = [0, 0.5, 2], [1.5, -0.25, 1200]
CLEAN = "time,gas\n0,1.5\n0.5,-0.25\n2,1200\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("logs") / "log.csv"

    def read(content, column="gas", **settings):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_log(LogSettings(str(path), column, **settings))

    return read


def with_times(heading, *times):
    return f"{heading};gas\n" + "".join(f"{time};7\n" for time in times)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.strip(),
        CLEAN + "\0\0\0",
        "# " + CLEAN,
        "Time series of gas, run 3\n\n" + CLEAN,
        "time,gas\n\n0,1.5\n,\n# fan on\n0.5,-0.25\ntime,gas\n1,\n1.5,NaN\n2,1200\n\n",
        "time,gas\ns,ppm\n0,1.5\n0.5,-0.25\n2,1200\n",
        "time,gas\n(s),(-)\n0,1.5\n0.5,-0.25\n2,1200\n",
        "time,gas\n(s),\n0,1.5\n0.5,-0.25\n2,1200\n",
        "time,gas\n0 ms,1.5 ppm\n500 ms,-0.25ppm\n700 ms,n/a\n2000 ms,1.2e3 ppm\n",
        "time（s）,gas（ppm）\n0,1.5\n0.5,-0.25\n2,1200\n",
        "time,gas\n10,1.5\n10.5,-0.25\n12,1200\n1",
        "time,gas\n12:00:00,1.5\n12:00:00.5,-0.25\n12:00:02,1200\n12:0",
        "time,gas\n2,1200\n0.5,-0.25\n0,1.5\n",
        "time,gas\n0.5,-0.25\n0,1.5\n2,1200\n",
        'time,gas\n0,1.5\n0.5,-0.25\n2,"1,200"\n',
        "sep=;\nZeit;Gas [ppm]\n0;1,5\n0,5;−0,25\n2;1.200\n",
        "T (°C),t (s),gas (µg/m³)\n21,0,1.5\n21,0.5,-0.25\n21,2,1.2E3\n".encode("cp1252"),
        "# t (s) gas (ppm)\n0   1.5\n0.5 -0.25\n2   1200\n",
        b"\0\0\xfe\r\n" + CLEAN.encode(),
        "time,gas\nWarming up...\n0,1.5\nCalibrating, 10\n0.5,-0.25\nRetry, 1, of, 3\n2,1200\n",
        "time,gas\n0,1.5\n3 sensors found\n0.5,-0.25\n1,Sensor was reset\n2,1200\nTotal,1201\n",
        "time,gas\n0,1.5\n0.5,-0.25,,ok\n2,1200,ALARM,2\n",
        "time,gas\n0,1.5 ok\n0.5,-0.25 (drying)\n2,1200 | Smoke!\n",
        "time,gas\n0,1.5\nALARM,0.5,-0.25\nALARM! 2,HIGH 1200\n",
        "| time | gas |\n|---|---|\n| 0 | 1.5 |\n| 0.5 | -0.25 |\n| 2 | 1200 |\n",
        "%time,field.gas\n3000000000,1.5\n3500000000,-0.25\n5000000000,1200\n",
        "stamp.sec,stamp.nanosec,gas\n3,0,1.5\n3,500000000,-0.25\n5,0,1200\n",
        '"12:00:00 -> t","gas"\n"12:00:00 -> 0",1.5\n"12:00:01 -> 0.5",-0.25\n12:00:02 -> 2,1200',
        "Time:,Gas:\n0,1.5\n0.5,-0.25 Rauch\n2,1200 open the window\n",
        "time,gas\n12:00:00.000 -> 1.5\n12:00:00.500 -> -0.25\n12:00:02.000 -> 1200\n",
        "12:00:00,gas,1.5\n12:00:00.5,gas,-0.25\n12:00:02,gas,1200\n",
        "timeMs,gas\n0,1.5\n500,-0.25\n2000,1200\n",
    ],
)
def test_each_form_gives_the_clean_result(read, content):
    log = read(content)
    assert (log.seconds, log.values) == (SECONDS, VALUES)


@given(
    strategies.lists(
        strategies.tuples(
            strategies.integers(1, 4000), strategies.none() | strategies.integers(-(10**7), 10**7)
        )
    ),
    strategies.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]),
    strategies.sampled_from([",.", ";,", ";.", "\t.", "\t,", ",,"]),
    strategies.sampled_from(["\n", "\r\n", "\r"]),
    strategies.sampled_from([[], [["Gas log"], []]]),
)
def test_any_way_of_saving_reads_alike(read, steps, encoding, marks, ending, titles):
    rows, now = [(0.0, 1.5)], 0
    for step, value in steps:
        now += step
        rows.append((now / 1000, value and value / 1000))
    cells = [["" if n is None else str(n).replace(".", marks[1]) for n in row] for row in rows]
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=marks[0], lineterminator=ending)
    writer.writerows([*titles, ["# t (s)", "Gas (ppm)"], *cells, ["", ""]])
    log, kept = read(text.getvalue().encode(encoding)), [row for row in rows if row[1] is not None]
    assert list(zip(log.seconds, log.values, strict=True)) == kept
    assert log.missing == len(rows) - len(kept)


@given(
    strategies.datetimes(datetime(2002, 1, 1), datetime(2060, 1, 1))
    | strategies.sampled_from(
        [datetime(2024, 1, 31, 23, 59, 58), datetime(2024, 2, 1, 11, 59, 59)]
    ),
    strategies.lists(strategies.integers(2, 4000), min_size=1, max_size=8),
    strategies.sampled_from(
        [
            datetime.isoformat,
            lambda time: time.astimezone(timezone(timedelta(hours=time.second % 5 - 2))),
            lambda time: f"{time:%Y-%m-%dT%H:%M:%S.%fZ}",
            lambda time: f"{time:%d.%m.%Y %H:%M:%S,%f}",
            lambda time: f"{time:%m/%d/%Y %I:%M:%S.%f %p}",
            lambda time: f"{time:%d-%b-%Y %H:%M:%S.%f}",
            lambda time: f"{time:%B %d, %Y %H:%M:%S.%f}",
            lambda time: f"{time:%H:%M:%S.%f}",
            lambda time: f"{time:%H:%M:%S:%f}"[:-3],
            lambda time: f"{time:%Y%m%dT%H%M%S.%f}",
            lambda time: f"{time:%Y-%m-%d_%H-%M-%S.%f}",
            lambda time: f"{time:%a %b %d %H:%M:%S.%f CET %Y}",
            lambda time: f"{time:%a %b %d %Y %H:%M:%S.%f} GMT+0100 (Central European Time)",
            lambda time: f"{time.timestamp():.6f}",
            lambda time: round(time.timestamp() * 1000),
            lambda time: round(time.timestamp() * 1000) * 10**6,
        ]
    ),
)
def test_any_way_of_writing_times_reads_alike(read, start, steps, spell):
    seconds = [sum(steps[:row]) / 1000 for row in range(len(steps) + 1)]
    start = start.replace(tzinfo=timezone.utc)
    times = [spell(start + timedelta(seconds=each)) for each in seconds]
    assert read(with_times("timestamp", *times)).seconds == pytest.approx(seconds, abs=1.1e-3)


@pytest.mark.parametrize(
    ("content", "settings", "seconds"),
    [
        (with_times("millis", 100, 600), {}, [0, 0.5]),
        (with_times("Time (min)", 1, 2), {}, [0, 60]),
        (with_times("time", 100, 600), {"time_unit": "ms"}, [0, 0.5]),
        (with_times("tick_s", 3, 4), {"time_column": "tick_s"}, [0, 1]),
        (with_times("time", "12:00:00", "12:00:00", "12:00:01", "12:00:01"), {}, [0, 0.5, 1, 1.5]),
        (with_times("time", "59:59.5", "00:00.0"), {}, [0, 0.5]),
        (with_times("time", 20240305140259, 20240305140301), {}, [0, 2]),
        (with_times("time", "0 days 23:59:59", "1 days 00:00:01"), {}, [0, 2]),
        ("__time,/nose/gas,/odom/x\n1,7,\n1.5,,3\n2,7,\n", {}, [0, 1]),
        ("air,host=pi gas=7i,temp=21.5\n" * 3, {"rate": 1}, [0, 1, 2]),
        ("note,gas\n,7\ndoor open,7\n,7\n", {"rate": 2}, [0, 0.5, 1]),
        ("time:,gas:\n1,7\n2,7\n", {"column": "gas:"}, [0, 1]),
        ("time gas:\n1 7\n2 7\n", {}, [0, 1]),
        (with_times("time", 45366.5, 45366.500625), {}, [0, 54]),
        (" 12:00:00.000 -> gas: 7\n 12:00:00.500 -> gas: 7\n", {}, [0, 0.5]),
        ("n,gas\n1,7\n2,\n3,7\n", {"rate": 2}, [0, 1]),
        ("n,gas\n1,7\nCalibrating,10\n2,7\n", {"rate": 2}, [0, 0.5]),
        ("date,time,gas\n2024-01-30,12:00:00,7\n2024-01-31,12:00:01,7\n", {}, [0, 86401]),
    ],
)
def test_times_in_other_units_rounded_or_absent(read, content, settings, seconds):
    assert read(content, **settings).seconds == seconds


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no column 'gas'"),
        ("0,1\n1,2\n", "add a header row"),
        ("time,gass\n0,1\n", "nearest are 'gass'"),
        ("time,gas\n", "no readings"),
        ("gas\n1\n", "sensor.log.rate"),
        ("time,gas (ppm),gas (ohm)\n0,1,2\n", "add the unit"),
        ("time;gas\n0;1,200\n1;1,300\n", "line 2.*sensor.log.decimal_mark"),
        ("time,gas\n0,1,5\n", "line 2.*semicolons"),
        ("time,gas\n0,1\n1,high\n", "line 3.*'high'"),
        ("time,gas\n0,900 ppb\n1,1 ppm\n", "line 2.*'900 ppb'"),
        ("time,gas (ppm)\n0,900 ppb\n", "line 2.*'900 ppb'"),
        ("time,gas\n0,1.2k\n", "line 2.*'1.2k'"),
        (with_times("time", "5 Foo 2024 12:00:00"), "not all real"),
        (with_times("time", 0, 500, 1000), "sensor.log.time_unit"),
        (with_times("time", 0, 5 * 10**8, 10**9), "may be us or ns"),
        (with_times("time (s)", 17 * 10**11, 17 * 10**11 + 500), "look like ms since 1970"),
        (with_times("time", 2 * 10**9, 2 * 10**9 + 500000), "s since 1970, or ms or us"),
        ("time,gas\n" + "0,1\n" * 20 + "1,OVER\n", "line 22.*'OVER'"),
        (with_times("time (s)", 50, 51, 0, 1), "line 4: the time goes back"),
        (with_times("time", "2024-01-31 12:00"), "line 2.*with their seconds"),
        (with_times("time", "2024-13-45 12:00:00"), "not all real"),
        (with_times("time", "01/02/2024 12:00:00", "01/05/2024 12:00:00"), "month first"),
        (with_times("time (s)", *[0] * 9, *[60] * 9), "rounded"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, content, words):
    with pytest.raises(InputError, match=rf"log\.csv.*{words}"):
        read(content)


def bump(rows, width):
    return [300 + 80 * math.exp(-(((row - rows // 2) / width) ** 2)) for row in range(rows)]


@pytest.mark.parametrize("step", [1, 2, 5])
def test_milliseconds_that_would_pass_for_hours_are_refused(read, step):
    rows = "".join(f"{row * step},{value:.0f}\n" for row, value in enumerate(bump(4000, 600)))
    with pytest.raises(InputError, match=r"may be in ms.*sensor\.log\.time_unit"):
        read("timestamp,gas\n" + rows)
    assert read("timestamp,gas\n" + rows, time_unit="ms").seconds[-1] == 3.999 * step


@pytest.mark.parametrize(
    ("heading", "step", "rows", "is_noted"),
    [
        ("time", 1, 4000, True),
        ("time", 5, 300, False),
        ("time (s)", 60, 300, False),
        ("time (s)", 500, 300, True),
        ("millis", 0.5, 300, True),
    ],
)
def test_a_unit_that_may_be_wrong_is_noted(read, heading, step, rows, is_noted):
    body = "".join(f"{row * step},{value:.0f}\n" for row, value in enumerate(bump(rows, 4)))
    notes = read(f"{heading},gas\n{body}").notes
    assert any("sensor.log.time_unit" in note for note in notes) == is_noted


def test_a_reading_a_minute_needs_no_unit(read):
    log = read(with_times("time", 0, 60, 120))
    assert log.seconds == [0, 60, 120]
    assert "sensor.log.time_unit" in log.notes[0]


def test_status_lines_are_noted(read):
    log = read("time,gas\n0,1\nSensor reset\n1,2\nSensor reset\n")
    assert log.notes == ("left out, as unlike the data: line 3 and 1 more",)


@pytest.mark.parametrize(
    ("content", "column", "heading"),
    [
        ("0;1,5\n0,5;-0,25\n2;1200\n", "2", "column 2"),
        ('"0","1,5"\n"0,5","-0,25"\n"2","1200"\n', "2", "column 2"),
        ("Run 3\nt (ms),Rs (kΩ)\n0,1.5\n500,-0.25\n2000,1200\n", "2", "Rs (kΩ)"),
        ("time,2,1\n0,7,1.5\n0.5,7,-0.25\n2,7,1200\n", "1", "1"),
    ],
)
def test_a_column_by_its_number(read, content, column, heading):
    log = read(content, column)
    assert (log.seconds, log.values, log.heading) == (SECONDS, VALUES, heading)


def test_too_many_rows_or_bytes_are_refused(read, monkeypatch):
    monkeypatch.setattr("olfactory_pursuit.sensing.logs.forms.sheet.MAX_ROWS", 2)
    for content, column in [(CLEAN, "gas"), ("t: 1 gas: 2\n" * 3, "gas"), ("1,2\n2,2\n3,2\n", "2")]:
        with pytest.raises(InputError, match="over 2 rows"):
            read(content, column)
    monkeypatch.setattr("olfactory_pursuit.sensing.logs.file.MAX_LOG_BYTES", 10)
    with pytest.raises(InputError, match="MB; split it"):
        read(CLEAN)


def test_the_cures_for_ambiguities_work(read):
    assert read("time;gas\n0;1,200\n", decimal_mark="comma").values == [1.2]
    assert read("time;gas\n0;1,200\n", decimal_mark="point").values == [1200]
    log = read("time,gas (ppm),gas (ohm)\n0,1,2\n", "gas (ohm)")
    assert (log.values, polarity_by_name(log.heading)) == ([2], "falling")


@pytest.mark.parametrize("rows", ["s,kΩ\n0,52\n", "0,52 kΩ\n"])
def test_a_unit_below_the_header_counts(read, rows):
    log = read("time,gas\n" + rows)
    assert log.heading == "gas (kΩ)"


CELLS = [
    "",
    "0",
    "1",
    "2.5",
    "1,200",
    "-1e999",
    "1e-999",
    "nan",
    "#",
    '"',
    "x",
    "\0",
    "٣",
    "9" * 40,
]
STAMPS = ["12:00:00", "24:59:99", "1/2/3 0:0:0", "0000-00-00T00:00:00+99", "00:01.5"]


@given(
    strategies.binary()
    | strategies.lists(
        strategies.tuples(strategies.sampled_from(CELLS + STAMPS), strategies.sampled_from(CELLS)),
        max_size=4,
    ).map(lambda rows: "\n".join(map(";".join, rows)).encode()),
    strategies.sampled_from([b"", b"time;gas\n", b"t (ms);gas\n0;1\n", b"time;gas\n0:0:0;1\n"]),
)
def test_any_file_gives_ordered_finite_readings_or_one_line(read, body, header):
    try:
        log = read(header + body)
    except InputError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert len(log.seconds) == len(log.values) > 0
        assert log.seconds == sorted(log.seconds)
        assert all(map(math.isfinite, log.seconds + log.values))
