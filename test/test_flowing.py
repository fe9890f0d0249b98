"""`step_period: auto`: a base that drives on through its waypoints."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmark.maps import Walls
from olfactory_pursuit import Searcher, load_world
from olfactory_pursuit.driving.drive import Driver
from olfactory_pursuit.model import MOVES, Arena
from olfactory_pursuit.model.pose import STILL, Pose, carried, moved
from olfactory_pursuit.policies.turning import move_costs, thrifty_move
from olfactory_pursuit.sensing.stage import Sensing
from olfactory_pursuit.settings import settings_from
from olfactory_pursuit.simulation.episode import EpisodeRunner

from .maps import Building, mapped

DIFFERENTIAL = {"base": "differential", "arena.cell": 0.3, "target.speed": 0}


def drive(settings, moves, ticks=25):
    """The poses and speeds of a base that is sent one move on from its cell at each step."""
    arena, driver = Arena.from_settings(settings), Driver(settings)
    pose, poses, speeds = Pose(0, *arena.origin), [], []
    for move in moves:
        cell = arena.nearest_cell(carried(pose, (settings.sensor.x, 0)))
        waypoint = Pose(pose.stamp, *arena.place_in(arena.after_move(cell, move)))
        for _ in range(ticks):
            driver.see(pose)
            command = driver.command(waypoint, arena)
            poses.append(pose := moved(pose, command, pose.stamp + settings.step_period_ns // 25))
            speeds.append(math.hypot(*command[:2]))
    return np.array(poses)[:, 1:3], np.array(speeds), command


@pytest.mark.parametrize(
    ("values", "period", "flows"),
    [
        ({}, 1, False),
        (DIFFERENTIAL | {"drive.max_speed": 0.2}, 1.5, True),
        (DIFFERENTIAL | {"step_period": 4}, 4, False),
        (DIFFERENTIAL | {"drive.max_speed": 5}, 1.12, True),  # It could not brake from more.
        ({"step_period": "Auto", "arena.cell": 0.6, "target.speed": 0.1}, 2, True),
        ({"drive.max_speed": 0.1, "target.persistence": 2}, 2, True),
    ],
)
def test_the_period_is_chosen_for_a_base_with_a_speed_and_survives_storing(values, period, flows):
    settings = settings_from(values)
    assert (settings.step_period, settings.flows) == (period, flows)
    assert settings_from(settings.to_dict()) == settings


@pytest.mark.parametrize("base", ["differential", "holonomic"])
def test_it_keeps_its_speed_along_a_line_and_round_a_corner(base):
    _, speeds, _ = drive(load_world("room", {"base": base}), [0] * 8 + [2] * 6)
    assert speeds[50:200].min() > 0.2 and speeds[50:200].mean() > 0.28
    assert speeds[200:].min() > 0.08 and speeds[200:].mean() > 0.24


def test_with_no_new_waypoint_it_stops_at_the_last():
    places, _, command = drive(load_world("room"), [0], ticks=200)
    assert command == pytest.approx(STILL, abs=1e-3)
    assert places[:, 0].max() + 0.1 == pytest.approx(0.4, abs=0.03)


@pytest.mark.parametrize("base", ["differential", "holonomic"])
def test_on_a_map_no_whim_of_the_planner_takes_it_into_a_wall(tmp_path, base):
    values = {"arena.cell": 0.4, "drive.radius": 0.2, "target.speed": 0, "base": base}
    world = mapped(
        Building(0.45, 0.6).write(tmp_path),
        values | {"step_period": "auto", "drive.max_acceleration": 0.5},
    )
    rng = np.random.default_rng(0)
    places, _, _ = drive(world, np.repeat(rng.integers(4, size=200), rng.integers(1, 8, 200)))
    distances = Walls(world).distances(places)
    assert np.ptp(places, axis=0).min() > 2 and 0.2 - 0.015 < distances.min() < 0.4


@given(st.tuples(*[st.floats(-9, 9, width=16)] * 4), st.integers(0, 3), st.floats(0.05, 9))
def test_a_turn_costs_something_but_the_worst_move_never_wins(scores, last, turn_rate):
    costs = move_costs(load_world("room", {"drive.max_turn_rate": turn_rate}))[last]
    back = MOVES.index((-MOVES[last][0], -MOVES[last][1]))
    assert costs[last] == 1 < sorted(costs)[1] == sorted(costs)[2] < costs[back]
    move = thrifty_move(scores, costs, [0, 1, 2, 3])
    assert scores[move] > min(scores) or (len(set(scores)) == 1 and move == last)
    nearly_as_good = [1 if m == back else 0.95 if m == last else 0 for m in range(4)]
    assert thrifty_move(nearly_as_good, costs, [0, 1, 2, 3]) == last


def samples_along_a_line(settings, reading):
    sensing, times = Sensing(settings), np.arange(0, 30, 0.1).tolist()
    taken = (sensing.observe(round(t * 1e9), (0.3 * t, 0.0), reading(t)) for t in times)
    return list(filter(None, taken))


@pytest.mark.parametrize("arrival", [20.0, 20.4, 20.9])
def test_a_whiff_counts_once_and_where_it_met_the_inlet(arrival):
    noise = np.random.default_rng(0)

    def reading(t):
        rise = -math.expm1(-min(max(t - arrival, 0), 1) / 3)
        return rise * math.exp(-max(t - arrival - 1, 0) / 15) + noise.normal(0, 0.01)

    (hit,) = (s for s in samples_along_a_line(load_world("room"), reading) if s.detected)
    assert hit.x == pytest.approx(0.3 * arrival, abs=0.15) and hit.inlet[0] > hit.x + 0.15


def test_a_stated_lag_is_undone_and_a_base_that_stops_has_none_of_its_own():
    values = {"sensor.detector": "threshold", "step_period": 1}
    for lag, x in ((2, 0.3 * 18.5), ("auto", 0.3 * 21)):
        world = load_world("room", values | {"sensor.lag": lag})
        samples = samples_along_a_line(world, lambda t: float(20.45 < t < 20.65))
        assert [each.x for each in samples if each.detected] == [pytest.approx(x)]


def test_the_robot_plans_from_where_it_is_and_rules_that_place_out():
    searcher = Searcher(load_world("room", {"sensor.detector": "threshold", "sensor.lag": 4}))
    for time in range(68):
        searcher.observe(time / 10, (0.03 * time, 0), 0.0)
    assert searcher.tracker.history[-1].x < 1 and math.dist(searcher.plan(), (2, 0)) < 0.41
    belief = searcher.belief().probability
    assert belief[searcher.tracker.robot[::-1]] == 0 == searcher.tracker.nearness()
    assert searcher.tracker.probabilities.sum() == pytest.approx(1, abs=1e-5)


def test_the_room_is_searched_far_sooner_than_by_stopping_in_each_cell():
    def seconds(period):
        runner = EpisodeRunner(world := load_world("room", {"step_period": period}))
        return sum(runner.play(episode).steps for episode in range(15)) * world.step_period

    assert seconds("auto") < 0.6 * seconds(4)
