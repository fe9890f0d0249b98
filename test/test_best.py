"""The policy `best`: its kernels against NumPy, and what it wins."""

import logging

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from olfactory_pursuit import evaluate, load_world
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.belief.equations import entropy, likelihoods, predict, update
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.policies import make_policy
from olfactory_pursuit.policies.learned.appraiser import ENTROPY, Appraiser, input_count
from olfactory_pursuit.policies.learned.catalogue import untrained_in
from olfactory_pursuit.policies.learned.fovea import Axis, Fovea, sum_columns, sum_rows
from olfactory_pursuit.policies.learned.lookahead import DISCOUNT, KNOTS, VIEW
from olfactory_pursuit.policies.learned.network import FACTS
from olfactory_pursuit.policies.learned.stored import load_shipped
from olfactory_pursuit.policies.learned.tailored import Effort, Tailored
from olfactory_pursuit.policies.quadrants import HADAMARD
from olfactory_pursuit.study.statistics import paired_ratio
from olfactory_pursuit.study.training.families import draw_world
from olfactory_pursuit.study.training.learning import drawn_network

from .equations import Equations
from .support import SMALL, any_small_world, model_of, world
from .test_policies import DOWN, LEFT, RIGHT, UP, certain, prepared, scramble


def forward(network, inputs):
    """The network in plain NumPy, for inputs at [case, quadrant, input]."""
    rows = inputs
    for matrices in (network.first, *network.later):
        units = HADAMARD @ np.einsum("cpi,piu->cpu", HADAMARD @ rows, matrices)
        rows = np.dstack([np.maximum(units, 0), inputs[..., -FACTS:]])
    return rows.sum(axis=1) @ network.last


@settings(max_examples=25)
@given(any_small_world(longest=70), st.integers(0, 1000))
def test_the_view_shares_each_cell_among_its_knots(values, seed):
    belief = BayesFilter(model := model_of(values))
    probabilities, arena = scramble(belief, seed), model.arena
    axes = (Axis.build(size, arena.periodic, KNOTS, size) for size in (arena.width, arena.height))
    fovea = Fovea.build(model, *axes)
    view = np.zeros((4, VIEW), np.float32)
    sum_rows(fovea, belief.belief.pair[0], belief.robot[1])
    sum_columns(fovea, belief.robot[0], view, 0)

    def shares(size, robot, sign):
        distances = sign * (np.arange(size) - robot)
        distances = distances % size if arena.periodic else distances
        seen = (distances >= 0) * (np.heaviside(size - 2 * distances, 0.5) if arena.periodic else 1)
        return np.array([np.interp(distances, KNOTS, each) * seen for each in np.eye(8)])

    by_heading = np.tensordot(fovea.headings, probabilities, 1)
    assert by_heading.sum() == pytest.approx(1, abs=1e-5)
    for quadrant, (y, x) in enumerate([(1, 1), (1, -1), (-1, 1), (-1, -1)]):
        planes = by_heading[
            [*[RIGHT, LEFT][::x], *[UP, DOWN][::y], 4] if values["target.speed"] else [0]
        ]
        rows = shares(arena.height, belief.robot[1], y)
        expected = rows @ planes @ shares(arena.width, belief.robot[0], x).T
        assert view[quadrant, : expected.size] == pytest.approx(expected.ravel(), abs=1e-6)


@pytest.mark.parametrize("boundary", ["periodic", "walls"])
def test_a_score_is_the_bellman_backup_of_the_plain_network(boundary):
    belief, policy = prepared("best", SMALL | {"arena.boundary": boundary})
    equations = Equations(belief.model)
    forecast, scores = equations.predict(scramble(belief, 1)), policy.scores(belief.belief)
    values = 1 / (1 + np.exp(-forward(policy.network, policy.inputs))).reshape(4, 2)
    for move, score in enumerate(scores):
        cell = belief.model.arena.after_move(belief.robot, move)
        chances = np.array([(forecast * equations.likelihood(cell, hit)).sum() for hit in (0, 1)])
        assert score == pytest.approx(1 - chances @ (1 - DISCOUNT * values[move]), abs=1e-5)


@pytest.mark.parametrize("boundary", ["periodic", "walls"])
def test_the_scores_turn_and_mirror_with_the_belief(boundary):
    belief, policy = prepared("best", {"arena.boundary": boundary})
    weights, (x, y) = scramble(belief, 2), belief.robot
    scores = np.array(policy.scores(belief.belief))
    assert np.ptp(scores) > 1e-4
    belief.assign(weights[[1, 0, 2, 3, 4], :, ::-1], (50 - x, y))
    assert policy.scores(belief.belief) == pytest.approx(scores[[1, 0, 2, 3]], abs=2e-6)
    belief.assign(weights[[2, 3, 0, 1, 4]].swapaxes(1, 2), (y, x))
    assert policy.scores(belief.belief) == pytest.approx(scores[[2, 3, 0, 1]], abs=2e-6)


