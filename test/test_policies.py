import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from olfactory_pursuit import evaluate
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.belief.equations import entropy
from olfactory_pursuit.model import MOVES
from olfactory_pursuit.policies import is_compiled, make_policy
from olfactory_pursuit.policies.kernels import sum_and_p_log_p
from olfactory_pursuit.policies.weight import hybrid_weight
from olfactory_pursuit.settings.policy_names import POLICY_NAMES

from .equations import Equations
from .support import SMALL, any_small_world, model_of, world

RIGHT, LEFT, UP, DOWN, REST = range(5)


def prepared(name, values=None):
    model = model_of(values)
    return BayesFilter(model), make_policy(model, world({**(values or {}), "policy.name": name}))


def scramble(belief, seed):
    random, arena = np.random.default_rng(seed), belief.model.arena
    weights = random.random(belief.probabilities.shape) ** 6
    robot = int(random.integers(arena.width)), int(random.integers(arena.height))
    belief.assign(weights / weights.sum(), robot)
    return belief.probabilities.astype(np.float64)


def certain(belief, state, x, y):
    weights = np.zeros(belief.probabilities.shape)
    weights[state, y, x] = 1
    belief.assign(weights, belief.robot)
    return belief.belief


@given(any_small_world(), st.integers(0, 1000))
def test_the_information_gain_follows_the_equations(values, seed):
    belief, policy = prepared("infotaxis", values)
    equations = Equations(belief.model)
    predicted = equations.predict(scramble(belief, seed))
    cells = [belief.model.arena.after_move(belief.robot, move) for move in range(4)]
    expected = [entropy(predicted) - equations.expected_entropy(predicted, cell) for cell in cells]
    assert policy.scores(belief.belief) == pytest.approx(expected, abs=1e-5)


@given(st.lists(st.floats(2.0**-120, 1, width=32) | st.just(0.0), min_size=8, max_size=8))
def test_the_vector_logarithm(values):
    p = np.array(values)
    expected = p.sum(), (p[p > 0] * np.log2(p[p > 0])).sum()
    assert sum_and_p_log_p(p.astype(np.float32)) == pytest.approx(expected, rel=5e-7, abs=0)


@settings(max_examples=30)
@given(any_small_world(longest=7), st.integers(0, 1000))
def test_the_greedy_scores_follow_the_equations(values, seed):
    belief, policy = prepared("greedy", values | {"policy.discount": 0.9})
    weights, (x, y) = scramble(belief, seed), belief.robot
    q, scores = Equations(belief.model).q_table(0.9, sweeps=130), policy.scores(belief.belief)
    for move in belief.model.arena.open_moves(belief.robot):
        assert scores[move] == pytest.approx((q[y, x, move] * weights).sum(), abs=2e-5)


@pytest.mark.parametrize("w", [0, 0.5, 0.9, 1])
def test_the_hybrid_blends_the_two_without_rescaling(w):
    values = SMALL | {"policy.weight": w}
    (belief, hybrid), (_, greedy) = prepared("hybrid", values), prepared("greedy", values)
    equations = Equations(belief.model)
    for seed in range(40):
        predicted = equations.predict(scramble(belief, seed))
        cells = [belief.model.arena.after_move(belief.robot, move) for move in range(4)]
        h = np.array([equations.expected_entropy(predicted, cell) for cell in cells])
        assert hybrid.choose(belief.belief) == np.argmax(
            w * np.array(greedy.scores(belief.belief)) - (1 - w) * h
        )


@pytest.mark.parametrize("name", ["hybrid", "infotaxis", "greedy"])
@pytest.mark.parametrize("persistence", [2, 5, 25])
def test_the_first_of_equal_moves_wins(name, persistence):
    belief, policy = prepared(name, {"target.persistence": persistence})
    for robot in ((25, 25), (0, 0), (17, 40)):
        belief.start(robot)
        assert policy.choose(belief.belief) == RIGHT


@pytest.mark.parametrize(
    ("values", "w"),
    [
        ({}, 0.9),
        ({"target.persistence": 2}, 0.5),
        ({"target.persistence": 5, "step_period": 0.5, "target.speed": 2}, 0.9),
        ({"target.speed": 0.1}, 0.5),
        ({"target.speed": 0}, 0.5),
        ({"target.motion": "continuous"}, 0.4),
        ({"arena.boundary": "walls"}, 0.3),
        ({"target.speed": 0.5, "target.persistence": 5, "target.flee_range": 4}, 0.9),
        ({"target.speed": 0.75, "target.persistence": 5, "target.flee_range": 4}, 0.5),
        ({"policy.weight": 0}, 0),
    ],
)
def test_the_automatic_weight(values, w):
    assert hybrid_weight(world(values)) == w


def test_the_automatic_weight_goes_by_what_the_robot_assumes():
    misled = {"assume.target.persistence": 2}
    auto, fixed = (evaluate(world(misled | w), 20, jobs=1) for w in ({}, {"policy.weight": 0.5}))
    assert np.array_equal(auto.steps, fixed.steps)


def test_between_walls_the_hybrid_beats_a_random_walk():
    room = {"arena.boundary": "walls", "arena.width": 41, "arena.height": 31}
    hybrid, walk = (
        evaluate(world(room | {"policy.name": n}), 500, jobs=1) for n in ("hybrid", "random")
    )
    assert hybrid.steps.mean() < 0.7 * walk.steps.mean()


@pytest.mark.parametrize("move", range(4))
def test_greedy_goes_for_a_slow_target_in_sight(move):
    belief, policy = prepared("greedy", {"target.persistence": 2})
    dx, dy = MOVES[move]
    assert policy.choose(certain(belief, REST, 25 + 6 * dx, 25 + 6 * dy)) == move


def test_greedy_turns_round_to_ambush_a_target_that_it_cannot_overtake():
    belief, policy = prepared("greedy", {"target.persistence": 1000})
    assert policy.choose(certain(belief, RIGHT, 31, 25)) == LEFT


@pytest.mark.parametrize("name", [n for n in POLICY_NAMES if is_compiled(n) and n != "pomdp"])
def test_no_policy_moves_into_a_wall(name):
    belief, policy = prepared(name, SMALL | {"arena.boundary": "walls"})
    for seed in range(300):
        scramble(belief, seed)
        (x, y), (dx, dy) = belief.robot, MOVES[policy.choose(belief.belief)]
        assert 0 <= x + dx < 15 and 0 <= y + dy < 11


def test_the_random_walk_draws_again_among_all_four_moves():
    belief, policy = prepared("random", {"policy.turn_probability": 0.2})
    moves = np.array([policy.choose(belief.belief) for _ in range(20_000)])
    assert (moves[1:] != moves[:-1]).mean() == pytest.approx(0.2 * 3 / 4, abs=0.01)
    assert np.bincount(moves) / len(moves) == pytest.approx([0.25] * 4, abs=0.04)
