"""The robot on a map: through narrow doors, and round keepout zones."""

import math

import numpy as np
import pytest

from benchmark.maps import Walls, places_of
from benchmark.scenarios import paths
from olfactory_pursuit import InputError, Searcher
from olfactory_pursuit.driving.drive import Driver
from olfactory_pursuit.model import Arena
from olfactory_pursuit.model.maps import floor_plan
from olfactory_pursuit.model.pose import Pose, moved
from olfactory_pursuit.policies.paths import distances
from olfactory_pursuit.settings.policy_names import POLICY_NAMES

from .maps import Building, mapped, write_map

HALL = np.full((60, 100), 254, np.uint8)
# Its left, right, bottom and top.
ZONE = 4.1, 7.1, 1.1, 4.1


def masked(folder, pixels, **entries):
    (folder / "mask").mkdir(exist_ok=True)
    return {"arena.keepout": str(write_map(folder / "mask", pixels, **entries))}


@pytest.fixture(scope="module")
def hall(tmp_path_factory):
    """10 × 6 m. The mask has an origin and a resolution of its own."""
    folder = tmp_path_factory.mktemp("hall")
    mask = masked(folder, ".... .### .### .###", origin=[3.1, 1.1, 0])
    path = write_map(folder, HALL, resolution=0.1)
    values = mask | {"arena.cell": 0.5, "target.speed": 0, "target.capture_radius": 0.5}
    return lambda more=None: mapped(path, values | {"odor.length_scale": 1} | (more or {}))


def from_the_zone(points):
    x, y = np.moveaxis(points, -1, 0)
    return np.hypot(x - x.clip(*ZONE[:2]), y - y.clip(*ZONE[2:]))


def test_a_zone_is_closed_to_the_whole_robot_and_open_to_the_target(hall):
    arena, plain = (Arena.from_settings(hall(each)) for each in ({}, {"arena.keepout": ""}))
    assert np.array_equal(arena.free, plain.free) and arena.keepout[plain.centre[::-1]]
    assert arena.centre not in arena.kept_out and 36 <= len(arena.kept_out) <= 49
    roomy = np.stack(arena.position(np.nonzero(arena.roomy)[::-1]), axis=1)
    assert from_the_zone(roomy).min() > 0.198 + 0.75 * 0.5
    places = places_of(arena)
    for starts, ends in ((places[1:], places[:-1]), (places[:, 1:], places[:, :-1])):
        assert np.nanmin(from_the_zone(np.linspace(starts, ends, 20))) > 0.198
    assert floor_plan(hall()).digest != floor_plan(hall({"arena.keepout": ""})).digest
    belief = Searcher(hall({"search.start": "uniform"})).belief()
    assert belief.probability[arena.cell_at((5.6, 2.6))[::-1]] > 0
    with pytest.raises(InputError, match="is in a keepout zone"):
        Arena.from_settings(hall({"arena.x": 5, "arena.y": 2}))


@pytest.mark.parametrize("name", sorted(set(POLICY_NAMES) - {"pomdp"}))
def test_no_policy_follows_a_source_into_a_zone(hall, name):
    searcher, rng = Searcher(hall({"policy.name": name})), np.random.default_rng(0)
    path = [searcher.tracker.arena.origin]
    for step in range(120):
        is_hit = rng.random() < math.exp(1 - math.dist(path[-1], (5.6, 2.6)))
        searcher.observe(step, path[-1], float(is_hit))
        path.append(searcher.plan())
    assert from_the_zone(np.array(path)).min() > 0.198 and len(set(path)) > 5
    assert np.isfinite(searcher.belief().probability).all()


def test_the_evaluators_robot_keeps_out(hall):
    world = hall({"search.start": "uniform", "max_steps": 150})
    visited = {cell for path in paths(world, 10) for cell in path}
    assert len(visited) > 50 and visited.isdisjoint(Arena.from_settings(world).kept_out)


def test_a_thin_line_in_a_fine_mask_cuts_off_what_is_behind_it(tmp_path, caplog):
    line = np.full((700, 3), 254, np.uint8)
    line[:, 1] = 0
    mask = masked(tmp_path, line, resolution=0.01, origin=[6.99, -0.5, 0])
    arena = Arena.from_settings(mapped(write_map(tmp_path, HALL, resolution=0.1), mask))
    assert np.nanmax(places_of(arena)[..., 0]) < 6.8 and arena.cell_at((9, 3)) in arena.kept_out
    assert "cut the robot off from 14." in caplog.text


def test_costs_and_unknown_pixels_in_a_mask_close_nothing(tmp_path, caplog):
    mask = masked(tmp_path, np.array([[128, 205, 254]], np.uint8), resolution=3, mode="scale")
    assert not Arena.from_settings(mapped(write_map(tmp_path), mask)).kept_out
    assert "closes none" in caplog.text


@pytest.mark.parametrize(
    "base", [{"drive.max_speed": 0.3}, {"base": "differential", "step_period": 2.5}]
)
def test_a_base_that_lags_gets_through_narrow_doors_without_touching_them(tmp_path, base):
    building = Building(0.45, 0.6)
    values = {"arena.cell": 0.5, "drive.radius": 0.2, "target.speed": 0, **base}
    world = mapped(building.write(tmp_path), values)
    arena, driver = Arena.from_settings(world), Driver(world)
    pose, path = Pose(0, *arena.origin), []
    for room in (0, 3, 4, 1, 2):
        goal = arena.nearest_cell(building.point(room))
        left = distances(arena.free, False, goal)
        for _ in range(60):
            if (cell := arena.cell_at(pose[1:3])) == goal:
                break
            around = (arena.after_move(cell, move) for move in arena.open_moves(cell))
            waypoint = Pose(pose.stamp, *arena.place_in(min(around, key=lambda at: left[at[::-1]])))
            for _ in range(20):
                driver.see(pose)
                stamp = pose.stamp + world.step_period_ns // 20
                path.append((pose := moved(pose, driver.command(waypoint, arena), stamp))[1:3])
        assert cell == goal
    assert Walls(world).distances(np.array(path)).min() > 0.2 - 0.015
