"""Which way a reading goes in odor."""

import math
import random

import pytest

from olfactory_pursuit.sensing.polarity import LivePolarity, judge_polarity, shared_polarity
from olfactory_pursuit.sensing.sources.serial_lines import LineParser
from olfactory_pursuit.sensing.units import polarity_by_name
from olfactory_pursuit.settings.sensor import SensorSettings, SerialSettings

from .sensors import metal_oxide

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
