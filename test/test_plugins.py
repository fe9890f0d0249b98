"""Policies from other packages, and the Gymnasium environment."""

import re
import sys
import types

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from olfactory_pursuit import InputError, Searcher, Situation, evaluate, load_world
from olfactory_pursuit.settings import policy_names
from olfactory_pursuit.study.parallel.workers import Workers
from olfactory_pursuit.study.sweeps.sweep import load_sweep, run_sweep

from .support import ROOT, SMALL, run, world

ENV = "olfactory_pursuit.gym:Pursuit-v0"
WALLS = SMALL | {"arena.boundary": "walls"}


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Offers the class `Mine` of some source as the policy `mine`."""

    def offer(source):
        (tmp_path / "mine.py").write_text(source)
        (metadata := tmp_path / "mine-1.dist-info").mkdir()
        (metadata / "METADATA").write_text("Name: mine\nVersion: 1\n")
        (metadata / "entry_points.txt").write_text("[olfactory_pursuit.policies]\nMine = mine:Mine")
        monkeypatch.syspath_prepend(tmp_path)

    yield offer
    sys.modules.pop("mine", None)


def test_the_example_plays_one_episode_as_a_plug_in_and_as_an_agent(example):
    printed = run(ROOT / "examples" / "chaser" / "chaser.py", command=[sys.executable])
    (steps,) = evaluate(world({"policy.name": "chaser", "seed": 1}), 1).steps
    assert (printed.stdout, printed.stderr) == (f"{steps} steps\n", "")


def test_a_sweep_of_a_plug_in_opens_where_it_is_not_installed(example, tmp_path, monkeypatch):
    points = [{"policy.name": "chaser"}, {"policy.name": "random"}]
    chaser, walk = run_sweep(tmp_path, world(WALLS), points, 150, Workers(jobs=2)).points
    assert chaser.mean_steps < 0.8 * walk.mean_steps
    monkeypatch.undo()
    assert load_sweep(tmp_path).points[0].mean_steps == chaser.mean_steps
    with pytest.raises(InputError, match=r"not 'chaser'.*install its package"):
        run_sweep(tmp_path / "more", world(), points, 1, Workers())


def test_a_plug_in_gets_the_robots_assumptions_and_its_own_random_stream(install):
    install(
        "class Mine:\n"
        "    def __init__(self, settings): assert settings.odor.rate == 7\n"
        "    def start(self, random): self.random = random\n"
        "    def choose(self, situation):\n"
        "        situation.probabilities[:] = -1\n"
        "        return self.random.choice(situation.open_moves)\n"
    )
    settings = world(WALLS | {"policy.name": "mine", "assume.odor.rate": 7})
    alone, shared = (evaluate(settings, 12, jobs=jobs) for jobs in (1, 2))
    assert alone.captured.all() and np.array_equal(alone.steps, shared.steps)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("return 0", r"mine chose 0 in the cell \(14, 5\).*here \(1, 2, 3\)"),
        ("return 1.0", "mine chose 1.0"),
        ("return 1 / 0", r"mine failed at .*mine.py:3 \(ZeroDivisionError"),
        ("return )", "mine cannot be loaded.*SyntaxError"),
    ],
)
def test_a_plug_ins_fault_is_one_line(install, body, words):
    install(f"class Mine:\n  def __init__(self, _): pass\n  def choose(self, _): {body}\n")
    searcher = Searcher(world(WALLS | {"policy.name": "mine", "arena.x": 0, "arena.y": 0}))
    searcher.observe(0, (7, 0), 0)
    with pytest.raises(InputError, match=words):
        searcher.plan()


def test_infotaxis_as_a_plug_in_chooses_what_ours_does(example):
    values = WALLS | {"odor.levels": 3, "odor.rate": 3, "arena.x": 0, "arena.y": 0}
    ours, theirs = (
        Searcher(world(values | {"policy.name": n})) for n in ("infotaxis", "my_infotaxis")
    )
    for time, (place, count) in enumerate([((3, 1), 1), ((2, 1), 0), ((-4, 2), 2), ((-4, -3), 0)]):
        for searcher in (ours, theirs):
            searcher.observe(time, place, count)
        assert ours.plan() == theirs.plan()


@pytest.mark.parametrize(("periodic", "shape"), [(True, (4, 5)), (False, (7, 9))])
def test_the_centred_belief_keeps_every_offset_from_the_robot(periodic, shape):
    belief = np.zeros((1, 4, 5), np.float32)
    belief[0, 2, 2] = 1
    centred = Situation(belief, np.zeros((1, 2), int), (4, 1), (), periodic).centred()
    assert centred.shape[1:] == shape and centred[0, shape[0] // 2 + 1, shape[1] // 2 - 2] == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["discrete", "continuous", "room"])
def test_the_environment_passes_gymnasiums_check(name):
    env = gymnasium.make(ENV, world=name, render_mode="rgb_array").unwrapped
    check_env(env)
    assert env.render().ndim == 3 and len(np.unique(env.render().reshape(-1, 3), axis=0)) > 3


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("discrete", WALLS | {"max_steps": 15}),
        ("room", {"max_steps": 70, "capture.source": "belief", "capture.belief": 0.1}),
        ("room", {"max_steps": 70}),
    ],
)
def test_the_environments_returns_are_the_evaluators_times(example, name, values):
    from chaser import Chaser

    settings = load_world(name, values | {"policy.name": "chaser", "seed": 3})
    expected, env = (
        evaluate(settings, 10, jobs=1),
        gymnasium.make(ENV, world=name, overrides=values),
    )
    for episode, steps in enumerate(expected.steps):
        env.reset(seed=None if episode else 3)
        total, terminated, truncated = 0, False, False
        while not (terminated or truncated):
            move = Chaser(settings).choose(env.unwrapped.situation)
            _, reward, terminated, truncated, _ = env.step(move)
            total += reward
        assert total == -(steps if expected.captured[episode] else settings.max_steps)
        assert terminated or steps == settings.max_steps
        assert terminated or not expected.captured[episode]
    assert not expected.captured.all()
    assert expected.captured.any() or "capture.source" in values
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)


def test_a_move_into_a_wall_costs_a_step():
    values = WALLS | {"target.capture_radius": 0, "target.speed": 0}
    env = gymnasium.make(ENV, overrides=values)
    env.reset(seed=0)
    for _ in range(9):
        _, reward, _, _, info = env.step(0)
    assert env.unwrapped.situation.robot == (14, 5) and reward == -1
    assert info["action_mask"].tolist() == [0, 1, 1, 1]


def test_a_new_policy_is_the_file_and_the_line_that_contributing_shows(monkeypatch):
    guide = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    name, where = re.search(r'Its line is `"(\w+)": "(.+?)",`', guide).groups()
    module = types.ModuleType(f"olfactory_pursuit.{where.partition(':')[0]}")
    module.__package__ = "olfactory_pursuit.policies"
    exec(re.search(r"```python\n(.*?)```", guide, re.S)[1], vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(policy_names.POLICIES, name, where)
    searcher = Searcher(world(WALLS | {"policy.name": name, "odor.wind": [0, 1]}))
    searcher.observe(0, (0, 0), 0)
    assert searcher.plan() == (0, -1)
