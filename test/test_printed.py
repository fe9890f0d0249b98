"""What a sketch prints reads the same from the port and from a saved copy."""

import pytest
from hypothesis import given, strategies

from olfactory_pursuit import InputError
from olfactory_pursuit.sensing.logs import read_log
from olfactory_pursuit.sensing.sources.serial_lines import LineParser
from olfactory_pursuit.settings.sensor import LogSettings, SensorSettings, SerialSettings

from .printed import BANNER, PREFIXES, SKETCHES, STATUS, lines_of, stamped

VALUES = [300, 301.5, 299, 412, 412, 1250, 2, 300]


def serial_for(choice):
    return SerialSettings(**{"position" if isinstance(choice, int) else "label": choice})


def from_port(lines, choice):
    parser = LineParser(serial_for(choice))
    return [each.value for line in lines for each in parser.add(0, line.encode())]


@pytest.fixture(scope="module")
def from_copy(tmp_path_factory):
    path = tmp_path_factory.mktemp("printed") / "capture.txt"

    def read(lines, choice, encoding="utf-8", ending="\n", **settings):
        path.write_bytes("".join(line + ending for line in lines).encode(encoding))
        column = settings.pop("column", SensorSettings(serial=serial_for(choice)).column)
        return read_log(LogSettings(str(path), column, **settings))

    return read


@pytest.mark.parametrize(("sketch", "choice"), SKETCHES)
def test_each_sketch_among_banners_and_status_lines(from_copy, sketch, choice):
    lines = [*BANNER, *(line for value in VALUES[:3] for line in lines_of(sketch, value))]
    for value, status in zip(VALUES, STATUS, strict=True):
        lines += [status, *lines_of(sketch, value)]
    assert from_port(lines, choice) == VALUES[:3] + VALUES
    log = from_copy(lines, choice, rate=2)
    assert (log.values, log.seconds[-1]) == (VALUES[:3] + VALUES, 5)


@pytest.mark.parametrize("terminal", PREFIXES)
@pytest.mark.parametrize(("sketch", "choice"), [("gas: @", "gas"), ("@", ""), ("7,@", 2)])
def test_each_terminal_gives_the_times(from_copy, terminal, sketch, choice):
    seconds = [row * 0.75 for row in range(len(VALUES))]
    lines = [BANNER[0], *stamped(terminal, 0, BANNER[1:])]
    for time, value in zip(seconds, VALUES, strict=True):
        lines += stamped(terminal, time, lines_of(sketch, value))
    log = from_copy(lines, choice)
    assert (log.seconds, log.values, from_port(lines, choice)) == (seconds, VALUES, VALUES)


@given(
    strategies.lists(
        strategies.tuples(strategies.integers(1, 4000), strategies.integers(-(10**7), 10**7)),
        min_size=3,
        max_size=8,
    ),
    strategies.sampled_from(SKETCHES),
    strategies.sampled_from(sorted(PREFIXES)),
    strategies.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]),
    strategies.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
)
def test_any_series_in_any_form_reads_back(from_copy, steps, sketch, terminal, encoding, ending):
    millis = [sum(step for step, _ in steps[1 : row + 1]) for row in range(len(steps))]
    values, lines = [value / 100 for _, value in steps], []
    for time, value in zip(millis, values, strict=True):
        lines += stamped(terminal, time / 1000, lines_of(sketch[0], value))
    log = from_copy(lines, sketch[1], encoding, ending)
    assert log.values == from_port(lines, sketch[1]) == values
    assert log.seconds == pytest.approx([time / 1000 for time in millis], abs=1e-5)


