"""Numbers from separate prototypes of the paper's model."""

import math

import pytest

from benchmark.search_times import CONTINUOUS_REFERENCE, REFERENCE
from olfactory_pursuit import evaluate, load_world
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.belief.equations import entropy
from olfactory_pursuit.model import MOVES
from olfactory_pursuit.policies.greedy import Greedy
from olfactory_pursuit.policies.infotaxis import Infotaxis

from .reference_trace import TRACE
from .support import model_of, world


@pytest.mark.parametrize("persistence", TRACE)
def test_the_scripted_trace(persistence):
    model, settings = model_of({"target.persistence": persistence}), world()
    greedy, infotaxis = Greedy.build(model, settings), Infotaxis.build(model, settings)
    tracker = BayesFilter(model)
    belief = tracker.belief
    for bits, q, expected_entropy, move, detected in TRACE[persistence]:
        assert entropy(tracker.probabilities) == pytest.approx(bits, abs=1e-4)
        assert greedy.scores(belief) == pytest.approx(q, abs=1e-4)
        gains = infotaxis.scores(belief)
        ours = [entropy(belief.pair[1 - belief.turn[0]]) - gain for gain in gains]
        assert ours == pytest.approx(expected_entropy, abs=1e-4)
        tracker.update(model.arena.after_move(tracker.robot, MOVES.index(move)), detected)


@pytest.mark.parametrize(("persistence", "policy", "w", "mean", "error"), REFERENCE)
def test_the_mean_search_times(persistence, policy, w, mean, error):
    values = {"target.persistence": persistence, "policy.name": policy, "policy.weight": w}
    result = evaluate(world(values | {"seed": 7}), 1000, jobs=1).summary()
    assert abs(result["mean_steps"] - mean) < 3 * math.hypot(result["sem_steps"], error)
    assert result["timeouts"] == 0


def test_the_random_walks_search_time():
    best_walk = {"policy.name": "random", "policy.turn_probability": 0.3}
    result = evaluate(world(best_walk | {"seed": 7}), 3000, jobs=1).summary()
    assert result["mean_steps"] == pytest.approx(590, rel=0.1)


@pytest.mark.parametrize(("persistence", "likelihood", "w", "mean"), CONTINUOUS_REFERENCE)
def test_the_continuous_search_times(persistence, likelihood, w, mean):
    values = {"target.persistence": persistence, "odor.likelihood": likelihood, "policy.weight": w}
    episodes = 1500 if persistence == 1 else 400
    result = evaluate(load_world("continuous", values | {"seed": 7}), episodes, jobs=1).summary()
    assert abs(result["mean_steps"] - mean) < 3 * math.hypot(result["sem_steps"], 0.02 * mean)
