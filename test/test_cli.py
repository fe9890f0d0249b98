import os

import pytest

from olfactory_pursuit import evaluate, load_world

from .commands import blocking, without
from .forked import run_forked
from .support import SMALL, assert_refused, run, run_json, sets, world


def test_evaluate_needs_no_ros_and_prints_one_json_object():
    arguments = ("evaluate", "discrete", "--episodes", 30, "--seed", 4, *sets(SMALL))
    printed = run_json(*arguments, command=without("rclpy", "matplotlib"))
    expected = evaluate(world(SMALL | {"seed": 4}), 30).summary()
    assert printed.pop("steps_per_second") > 0 < expected.pop("steps_per_second")
    assert expected.items() <= printed.items()
    assert f"{expected['mean_steps']:.1f} steps ± " in run(*arguments).stdout


def test_sim_says_what_to_install():
    assert_refused(run("sim", "discrete", command=without("rclpy")), "source your ROS", "[ros]")
    no_pictures = without("matplotlib")
    assert_refused(run("sim", "discrete", "--view", command=no_pictures), "[plot]")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("evaluate nowhere", "nowhere"),
        ("evaluate discrete --set odor.rat=2", "odor.rate"),
        ("evaluate discrete --set odor.rate=.nan --json", "odor.rate"),
        ("evaluate discrete --episodes 0", "--episodes"),
        ("evaluate discrete --jobs many", "--jobs"),
        ("evaluate discrete --seed -1", "seed"),
        ("evaluate discrete --scheduler 127.0.0.1", "--scheduler must be"),
        ("evaluate discrete --scheduler http://127.0.0.1:1/status", "--scheduler must be"),
        ("evaluate discrete --scheduler 127.0.0.1:65536", "--scheduler must be"),
        ("evaluate", "WORLD"),
        ("sweep discrete --out o", "--vary"),
        ("sweep discrete --out o --vary odor.rate", "KEY=V1,V2"),
        ("sweep discrete --out o --vary target.persistence=5,0.5", "at target.persistence=0.5"),
        ("sweep discrete --out o --vary odor.rate=1,2 --set odor.rate=3", "--set and --vary"),
        ("sweep discrete --out o --vary seed=1,2 --seed 3", "--seed and --vary"),
        ("sweep discrete --out o --vary seed=1,2,3 --episodes 1e7", "at most 6666666"),
        ("sweep discrete --out= --vary seed=1,2", "empty"),
        ("plot nowhere", "not a folder"),
        ("plot .", "no sweep.json"),
        ("plot . --set seed=1", "--set"),
        ("chase discrete", "chase"),
        ("precompute discrete --set arena.width=100000", "arena.width"),
        ("sim discrete --set target.persistence=0.5", "target.persistence"),
        ("sim discrete --namespace 1st", "namespace"),
        ("sim discrete --record film.mp4", ".gif"),
        ("sim discrete --record nowhere/film.gif", "writable"),
    ],
)
def test_bad_input_is_refused_before_anything_heavy_is_loaded(arguments, words, tmp_path):
    light = blocking("numpy", "rclpy", "tqdm")
    assert_refused(run_forked(*arguments.split(), preamble=light, cwd=tmp_path), words)
    assert not any(tmp_path.iterdir())


def test_view_without_a_display_points_to_record():
    headless = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    assert_refused(run("sim", "discrete", "--view", env=headless), "--record")


def test_precompute_makes_the_table_that_a_run_then_uses(cache):
    values = sets(SMALL | {"assume.target.persistence": 3})
    first = run_json("precompute", "discrete", *values)
    assert [str(path) for path in cache.iterdir()] == [first["path"]]
    assert not first["was_cached"]
    assert run_json("precompute", "discrete", *values)["was_cached"]
    assert run("evaluate", "discrete", "--episodes", 1, *values).stderr == ""


def test_precompute_does_not_pretend_to_have_stored_a_table(cache):
    cache.write_text("in the way")
    result = run("precompute", "discrete", *sets(SMALL))
    assert result.returncode == 2 and "OLFACTORY_PURSUIT_CACHE" in result.stderr


def test_settings_prints_a_world_that_reads_back(tmp_path):
    values = {"odor.rate": 1e-5, "assume.odor.rate": 2}
    (tmp_path / "mine.yaml").write_text(run("settings", "discrete", *sets(values)).stdout)
    assert load_world(tmp_path / "mine.yaml") == world(values)
