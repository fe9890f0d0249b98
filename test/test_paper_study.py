"""`reproduce` and `tune`, in worlds small enough to take seconds."""

import json
import os

import numpy as np
import pytest
from PIL import Image

from olfactory_pursuit import evaluate, load_world
from olfactory_pursuit.study.paper import study as paper
from olfactory_pursuit.study.paper.policy_map import policy_map
from olfactory_pursuit.study.statistics import paired_ratio
from olfactory_pursuit.study.sweeps.sweep import load_sweep

from .support import SMALL, assert_refused, run, run_json, sets, world

TINY = {"arena.width": 11, "arena.height": 11}


def test_reproduce_reports_on_other_seeds_than_it_chooses_on_and_resumes(tmp_path):
    arguments = ("reproduce", "--quick", "--episodes", 20, "--seed", 5, "--out", tmp_path)
    arguments += ("--minutes", 0.002)
    printed = run_json(*arguments, "--jobs", 1, *sets(TINY))
    for path in printed["figures"]:
        with Image.open(path) as figure:
            assert np.asarray(figure.convert("L")).std() > 10
    stored = json.loads((tmp_path / "results.json").read_text())
    assert stored["format_version"] == 1 and stored["discrete"] == printed["discrete"]

    sweeps = {path.parent.name: load_sweep(path.parent) for path in tmp_path.rglob("sweep.json")}
    assert len(sweeps) == paper.SWEEPS + paper.POMDP_SWEEPS
    for name, sweep in sweeps.items():
        seed = {"scan": 6, "final": 7, "discount": 6}.get(name.rpartition("-")[2], 5)
        assert {point.settings.seed for point in sweep.points} == {seed}
    for point in sweeps["continuous-lag"].points:
        assert point.settings.odor.rate * point.settings.odor.lifetime == pytest.approx(36)

    tried = np.reshape([point.mean_steps for point in sweeps["discrete-discount"].points], (-1, 2))
    chosen = [paper.DISCOUNTS[index] for index in tried.argmin(axis=1)]
    assert [row["discount"] for row in printed["discrete"]["pomdp"]] == chosen

    row = printed["continuous"]["by_persistence"][1]
    values = {"target.persistence": row["persistence"], "policy.weight": row["hybrid"]["weight"]}
    again = evaluate(load_world("continuous", TINY | values | {"seed": 5}), 20, jobs=1)
    assert again.steps.mean() == row["hybrid"]["mean_steps"]

    resumed = run(*arguments, "--json", *sets(TINY))
    assert json.loads(resumed.stdout) == printed and resumed.stderr == ""
    in_ascii = run(*arguments, *sets(TINY), env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert in_ascii.returncode == 0 and "+/-" in in_ascii.stdout, in_ascii.stderr
    assert_refused(run(*arguments), "arena.width=11, not 51")


def test_tune_picks_the_lowest_mean_of_its_two_rounds():
    printed = run_json("tune", "discrete", "--episodes", 200, "--jobs", 1, *sets(SMALL))
    scan, final = ({p["weight"]: p["mean_steps"] for p in printed[r]} for r in ("scan", "final"))
    assert set(final) == set(sorted(scan, key=scan.get)[:3])
    assert printed["weight"] == min(final, key=lambda w: scan[w] + 4 * final[w])
    check = evaluate(world(SMALL | {"policy.weight": printed["weight"]}), 200, jobs=1)
    assert printed["mean_steps"] == check.steps.mean()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("reproduce", "--out", "x", "--set", "target.persistence=3"), "varies target.persistence"),
        (("reproduce", "--out", "x", "--episodes", 3), "--episodes must be"),
        (("reproduce", "--out", ""), "--out is empty"),
        (("tune", "discrete", "--set", "policy.weight=0.2"), "do not --set it"),
    ],
)
def test_a_study_that_cannot_work_is_refused_first(tmp_path, arguments, words):
    assert_refused(run(*arguments, cwd=tmp_path), words)
    assert list(tmp_path.iterdir()) == []


def test_the_mdp_ambushes_only_a_persistent_target():
    short, long = (policy_map(world({"target.persistence": p})) for p in (2, 25))
    assert short.ambush_share < 0.02 and long.ambush_share > 0.1
    assert long.ambush[25, 20] and not long.ambush[25, 30]  # Behind the target, and ahead of it.


def test_the_error_of_a_paired_ratio_is_its_scatter():
    random = np.random.default_rng(0)
    shared = random.geometric(0.02, (2000, 400))
    pairs = zip(shared + random.geometric(0.05, shared.shape), shared, strict=True)
    ratios, errors = np.transpose([paired_ratio(*pair) for pair in pairs])
    assert errors.mean() == pytest.approx(ratios.std(), rel=0.06)
