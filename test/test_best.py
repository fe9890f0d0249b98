"""The policy `best`: its kernels against NumPy, its training, and what it wins."""

import logging

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from olfactory_pursuit import InputError, evaluate, load_world
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.policies import make_policy
from olfactory_pursuit.policies.best import untrained_in
from olfactory_pursuit.policies.learned.fovea import KNOTS, VIEW, Fovea, look
from olfactory_pursuit.policies.learned.lookahead import DISCOUNT
from olfactory_pursuit.policies.learned.network import INPUTS, Network
from olfactory_pursuit.study.statistics import paired_ratio
from training.__main__ import train
from training.gradient import forward, gradient, untrained
from training.worlds import draw_world

from .equations import Equations
from .support import SMALL, any_small_world, model_of, world
from .test_policies import DOWN, LEFT, RIGHT, UP, certain, prepared, scramble


@settings(max_examples=25)
@given(any_small_world(longest=70), st.integers(0, 1000))
def test_the_view_shares_each_cell_among_its_knots(values, seed):
    belief = BayesFilter(model := model_of(values))
    probabilities, arena, fovea = scramble(belief, seed), model.arena, Fovea.build(model)
    view = np.zeros((4, VIEW), np.float32)
    look(fovea, belief.belief.pair[0], *belief.robot, view)

    def shares(size, robot, sign):
        distances = sign * (np.arange(size) - robot)
        distances = distances % size if arena.periodic else distances
        seen = (distances >= 0) * (np.heaviside(size - 2 * distances, 0.5) if arena.periodic else 1)
        return np.array([np.interp(distances, KNOTS, each) * seen for each in np.eye(8)])

    by_heading = np.tensordot(fovea.headings, probabilities, 1)
    assert by_heading.sum() == pytest.approx(1, abs=1e-5)
    for quadrant, (y, x) in enumerate([(1, 1), (1, -1), (-1, 1), (-1, -1)]):
        planes = by_heading[[*[RIGHT, LEFT][::x], *[UP, DOWN][::y], 4]]
        rows = shares(arena.height, belief.robot[1], y)
        expected = rows @ planes @ shares(arena.width, belief.robot[0], x).T
        assert view[quadrant] == pytest.approx(expected.ravel(), abs=1e-6)


@pytest.mark.parametrize("boundary", ["periodic", "walls"])
def test_a_score_is_the_bellman_backup_of_the_plain_network(boundary):
    belief, policy = prepared("best", SMALL | {"arena.boundary": boundary})
    equations = Equations(belief.model)
    forecast, scores = equations.predict(scramble(belief, 1)), policy.scores(belief.belief)
    values = forward(policy.network, policy.inputs.swapaxes(0, 1))[0].reshape(4, 2)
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
        ("windy", {}, "wind", "Hybrid"),
        ("office", {}, "maps", "Hybrid"),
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


def test_damaged_weights_are_one_line(tmp_path):
    (tmp_path / "walls.npz").write_bytes(b"PK")
    with pytest.raises(InputError, match="install it again"):
        Network.load(tmp_path / "walls.npz")


def test_the_gradient_is_the_slope_of_the_loss():
    random = np.random.default_rng(0)
    network = Network(*(each.astype(float) for each in untrained(random)))
    inputs, targets = random.random((4, 6, INPUTS)), random.random(6)
    way = [random.normal(size=each.shape) for each in network]

    def loss(step):
        moved = Network(*(each + step * along for each, along in zip(network, way, strict=True)))
        values = forward(moved, inputs)[0]
        return -np.mean(targets * np.log(values) + (1 - targets) * np.log(1 - values))

    slope = sum(map(np.vdot, gradient(network, inputs, targets), way))
    assert slope == pytest.approx((loss(1e-8) - loss(-1e-8)) / 2e-8, rel=1e-4)


def test_a_short_training_learns_that_a_near_target_is_worth_more(tmp_path):
    train("periodic", 80_000, tmp_path / "net.npz", searchers=8)
    belief, policy = prepared("best")
    policy = policy._replace(network=Network.load(tmp_path / "net.npz"))
    near = max(policy.scores(belief.belief))
    belief.start(belief.robot, detected=False)
    assert near > max(policy.scores(belief.belief)) + 0.02
