"""The detector that follows a sensor's background."""

import random

import pytest

from olfactory_pursuit.sensing.detectors import make_detector

from .sensors import sensor_with


def judged(values, period=60, **settings):
    detector = make_detector(sensor_with({"detector": "baseline"} | settings))
    pairs = [(detector.add(row * period, v), detector.strength) for row, v in enumerate(values)]
    return tuple(map(list, zip(*pairs, strict=True)))


def air(rows, level=2.0):
    chance = random.Random(rows)
    return [chance.gauss(level, 0.03) for _ in range(rows)]


@pytest.mark.parametrize("level", [-3, 0, 1.6, 2.5, 400])
@pytest.mark.parametrize("period", [0.1, 60])
def test_a_detection_is_an_excess_over_any_background(level, period):
    verdicts, strengths = judged([*air(30, level), level + 0.3, level + 2, level], period)
    assert verdicts[3:] == [False] * 28 + [True, False]
    assert strengths[-2] == pytest.approx(4, abs=0.2)


def test_a_drift_of_several_thresholds_is_followed():
    assert not any(judged([value + row / 120 for row, value in enumerate(air(300))])[0])


def test_three_hours_in_gas_do_not_deafen_it():
    verdicts, _ = judged(air(10) + air(180, 4) + air(20) + [2.7])
    assert all(verdicts[10:190])
    assert verdicts[193:] == [False] * 17 + [True]


def test_a_log_that_begins_in_gas_reports_no_clean_air_until_it_has_seen_some():
    verdicts, _ = judged([16, 20, 9, 22, 5, 2.1, 8, 2, 2, 2, 3])
    assert verdicts == [None, True, None, True, None, None, True, None, None, False, True]


@pytest.mark.parametrize("fault", [[0.0] * 8, [0.4, 0.4]])
def test_a_dropout_is_no_background(fault):
    verdicts, _ = judged([0.0, *air(40), *fault, *air(10)])
    assert verdicts[41:] == [None] * len(fault) + [False] * 10


def test_a_sensor_that_reads_zero_in_clean_air():
    assert judged([0] * 6 + [1, 0, 1, 1, 1, 1, 0])[0][5:] == [0, 1, 0, 1, 1, 1, 1, 0]


def test_falling_mirrors_rising():
    values = [*air(20), 5, 2, 3]
    assert judged([-value for value in values], polarity="falling") == judged(values)
