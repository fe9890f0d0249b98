"""From readings to detections."""

import math
import random

import pytest
from hypothesis import given, strategies

from olfactory_pursuit import InputError
from olfactory_pursuit.sensing.auto_detector import AutoDetector
from olfactory_pursuit.sensing.detectors import make_detector, resolved
from olfactory_pursuit.sensing.units import gas_sensor_unit, names_a_resistance
from olfactory_pursuit.study.plots.log_plot import spells

from .sensors import WHIFFS, metal_oxide, sensor_with

# The UNITS_ constants of olfaction_msgs/GasSensor.
PPM, OHM = 3, 5
BOTH = pytest.mark.parametrize("detector", ["onset", "threshold"])


def verdicts(seconds, values, settings=None):
    detector = make_detector(sensor_with({"detector": "onset"} | (settings or {})))
    return list(map(detector.add, seconds, values))


def verdict_of(judge, seconds, value, unit):
    reading = judge.add(seconds, value, unit)
    return reading and reading.detected


def detections(seconds, values, settings=None):
    return spells(seconds, verdicts(seconds, values, settings), True)


def assert_finds(found, whiffs=WHIFFS):
    """Each whiff once, while it lasts, and over long before the sensor has recovered."""
    assert len(found) == len(whiffs), found
    for (start, end), whiff in zip(found, whiffs, strict=True):
        assert whiff < start <= whiff + 3
        assert end <= whiff + 8


@pytest.mark.parametrize("rate", [1, 2, 5, 20])
@pytest.mark.parametrize(("noise", "drift"), [(0, 0.05), (0.3, -0.05), (1, 0.3), (3, 0)])
def test_onsets_are_the_whiffs_and_clean_air_has_none(rate, noise, drift):
    assert_finds(detections(*metal_oxide(rate, noise=noise, drift=drift)))
    assert detections(*metal_oxide(rate, (), 600, noise, drift, seed=1)) == []


def test_a_whiff_during_recovery_is_a_new_onset_where_a_threshold_stays_on():
    log = metal_oxide(whiffs=(40, 52, 64))
    assert_finds(detections(*log), (40, 52, 64))
    start, end = detections(*log, {"detector": "threshold", "threshold": 420})[0]
    assert end - start > 40


@pytest.mark.parametrize(("scale", "offset"), [(2**-10, 0), (2**10, 0), (1, -(2**20))])
def test_the_unit_and_the_baseline_do_not_matter(scale, offset):
    seconds, counts = metal_oxide()
    scaled = [count * scale + offset for count in counts]
    assert verdicts(seconds, scaled) == verdicts(seconds, counts)


@BOTH
def test_falling_mirrors_rising(detector):
    seconds, counts = metal_oxide()
    rising = verdicts(seconds, counts, {"detector": detector, "threshold": 440})
    falling = {"detector": detector, "threshold": 1023 - 440, "polarity": "falling"}
    assert {True, False} <= {*rising}
    assert verdicts(seconds, [1023 - count for count in counts], falling) == rising


@BOTH
def test_a_verdict_depends_on_nothing_later(detector):
    seconds, counts = metal_oxide()
    settings = {"detector": detector, "threshold": 440}
    whole = verdicts(seconds, counts, settings)
    for rows in (30, 203, 210, 700):
        changed = counts[:rows] + counts[rows:][::-1]
        assert verdicts(seconds, changed, settings)[:rows] == whole[:rows]


@pytest.mark.parametrize(("detector", "ready"), [("threshold", 60), ("onset", 70)])
def test_nothing_is_judged_or_learnt_during_the_warm_up(detector, ready):
    seconds, counts = metal_oxide(whiffs=(100,))
    cold = [count + 500 * math.exp(-time / 8) for time, count in zip(seconds, counts, strict=True)]
    judged = verdicts(seconds, cold, {"detector": detector, "threshold": 440, "warm_up": 60})
    assert spells(seconds, judged, None) == [(0, pytest.approx(ready, abs=0.5))]
    assert spells(seconds, judged, True)[0][0] == pytest.approx(101, abs=1)


