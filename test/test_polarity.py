"""Which way a reading goes in odor."""

import contextlib
import logging
import math
import random
import threading

import pytest

from olfactory_pursuit.sensing.auto_detector import AutoDetector
from olfactory_pursuit.sensing.polarity import LivePolarity, judge_polarity, shared_polarity
from olfactory_pursuit.sensing.sources import make_source
from olfactory_pursuit.sensing.sources.serial_lines import LineParser
from olfactory_pursuit.sensing.units import polarity_by_name
from olfactory_pursuit.settings.sensor import SensorSettings, SerialSettings

from .sensors import WHIFFS, metal_oxide, plugged_in, sensor_with
from .support import wait_until

RISES = metal_oxide()[1]
FALLS = [1e6 / count for count in RISES]
FLAT = metal_oxide(whiffs=(), drift=0)[1]


@pytest.mark.parametrize(
    ("direction", "names"),
    [
        ("falling", "sraw,SRAW_VOC,srawVoc,bme_gas,bme680_gas,gasResistance,Raw Ethanol,rawH2"),
        ("falling", "Ratio,Ratio (Rs/R0),rs_ro,resistance0,gas (kΩ),CO (ohm),ticks"),
        ("rising", "ppm,gas (ppb),eCO2,tVOC,VOC index,concentration_voc,Ethanol,Rs as ppm"),
        ("", "gas,value,voltage0,raw,adc,calibration,field.data,column 2,"),
    ],
)
def test_what_names_say(direction, names):
    assert {name: polarity_by_name(name) for name in names.split(",")} == dict.fromkeys(
        names.split(","), direction
    )


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("rate", [1, 20])
@pytest.mark.parametrize("heater", [0, 400, -300])
def test_the_shape_tells_even_after_a_heater_settles_and_through_a_dropout(sign, rate, heater):
    seconds, counts = metal_oxide(rate=rate)
    values = [
        2000 + sign * (count + heater * math.exp(-time / 10))
        for time, count in zip(seconds, counts, strict=True)
    ]
    values[80 * rate : 84 * rate] = [0] * 4 * rate
    polarity = judge_polarity("gas", values)
    assert (polarity.direction, polarity.is_sure) == ("rising" if sign > 0 else "falling", True)


def test_a_slow_build_up_and_a_quick_airing_do_not_pass_for_falling():
    cycle = [0.0] * 100 + [row / 3 for row in range(300)] + [100 - 10 * row for row in range(10)]
    chance = random.Random(0)
    values = [400 + value + chance.gauss(0, 1) for value in cycle * 3]
    assert judge_polarity("gas", values).direction == "rising"


@pytest.mark.parametrize(
    ("name", "values", "direction", "is_sure"),
    [
        ("gas", FLAT, "rising", False),
        ("gas", [5, 9], "rising", False),
        ("Rs", FLAT, "falling", True),
        ("Ratio", FLAT, "falling", False),
        ("Rs", RISES, "rising", False),
        ("O2 (ppm)", FALLS, "rising", False),
    ],
)
def test_a_doubt_names_the_setting_and_the_setting_wins(name, values, direction, is_sure):
    polarity = judge_polarity(name, values)
    assert (polarity.direction, polarity.is_sure) == (direction, is_sure)
    assert ("sensor.polarity" in str(polarity)) != is_sure
    for setting in ("rising", "falling"):
        assert judge_polarity(name, values, setting).direction == setting


def test_sensors_of_one_kind_go_by_those_that_met_odor():
    series, notes = [("gas", FLAT), ("gas", FALLS), ("CH4 (ppm)", FLAT)], []
    assert shared_polarity(SensorSettings(), series, notes) == ["falling", "falling", "rising"]
    assert notes == ["'gas': the reading is taken to fall in odor, by its shape"]


@pytest.mark.parametrize(
    ("name", "values", "turns"), [("", FALLS, 1), ("", RISES, 0), ("", FLAT, 0), ("ppm", FALLS, 0)]
)
def test_a_live_sensor_is_turned_round_once_by_two_whiffs(name, values, turns):
    live = LivePolarity(name)
    turned = [row / 5 for row, value in enumerate(values) if live.add(row / 5, value)]
    assert len(turned) == turns
    assert all(100 < time < 160 for time in turned)


