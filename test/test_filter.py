import dataclasses
import os
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from olfactory_pursuit import load_world
from olfactory_pursuit.belief import summary
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.model import MotionModel, PursuitModel
from olfactory_pursuit.policies import make_policy

from .equations import Equations
from .support import SMALL, any_small_world, model_of, run, world

STEP = st.tuples(st.integers(0, 3), st.booleans(), st.integers(1, 3))
STEPS = st.lists(STEP, min_size=1, max_size=6)


def assert_follows_the_equations(model, steps):
    belief, equations = BayesFilter(model), Equations(model)
    expected = belief.probabilities.astype(np.float64)
    for move, detected, gap in steps:
        robot = model.arena.after_move(belief.robot, move)
        for _ in range(gap):
            expected = equations.predict(expected)
        if (expected * equations.likelihood(robot, detected)).sum() == 0:
            return
        belief.update(robot, detected, gap)
        expected = equations.update(expected, robot, detected)
        np.testing.assert_allclose(belief.probabilities, expected, rtol=1e-4, atol=1e-12)
        with_padding = belief.belief.pair[belief.belief.turn[0]]
        assert with_padding.sum(dtype=np.float64) == pytest.approx(1, abs=1e-5)
    belief.belief.skip()
    np.testing.assert_allclose(belief.probabilities, equations.predict(expected), 1e-4, 1e-12)


@given(any_small_world(), STEPS)
def test_the_kernels_follow_the_equations(values, steps):
    assert_follows_the_equations(model_of(values), steps)


@given(any_small_world(), STEPS, st.integers(0, 1000))
def test_any_motion_and_any_likelihood_will_do(values, steps, seed):
    random, model = np.random.default_rng(seed), model_of(values)
    motion = MotionModel(
        random.integers(-2, 3, (7, 2)), random.dirichlet(np.ones(7), 7), random.integers(0, 7, 7)
    )
    lopsided = random.random(model.encounters.shape)
    model = dataclasses.replace(model, motion=motion, encounters=lopsided)
    assert_follows_the_equations(model, steps)


@pytest.mark.parametrize("name", ["discrete", "office"])
@pytest.mark.parametrize("levels", [3, 6])
def test_the_kernels_follow_the_equations_at_any_number_of_levels(name, levels):
    values = {"odor.levels": levels, "odor.false_positive": 0.02, "odor.false_negative": 0.1}
    model = PursuitModel.from_settings(load_world(name, values | {"odor.rate": 3}))
    start = model.arena.centre
    chances = sum(model.likelihood(start, level) for level in range(levels))
    np.testing.assert_allclose(chances[0], model.at_large(start), atol=1e-12)
    assert_follows_the_equations(model, [(level % 4, level, 1) for level in range(levels)])


def test_at_a_wall_the_target_stops_and_picks_a_new_direction():
    belief = BayesFilter(model_of(SMALL | {"arena.boundary": "walls", "target.persistence": 25}))
    running_into_the_wall = np.zeros((5, 11, 15))
    running_into_the_wall[0, 3, 14] = 1
    belief.assign(running_into_the_wall, (0, 0))
    belief.belief.skip()
    assert belief.probabilities[:, 3, 14] == pytest.approx([0.24] * 4 + [0.04])


def test_a_first_sample_without_odor_points_away_from_the_robot():
    belief = BayesFilter(model_of())
    belief.start((25, 25), level=0)
    marginal = belief.probabilities.sum(axis=0)
    assert 0 == marginal[25, 26] < marginal[25, 27] < marginal[25, 45]


@pytest.mark.parametrize("detected", [True, False])
def test_an_impossible_observation_restarts_the_filter_with_a_warning(detected, caplog):
    belief, fresh = BayesFilter(model_of()), BayesFilter(model_of())
    sure_to_be_caught = np.zeros((5, 51, 51))
    sure_to_be_caught[4, 10, 10] = 1
    for _ in range(3):
        belief.assign(sure_to_be_caught, (9, 10))
        belief.update((10, 10), detected)
    fresh.start((10, 10), detected)
    assert np.array_equal(belief.probabilities, fresh.probabilities)
    assert belief.recoveries == 3
    assert [record.levelname for record in caplog.records] == ["WARNING"]


@pytest.mark.parametrize(
    "values",
    [
        {},
        SMALL | {"arena.boundary": "walls"},
        {"target.persistence": 1, "odor.length_scale": 0.51},
        {"target.persistence": 1e9, "odor.rate": 1e9},
        {"target.speed": 0, "odor.rate": 1e-9},
        {"target.motion": "continuous", "target.persistence": 1e9, "odor.likelihood": "cell"},
    ],
)
def test_twenty_thousand_steps_of_nonsense_leave_a_probability(values):
    model = model_of(values)
    belief, policy = BayesFilter(model), make_policy(model, world(values))
    for detected in (np.random.default_rng(0).random(20_000) < 0.05).tolist():
        robot = model.arena.after_move(belief.robot, policy.choose(belief.belief))
        belief.update(robot, detected)
    assert belief.probabilities.sum(dtype=np.float64) == pytest.approx(1, abs=1e-5)
    assert belief.probabilities[belief.probabilities != 0].min() > np.finfo(np.float32).tiny


def test_the_estimate_is_right_across_the_seam():
    model, belief = model_of(), np.zeros((5, 51, 51))
    belief[2, 7, [50, 0, 1]] = 0.3, 0.4, 0.3
    guess = summary.peak(belief, model.arena)
    assert guess.position == (-25, -18)
    assert guess.covariance == pytest.approx(np.diag([0.6 + 1 / 12, 1 / 12]))
    assert summary.displacement_marginal(belief, model.motion)[2, 1] == pytest.approx(1)


def test_a_damaged_kernel_cache_is_compiled_again(tmp_path):
    program = (
        "from olfactory_pursuit.belief.kernels.observations import p_log_p as kernel;"
        "print(kernel(0.5), sum(kernel.stats.cache_hits.values()))"
    )

    def result_and_cache_hits():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return run(program, command=[sys.executable, "-c"], env=environment).stdout.split()

    assert result_and_cache_hits() == ["-0.5", "0"]
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:40])
    assert result_and_cache_hits() == ["-0.5", "0"]
    assert result_and_cache_hits() == ["-0.5", "1"]


@given(any_small_world(), st.integers(0, 3), st.integers(0, 1000))
def test_moving_on_rules_out_the_cells_of_a_capture(values, move, seed):
    bayes = BayesFilter(model := model_of(values))
    before = np.random.default_rng(seed).random(bayes.probabilities.shape)
    bayes.assign(before / before.sum(), bayes.robot)
    bayes.move_on(robot := model.arena.after_move(bayes.robot, move))
    expected = before * ~model.captured(robot)
    if expected.any():
        np.testing.assert_allclose(bayes.probabilities, expected / expected.sum(), rtol=1e-5)
