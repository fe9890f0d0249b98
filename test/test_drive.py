"""The drive law, on a base that does as it is told."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from olfactory_pursuit import load_world
from olfactory_pursuit.driving.drive import Driver
from olfactory_pursuit.driving.pace import pace_warning
from olfactory_pursuit.model import Arena
from olfactory_pursuit.model.pose import STILL, Pose, Velocity, carried, moved

from .support import world

SECOND, TICK = 10**9, 10**9 // 20
TORUS, ROOM = Arena(11, 11, 0.5, periodic=True), Arena(11, 11, 0.5, periodic=False)
IDEAL = {"arena.cell": 0.5}
REAL = IDEAL | {"step_period": 6, "target.speed": 0.05, "drive.max_speed": 0.3}
REAL |= {"drive.max_acceleration": 0.5}


def journey(values, start, goal, seconds, arena=ROOM, latency=0):
    """The poses and commands of each tick. A command acts `latency` ticks late."""
    driver, poses, commands = Driver(world(values)), [start], [STILL] * latency
    for _ in range(round(seconds * 20)):
        driver.see(poses[-1])
        commands.append(driver.command(Pose(0, *goal), arena))
        poses.append(moved(poses[-1], commands[-1 - latency], poses[-1].stamp + TICK))
    return poses, np.array(commands)


def first_command(driver, pose, goal, arena=ROOM):
    driver.see(pose._replace(stamp=-TICK))
    driver.see(pose)
    return driver.command(Pose(0, *goal), arena)


@pytest.mark.parametrize("yaw", [0, 2.0])
def test_the_ideal_base_arrives_as_the_step_ends(yaw):
    poses, _ = journey(IDEAL, Pose(SECOND // 10, 0, 0, yaw), (0.5, 0), 0.9)
    assert math.dist(poses[-1][1:3], (0.5, 0)) < 0.05 < math.dist(poses[-5][1:3], (0.5, 0))


def test_the_drive_takes_the_short_way_at_a_bounded_speed():
    driver, edge = Driver(world(IDEAL)), Pose(0, 2.5, 0)
    assert first_command(driver, edge, (-2.5, 0), TORUS) == pytest.approx((0.5, 0, 0))
    assert first_command(driver, edge, (-2.5, 0)) == pytest.approx((-0.75, 0, 0))
    assert first_command(driver, edge, (2.5, 0)) == STILL


@given(
    base=st.sampled_from(["differential", "holonomic"]),
    inlet=st.sampled_from([(0, 0), (0.1, 0), (0.25, 0), (-0.15, 0), (0.1, -0.15), (0.35, 0.3)]),
    goal=st.sampled_from([(0.5, 0), (-0.5, 0), (0, 0.5), (0, -0.5)]),
    yaw=st.floats(-3.2, 3.2),
    latency=st.integers(0, 3),
)
def test_the_inlet_reaches_the_waypoint_within_the_limits(base, inlet, goal, yaw, latency):
    values = REAL | {"base": base, "sensor.x": inlet[0], "sensor.y": inlet[1]}
    x, y = carried(Pose(0, 0, 0, yaw), inlet)
    poses, commands = journey(values, Pose(0, -x, -y, yaw), goal, 10, latency=latency)
    assert math.dist(carried(poses[-1], inlet), goal) < 0.11
    assert np.abs(commands[-1]).max() < 1e-3
    changes = np.diff(commands, axis=0) * 20
    assert np.hypot(*commands.T[:2]).max() <= 0.3 + 1e-9
    assert np.hypot(*changes.T[:2]).max() <= 0.5 + 1e-9
    assert np.abs(commands[:, 2]).max() <= 1.5 and np.abs(changes[:, 2]).max() <= 3 + 1e-9
    assert not commands[:, 1 if base == "differential" else 2].any()


@given(
    base=st.sampled_from(["differential", "holonomic"]),
    goal=st.tuples(st.floats(-9, 9), st.floats(-9, 9)),
    yaw=st.floats(-3.2, 3.2),
)
def test_no_waypoint_takes_the_base_out_of_the_arena(base, goal, yaw):
    values = REAL | {"base": base, "sensor.x": -0.3}
    poses, _ = journey(values, Pose(0, 2.5, 2.0, yaw), goal, 10, latency=2)
    assert all(ROOM.cell_at(pose[1:3]) for pose in poses)


def test_a_second_command_for_one_pose_does_not_accelerate_twice():
    driver = Driver(world(REAL))
    first = first_command(driver, Pose(0, 0, 0), (0.5, 0))
    assert first == driver.command(Pose(0, 0.5, 0), ROOM) == pytest.approx(Velocity(0.5 / 20))


@pytest.mark.parametrize(
    ("distance", "angle", "values", "blocks"),
    [
        (0.8, 0, {}, True),
        (0.9, 0, {}, False),  # Beyond the goal, the robot's radius and the margin.
        (0.4, 0.4, {}, True),
        (0.4, 0.6, {}, False),
        (0.3, math.pi, {}, False),
        (0.3, math.pi, {"scan.yaw": math.pi}, True),
        (0.8, 0, {"scan.x": 0.1}, False),
        (-math.inf, 0, {}, True),
        (math.inf, 0, {}, False),
        (math.nan, 0, {}, False),
        (0.0, 0, {}, False),
        (0.15, 0, {}, True),
        (0.15, 0, {"scan.ignore_within": 0.18}, False),
    ],
)
def test_a_return_in_the_path_stops_the_robot(distance, angle, values, blocks):
    driver, pose = Driver(world(REAL | values)), Pose(0, 1, 1, math.pi / 2)
    driver.obstacles.see(pose, np.array([distance]), np.array([angle]), (0.12, 3.5))
    assert (first_command(driver, pose, (1, 1.5)) == STILL) == driver.is_blocked == blocks


def test_a_differential_base_may_turn_away_from_an_obstacle():
    driver, pose = Driver(world(REAL | {"base": "differential"})), Pose(0, 0, 0)
    driver.obstacles.see(pose, np.array([0.25]), np.array([0.0]), (0.12, 3.5))
    command = first_command(driver, pose, (0, 0.5))
    assert command.forward == 0 and command.turn > 0


def test_the_warning_names_a_period_that_the_base_keeps_up_with():
    assert pace_warning(world()) is pace_warning(load_world("room")) is None
    warning = pace_warning(load_world("room", {"step_period": 2}))
    period = float(re.search(r"raise step_period to ([\d.]+\d|\d)", warning)[1])
    assert 2.3 < period <= 4 and pace_warning(load_world("room", {"step_period": period})) is None
