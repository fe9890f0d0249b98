"""The three stages, as a user of `Searcher` meets them, and the compiled loop beside them."""

import math
import re
import sys

import numpy as np
import pytest

from olfactory_pursuit import InputError, Searcher, evaluate, load_world
from olfactory_pursuit.belief import equations
from olfactory_pursuit.model.pose import Pose
from olfactory_pursuit.simulation import compiled
from olfactory_pursuit.simulation.search import Search
from olfactory_pursuit.simulation.world import World

from .support import ROOT, SMALL, run, sets, world

WALLS = SMALL | {"arena.boundary": "walls", "search.start": "uniform"}
AT_REST = WALLS | {"target.speed": 0, "arena.x": 0, "arena.y": 0}


@pytest.mark.parametrize(
    "values",
    [
        SMALL,
        SMALL | {"policy.name": "random", "search.start": "uniform"},
        SMALL | {"odor.levels": 4, "odor.rate": 4, "odor.false_positive": 0.1},
        SMALL | {"target.flee_range": 3, "target.speed": 0.8},
        AT_REST | {"odor.rate": 0.01, "target.capture_radius": 0},
        AT_REST | {"target.motion": "continuous"},
    ],
)
def test_the_compiled_loop_is_the_searcher_move_for_move(values, monkeypatch):
    settings, cells = world(values | {"max_steps": 150}), []
    loop, searcher = compiled.CompiledLoop(World.build(settings), settings), Searcher(settings)
    pursue, truth = loop._pursue, World.build(settings)

    def one_step(_steps):
        cells.append(loop.tracker.filter.robot)
        return pursue(1)

    monkeypatch.setattr(loop, "_pursue", one_step)
    for episode in range(6):
        cells.clear()
        loop.tracker.forget()
        searcher.tracker.forget()
        outcome, search, path = loop.play(3, episode), Search(truth, searcher, 3, episode), []
        while search.needs_move():
            path.append(searcher.tracker.robot)
            search.go_to(searcher.plan())
        assert (path, search.outcome) == (cells, outcome)


def test_the_readme_closes_the_loop(capsys):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (program,) = [
        each for each in re.findall(r"```python\n(.*?)```", readme, re.S) if "plan" in each
    ]
    assert len(program.strip().splitlines()) <= 12
    exec(program, names := {})
    assert math.dist(names["robot"], names["source"]) < 0.5


def test_before_any_reading_the_belief_is_the_prior():
    searcher = Searcher(load_world("office"))
    belief, floor = searcher.belief(), searcher.tracker.arena.floor
    assert belief.probability.shape == (len(belief.y), len(belief.x))
    assert np.allclose(belief.probability, floor / floor.sum())
    assert not searcher.estimate().is_claim


def test_it_stays_until_the_detector_is_ready_and_then_goes_next_door():
    searcher = Searcher(world(WALLS | {"sensor.warm_up": 2.5}))
    plans = []
    for time in range(4):
        searcher.observe(time, (40.0, 7.0), 0.0)
        plans.append(searcher.plan())
    assert plans[:3] == [(40, 7)] * 3 and math.dist(plans[3], (40, 7)) == 1
    assert searcher.belief().x.mean() == 40


def test_asking_twice_changes_nothing():
    searcher = Searcher(world(SMALL | {"policy.name": "random", "policy.turn_probability": 1}))
    searcher.observe(0, (0, 0), 0)
    assert len({searcher.plan() for _ in range(20)}) == 1


def test_sensors_that_read_at_the_same_time_share_one_step():
    searcher = Searcher(world(WALLS | {"arena.x": 0, "arena.y": 0, "capture.source": "belief"}))
    searcher.observe(0, (-3, 0), 0, sensor="a")
    model, belief = searcher.tracker.filter.model, searcher.tracker.probabilities.astype(float)
    for time, x, level, sensor, steps in [(0, 3, 1, "b", 0), (2, -3, 0, "a", 2), (2, 3, 1, "b", 0)]:
        searcher.observe(time, (x, 0), level, sensor=sensor)
        for _ in range(steps):
            belief = equations.predict(belief, model.landings, model.motion.transition)
        belief = equations.update(belief, equations.likelihoods(model, (7 + x, 5))[level])
    assert np.allclose(searcher.belief().probability, belief.sum(axis=0), rtol=1e-4, atol=1e-9)


