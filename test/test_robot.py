"""Sampling, keeping time, and keeping the pose."""

import math

import pytest

from olfactory_pursuit.driving.reckoning import Reckoning
from olfactory_pursuit.model.pose import Pose
from olfactory_pursuit.sensing.sampler import Sample, Sampler
from olfactory_pursuit.sensing.timeline import Timeline

from .support import world

UNIT = 10**7


def samples(events):
    """Feed poses, given as whole stamps, and readings, given as floats, with a step of 100."""
    sampler = Sampler(world())
    results = [
        sampler.add_reading(e, e > 0.5)
        if isinstance(e, float)
        else sampler.add_pose(Pose(e * UNIT, e / 100, 0))
        for e in events
    ]
    return [sample._replace(stamp=sample.stamp // UNIT) for sample in results if sample]


def test_a_reading_and_its_pose_may_come_in_either_order():
    expected = [Sample(100, 1, 0, 1.0, True), Sample(200, 2, 0, 0.0, False)]
    assert samples([100, 1.0, 200, 0.0]) == samples([100, 1.0, 0.0, 200]) == expected


def test_a_fast_sensor_gives_one_sample_a_step_without_drift():
    stamps = [sample.stamp for sample in samples(e for t in range(0, 3000, 30) for e in (t, 0.0))]
    assert len(stamps) == 30
    assert all(0 <= stamp - 100 * step < 30 for step, stamp in enumerate(stamps))


def test_a_whiff_within_a_step_counts_once():
    taken = samples([0, 0.0, 50, 0.9, 0.1, 100, 0.1, 200])
    assert [sample.detected for sample in taken] == [False, True, False]


def test_silence_is_not_clean_air():
    assert [sample.stamp for sample in samples([0, 0.0, 100, 200, 300, 0.0])] == [0, 300]


def test_readings_from_an_unknown_place_are_dropped():
    taken = samples([1.0, 0, 0.0, 1.0, 1.0, 900, 0.0])
    assert [(sample.stamp, sample.detected) for sample in taken] == [(0, False), (900, False)]


def test_sampling_follows_a_clock_that_is_set_back():
    taken = samples([5000, 0.0, 5100, 0.0, 10, 0.0, 110, 0.0])
    assert [sample.stamp for sample in taken] == [5000, 5100, 10, 110]


def test_a_sample_lies_where_the_inlet_is():
    sampler = Sampler(world({"sensor.x": 0.3, "sensor.y": 0.1}))
    sampler.add_pose(Pose(1, 5, 5, math.pi / 2))
    assert sampler.add_reading(0.0, False)[1:3] == pytest.approx((4.9, 5.3))


@pytest.mark.parametrize(
    ("stamps", "elapsed"),
    [
        ([1000, 1090, 1400], [0, 90, 310]),
        ([1000, 1000, 1030, 900, 100, 1100], [0, None, None, None, None, 100]),
        ([1000, 300, 200, 100, 1100], [0, None, None, None, 100]),
        ([1000, 100, 1100, 200, 1200, 300], [0, None, 100, None, 100, None]),
        ([1000, 100, 200, 300, 400], [0, None, None, 200, 100]),
    ],
)
def test_only_old_stamps_that_go_on_are_a_new_time(stamps, elapsed):
    timeline = Timeline(tolerance=50, span=100)
    assert [timeline.advance(stamp, now=10**6) for stamp in stamps] == elapsed


def test_a_new_time_counts_at_once_if_our_own_clock_has_it_too():
    timeline = Timeline(tolerance=50, span=100)
    assert [timeline.advance(*pair) for pair in ((1000, 1010), (100, 1020), (200, 210))] == [
        *(0, None, 0)
    ]


def test_odometry_carries_a_late_fix_on_for_a_bounded_way():
    reckoning = Reckoning(max_distance=1.0, odometry_timeout=100)
    assert [reckoning.add_odometry(Pose(t, t / 100, 0)) for t in (0, 10, 20)] == [None] * 3
    assert reckoning.add_fix(Pose(10, 5, 5, math.pi / 2)) is None
    assert reckoning.add_odometry(Pose(60, 0.6, 0, 0.1)) == pytest.approx((60, 5, 5.5, 1.671), 1e-3)
    assert reckoning.add_odometry(Pose(130, 1.3, 0)) is None and reckoning.needs_fix


def test_without_odometry_each_fix_is_a_pose():
    reckoning = Reckoning(max_distance=1.0, odometry_timeout=100)
    assert reckoning.add_fix(Pose(10, 5, 5)) == Pose(10, 5, 5)
    assert reckoning.add_odometry(Pose(20, 9, 9)) == Pose(20, 5, 5)
    assert reckoning.add_fix(Pose(500, 6, 5)) == Pose(500, 6, 5)