@pytest.mark.parametrize("line", [b"SRAW_VOC:30000", b"Raw Ethanol 18000 counts", b"Ratio = 3.5"])
def test_a_serial_label_travels_with_its_readings(line):
    parser = LineParser(SerialSettings())
    readings = [reading for _ in range(3) for reading in parser.add(0, line)]
    assert [polarity_by_name(reading.unit) for reading in readings] == ["falling"] * 3


def whiffs_caught(sensor, values, unit):
    """Those in which the detector sets in, and its other onsets."""
    detector, onsets, was_on = AutoDetector(sensor), [], False
    for row, value in enumerate(values):
        reading = detector.add(row / 5, value, unit)
        is_on = reading is not None and reading.detected
        onsets += [row / 5] * (is_on and not was_on)
        was_on = is_on
    return [next((whiff for whiff in WHIFFS if 0 < time - whiff < 3), time) for time in onsets]


@pytest.mark.parametrize(
    ("settings", "unit", "values", "words"),
    [
        ({"source": "serial"}, "sraw voc", FALLS, "fall in odor, by its name"),
        ({"detector": "onset", "topic": "bme/gas_resistance"}, None, FALLS, "fall in odor, by its"),
        ({"threshold": 2300, "topic": "sgp40/sraw"}, None, FALLS, "fall in odor, by its name"),
        ({"source": "serial"}, "", RISES, "if it does not, set sensor.polarity to falling"),
        ({"source": "serial"}, "", RISES, "rise in odor, by its shape"),
        ({"source": "serial", "polarity": "falling"}, "", FALLS, "as sensor.polarity says"),
    ],
)
def test_a_live_sensor_says_which_way_it_is_taken(caplog, settings, unit, values, words):
    caplog.set_level(logging.INFO, "olfactory_pursuit")
    sensor = sensor_with({"serial.port": "/dev/ttyACM0"} | settings)
    assert set(whiffs_caught(sensor, values, unit)) >= set(WHIFFS)
    assert words in caplog.text


@pytest.mark.parametrize("unit", ["", None])
def test_a_nameless_sensor_that_falls_is_right_from_its_third_whiff(caplog, unit):
    caught = whiffs_caught(sensor_with({"detector": "onset", "warm_up": 5}), FALLS, unit)
    assert [time for time in caught if time > 150] == list(WHIFFS[2:])
    assert caplog.text.count("set sensor.polarity to falling to catch") == 1


def test_bare_numbers_against_the_default_threshold_are_never_turned_round(caplog):
    caplog.set_level(logging.INFO, "olfactory_pursuit")
    assert whiffs_caught(sensor_with({"topic": "sraw"}), FALLS, None) == [0]
    assert not caplog.text


def test_a_falling_sensor_on_a_real_port(tmp_path):
    readings, never = [], threading.Event()
    with plugged_in(tmp_path / "board") as board:
        sensor = sensor_with({"source": "serial", "serial.port": board.link})
        with contextlib.closing(make_source(sensor, lambda: 0.0)) as port:
            port.read(never)
            for first in range(0, len(FALLS), 100):
                board.print(b"".join(b"SRAW_VOC:%d\r\n" % each for each in FALLS[first:][:100]))
                wait_until(
                    lambda first=first: len(readings) == first + 100,
                    20,
                    lambda: readings.extend(port.read(never)),
                )
    values = [reading.value for reading in readings]
    assert whiffs_caught(sensor, values, readings[0].unit) == list(WHIFFS)


def test_one_real_whiff_turns_back_what_small_dips_turned_round():
    dips = [800 - count for count in RISES]
    whiff = [30 * count - 11_600 for count in metal_oxide(whiffs=(10,), duration=90, drift=0)[1]]
    live, ways = LivePolarity(""), []
    for row, value in enumerate(dips * 3 + whiff):
        ways += [live.polarity.direction] if live.add(row / 5, value) else []
    assert ways == ["falling", "rising"]