@pytest.mark.parametrize(
    ("calm", "in_gas", "choices"),
    [
        ("Value: @", "Value: @ | Smoke!", ["", 1, "Value"]),
        ("Sensor Value: @", "Sensor Value: @ | Smoke detected!", ["", "Sensor Value", "Value"]),
        ("Value: @", "Value: @ ALARM", ["", "Value"]),
        ("Value: @", "Value: @ open the window", ["", "Value"]),
        ("Value: @", "ALARM Value: @", ["", "Value"]),
        ("Value: @", "Gas detected! Value: @", ["", "Value"]),
        ("Value: @", "Threshold exceeded, Value: @", ["", "Value"]),
        ("Value: @", "Value: @ (threshold 400)", ["", "Value"]),
        ("Value: @", "Value: @, level: 2", ["", "Value"]),
        ("Value: @", "Smoke detected: @", ["", "Value"]),
        ("Value: @", "⚠️ Value: @ 🔥", ["", "Value"]),
        ("gas: @ ppm OK", "gas: @ ppm HIGH", ["", "gas"]),
        ("gas: @", "High gas: @", ["", "gas"]),
        ("gas @", "gas @ ALARM", ["", "gas"]),
        ("Clean air: @", "Gas detected: @", [""]),
        ("Wert: @", "Rauch erkannt Wert: @", ["", "Wert"]),
        ("Value: @", "Value: @Smoke!", ["", "Value"]),
        ("@", "@ bitte lüften", [""]),
        ("@", "Rauch erkannt: @", [""]),
        ("@", "@ Smoke!", ["", 1]),
        ("@", "@ too high", [""]),
        ("@", "@,ALARM", ["", 1]),
        ("@", "@ <-- here", [""]),
        ("@", "ALARM @", [""]),
        ("@", "Gas detected! @", [""]),
        ("@ counts", "@ counts ALARM", [""]),
        ("7,@", "7,@ | ALARM", [2]),
        ("7,@", "7,@,Gas detected", [2]),
        ("7,@", "ALARM,7,@", [2]),
        ("7,@", "7,@,1", [2]),
        ("7,@,ok", "7,@,smoke", [2]),
        ('{"gas": @}', '{"alarm": true, "gas": @}', ["", "gas"]),
    ],
)
@pytest.mark.parametrize("exposed", [3, 30])
def test_words_that_come_only_in_gas_lose_no_reading(from_copy, calm, in_gas, choices, exposed):
    values = [300, 301, 302, 303, *range(412, 412 + exposed), 304, 305, 306, 307]
    lines = [lines_of(in_gas if value > 400 else calm, value)[0] for value in values]
    for choice in choices:
        assert from_port(lines, choice) == values, choice
        assert from_copy(lines, choice, rate=1).values == values, choice


@pytest.mark.parametrize("choice", ["", "Value"])
def test_an_alarm_that_repeats_the_reading_is_no_second_one(from_copy, choice):
    lines = ["Value: 300"] * 3 + ["Value: 412", "Smoke detected: 412", "Value: 300"]
    assert from_port(lines, choice) == from_copy(lines, choice, rate=1).values
    assert from_port(lines, choice) == [300, 300, 300, 412, 300]


@pytest.mark.parametrize("choice", ["", "Reading"])
def test_a_label_that_counts_the_readings(from_copy, choice):
    lines = [f"Reading #{row}: {value} ppm" for row, value in enumerate(VALUES)]
    assert from_port(lines, choice) == from_copy(lines, choice, rate=1).values == VALUES


@pytest.mark.parametrize("date", ["", "2024/3/5 ", "2024/3/5 (Tuesday) "])
def test_a_clock_that_is_printed_without_its_zeros(from_copy, date):
    lines = [f"{date}9:5:{7 + row},{value}" for row, value in enumerate(VALUES)]
    log = from_copy(lines, "", column="2")
    assert (log.values, log.seconds) == (VALUES, list(range(len(VALUES))))


def test_a_temperature_that_climbs_is_no_time(from_copy):
    with pytest.raises(InputError, match="no time column"):
        from_copy([f"gas: {value}, T: {20 + row}°C" for row, value in enumerate(VALUES)], "gas")


def test_a_run_of_other_lines_does_not_oust_the_readings():
    lines = ["gas: 300"] * 30 + [f"Channel {number}" for number in range(8)] + ["gas: 301"]
    assert from_port(lines, "") == [300] * 30 + [301]
    assert from_port(["gas: 300"] * 30 + ["CO2: 400"] * 25, "") == [300] * 30 + [400] * 25


def test_a_header_on_the_port_names_the_values():
    assert from_port(["millis,gas", "0,300", "500,301", "1000,302"], "gas") == [300, 301, 302]


def test_a_longer_label_does_not_stand_in_for_one_that_is_there(from_copy):
    lines = ["raw gas: 13000", "gas: 300"] * 4
    assert from_port(lines, "gas") == from_copy(lines, "gas", rate=1).values == [300] * 4


