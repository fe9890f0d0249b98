import os
import signal

import numpy as np
import pytest

from olfactory_pursuit import Evaluation, InputError, evaluate

from .commands import running
from .support import (
    PATIENCE,
    RASH,
    SMALL,
    children_of,
    is_alive,
    run,
    run_json,
    sets,
    wait_until,
    world,
)


@pytest.mark.parametrize("policy", ["hybrid", "random"])
def test_results_depend_on_the_seed_alone(policy):
    values = SMALL | {"policy.name": policy}
    steps = evaluate(world(values), 250, jobs=1).steps
    assert np.array_equal(evaluate(world(values), 250, jobs=3).steps, steps)
    assert np.array_equal(evaluate(world(values), 7, jobs=2).steps, steps[:7])
    assert not np.array_equal(evaluate(world(values | {"seed": 1}), 250).steps, steps)


def test_a_timeout_counts_as_an_episode():
    full, capped = evaluate(world(), 60), evaluate(world({"max_steps": 20}), 60)
    assert np.array_equal(capped.steps, np.minimum(full.steps, 20))
    assert capped.summary()["timeouts"] == (full.steps > 20).sum() > 0


def test_the_summary():
    result = Evaluation(np.array([1, 2, 9]), np.array([True, True, False]), seconds=2)
    assert result.summary() == {
        "episodes": 3,
        "mean_steps": 4,
        "sem_steps": pytest.approx((19 / 3) ** 0.5),
        "median_steps": 2,
        "timeouts": 1,
        "false_claims": 0,
        "mean_seconds": 4,
        "p99_steps": None,
        "failures": 1,
        "mean_captured_steps": 1.5,
        "sem_captured_steps": pytest.approx(0.5),
        "steps_per_second": 6,
    }
    assert evaluate(world(SMALL), 1).summary()["sem_steps"] is None


def test_a_false_claim_is_no_timeout_and_seconds_go_by_the_step():
    settings, captured = world(SMALL | RASH), np.array([True, False, False, True])
    result = Evaluation(np.array([4, 6, 30, 30]), captured, 1, settings)
    assert result.false_claims.tolist() == [False, True, False, False]
    expected = {"false_claims": 1, "timeouts": 1, "mean_steps": 17.5, "mean_seconds": 8.75}
    assert expected.items() <= result.summary().items()


def test_only_a_robot_that_stops_on_its_belief_makes_false_claims():
    rash, sure = (
        evaluate(world(SMALL | RASH | {"capture.source": source}), 40, jobs=1)
        for source in ("belief", "target_found")
    )
    assert sure.summary()["false_claims"] == 0 < sure.summary()["timeouts"]
    facts = rash.summary()
    assert min(facts["false_claims"], facts["timeouts"], rash.captured.sum()) > 0
    assert facts["false_claims"] + facts["timeouts"] + rash.captured.sum() == 40
    arguments = ("evaluate", "discrete", "--episodes", 40, "--jobs", 1, *sets(SMALL | RASH))
    printed = run_json(*arguments)
    assert all(printed[key] == facts[key] for key in ("false_claims", "timeouts", "mean_seconds"))
    assert f"{facts['false_claims']} false claims" in run(*arguments).stdout


def test_progress_adds_up():
    counts = []
    evaluate(world(SMALL), 333, jobs=2, progress=counts.append)
    assert sum(counts) == 333 and len(counts) > 3


def test_a_wrong_assumption_slows_the_robot_and_leaves_the_world_alone():
    truth, wrong = (
        {"target.persistence": 2, "policy.weight": 0.5, "arena.width": 31, "arena.height": 31},
        {"assume.target.persistence": 25},
    )
    informed, misled = (
        evaluate(world(values), 400, jobs=1).steps for values in (truth, truth | wrong)
    )
    assert misled.mean() > 1.3 * informed.mean()
    blind = truth | {"policy.name": "random"}
    assert np.array_equal(
        evaluate(world(blind), 20, jobs=1).steps, evaluate(world(blind | wrong), 20).steps
    )


def test_a_count_out_of_range_is_refused():
    with pytest.raises(InputError, match="episodes must be"):
        evaluate(world(), 0)


@pytest.mark.parametrize(
    ("victim", "number", "code", "words"),
    [
        ("group", signal.SIGINT, 130, "interrupted"),
        ("parent", signal.SIGTERM, 130, "interrupted"),
        ("parent", signal.SIGKILL, -9, ""),
        ("worker", signal.SIGKILL, 1, "a worker was killed"),
    ],
)
def test_no_worker_outlives_the_run(victim, number, code, words):
    arguments = ["evaluate", "discrete", "--episodes", "1000000", "--jobs", "2"]
    with running(*arguments) as process:
        wait_until(lambda: len(children_of(process.pid)) == 2)
        workers = list(children_of(process.pid))
        os.kill(
            {"group": -process.pid, "parent": process.pid, "worker": workers[0]}[victim], number
        )
        errors = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == code
    assert words in errors and "Traceback" not in errors
    wait_until(lambda: not any(map(is_alive, workers)))
