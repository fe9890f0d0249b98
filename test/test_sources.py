"""IIO devices in a folder like sysfs, and a replayed log."""

import contextlib
import errno
import os
import threading
import time

import pytest

from olfactory_pursuit.sensing.sources import Background, Unavailable, background, iio, make_source

from .sensors import sensor_with, write_log
from .support import wait_until

NEVER = threading.Event()


def device(devices, files, name="chip", number=0):
    folder = devices / f"iio:device{number}"
    folder.mkdir()
    for file, content in ({"name": name} | files).items():
        (folder / file).write_text(f"{content}\n")
    return folder


def source_in(devices, name="chip", channel=""):
    values = {"source": "iio", "iio.device": name, "iio.channel": channel, "poll_period": 0.01}
    return iio.Iio(sensor_with(values), lambda: 5.0, devices)


def in_background(source):
    return contextlib.closing(Background(source, lambda: None))


@pytest.mark.parametrize(
    ("files", "value"),
    [
        ({"in_voltage0_raw": 100}, 100),
        ({"in_voltage0_raw": 100, "in_voltage0_offset": -20, "in_voltage0_scale": 0.5}, 40),
        ({"in_voltage0_raw": 100, "in_voltage_offset": 4, "in_voltage_scale": 0.25}, 26),
        ({"in_voltage0_raw": 100, "in_voltage0_scale": 2, "in_voltage_scale": 3}, 200),
        ({"in_voltage0-voltage1_raw": -8, "in_voltage-voltage_scale": 2}, -16),
        ({"in_concentration_co2_raw": 400, "in_concentration_co2_scale": "0.000100"}, 0.04),
        ({"in_resistance_input": 52000, "in_resistance_scale": 2}, 52000),
        ({"in_voltage0_input": 1.5, "in_voltage0_raw": 100, "in_voltage0_scale": 2}, 1.5),
    ],
)
def test_raw_is_offset_then_scaled_and_input_is_taken_as_it_is(tmp_path, files, value):
    device(tmp_path, files)
    (reading,) = source_in(tmp_path).read(NEVER)
    assert reading[:2] == (5, pytest.approx(value))


@pytest.mark.parametrize("channel", ["resistance", "in_resistance_input"])
def test_a_device_is_found_by_name_number_or_path(tmp_path, channel):
    device(tmp_path, {"in_resistance_input": 1})
    folder = device(tmp_path, {"in_temp_input": 21000, "in_resistance_input": 9}, "bme680", 1)
    for name in ("bme680", "iio:device1", str(folder)):
        assert source_in(tmp_path, name, channel).read(NEVER) == [(5, 9, "resistance")]


@pytest.mark.parametrize(
    ("name", "channel", "words"),
    [
        ("sgp30", "", "load its driver.*chip"),
        ("twin", "", "iio:device1 and iio:device2"),
        ("chip", "", "sensor.iio.channel.*temp, voltage0"),
        ("chip", "voltage1", "sensor.iio.channel.*temp, voltage0"),
        ("chip", "temp", "a number in .*in_temp_raw"),
    ],
)
def test_what_is_missing_is_named(tmp_path, name, channel, words):
    device(tmp_path, {"in_voltage0_raw": 1, "in_temp_raw": "nan"})
    for number in (1, 2):
        device(tmp_path, {}, "twin", number)
    with pytest.raises(Unavailable, match=words):
        source_in(tmp_path, name, channel).read(NEVER)


def test_a_chip_that_is_busy_warming_up_is_waited_for(tmp_path, monkeypatch):
    def busy(file, text=iio._text):
        if file.name.endswith("_input"):
            raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))
        return text(file)

    device(tmp_path, {"in_concentration_voc_input": 3})
    monkeypatch.setattr(iio, "_text", busy)  # No ordinary file answers EBUSY.
    with in_background(source_in(tmp_path)) as reader:
        wait_until(lambda: "warming up" in reader.awaited, 20)
        assert reader.take() == []
        monkeypatch.undo()
        assert wait_until(reader.take, 20)[0].value == 3


def test_a_device_may_come_back_under_another_number(tmp_path):
    folder = device(tmp_path, {"in_voltage0_raw": 1})
    with in_background(source_in(tmp_path)) as reader:
        wait_until(reader.take, 20)
        folder.rename(tmp_path / "gone")
        wait_until(lambda: reader.problem, 20)
        device(tmp_path, {"in_voltage0_raw": 2}, number=1)
        wait_until(lambda: 2 in [reading.value for reading in reader.take()], 20)


def test_a_read_that_blocks_holds_up_neither_taking_nor_closing(tmp_path, monkeypatch):
    def writer():
        with contextlib.suppress(OSError):  # Until the reader has it open.
            return os.open(file, os.O_WRONLY | os.O_NONBLOCK)

    monkeypatch.setattr(background, "CLOSING_SECONDS", 0.1)
    os.mkfifo(file := device(tmp_path, {}) / "in_voltage0_raw")
    wakes, others = [], set(threading.enumerate())
    reader = Background(source_in(tmp_path), lambda: wakes.append(1))
    (thread,) = set(threading.enumerate()) - others
    with open(wait_until(writer, 20), "w") as chip:
        assert reader.take() == []
        reader.close()
        assert thread.is_alive() and thread.daemon
        chip.write("1\n")
    thread.join(20)
    assert not thread.is_alive()
    assert wakes == []


def test_a_bug_in_a_source_reaches_the_node(tmp_path):
    device(tmp_path, {"in_voltage0_raw": 1})
    sensor = sensor_with({"iio.device": "chip"})
    with (
        in_background(iio.Iio(sensor, lambda: 1 / 0, tmp_path)) as reader,
        pytest.raises(ZeroDivisionError),
    ):
        wait_until(reader.take, 20)


def test_a_log_is_replayed_with_its_own_times_and_never_early(tmp_path):
    path = write_log(tmp_path / "log.csv", [100, 101, 102, 130], [1, "", 3, 4], "Rs (ohm)")
    sensor = sensor_with({"source": "log", "log.file": path, "log.column": "Rs", "log.speed": 100})
    source, found, start = make_source(sensor, time.time), [], time.monotonic()
    wait_until(lambda: len(found) == 3, 20, lambda: found.extend(source.read(NEVER)))
    assert time.monotonic() - start >= 0.3
    assert found == [(0, 1, "Rs (ohm)"), (2, 3, "Rs (ohm)"), (30, 4, "Rs (ohm)")]
    with pytest.raises(Unavailable, match="has ended"):
        source.read(NEVER)