@BOTH
@pytest.mark.parametrize("missing", [math.nan, math.inf, -math.inf])
def test_a_missing_reading_is_no_verdict_and_changes_no_other(detector, missing):
    seconds, counts = metal_oxide()
    settings = {"detector": detector, "threshold": 440}
    holed = verdicts(sorted(seconds * 2), [v for c in counts for v in (missing, c)], settings)
    assert {*holed[::2]} == {None}
    assert holed[1::2] == verdicts(seconds, counts, settings)


@pytest.mark.parametrize("jump", [30, -30, -1e9])
def test_a_change_across_a_gap_or_a_clock_jump_is_no_onset(jump):
    seconds, counts = metal_oxide(whiffs=(100,))
    shifted = seconds[:300] + [time + jump for time in seconds[300:]]
    judged = verdicts(shifted, counts[:300] + [count + 200 for count in counts[300:]])
    assert judged[300] is None
    assert_finds(spells(seconds, judged, True), (100,))


def test_a_lone_spike_is_no_onset():
    seconds, counts = metal_oxide(whiffs=())
    counts[300], counts[600] = 1023, 0
    assert detections(seconds, counts) == []


@pytest.mark.parametrize("rows", [2, 7, 100])
@pytest.mark.parametrize(
    ("polarity", "fault"),
    [("rising", 0), ("rising", -999), ("rising", 250), ("falling", 0), ("falling", -1)],
)
def test_a_dropout_is_no_verdict_and_no_onset(polarity, fault, rows):
    seconds, counts = metal_oxide(2, (100, 160))
    counts = counts if polarity == "rising" else [1023 - count for count in counts]
    counts[60 : 60 + rows] = [fault] * rows
    judged = verdicts(seconds, counts, {"polarity": polarity})
    assert {*judged[60 : 60 + rows]} == {None}
    assert_finds(spells(seconds, judged, True), (100, 160))


def test_a_dropout_in_odor_is_no_onset_where_clean_air_reads_nearly_zero():
    seconds, counts = metal_oxide(2, (40, 100))
    ppm = [count - 400.5 for count in counts]
    ppm[100:103] = [0, 0, 0]
    assert_finds(detections(seconds, ppm), (40, 100))


@pytest.mark.parametrize("rows", [slice(8, 10), slice(0, 30)])
def test_zeros_in_calibration_do_not_deafen_it(rows):
    seconds, counts = metal_oxide(2, (60, 120))
    counts[rows] = [0] * len(counts[rows])
    assert_finds([spell for spell in detections(seconds, counts) if spell[0] > 30], (60, 120))


def test_a_lasting_step_down_is_the_new_baseline():
    seconds, counts = metal_oxide(whiffs=(100,))
    assert_finds(detections(seconds, counts[:200] + [c - 200 for c in counts[200:]]), (100,))


def noisy(shape, duration, rate=2, noise=0.5):
    chance, seconds = random.Random(0), [row / rate for row in range(duration * rate)]
    return seconds, [round(400 + shape(time) + chance.gauss(0, noise)) for time in seconds]


@pytest.mark.parametrize(("rate", "climb"), [(1, 12), (2, 20), (10, 40)])
def test_every_slow_whiff_is_found_as_soon_as_the_first(rate, climb):
    log = noisy(lambda t: 1.5 * max(climb - abs(t % 150 - 60 - climb), 0), 900, rate)
    delays = [start % 150 - 60 for start, _ in detections(*log)]
    assert len(delays) == 6
    assert 0 < min(delays) <= max(delays) <= 6


def test_it_does_not_go_deaf_while_a_room_fills_with_fluttering_odor():
    def odor(time):
        return max(time - 200, 0) * (0.3 + 0.05 * (math.sin(time / 3) + math.sin(time / 1.9) / 2))

    log = noisy(odor, 2400)
    late = [start for start, _ in detections(*log) if start > 2000]
    assert len(late) >= 20  # The odor swells every 19 s.


def test_noise_that_grows_is_soon_learnt():
    chance, (seconds, counts) = random.Random(0), metal_oxide(whiffs=(220,))
    counts[500:] = [count + chance.gauss(0, 4) for count in counts[500:]]
    assert_finds([spell for spell in detections(seconds, counts) if spell[0] > 120], (220,))


def test_a_climb_that_never_ends_becomes_drift():
    found = detections(*noisy(lambda time: 2 * max(time - 50, 0), 400))
    assert 50 < found[0][0] < 55
    assert found[-1][1] < 125


