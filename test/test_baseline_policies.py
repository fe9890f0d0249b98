"""The two yardsticks: coverage, which has no nose, and surge_cast, which has no belief."""

import dataclasses

import numpy as np
import pytest

from olfactory_pursuit.belief.snapshot import Snapshot
from olfactory_pursuit.policies.planner import Planner
from olfactory_pursuit.policies.sweeping import Reach, best_way
from olfactory_pursuit.simulation.episode import EpisodeRunner

from .maps import mapped, write_map
from .support import world

BOTH = pytest.mark.parametrize("name", ["coverage", "surge_cast"])
AT_REST = {"target.speed": 0, "target.capture_radius": 0}
ROOM = {"arena.width": 15, "arena.height": 11, "arena.boundary": "walls"}


def clean(step, robot):
    return {}


def walk(settings, steps, air=clean, obstacles=frozenset(), found_at=0):
    """The cells that the robot visits. `air` gives the fields of each step's snapshot."""
    planner = Planner(settings)
    arena = planner.model.arena
    # Neither policy may read the belief.
    belief = np.full((planner.model.states, arena.height, arena.width), np.nan)
    path = [arena.centre]
    for step in range(steps):
        if step == found_at:
            planner.avoid(obstacles - {path[-1]})
        snapshot = Snapshot(belief, path[-1], arena, **air(step, path[-1]))
        move = planner.choose(snapshot)
        assert move in planner.situation(snapshot).open_moves
        path.append(arena.after_move(path[-1], move))
    return path


def cells_of(mask):
    return {(x, y) for y, x in np.argwhere(mask).tolist()}


def whiff(wind=None):
    return {"level": 1, "strength": 1.0, "wind": wind}


def gusts(step, robot):
    rng = np.random.default_rng(step)
    return whiff(tuple(rng.normal(size=2))) if rng.random() < 0.5 else {}


def eddy(step, robot):
    """Odor everywhere, in air that blows away from one point, where no source is."""
    return whiff((robot[0] - 3.5, robot[1] - 2.5))


@pytest.mark.parametrize("speed", [0, 1])
def test_coverage_takes_no_notice_of_odor_or_wind(speed):
    settings = world(ROOM | {"policy.name": "coverage", "target.speed": speed})
    assert walk(settings, 60, gusts) == walk(settings, 60)


@pytest.mark.parametrize("boundary", ["walls", "periodic"])
def test_coverage_wastes_few_moves(boundary):
    settings = world(ROOM | AT_REST | {"policy.name": "coverage", "arena.boundary": boundary})
    assert len(set(walk(settings, round(1.15 * 15 * 11)))) == 15 * 11


def test_coverage_spaces_its_lanes_by_the_capture_radius():
    settings = world(ROOM | AT_REST | {"policy.name": "coverage", "target.capture_radius": 1.5})
    model = Planner(settings).model
    assert np.any([model.captured(cell) for cell in walk(settings, 80)], axis=0).all()


@pytest.mark.parametrize(
    ("name", "air", "capture", "steps"),
    [
        ("coverage", clean, "belief", 150),
        ("surge_cast", gusts, "target_found", 300),
        ("surge_cast", eddy, "target_found", 300),
        ("surge_cast", eddy, "belief", 1400),
    ],
)
def test_every_cell_of_a_map_is_swept_again_and_again(tmp_path, name, air, capture, steps):
    values = AT_REST | {"policy.name": name, "capture.source": capture}
    settings = mapped(write_map(tmp_path), values)
    floor, path = cells_of(Planner(settings).model.arena.floor), walk(settings, 2 * steps, air)
    assert set(path[:steps]) == set(path[steps:]) == floor


@BOTH
@pytest.mark.parametrize("speed", [0, 0.1])
def test_obstacles_found_on_the_way_are_gone_round_and_what_they_shut_off_is_let_be(name, speed):
    wall = {(4, y) for y in range(10)}
    pocket = {(13, 0), (13, 1), (14, 1)}
    settings = world(ROOM | AT_REST | {"policy.name": name, "target.speed": speed})
    path = walk(settings, 700, obstacles=frozenset(wall | pocket), found_at=2)
    reachable = cells_of(np.ones((11, 15))) - wall - pocket - {(14, 0)}
    assert set(path) <= reachable
    assert {x for x, _ in path} >= {0, 14}
    # A target that moves need not be fetched from every cell.
    assert len(set(path)) >= (0.5 if speed else 1) * len(reachable)


@pytest.mark.parametrize("wind", [(1, 0), (-1, 0), (0, 0.2), (0, -0.2)])
def test_surge_cast_goes_upwind_in_odor(wind):
    settings = world(AT_REST | {"policy.name": "surge_cast"})
    path = walk(settings, 12, lambda step, robot: whiff(wind))
    assert np.subtract(path[0], path[-1]) @ np.sign(wind) >= 10


def test_surge_cast_keeps_near_its_last_whiff_in_still_air():
    def remoteness(name):
        settings = world({"policy.name": name, "target.speed": 0.1})
        path = walk(settings, 45, lambda step, robot: whiff() if step == 20 else {})[20:]
        return np.abs(Planner(settings).model.arena.shortest(*np.subtract(path, path[0]).T)).max()

    assert remoteness("surge_cast") <= 6 < remoteness("coverage")


@pytest.mark.parametrize("costs", [(1, 3, 2, 2), (3, 1, 2, 2), (2, 2, 1, 3), (2, 2, 3, 1)])
def test_on_even_floor_a_base_that_loses_time_in_turns_goes_straight_on(costs):
    settings = world(ROOM | AT_REST)
    planner = Planner(settings)
    arena = planner.model.arena
    situation = planner.situation(Snapshot(np.ones((1, 11, 15)), arena.centre, arena))
    turning = dataclasses.replace(situation, move_costs=costs)
    way = best_way(Reach.build(arena, settings), np.ones((4, 11, 15)), turning, 1.0)
    assert way[:5] == [costs.index(1)] * 5
    assert np.count_nonzero(np.diff(way)) <= 1


def test_nothing_is_swept_through_a_wall(tmp_path):
    settings = mapped(write_map(tmp_path), {"target.capture_radius": 2.3})
    model = Planner(settings).model
    reach = Reach.build(model.arena, settings)
    for x, y in cells_of(model.arena.floor):
        cell = y * model.arena.width + x
        swept = reach.cells[cell][reach.quarters[cell] > 0]
        assert sorted(swept) == np.flatnonzero(model.captured((x, y))).tolist()


def test_a_nose_pays_and_an_episode_does_not_depend_on_the_one_before():
    def steps(name, episodes):
        values = {"policy.name": name, "arena.width": 21, "arena.height": 21}
        runner = EpisodeRunner(world(ROOM | AT_REST | values | {"odor.length_scale": 2}))
        outcomes = [runner.play(episode) for episode in episodes]
        assert all(outcome.captured for outcome in outcomes)
        return [outcome.steps for outcome in outcomes]

    with_a_nose = steps("surge_cast", range(12))
    assert sum(with_a_nose) < 0.6 * sum(steps("coverage", range(12)))
    assert steps("surge_cast", [5]) == with_a_nose[5:6]