def test_each_sensor_has_a_detector_of_its_own():
    searcher = Searcher(world(AT_REST | {"sensor.detector": "baseline"}))
    for time in range(60):
        searcher.observe(time, (-3, 0), 2.0, sensor="low")
        searcher.observe(time, (3, 0), 9.0, sensor="high")
    assert searcher.samples > 50 and not any(each.detected for each in searcher.tracker.history)


def test_the_estimate_is_the_belief_within_reach_and_a_reset_forgets_it():
    searcher = Searcher(world(AT_REST | {"capture.source": "belief"}))
    for time in range(30):
        searcher.observe(time, (2, 1), 1.0)
    guess, belief = searcher.estimate(), searcher.belief()
    near = np.hypot(belief.x - guess.position[0], belief.y[:, None] - guess.position[1]) < 1.5
    assert guess.is_claim and math.dist(guess.position, (2, 1)) < 1.5
    assert 0.7 < guess.confidence == pytest.approx(belief.probability[near].sum(), rel=1e-4)
    searcher.reset()
    assert np.ptp(searcher.belief().probability) == 0 and not searcher.estimate().is_claim
    searcher.observe(29.1, (2, 1), 0.0)
    assert searcher.belief().probability[6, 9] < 1 / 165


def test_a_measured_wind_puts_the_source_upwind_and_evaluate_measures_it():
    values = AT_REST | {"odor.lifetime": 20, "odor.wind": [1, 0], "assume.odor.wind": [0, 0]}
    searcher = Searcher(world(values))
    searcher.observe(0, (0, 0), 1.0, wind=(1.0, 0.0))
    assert searcher.belief().probability[:, :7].sum() > 0.8
    told, wrong, measured = (
        evaluate(world(values | change), 8, jobs=1).steps.tolist()
        for change in ({"assume.odor.wind": [1, 0]}, {}, {"wind.source": "topic"})
    )
    assert measured == told != wrong


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((math.nan, (0, 0), 0), "time must be in seconds"),
        ((1.7e18, (0, 0), 0), "time must be in seconds"),
        ((0, (0, math.inf), 0), "position must be in m"),
        ((0, Pose(0, 0, 0), 0), "position must be two numbers"),
        ((0, (50, 0), 0), r"\(50, 0\) is not in the arena"),
        ((0, (0, 0), "412"), "reading must be a number"),
        ((0, (0, 0), 0, 3.0), "wind must be two numbers"),
    ],
)
def test_bad_input_is_one_line_and_a_missing_reading_is_no_sample(arguments, words):
    searcher = Searcher(world(AT_REST))
    with pytest.raises(InputError, match=words):
        searcher.observe(*arguments)
    searcher.observe(0, (0, 0), math.nan, wind=(math.nan, 0))
    assert searcher.samples == 0


@pytest.mark.parametrize("name", ["hybrid", "greedy"])
def test_no_policy_is_trapped_for_ever_by_a_source_at_rest(name):
    values = {"target.speed": 0, "max_steps": 2000, "policy.name": name, "seed": 1}
    assert evaluate(load_world("office", values), 150, jobs=1).captured.all()


def test_a_source_at_rest_in_the_far_corner_of_a_cell_is_not_ruled_out():
    searcher = Searcher(load_world("office", {"target.speed": 0}))
    arena = searcher.tracker.arena
    for time in range(2):
        searcher.observe(time, arena.origin, 0.0)
    (x, y), belief = arena.centre, searcher.belief().probability
    round_it = np.s_[y - 1 : y + 2, x - 1 : x + 2]
    # The centres of all nine cells are within the capture radius, but only one cell wholly is.
    assert arena.floor[round_it].sum() > 4
    assert belief[y, x] == 0 and (belief[round_it] > 0).sum() == arena.floor[round_it].sum() - 1


def test_without_numba_the_plain_equations_play_the_same_episodes_with_one_warning():
    values = SMALL | {"max_steps": 25, "odor.levels": 3}
    program = (
        "import sys; sys.modules['numba'] = sys.modules['llvmlite'] = None;"
        "from olfactory_pursuit.cli.main import main; sys.exit(main())"
    )
    arguments = "evaluate", "discrete", "--episodes", 6, "--jobs", 2, *sets(values)
    mean = evaluate(world(values), 6, jobs=1).steps.mean()
    result = run(*arguments, command=[sys.executable, "-c", program])
    assert f"{mean:.1f} steps" in result.stdout, result.stderr
    assert result.stderr.count("plain NumPy") == 1 and "Warning" not in result.stderr
