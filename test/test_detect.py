"""The detect command, and the settings of a sensor."""

import pytest
from hypothesis import given, strategies

from olfactory_pursuit import InputError
from olfactory_pursuit.settings.kinds import Bytes, FilePath, Text

from .sensors import WHIFFS, metal_oxide, sensor_with, write_log
from .support import assert_refused, run, run_json

ONSETS = pytest.approx([whiff + 1 for whiff in WHIFFS], abs=1)


@pytest.fixture
def log(tmp_path):
    return write_log(tmp_path / "log.csv", *metal_oxide())


def test_onsets_count_from_the_first_row_and_empty_cells_are_no_readings(tmp_path):
    seconds, counts = metal_oxide()
    counts[0] = counts[207] = ""
    path = write_log(tmp_path / "log.csv", [1.7e9 + time for time in seconds], counts)
    facts = run_json("detect", path, "--column", "gas")
    assert (facts["samples"], facts["missing"], facts["column"]) == (1298, 2, "gas (ppm)")
    assert facts["onsets"] == ONSETS


def test_a_column_of_ohms_falls(tmp_path):
    seconds, counts = metal_oxide()
    path = write_log(tmp_path / "log.csv", seconds, [1e6 / count for count in counts], "Rs (kΩ)")
    facts = run_json("detect", path, "--column", "rs")
    assert (facts["polarity"], facts["onsets"]) == ("falling", ONSETS)


def test_it_draws_and_lists_the_onsets(log):
    result = run("detect", log, "--column", "gas", "--plot", log.with_suffix(".png"))
    assert (result.returncode, result.stderr) == (0, "")
    assert "Onsets: 4, at 40." in result.stdout
    assert log.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_it_takes_the_robots_file_and_overrides(log):
    config = log.with_name("robot.yaml")
    config.write_text(
        "/**:\n  ros__parameters:\n    sensor: {threshold: 440, log: {column: gas}}\n"
    )
    facts = run_json("detect", log, "--config", config, "--set", "sensor.warm_up=80")
    assert facts["detector"] == "threshold"
    assert facts["onsets"][0] == pytest.approx(101, abs=1)


def test_a_log_shorter_than_the_calibration_says_so(tmp_path):
    result = run("detect", write_log(tmp_path / "log.csv", [0, 1], [5, 9]), "--column", "gas")
    assert result.returncode == 0
    assert "ends before the detector is ready" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("{}/log.csv", "--column"),
        ("{}/log.csv --column gaz", "'gas (ppm)'"),
        ("{}/nothing.csv --column gas", "nothing.csv"),
        ("{} --column gas", "not a file"),
        ("{}/log.csv --column gas --plot {}/out.doc", ".png"),
        ("{}/log.csv --column gas --set sensor.onset.sigmas=0", "sensor.onset.sigmas"),
    ],
)
def test_bad_input_is_one_line(log, arguments, words):
    typed = [word.format(log.parent) for word in arguments.split()]
    assert_refused(run("detect", *typed, "--json"), words)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"source": "serial"}, "sensor.serial.port"),
        ({"source": "iio"}, "sensor.iio.device"),
        ({"source": "log", "log.file": "a.csv"}, "sensor.log.column"),
        (
            {"source": "serial", "serial.port": "a", "serial.label": "CO2", "serial.position": 1},
            "only one",
        ),
        (
            {
                "source": "log",
                "log.file": "a",
                "log.column": "b",
                "log.rate": 1,
                "log.time_column": "t",
            },
            "only one",
        ),
        ({"serial.label": 7}, "in quotes"),
        ({"serial.poll": "\\q"}, "sensor.serial.poll"),
    ],
)
def test_settings_that_do_not_fit_are_refused(values, words):
    with pytest.raises(InputError, match=words):
        sensor_with(values)


@given(
    strategies.sampled_from([Text(), FilePath(), Bytes()]),
    strategies.text()
    | strategies.text("R~/ \\rnx0f=-'\r\n\0")
    | strategies.floats()
    | strategies.booleans(),
)
def test_a_parsed_setting_is_one_harmless_line_that_parses_to_itself(kind, raw):
    value = kind.parse(raw)
    if value is not None:
        assert isinstance(raw, str) and value.isprintable()
        assert not value.startswith(tuple("=+-@'"))
        assert kind.parse(value) == value


@given(strategies.binary(max_size=100))
def test_any_bytes_can_be_a_poll(data):
    assert Bytes.decode(Bytes().parse("".join(f"\\x{byte:02x}" for byte in data))) == data


def test_a_poll_may_hold_a_line_ending_or_its_escape_and_a_path_may_start_at_home(monkeypatch):
    assert Bytes().parse("R\r\n") == Bytes().parse(r"R\r\n") == r"R\r\n"
    monkeypatch.setenv("HOME", "/home/ada")
    assert FilePath().parse("~/run.csv") == "/home/ada/run.csv"