@settings(max_examples=15)
@given(any_small_world(), st.integers(2, 4), st.integers(0, 1000))
def test_a_tailored_score_is_the_bellman_backup_over_every_level(values, levels, seed):
    belief = BayesFilter(model := model_of(values | {"odor.levels": levels}))
    network = drawn_network(input_count(model), False, np.random.default_rng(seed))
    network.last[:] *= 100
    judge = Appraiser.of(network, model)._replace(rare=0.0)
    forecast = predict(scramble(belief, seed), model.landings, model.motion.transition)
    scores = judge.scores(belief.belief)
    steps = np.exp(forward(network, judge.inputs))
    for move, rows in enumerate(judge.rows.reshape(4, levels)):
        seen = likelihoods(model, model.arena.after_move(belief.robot, move))
        chances = (forecast * seen).sum(axis=(1, 2, 3))
        assert scores[move] == pytest.approx(-1 - chances @ steps[rows], rel=1e-3)
        if chances[0] > 1e-9:
            nats = entropy(update(forecast, seen[0])) * np.log(2)
            assert judge.inputs[rows[0], 0, ENTROPY - FACTS] == pytest.approx(
                nats / 2 - 2, abs=1e-3
            )


def test_a_plan_is_the_best_of_its_paths_through_clean_air():
    belief = BayesFilter(model := PursuitModel.from_settings(load_world("benchmark_faint")))
    network = load_shipped("benchmark_faint").network
    policy = Tailored.of(network, model, Effort(2, 2, 2, np.inf, 1.0))._replace(toll=0.0)
    judge, differs = Appraiser.of(network, model), 0
    belief.start(model.arena.centre)
    for _ in range(40):
        now, here = belief.probabilities.copy(), belief.robot
        first = np.array(judge.scores(belief.belief))
        both = (
            first - (clean := judge.chances[:: model.levels].copy()) * judge.values[:: model.levels]
        )
        for move in range(4):
            belief.update(model.arena.after_move(here, move), 0)
            both[move] += clean[move] * max(judge.scores(belief.belief))
            belief.assign(now, here)
        policy.start(0, 0)
        move = policy.choose(belief.belief)
        assert both[move] >= both[np.argsort(first)[2:]].max() - 1e-3
        differs += first[move] < first.max() - 1e-3
        belief.update(model.arena.after_move(here, move), 0)
    assert differs


@pytest.mark.parametrize(("level", "detour", "left"), [(0, 0, 2), (1, 0, 3), (0, 1, 3)])
def test_it_keeps_to_its_plan_until_a_whiff_or_a_detour(level, detour, left):
    belief = BayesFilter(model := PursuitModel.from_settings(load_world("benchmark_53")))
    policy = Tailored.of(load_shipped("benchmark_53").network, model, Effort(3, 4, 4, np.inf, 1.0))
    belief.start(model.arena.centre)
    move = policy.choose(belief.belief)
    belief.update(model.arena.after_move(belief.robot, move ^ detour), level)
    policy.choose(belief.belief)
    assert policy.progress[0] == left


def test_it_takes_a_sure_catch():
    belief, policy = prepared("best")
    assert policy.choose(certain(belief, DOWN, 25, 28)) == UP


def test_it_beats_the_hybrid_in_a_world_that_is_not_the_papers():
    values = {"arena.width": 21, "arena.height": 19, "target.persistence": 3, "seed": 11}
    best, hybrid = (
        evaluate(world(values | {"policy.name": name}), 3000, jobs=1).steps
        for name in ("best", "hybrid")
    )
    ratio, error = paired_ratio(best, hybrid)
    assert ratio < 1 - 3 * error


@pytest.mark.parametrize(
    ("name", "values", "words", "stand_in"),
    [
        ("discrete", {"odor.wind": [0.3, 0.0]}, "wind", "Hybrid"),
        ("office", {"target.flee_range": 2}, "maps", "Hybrid"),
        ("office", {"target.motion": "lattice"}, "maps", "Hybrid"),
        ("discrete", {"arena.boundary": "walls", "odor.false_positive": 0.01}, "errs", "Hybrid"),
        ("stationary", {}, "target.speed", "SpaceAware"),
        ("continuous", {"target.persistence": 25}, "long runs", "Hybrid"),
        ("discrete", {"arena.width": 120}, "arena.width", "Hybrid"),
        ("discrete", {"assume.odor.false_positive": 0.1}, "errs", "Hybrid"),
    ],
)
def test_beyond_its_training_it_says_so_and_plays_a_heuristic(
    name, values, words, stand_in, caplog
):
    caplog.set_level(logging.INFO)
    given = load_world(name, values | {"policy.name": "best"})
    policy = make_policy(PursuitModel.from_settings(given.assumed()), given)
    assert type(policy).__name__ == stand_in and words in caplog.text


def test_it_counts_as_trained_wherever_the_training_goes():
    random = np.random.default_rng(0)
    for drawn in (draw_world(each, random) for each in ["periodic", "walls"] * 15):
        assert untrained_in(PursuitModel.from_settings(drawn), drawn) is None