def test_a_decimal_comma_before_a_unit_and_a_legacy_code_page(from_copy):
    lines = ["T: 21,5°C gas: 412,5 ppm"] * 3
    assert from_port(lines, "gas") == from_copy(lines, "gas", "cp1252", rate=1).values
    assert from_port(lines, "gas") == [412.5] * 3


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ('{{"time": {s}, "gas": {v}}}', "gas"),
        ('{{"ts": "2024-01-31T12:00:{s:04.1f}Z", "data": {{"gas": {v}}}}},', "gas"),
        ("millis: {ms} gas: {v}", "gas"),
        ("t={s}s gas={v}ppm", "gas"),
        ("Time: {ms} ms\nTemp: 21\nGas: {v}\n", "gas"),
        ("{s} gas: {v}", "gas"),
        ("{s},{v}", "2"),
        ("{v}\t{s}", "1"),
        ("{n},{s},{v}", "3"),
        ("2024-01-31 12:00:{s:04.1f},{v},21.5", "2"),
        ("2024-01-31 12:00:{s:04.1f}\t{v}\t21.5", "2"),
        ("{whole},{nanos},nose,0,0,{v},3", "6"),
        (
            "header:\n  stamp:\n    sec: {whole}\n    nanosec: {nanos}\n  frame_id: nose\n"
            "raw: {v}\nraw_units: 3\nraw_air: 0.0\n---",
            "raw",
        ),
        (
            "header: \n  seq: {n}\n  stamp: \n    secs: {whole}\n    nsecs: {nanos}\nraw: {v}\n---",
            "raw",
        ),
        ("t: {s}\ndata:\n- 7.0\n- {v}\n---", "data.1"),
    ],
)
def test_times_that_the_lines_hold_themselves(from_copy, row, column):
    seconds = [n / 2 for n in range(12)]
    values = [300 + n * 7 % 5 for n in range(12)]
    lines = [
        row.format(n=n, s=s, ms=int(s * 1000), whole=int(s) + 9, nanos=int(s % 1 * 1e9), v=v)
        for n, (s, v) in enumerate(zip(seconds, values, strict=True))
    ]
    log = from_copy(lines, "", column=column)
    assert (log.seconds, log.values) == (seconds, values)


@pytest.mark.parametrize(
    ("header", "counts", "is_noted"),
    [
        ("millis,gas", [0, 500, 1000, 1500], False),
        ("millis,gas", [9000, 9500, 0, 500], True),
        ("time,gas", [0, 500, 1000, 1500], True),
        ("n,gas", [1, 2, 3, 4], False),
    ],
)
def test_a_terminal_steps_in_for_a_clock_that_is_reset_or_vague(
    from_copy, header, counts, is_noted
):
    lines = stamped("Arduino IDE", 0, [header, "Warming up..."])
    for row, count in enumerate(counts):
        lines += stamped("Arduino IDE", row / 2, [f"{count},{row}"])
    log = from_copy(lines, "gas")
    assert (log.seconds, log.values) == ([0, 0.5, 1, 1.5], [0, 1, 2, 3])
    assert any("terminal" in note for note in log.notes) == is_noted


@pytest.mark.parametrize(
    ("lines", "choice", "words"),
    [
        (["gas: 1"] * 3, "gas", "sensor.log.rate"),
        (["T: 21, gas: 1"] * 3, "", "--column and one of 'T', 'gas'"),
        (["T: 21", "gas: 1"] * 3, "", "--column"),
        (["T: 21, gas: 1"] * 3, "gaz", "nearest are 'gas'"),
        (["t: 0, raw gas: 7, gas level: 1"] * 3, "gas", "'raw gas' or 'gas level'"),
        (["0,1", "1,2"], 3, "among the 2 values"),
        ([f"{{'gas': 1, 't': 21.{n * 3 % 4}}}" for n in range(20)], "gas", "no time"),
    ],
)
def test_what_a_copy_leaves_open_is_named(from_copy, lines, choice, words):
    with pytest.raises(InputError, match=words):
        from_copy(lines, choice)


PIECES = [
    "gas",
    ": ",
    "=",
    "1",
    "2.5",
    ",",
    ";",
    "\t",
    " ",
    "{",
    "}",
    '"',
    "'",
    "[",
    "]",
    "\n",
    "|",
]
PIECES += ["12:00:00", " -> ", "ppm", "ALARM", "nan", "-", "time", "1e999", "\n- ", ":\n  ", "\0"]


@given(
    strategies.lists(strategies.sampled_from(PIECES), max_size=12).map("".join),
    strategies.lists(strategies.sampled_from(PIECES), max_size=6).map("".join),
    strategies.sampled_from(["", "gas", 1, 2]),
    strategies.sampled_from([0, 1]),
)
def test_any_lines_give_readings_or_one_line(from_copy, usual, other, choice, rate):
    lines = [other, usual, usual, usual, other, usual + other]
    assert all(abs(value) < float("inf") for value in from_port(lines, choice))
    try:
        log = from_copy(lines, choice, rate=rate)
    except InputError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert len(log.seconds) == len(log.values) > 0