@pytest.mark.parametrize("noise", [0.3, 1])
def test_strength_is_nothing_in_clean_air_and_in_proportion_to_the_whiff(noise):
    whiffs = {100: 60, 200: 240, 300: 15, 400: 60}

    def odor(time):
        age, height = time % 100, whiffs.get(time // 100 * 100, 0)
        return height * min(age / 3, math.exp((3 - age) / 15))

    detector = make_detector(sensor_with({"detector": "onset"}))
    rows = zip(*noisy(odor, 500, 5, noise), strict=True)
    judged = [(detector.add(*row), detector.strength) for row in rows]
    assert all(strength >= 1 if verdict else strength == 0 for verdict, strength in judged)
    peaks = [max(s for _, s in judged[5 * t : 5 * t + 50]) / size for t, size in whiffs.items()]
    assert peaks == pytest.approx([peaks[0]] * 4, rel=0.25)


def test_the_settings_make_it_deafer():
    log = metal_oxide()
    assert_finds(detections(*log, {"onset.min_rate": 5}))
    assert detections(*log, {"onset.min_rate": 40}) == []
    assert detections(*log, {"onset.sigmas": 200}) == []


@given(
    strategies.lists(
        strategies.tuples(strategies.floats(-5, 5), strategies.floats()), min_size=20, max_size=60
    )
)
def test_it_recovers_from_any_times_and_values(readings):
    detector, now = make_detector(sensor_with({"detector": "onset", "onset.calibration": 1})), 0
    for step, value in readings:
        now += step
        verdict = detector.add(now, value)
        assert verdict is None or math.isfinite(value)
    calm = [detector.add(now + row, 7.0) for row in range(1, 400)]
    assert calm[-1] is False


def test_auto_is_a_threshold_only_for_a_bare_topic_or_a_given_level():
    serial = {"source": "serial", "serial.port": "port"}
    assert resolved(sensor_with()).detector == "threshold"
    assert resolved(sensor_with(), from_device=True).detector == "onset"
    assert resolved(sensor_with(serial)).detector == "onset"
    assert resolved(sensor_with(serial | {"threshold": 300})).detector == "threshold"


@pytest.mark.parametrize(("units", "sign"), [(OHM, -1), (PPM, 1)])
def test_ohms_fall_in_gas_and_ppm_rise(units, sign):
    judge, (seconds, counts) = AutoDetector(sensor_with()), metal_oxide()
    judged = [
        verdict_of(judge, time, 50_000 + sign * 40 * count, gas_sensor_unit(units))
        for time, count in zip(seconds, counts, strict=True)
    ]
    assert_finds(spells(seconds, judged, True))


def test_ohms_are_never_compared_with_ppm():
    judge = AutoDetector(sensor_with())
    assert [verdict_of(judge, time, 2.0, gas_sensor_unit(PPM)) for time in range(30)][-1] is False
    after = [verdict_of(judge, time, 50_000.0, gas_sensor_unit(OHM)) for time in range(30, 60)]
    assert (after[0], after[-1], any(after)) == (None, False, False)


def test_a_stated_polarity_wins_over_the_unit():
    by_unit, stated = {"threshold": 100}, {"threshold": 100, "polarity": "rising"}
    assert verdict_of(AutoDetector(sensor_with(by_unit)), 0, 200, "ohm") is False
    assert verdict_of(AutoDetector(sensor_with(stated)), 0, 200, "ohm") is True


@pytest.mark.parametrize("units", [100, 101, 255, 42])
def test_a_gas_sensor_message_that_measures_no_gas_is_refused(units):
    with pytest.raises(InputError, match=f"raw_units {units}"):
        gas_sensor_unit(units)


def test_what_names_a_resistance():
    ohms = ["ohm", "Rs (kΩ)", "gas_resistance", "R [MOhm]", "resistance0", "gasResistance", "KOhms"]
    ohms += ["Rs", "RS/R0", "rs_gas"]
    assert [name for name in ohms if not names_a_resistance(name)] == []
    assert not any(map(names_a_resistance, ["", "ppm", "voltage0", "Bohm", "rssi", "sensors"]))
