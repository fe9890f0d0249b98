"""The ground truth: targets, plumes and random streams, against theory."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import quad
from scipy.special import k0

from olfactory_pursuit import load_world
from olfactory_pursuit.belief.paper_tracker import PaperTracker
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.policies import make_policy
from olfactory_pursuit.policies.escape import Escape, steer
from olfactory_pursuit.simulation import compiled, episode
from olfactory_pursuit.simulation.world import World
from olfactory_pursuit.streams import TARGET, WARM_UP_DRAWS, Random

from .equations import Equations
from .support import SMALL, model_of
from .support import world as discrete


def continuous(values=None):
    return load_world("continuous", values)


def watch(settings, steps, look, robot=(25, 25), number=0):
    """What `look` sees after each step of a world in which the robot stands still."""
    world = World.build(settings)
    world.start(seed=3, episode=number)
    return [world.step(*robot) or look(world) for _ in range(steps)]


def position(world):
    return world.target.position.copy()


def around_the_target(world):
    return np.transpose(world.arena.shortest(*(world.plume.tracers - world.target.position).T))


def assert_counts_fit(seen, expected):
    chi_squared = ((seen - expected) ** 2 / expected).sum()
    assert chi_squared < expected.size + 4 * math.sqrt(2 * expected.size)


@given(st.integers(0, 2), st.integers(0, 2**63 - 1), st.integers(0, 10**7))
def test_a_stream_is_numpys_sfc64(stream, seed, number):
    random, bits = Random.build(), np.random.SFC64()
    random.seed(stream, seed, number)
    bits.state = bits.state | {"state": {"state": np.array([seed, number, stream, 1], np.uint64)}}
    expected = np.random.Generator(bits).random(WARM_UP_DRAWS + 100)[WARM_UP_DRAWS:]
    assert [random.uniform() for _ in expected] == expected.tolist()


@pytest.mark.parametrize("neighbour", [(1, 0, 0), (0, 1, 0), (0, 0, 1)])
def test_neighbouring_streams_start_independently(neighbour):
    random, firsts = Random.build(), []
    for number in range(0, 40_000, 2):
        for key in ((0, 0, number), np.add((0, 0, number), neighbour).tolist()):
            random.seed(*key)
            firsts.append(random.uniform())
    seen = np.histogram2d(firsts[::2], firsts[1::2], 20, [(0, 1)] * 2)[0]
    assert_counts_fit(seen, np.full(seen.shape, seen.mean()))


def test_the_distributions():
    random = Random.build()
    random.seed(0, 0, 0)
    assert stats.kstest([random.exponential() for _ in range(100_000)], "expon").pvalue > 0.01
    x, y = np.transpose([random.normal_pair(4.0) for _ in range(100_000)])
    for values in (x, y, (x + y) / math.sqrt(2)):
        assert stats.kstest(values / 2, "norm").pvalue > 0.01


@pytest.mark.parametrize("boundary", ["periodic", "walls"])
def test_lattice_targets_spread_as_the_filter_predicts(boundary):
    values, robot, episodes = SMALL | {"arena.boundary": boundary}, (7, 5), 6000
    world, model, seen = World.build(discrete(values)), model_of(values), np.zeros((11, 15))
    for number in range(episodes):
        world.start(3, number)
        for _ in range(9):
            world.step(*robot)
        seen[tuple(world.target.position.astype(int)[::-1])] += 1

    belief = model.motion.invariant[:, None, None] * model.start_law(robot)
    for _ in range(9):
        belief = Equations(model).predict(belief)
    assert_counts_fit(seen, belief.sum(axis=0) * episodes)


@pytest.mark.parametrize("name", ["discrete", "continuous"])
def test_the_targets_path_depends_on_neither_the_robot_nor_the_plume(name):
    first = watch(load_world(name), 300, position)
    assert np.array_equal(watch(load_world(name), 300, position, robot=(3, 40)), first)
    for plume in ("steady", "tracers"):
        assert np.array_equal(watch(load_world(name, {"odor.plume": plume}), 300, position), first)
    assert not np.array_equal(watch(load_world(name), 300, position, number=1), first)


def test_a_continuous_target_starts_anywhere_in_a_cell_of_the_likelihood_and_without_tracers():
    settings = continuous(SMALL)
    world, starts = World.build(settings), []
    for number in range(8000):
        world.start(3, number)
        starts.append(position(world))
        assert len(world.plume.tracers) == 0
        world.step(7, 5)
    cells = np.rint(starts).astype(int)
    assert stats.kstest((starts - cells).ravel() + 0.5, "uniform").pvalue > 0.01
    seen = np.histogram2d(cells[:, 1], cells[:, 0], (range(12), range(16)))[0]
    law = PursuitModel.from_settings(settings).start_law((7, 5))[0]
    assert_counts_fit(seen[law > 0], 8000 * law[law > 0])
    assert not seen[law == 0].any()


@pytest.mark.parametrize("persistence", [0.15, 1, 4])
def test_a_continuous_target_spreads_as_run_and_tumble_theory_says(persistence):
    values = {"arena.cell": 0.5, "step_period": 0.5, "target.speed": 0.8, "odor.plume": "steady"}
    settings = continuous(values | {"target.persistence": persistence})
    path = np.unwrap(watch(settings, 60_000, position), period=51, axis=0) * 0.5
    for steps in (1, 10):
        runs = steps * 0.5 / persistence
        expected = 2 * (0.8 * persistence) ** 2 * (runs - 1 + math.exp(-runs))
        squares = ((path[steps:] - path[:-steps]) ** 2).mean(axis=0)
        assert squares == pytest.approx([expected / 2] * 2, rel=0.05)


@pytest.mark.parametrize("persistence", [1, 5])
def test_the_nine_state_matrix_is_that_of_the_simulated_target(persistence):
    settings = continuous({"target.persistence": persistence, "odor.plume": "steady"})
    cells = np.rint(np.unwrap(watch(settings, 60_000, position), period=51, axis=0))
    states = (np.diff(cells, axis=0) + 1) @ (1, 3)
    pairs = np.histogram2d(states[:-1], states[1:], (range(10), range(10)))[0]
    transition = PursuitModel.from_settings(settings).motion.transition
    assert pairs / pairs.sum(axis=1, keepdims=True) == pytest.approx(transition, abs=0.03)


def test_capture_goes_by_the_true_distance():
    seen = watch(continuous(SMALL), 4000, lambda world: (*position(world), world.captured), (0, 5))
    x, y, captured = np.transpose(seen)
    assert np.array_equal(captured, np.hypot(np.minimum(x, 15 - x), y - 5) <= math.sqrt(2))
    assert 50 < captured.sum() < 500


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"odor.lifetime": 0.01, "odor.rate": 3600},
        {"odor.lifetime": 2.5, "odor.rate": 10},
        {"arena.cell": 0.5, "step_period": 0.4, "odor.length_scale": 1.2},
    ],
)
def test_the_mean_concentration_around_a_resting_source_is_the_k0_solution(values):
    settings = continuous({"target.speed": 0, "arena.width": 91, "arena.height": 91} | values)
    odor = settings.odor
    # Snapshots five lifetimes apart are as good as independent.
    stride = math.ceil(5 * odor.lifetime / settings.step_period)
    plumes = watch(settings, 2001 * stride, around_the_target)[stride::stride]
    radii = np.hypot(*np.concatenate(plumes).T) * settings.arena.cell

    def in_ring(radius):
        scale = odor.rate * odor.lifetime / (2 * math.pi * odor.length_scale**2)
        return 2 * math.pi * radius * scale * k0(radius / odor.length_scale)

    edges = odor.length_scale * np.array([0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 9])
    expected = [quad(in_ring, *ring)[0] for ring in itertools.pairwise(edges)]
    assert_counts_fit(np.histogram(radii, edges)[0], len(plumes) * np.array(expected))
    counts = np.array([len(plume) for plume in plumes])
    assert counts.var() == pytest.approx(counts.mean(), rel=0.1)


@pytest.mark.parametrize(("motion", "lifetime"), [("continuous", 0.3), ("lattice", 2)])
def test_the_plume_trails_a_running_target_by_its_speed_times_the_lifetime(motion, lifetime):
    values = {"target.motion": motion, "target.persistence": 1e9, "odor.lifetime": lifetime}
    settings = continuous(values | {"odor.length_scale": 1})
    before, after = np.unwrap(watch(settings, 2, position), period=51, axis=0)
    centre = np.concatenate(watch(settings, 2000, around_the_target)[20:]).mean(axis=0)
    assert centre == pytest.approx((before - after) * lifetime, abs=0.02)


def test_a_detection_is_a_tracer_within_one_cell_and_the_disc_likelihood_predicts_it():
    settings = continuous({"target.speed": 0, "odor.likelihood": "disc"})
    world = World.build(settings)
    world.start(0, 0)
    world.target.position[:] = 48, 25
    detections = []
    for _ in range(10_000):
        world.step(1, 28)
        distances = np.hypot(*world.arena.shortest(*(world.plume.tracers - (1, 28)).T))
        assert world.detected == (distances <= 1).any()
        detections.append(world.detected)
    chance = PursuitModel.from_settings(settings).likelihood((1, 28), True)[0, 25, 48]
    assert np.mean(detections) == pytest.approx(chance, abs=0.02)


def test_walls_keep_the_target_and_its_tracers_in():
    settings = continuous(SMALL | {"arena.boundary": "walls", "target.persistence": 1e9})
    path = np.array(watch(settings, 3000, position, robot=(7, 5)))
    tracers = np.concatenate(watch(settings, 300, lambda w: w.plume.tracers.copy(), robot=(7, 5)))
    for points in (path, tracers):
        assert points.min(axis=0) == pytest.approx([-0.45, -0.45], abs=0.05)
        assert points.max(axis=0) == pytest.approx([14.45, 10.45], abs=0.05)
    hops = np.hypot(*np.diff(path, axis=0).T)
    assert hops.max() < 1 + 1e-9 and np.median(hops) == pytest.approx(1)


@pytest.mark.parametrize("name", ["discrete", "continuous"])
@pytest.mark.parametrize(
    "values",
    [{}, {"policy.name": "random"}, {"assume.odor.length_scale": 0.51, "assume.target.speed": 0}],
)
def test_the_compiled_loop_plays_what_its_parts_play_one_by_one(name, values, monkeypatch):
    monkeypatch.setattr(compiled, "_WORK_PER_CALL", 100_000)
    settings = load_world(name, values | {"max_steps": 400})
    runner, world = episode.EpisodeRunner(settings), World.build(settings)
    tracker = PaperTracker(settings).filter
    policy, belief = make_policy(tracker.model, settings), tracker.belief
    escape = Escape.build(tracker.model, settings, policy.uses_belief)
    for number in range(12):
        world.start(0, number)
        policy.start(0, number)
        escape.start()
        tracker.start((25, 25))
        while not world.captured and world.steps < 400:
            move, (x, y) = policy.choose(belief), tracker.robot
            if escape.is_needed:
                planes = belief.pair[belief.turn[0]]
                move = steer(escape, planes, belief.neighbours[y, x], x, y, move)
            robot = world.arena.after_move(tracker.robot, move)
            world.step(*robot)
            tracker.update(robot, world.detected)
        assert runner.play(number) == (world.captured, world.steps)


@pytest.mark.parametrize("plume", ["steady", "tracers"])
def test_more_levels_count_what_two_levels_only_detect(plume):
    values = {"odor.plume": plume, "target.speed": 0, "odor.rate": 30, "odor.likelihood": "disc"}
    levels = {}
    for top in (1, 3):
        settings = continuous(values | {"odor.levels": top + 1})
        world = World.build(settings)
        world.start(0, 0)
        assert world.level == 1
        world.target.random.seed(TARGET, 0, 1)  # With more levels, the start draws one number more.
        world.target.place(22, 25)
        world.target.position[:] = 22, 25
        levels[top] = np.array([world.step(25, 25) or world.level for _ in range(3000)])
    assert np.array_equal(levels[3] > 0, levels[1])
    mean = PursuitModel.from_settings(settings).odors[0].encounters(3, 0)
    law = np.diff([0, *stats.poisson.cdf(range(3), mean), 1])
    assert_counts_fit(np.bincount(levels[3]), 3000 * law)
