"""ROS 1 and ROS 2 bags, as `locate` reads them."""

import contextlib
import math
import sqlite3
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from olfactory_pursuit import InputError, load_world
from olfactory_pursuit.locating.bags import bag
from olfactory_pursuit.locating.bags.reader import read_bag
from olfactory_pursuit.sensing.logs.layout import Layout

from .bags import VANE, gas, header, number, pose, transform, wind, write_bag

# The robot drives north at 0.1 m/s from (1, 2). Its readings fall between its poses.
POSED, READ, NORTH = np.arange(0, 6.1, 0.2).tolist(), np.arange(0.5, 6).tolist(), math.pi / 2
ODOMETRY = [(t, "/odom", pose(t, 1, 2 + t / 10, NORTH)) for t in POSED]
READINGS = [(t, "/odor/raw", number(100 + t)) for t in READ]
FIX = "geometry_msgs/msg/PoseWithCovarianceStamped"


def read(path, values=None, **options):
    return read_bag(path, load_world("room", {"sensor.x": 0.1, **(values or {})}), **options)


def assert_is_the_drive(survey, x=1.0):
    assert_allclose(survey.seconds, np.subtract(READ, READ[0]), atol=1e-6)
    assert_allclose(survey.x, x, atol=1e-6)
    assert_allclose(survey.y, 2.1 + np.divide(READ, 10), atol=1e-6)
    assert_allclose(survey.value, np.add(100, READ))


def under(namespace, entries):
    return [(seconds, namespace + topic, message) for seconds, topic, message in entries]


@pytest.mark.parametrize("form", ["sqlite3", "mcap", "zstd", "ros1"])
def test_each_reading_gets_the_place_of_the_inlet(tmp_path, form):
    path = write_bag(tmp_path, ODOMETRY + READINGS, form)
    for each in [path, *(path.iterdir() if path.is_dir() else ())]:
        assert bag.is_bag(each)
        assert_is_the_drive(read(each))


@pytest.mark.parametrize("form", ["sqlite3", "mcap"])
def test_a_killed_recorder_leaves_no_index(tmp_path, form):
    path = write_bag(tmp_path, ODOMETRY + READINGS, form)
    (path / "metadata.yaml").unlink()
    assert_is_the_drive(read(path))


def test_a_bag_of_humble_holds_no_definitions(tmp_path):
    path = write_bag(tmp_path, ODOMETRY + [(t, "/odor/raw", gas(t, 100 + t)) for t in READ])
    with contextlib.closing(sqlite3.connect(next(path.glob("*.db3")))) as database:
        database.executescript("DROP TABLE message_definitions; UPDATE schema SET schema_version=3")
    assert_is_the_drive(read(path))


@pytest.mark.parametrize("form", ["mcap", "ros1"])
def test_a_pose_from_tf_and_a_gas_sensor_in_ohms_that_comes_late(tmp_path, form):
    slash = "/" * (form == "ros1")
    entries = [
        (0, "/tf_static", transform(0, "base_footprint", "base_link", 0.5, 0)),
        *((t, "/tf", transform(t, f"{slash}map", "odom", 1, 1, NORTH)) for t in POSED[::5]),
        *((t, "/tf", transform(t, "odom", "base_footprint", 0.5 + t / 10, 0)) for t in POSED),
        *((t + 0.3, "/fake_mox/Sensor_reading", gas(t, 100 + t, units=5)) for t in READ),
    ]
    values = {"sensor.x": 0.1, "sensor.topic": "/fake_mox/Sensor_reading", "pose.source": "tf"}
    values |= {"arena.frame": "map"}
    survey = read(write_bag(tmp_path, entries, form), values)
    assert_is_the_drive(survey)
    assert survey.sensors[0].polarity == "falling"


def test_odometry_fills_the_gaps_between_a_localisers_poses(tmp_path):
    fixes = [(t, "/amcl_pose", pose(t, 8, 2 + t / 10, NORTH, "map", FIX)) for t in POSED[::15]]
    values = {"pose.source": "topic", "arena.frame": "map"}
    assert_is_the_drive(read(write_bag(tmp_path, ODOMETRY + fixes + READINGS), values), x=8)


def test_a_simulation_that_ran_slowly_keeps_its_own_time(tmp_path):
    slow = [(1000 + 4 * t, topic, message) for t, topic, message in ODOMETRY + READINGS]
    assert_is_the_drive(read(write_bag(tmp_path, slow)))


def test_readings_with_no_number_or_no_pose_are_left_out(tmp_path):
    spoilt = [(1.7, "/odor/raw", number(math.nan)), (60, "/odor/raw", number(1.0))]
    survey = read(write_bag(tmp_path, ODOMETRY + READINGS + spoilt))
    assert_is_the_drive(survey)
    assert survey.missing == 1
    assert "1 messages on /odor/raw are left out" in survey.notes[0]


