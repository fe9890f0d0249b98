"""The target, the odor and the robot among walls."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmark.scenarios import longest_dither, paths
from olfactory_pursuit import evaluate, load_world
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.belief.equations import entropy
from olfactory_pursuit.belief.kernels import tables
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.policies import make_policy
from olfactory_pursuit.policies.tables.path_table import PathTable, worth_by_steps
from olfactory_pursuit.policies.tables.q_table import QTable
from olfactory_pursuit.simulation.plumes import steady
from olfactory_pursuit.simulation.world import World

from .equations import Equations
from .maps import mapped, write_map
from .support import SMALL, model_of
from .test_filter import STEPS, assert_follows_the_equations
from .test_world import assert_counts_fit

WORLDS = st.fixed_dictionaries(
    {
        "target.motion": st.sampled_from(["lattice", "continuous"]),
        "target.speed": st.sampled_from([0, 1, 2]),
        "target.capture_radius": st.sampled_from([0, 1.5, 2.3]),
        "odor.wind": st.sampled_from([(0, 0), (20, -9)]),
        "odor.false_positive": st.sampled_from([0, 0.1]),
        "learn": st.sampled_from([(), ("persistence", "length_scale")]),
    }
)


@pytest.fixture(scope="module")
def rooms(tmp_path_factory):
    """With its border, the wall is the column x = 5, and the door is at y = 1."""
    return write_map(tmp_path_factory.mktemp("map"))


def model_on(path, values=None):
    return PursuitModel.from_settings(mapped(path, values))


@settings(max_examples=25)
@given(WORLDS, STEPS)
def test_the_filter_and_infotaxis_follow_the_equations(rooms, values, steps):
    model = model_on(rooms, values)
    assert_follows_the_equations(model, steps)
    belief, equations = BayesFilter(model), Equations(model)
    policy = make_policy(model, mapped(rooms, values | {"policy.name": "infotaxis"}))
    belief.start((6, 4))
    predicted = equations.predict(belief.probabilities.astype(np.float64))
    assert not predicted[:, ~model.arena.free].any()
    cells = [model.arena.after_move((6, 4), move) for move in range(4)]
    expected = [entropy(predicted) - equations.expected_entropy(predicted, cell) for cell in cells]
    assert policy.scores(belief.belief) == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("wind", [(0, 0), (0.3, -0.2)])
def test_far_from_walls_the_solve_gives_the_plume_of_the_open(tmp_path, wind):
    path = write_map(tmp_path, np.full((61, 61), 254, np.uint8))
    values = {"odor.wind": wind, "odor.lifetime": 20}
    walled = model_on(path, values)
    in_the_open = PursuitModel.from_settings(mapped("", values))
    (x, y), near = walled.arena.centre, np.s_[15:36, 15:36]
    found = walled.likelihood((x, y), True)[0, y - 10 : y + 11, x - 10 : x + 11]
    assert found == pytest.approx(in_the_open.likelihood((25, 25), True)[0][near], rel=0.08)


def test_odor_goes_round_a_wall_and_nothing_is_caught_through_it(rooms):
    model = model_on(rooms, {"target.capture_radius": 2, "odor.length_scale": 1})
    assert model.captured((6, 6))[6].tolist() == [x in (6, 7, 8) for x in range(13)]
    chance = model.likelihood((6, 6), True)[0]
    assert 0 < chance[6, 4] < chance[2, 4] and chance[6, 4] < chance[6, 9] / 100
    world = World.build(mapped(rooms, {"target.capture_radius": 2}))
    for x, is_caught in ((4, False), (8, True)):
        world.target.position[:] = x, 6
        assert world.is_caught_from(6.0, 6.0) == is_caught


def test_lattice_targets_spread_as_the_filter_predicts(rooms):
    values, episodes = {"target.speed": 2}, 5000
    world, model = World.build(mapped(rooms, values)), model_on(rooms, values)
    seen, equations = np.zeros(model.arena.free.shape), Equations(model)
    for number in range(episodes):
        world.start(3, number)
        for _ in range(5):
            world.move_target()
        seen[tuple(world.target.position.astype(int)[::-1])] += 1
    belief = BayesFilter(model).probabilities.astype(np.float64)
    for _ in range(5):
        belief = equations.predict(belief)
    assert not seen[~model.arena.free].any()
    assert_counts_fit(seen[model.arena.free], belief.sum(axis=0)[model.arena.free] * episodes)


def test_a_continuous_target_changes_rooms_by_the_door_alone(rooms):
    world, path = World.build(mapped(rooms, {"target.motion": "continuous"})), []
    world.start(0, 0)
    for _ in range(8000):
        world.move_target()
        path.append(np.rint(world.target.position).astype(int))
    x, y = np.transpose(path)
    assert world.arena.free[y, x].all() and len(set(zip(x, y, strict=True))) == 56


@pytest.mark.parametrize("wind", [(0, 0), (-0.5, 0)])
def test_tracers_lie_where_the_solve_expects_them(rooms, wind):
    values = {"odor.plume": "tracers", "odor.likelihood": "cell", "odor.rate": 5, "odor.wind": wind}
    values |= {"odor.lifetime": 4, "target.speed": 0, "target.capture_radius": 0}
    world, model = World.build(mapped(rooms, values)), model_on(rooms, values)
    world.start(0, 0)
    world.target.position[:], seen = (7, 2), np.zeros(model.arena.free.shape)
    for _ in range(3000):
        world.move_target()
        np.add.at(seen, tuple(np.rint(world.plume.tracers).astype(int).T[::-1]), 1 / 3000)
    assert not seen[~model.arena.free].any()
    for x, y in ((6, 5), (10, 2), (3, 1), (3, 4)):
        expected = -np.log(model.likelihood((x, y), False)[0, 2, 7])
        assert seen[y, x] == pytest.approx(expected, rel=0.35)


def test_value_iteration_follows_the_equations_and_paths_match_it_for_a_target_at_rest(rooms):
    model = model_on(rooms)
    exact, plain = QTable(model, 0.9).by_landing_cell(), Equations(model).q_table(0.9, sweeps=130)
    free = model.arena.free
    assert exact[6, 7, :, :, :13][:, free] == pytest.approx(plain[6, 6, 0][:, free], abs=2e-5)

    model = model_on(rooms, {"target.speed": 0, "target.capture_radius": 0})
    exact, table = QTable(model, 0.95).by_landing_cell(), PathTable.build(model, 0.95)
    for y, x in np.argwhere(free).tolist():
        page = table.values[table.page(x, y)]
        assert page[0, :, :13][free] == pytest.approx(exact[y, x, 0, :, :13][free], rel=1e-5)


@pytest.mark.parametrize("boundary", ["map", "walls", "periodic"])
@pytest.mark.parametrize(("motion", "speed"), [("continuous", 1), ("lattice", 2)])
def test_paths_lead_to_where_the_target_lands(rooms, boundary, motion, speed):
    values = {"target.motion": motion, "target.speed": speed}
    if boundary == "map":
        model = model_on(rooms, values)
    else:
        model = model_of(SMALL | values | {"arena.boundary": boundary})
        model = dataclasses.replace(model, obstacles=frozenset([(3, 3)]))
    table, width = PathTable.build(model, 0.95), model.arena.width
    page = table.page(7, 2)
    worth = table.values[page][0, :, :width].ravel()
    for state, landings in enumerate(model.motion.landings(model.arena) % worth.size):
        plane = table.values[table.plane(*page, state, state % 4)]
        assert np.array_equal(plane[:, :width], worth[landings])


def test_a_far_target_still_draws_the_robot():
    worth = worth_by_steps(0.95, 1000)
    assert worth[:30] == pytest.approx(0.95 ** np.arange(30))
    assert (np.diff(worth) < -1e-7).all()


@pytest.mark.parametrize(("obstacles", "move"), [((), 0), (((8, 2), (8, 1)), 2)])
def test_greedy_goes_round_obstacles(rooms, obstacles, move):
    values = {"target.speed": 0, "target.capture_radius": 0, "policy.name": "greedy"}
    model = dataclasses.replace(model_on(rooms, values), obstacles=frozenset(obstacles))
    belief, certain = BayesFilter(model), np.zeros((1, 8, 13))
    certain[0, 2, 11] = 1
    belief.assign(certain, (7, 2))
    assert make_policy(model, mapped(rooms, values)).choose(belief.belief) == move


def test_a_small_shelf_gives_the_same_episodes(monkeypatch):
    office = load_world("office")
    roomy = paths(office, 5)
    monkeypatch.setattr(tables, "SHELF_BYTES", 0)
    monkeypatch.setattr(steady, "KEPT_BYTES", 0)
    assert paths(office, 5) == roomy


def test_in_the_office_the_hybrid_is_quick_and_does_not_dither():
    hybrid, walk = (
        evaluate(load_world("office", {"policy.name": name}), 150, jobs=1).steps
        for name in ("hybrid", "random")
    )
    assert hybrid.mean() < 0.3 * walk.mean()
    assert longest_dither([(0, 0), (0, 1), (0, 0), (0, 1), (0, 2)]) == 2
    assert max(map(longest_dither, paths(load_world("office"), 60))) <= 8
