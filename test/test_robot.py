"""Sampling, keeping time, and keeping the pose."""

import math

import pytest

from olfactory_pursuit.driving.reckoning import Reckoning
from olfactory_pursuit.model.pose import Pose, carried
from olfactory_pursuit.sensing.sample import Sample
from olfactory_pursuit.sensing.stage import Sensing
from olfactory_pursuit.sensing.timeline import Timeline
from olfactory_pursuit.sensing.wind import Anemometer

from .support import world

UNIT = 10**7


def samples(events):
    """Feed poses, given as whole stamps, and readings, given as floats, with a step of 100."""
    sensing = Sensing(world())
    results = [
        sensing.add_reading(0, e)
        if isinstance(e, float)
        else sensing.add_place(e * UNIT, (e / 100, 0))
        for e in events
    ]
    return [sample._replace(stamp=sample.stamp // UNIT) for sample in results if sample]


def test_a_reading_and_its_pose_may_come_in_either_order():
    expected = [Sample(100, 1, 0, 1.0, 1, 2.0), Sample(200, 2, 0, 0.0, 0, 0.0)]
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
    assert carried(Pose(1, 5, 5, math.pi / 2), (0.3, 0.1)) == pytest.approx((4.9, 5.3))


def test_a_reading_a_step_is_a_sample_each_though_its_time_jitters():
    sensing, times = Sensing(world()), [0, 1.02, 1.97, 3.0, 3.9, 5.1]
    assert all(sensing.observe(round(time * 1e9), (0, 0), 0.0) for time in times)


def test_a_count_reads_as_itself_up_to_the_highest_level():
    sensing = Sensing(world({"odor.levels": 4}))
    levels = [sensing.observe(count * 10**9, (0, 0), float(count)).level for count in range(6)]
    assert levels == [0, 1, 2, 3, 3, 3]


def test_a_sample_has_the_wind_of_its_own_step():
    sensing = Sensing(world())
    taken = [sensing.observe(half * 50 * UNIT, (0, 0), 0.0, (half, 1)) for half in range(5)]
    assert [sample and sample.wind for sample in taken] == [(0, 1), None, (1.5, 1), None, (3.5, 1)]


@pytest.mark.parametrize(("apparent", "wind"), [(True, (0, 0)), (False, (0, -0.5))])
def test_the_robots_own_motion_is_no_wind(apparent, wind):
    anemometer = Anemometer(world({"wind.apparent": apparent}).wind)
    for tenth in range(9):
        anemometer.see(Pose(tenth * 10 * UNIT, 2, 0.05 * tenth, math.pi / 2))
    assert anemometer.in_arena((-0.5, 0)) == pytest.approx(wind)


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
