"""A target that runs from the robot, and the filter that knows it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from olfactory_pursuit import Searcher, evaluate, load_world
from olfactory_pursuit.belief import equations
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.simulation.world import World

from .support import SMALL, any_small_world, model_of, world

OFFICE = {"arena.map": "office", "arena.cell": 0.5, "target.capture_radius": 0.5}
OFFICE |= {"target.speed": 0.4, "target.flee_range": 2}


def check_the_kernel(model, rng):
    bayes, floor = BayesFilter(model), model.arena.floor
    belief = rng.random(bayes.probabilities.shape) * floor
    y, x = rng.choice(np.argwhere(floor)).tolist()
    bayes.assign(belief := belief / belief.sum(), (x, y))
    bayes.let_flee()
    assert np.allclose(bayes.probabilities, equations.flee(belief, model, (x, y)), atol=1e-8)
    assert bayes.probabilities.sum() == pytest.approx(1, abs=1e-5)
    assert not bayes.probabilities[:, ~floor].any()


@settings(max_examples=25)
@given(any_small_world(12), st.sampled_from([0.5, 2, 3.2, 40]), st.integers(0, 99))
def test_the_kernel_is_the_equation_and_loses_nothing(values, reach, seed):
    values |= {"target.flee_range": reach, "target.capture_radius": 0}
    check_the_kernel(model_of(values), np.random.default_rng(seed))


@pytest.mark.parametrize("more", [OFFICE, SMALL | {"learn": ["persistence", "rate"]}])
def test_so_it_is_on_a_map_and_while_learning(more):
    model, rng = model_of({"target.flee_range": 2} | more), np.random.default_rng(0)
    for _ in range(5):
        check_the_kernel(model, rng)


@pytest.mark.parametrize("speed", [0.6, 1.5])
def test_the_simulated_target_flees_as_the_filter_thinks(speed):
    values = SMALL | {"arena.boundary": "walls", "target.flee_range": 3, "target.speed": speed}
    truth, model, counts = World.build(world(values)), model_of(values), np.zeros((11, 15))
    for episode in range(3000):
        truth.start(0, episode)
        truth.target.place(2, 1)
        truth.robot[:] = 3, 2
        truth.move_target()
        truth.move_target()
        counts[tuple(truth.target.position[::-1].astype(int))] += 1 / 3000
    belief = np.zeros((model.states, 11, 15))
    belief[:, 1, 2] = model.motion.invariant
    for _ in range(2):
        fled = equations.flee(belief, model, (3, 2))
        belief = equations.predict(fled, model.landings, model.motion.transition)
    assert np.abs(counts - belief.sum(axis=0)).max() < 0.03 and not counts[:, 3:].any()


@pytest.mark.parametrize("arena", [{}, {"arena.boundary": "walls"}, OFFICE])
def test_off_the_lattice_it_runs_away_at_its_speed_and_through_no_wall(arena):
    values = SMALL | {"target.motion": "continuous", "target.speed": 0.4, "target.flee_range": 3}
    settings = world(values | arena)
    truth, gains = World.build(settings), []
    at, floor = truth.target.position, truth.arena.floor
    for episode in range(60):
        truth.start(0, episode)
        for _ in range(10):
            before = at.copy()
            truth.robot[:] = before - (0.1, 0)
            truth.move_target()
            dx, dy = truth.arena.shortest(*(at - before))
            assert floor[tuple(np.floor(at[::-1] + 0.5).astype(int))]
            assert np.hypot(dx, dy) <= settings.target_cells_per_step + 1e-9
            gains.append(np.hypot(dx + 0.1, dy) - 0.1)
    assert min(gains) >= 0 and np.median(gains) > 0.95 * settings.target_cells_per_step


def test_out_of_range_or_at_rest_it_takes_no_notice():
    assert (
        PursuitModel.from_settings(world({"target.flee_range": 5, "target.speed": 0})).flight
        is None
    )
    calm, wary = (World.build(world(SMALL | {"target.flee_range": r})) for r in (0, 0.5))
    for truth in calm, wary:
        truth.start(0, 1)
        truth.robot[:] = 0.5, 0.5
        for _ in range(50):
            truth.move_target()
    assert np.array_equal(calm.target.position, wary.target.position)


def test_a_robot_that_waits_learns_that_the_target_has_not_stayed_near():
    def belief_nearby(assumed):
        values = {"assume.target.flee_range": assumed, "search.start": "uniform", "odor.rate": 1e-6}
        searcher = Searcher(load_world("evasive", values))
        for time in range(8):
            searcher.observe(time, (0, 0), 0)
        belief = searcher.belief()
        return belief.probability[np.hypot(belief.x, belief.y[:, None]) < 3].sum()

    assert belief_nearby(4) < 1e-6 and belief_nearby(0) > 0.005


def test_knowing_about_the_flight_pays():
    knowing, naive = (
        evaluate(load_world("evasive", {"assume.target.flee_range": r, "seed": 3}), 300, jobs=1)
        for r in (4, 0)
    )
    assert naive.captured.mean() > 0.98 and knowing.steps.mean() < 0.8 * naive.steps.mean()