@pytest.mark.parametrize(
    "message",
    [
        lambda t: wind(t, 2, 0, "odom"),
        lambda t: wind(t, -0.1, -2, "anemometer"),
        lambda t: (
            VANE,
            {
                "header": header(t, "anemometer"),
                "wind_speed": math.hypot(0.1, 2),
                "wind_direction": math.atan2(2, 0.1),
            },
        ),
    ],
)
def test_the_wind_is_turned_to_the_arena_without_the_robots_own(tmp_path, message):
    path = write_bag(tmp_path, ODOMETRY + READINGS + [(t, "/wind", message(t)) for t in POSED[2:]])
    survey = read(path, {"wind.source": "topic"})
    assert_allclose(survey.wind_u, 2, atol=1e-5)
    assert_allclose(survey.wind_v, 0, atol=1e-5)
    assert "set wind.source" in read(path).notes[0]
    assert np.isnan(read(path, {"wind.source": "topic"}, layout=Layout(no_wind=True)).wind_u).all()


def test_robots_are_told_apart_by_their_namespaces(tmp_path):
    (tmp_path / "one").mkdir()
    one = under("/a", ODOMETRY + READINGS)
    assert_is_the_drive(read(write_bag(tmp_path / "one", one)))
    other = under("/b", [(t, "/odom", pose(t, 5, 5)) for t in POSED] + READINGS)
    path = write_bag(tmp_path, one + other)
    with pytest.raises(InputError, match=r"/a, /b.*--namespace"):
        read(path)
    assert_is_the_drive(read(path, namespaces=["a"]))
    both = read(path, namespaces=["a", "/b"])
    assert [each.name for each in both.sensors] == ["/a/odor/raw", "/b/odor/raw"]
    assert_allclose(both.x, np.array([1, 5.1])[both.sensor])


def test_fixed_sensors_need_no_pose_and_may_join_a_robot(tmp_path):
    path = write_bag(tmp_path, ODOMETRY + READINGS + under("/wall", READINGS))
    layout = Layout(place=(("/wall/odor/raw", 3, 4),))
    assert set(read(path, {"pose.odom_topic": "none"}, layout=layout).x) == {3}
    both = read(path, layout=layout, topics=["odor/raw"])
    assert_allclose(both.x, [3 if "wall" in both.sensors[i].name else 1 for i in both.sensor])


@pytest.mark.parametrize(
    ("entries", "values", "words"),
    [
        ([], {}, "no messages"),
        (ODOMETRY, {}, r"no messages on odor/raw.*--topic.*/odom \(Odometry\)"),
        (READINGS, {}, "no messages on odom.*--place"),
        (READINGS, {"pose.source": "tf"}, "record /tf"),
        (ODOMETRY, {"sensor.topic": "odom"}, "carries nav_msgs/msg/Odometry, not Float64"),
        ([*ODOMETRY, (1, "/odor/raw", gas(1, 20, units=100))], {}, "a temperature"),
        ([*ODOMETRY, (99, "/odor/raw", number(1.0))], {}, "no reading has a pose"),
        (ODOMETRY + READINGS, {"wind.source": "topic"}, "--no-wind"),
        (ODOMETRY + READINGS, {"arena.frame": "map", "arena.x": 0, "arena.y": 0}, "arena.frame"),
        (
            [*READINGS, (0, "/tf", transform(0, "odom", "chassis", 0, 0))],
            {"pose.source": "tf"},
            "pose.base_frame.*chassis",
        ),
    ],
)
def test_what_is_lacking_is_named_with_its_cure(tmp_path, entries, values, words):
    with pytest.raises(InputError, match=words):
        read(write_bag(tmp_path, entries), values)


@pytest.mark.parametrize("form", ["sqlite3", "mcap", "zstd", "ros1"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_bag_that_was_cut_short_is_refused(tmp_path, form, kept):
    path = write_bag(tmp_path, ODOMETRY + READINGS, form)
    file = next(path.glob("run*")) if path.is_dir() else path
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    with pytest.raises(InputError, match=r"cannot be read.*reindex"):
        read(path)


def test_no_bag_too_long_a_bag_and_no_library(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="this folder has no"):
        read(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path / "lost.mcap")
    path = write_bag(tmp_path, ODOMETRY + READINGS)
    monkeypatch.setattr(bag, "MAX_MESSAGES", 36)
    with pytest.raises(InputError, match="37 messages and the limit is 36"):
        read(path)
    monkeypatch.setitem(sys.modules, "rosbags", None)
    with pytest.raises(InputError, match="pip install rosbags"):
        read(path)
