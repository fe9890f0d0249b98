import csv
import json
import multiprocessing
import os
import signal

import numpy as np
import pytest
from hypothesis import given, strategies

from olfactory_pursuit import InputError, evaluate
from olfactory_pursuit.policies import weight
from olfactory_pursuit.study.parallel.workers import Workers
from olfactory_pursuit.study.sweeps.plan import make_plan, parse_grid, value_text
from olfactory_pursuit.study.sweeps.sweep import load_sweep, run_sweep

from .commands import SLOWLY, after, contents, journal_rows, running, without
from .support import (
    PATIENCE,
    RASH,
    SMALL,
    assert_refused,
    children_of,
    is_alive,
    run,
    run_json,
    sets,
    wait_until,
    world,
)

POINTS = [{"policy.name": "hybrid"}, {"policy.name": "infotaxis"}]
EPISODES = 150
SWEEP = ["sweep", "discrete", "--vary", "policy.name=hybrid,infotaxis", "--episodes", EPISODES]
SWEEP += sets(SMALL)


def sweep(folder, episodes=EPISODES, points=POINTS, values=None, jobs=1, **options):
    with Workers(jobs) as workers:
        return run_sweep(
            folder, world(SMALL | (values or {})), points, episodes, workers, **options
        )


def played_by(*arguments, **options):
    counts = []
    sweep(*arguments, progress=counts.append, **options)
    return sum(counts)


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    sweep(folder := tmp_path_factory.mktemp("sweep"))
    return contents(folder)


@pytest.fixture
def finished(tmp_path, uninterrupted):
    for name, content in uninterrupted.items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


def test_each_point_is_an_evaluation_and_each_episode_a_row(tmp_path):
    points = [{"seed": 2**63 - 1}, {"policy.name": "random", "assume.odor.rate": 0.1}]
    result = sweep(tmp_path, 20, points, {"max_steps": 30}, jobs=2)
    assert sorted(contents(tmp_path)) == ["episodes.csv", "summary.csv", "sweep.json"]
    rows = list(csv.DictReader((tmp_path / "episodes.csv").read_text().splitlines()))
    for index, values in enumerate(points):
        expected = evaluate(settings := world(SMALL | values | {"max_steps": 30}), 20, jobs=1)
        for point in (result.points[index], load_sweep(tmp_path).points[index]):
            assert point.settings == settings and values.items() <= point.values.items()
            assert np.array_equal(point.steps, expected.steps)
            assert np.array_equal(point.captured, expected.captured)
            assert point.sem_steps == expected.summary()["sem_steps"]
        mine = [row for row in rows if row["seed"] == str(settings.seed)]
        assert [(int(row["episode"]), int(row["steps"])) for row in mine] == [
            *enumerate(expected.steps)
        ]


def test_false_claims_keep_their_steps_and_stay_apart_from_timeouts(tmp_path):
    expected = evaluate(world(SMALL | RASH), 40, jobs=1)
    sweep(tmp_path, 25, [{"seed": 0}], RASH)
    assert played_by(tmp_path, 40, [{"seed": 0}], RASH) == 15
    assert json.loads((tmp_path / "sweep.json").read_text())["format_version"] == 2
    (point,) = load_sweep(tmp_path).points
    assert np.array_equal(point.steps, expected.steps)
    assert np.array_equal(point.captured, expected.captured)
    assert (point.costs[expected.false_claims] == RASH["max_steps"]).all()
    (row,) = csv.DictReader((tmp_path / "summary.csv").read_text().splitlines())
    for name in ("false_claims", "timeouts", "mean_seconds"):
        assert 0 < float(row[name]) == pytest.approx(expected.summary()[name])


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_killed_sweep_resumes_to_the_same_files(number, code, tmp_path, uninterrupted):
    with running(*SWEEP, "--out", tmp_path, "--jobs", 2, command=after(SLOWLY)) as process:
        wait_until(lambda: len(journal_rows(tmp_path)) > 5)
        with pytest.raises(InputError, match="another sweep is running"):
            sweep(tmp_path)
        assert load_sweep(tmp_path).missing < 2 * EPISODES
        workers = list(children_of(process.pid))
        for worker in workers:
            os.kill(worker, signal.SIGSTOP)  # So that they outlive a SIGKILL, but not the lock.
        process.send_signal(number)
        assert process.wait(PATIENCE) == code
        if number == signal.SIGINT:
            assert process.stderr.read().endswith("the same command resumes the sweep\n")
            assert not any(map(is_alive, workers))
        stored = len(journal_rows(tmp_path))
        printed = run_json(*SWEEP, "--out", tmp_path, "--jobs", 1)
    assert 5 < printed["resumed"] == stored < 2 * EPISODES == stored + printed["played"]
    assert contents(tmp_path) == uninterrupted


@pytest.mark.parametrize("tail", [b"", b"\0" * 9])
def test_a_journal_may_end_anywhere(finished, uninterrupted, tail):
    whole = uninterrupted["episodes.csv"]
    (finished / "episodes.csv").unlink()
    for length in range(110):
        (finished / "unfinished.csv").write_bytes(whole[:length] + tail)
        rows = whole[:length].count(b"true")
        expected = [int(row.split(b",")[3]) for row in whole.splitlines()[1 : rows + 1]]
        assert load_sweep(finished).points[0].steps.tolist() == expected
    (finished / ".0123.partial").write_bytes(whole[:50])
    assert played_by(finished) == 2 * EPISODES - rows
    assert contents(finished) == uninterrupted


def test_a_sweep_killed_as_it_tidies_up_counts_no_row_twice(finished, uninterrupted):
    (finished / "unfinished.csv").write_bytes(uninterrupted["episodes.csv"])
    assert played_by(finished) == 0
    assert contents(finished) == uninterrupted


def test_more_episodes_extend_and_fewer_lose_nothing(tmp_path, uninterrupted):
    def interrupt(_):
        raise KeyboardInterrupt

    sweep(tmp_path, 40)
    assert played_by(tmp_path, jobs=3) == 2 * (EPISODES - 40)
    assert [len(point.steps) for point in sweep(tmp_path, 7).points] == [7, 7]
    assert contents(tmp_path) == uninterrupted

    with pytest.raises(KeyboardInterrupt):
        sweep(tmp_path, 10**6, progress=interrupt)
    assert load_sweep(tmp_path).missing > 0 == played_by(tmp_path) == load_sweep(tmp_path).missing
    assert [len(point.steps) for point in load_sweep(tmp_path).points] == [EPISODES + 1, EPISODES]


def test_a_finished_sweep_is_only_read(finished):
    def stamps():
        return {path.name: path.stat().st_mtime_ns for path in finished.iterdir()}

    before = stamps()
    result = run(*SWEEP, "--out", finished, command=without("olfactory_pursuit.simulation.episode"))
    assert "0 episodes played and 300 already stored" in result.stdout, result.stderr
    assert stamps() == before


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"values": {"odor.rate": 2}}, "has odor.rate=1, not 2"),
        ({"values": {"seed": 2}}, "has seed=0, not 2"),
        ({"values": {"assume.odor.rate": 2}}, "has assume.odor.rate=unset, not 2"),
        ({"points": POINTS[::-1]}, "has policy.name=hybrid,infotaxis, not infotaxis,hybrid"),
        ({"points": [{"seed": 1}]}, "varies policy.name, not seed"),
    ],
)
def test_other_settings_are_refused_by_name(finished, uninterrupted, change, words):
    with pytest.raises(InputError, match=words):
        sweep(finished, **change)
    assert contents(finished) == uninterrupted


def test_another_meaning_of_auto_is_refused(finished, uninterrupted, monkeypatch):
    monkeypatch.setattr(weight, "hybrid_weight", lambda settings: 0.123)
    with pytest.raises(InputError, match=r"policy\.weight=.* this release takes 0\.123"):
        sweep(finished)
    assert contents(finished) == uninterrupted


def test_a_sweep_from_before_a_setting_existed_resumes(finished):
    manifest = json.loads((finished / "sweep.json").read_text())
    del manifest["settings"]["odor.rate"]
    (finished / "sweep.json").write_text(json.dumps(manifest))
    assert played_by(finished, EPISODES + 1) == 2


def test_deleted_rows_are_played_again_and_notes_are_kept(finished, uninterrupted):
    header, *rows = uninterrupted["episodes.csv"].splitlines()
    edited = b"\r\n".join([header + b",notes", rows[0] + b",odd", *rows[:9:-1]])
    (finished / "episodes.csv").write_bytes(edited)
    assert played_by(finished) == 9
    assert contents(finished) == uninterrupted | {"episodes.edited-1.csv": edited}


def test_what_is_in_the_way_is_left_alone(tmp_path):
    (file := tmp_path / "thesis.tex").write_text("mine")
    for out, words in ((tmp_path, "thesis.tex"), (file, "in the way"), (file / "a", "in the way")):
        assert_refused(run(*SWEEP, "--out", out, command=without("numpy")), words)
    assert contents(tmp_path) == {"thesis.tex": b"mine"}


def test_a_full_disk_costs_nothing_that_was_stored(tmp_path, uninterrupted):
    room = len(uninterrupted["sweep.json"]) + 100
    episodes = room // 20  # A row takes about 20 bytes, so half of them fit.
    full = after(f"import resource as r; r.setrlimit(r.RLIMIT_FSIZE, ({room}, {room}))")
    no_torn_bytecode = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    arguments = ("--episodes", episodes, "--out", tmp_path / "full", "--jobs", 1)
    result = run(*SWEEP, *arguments, command=full, env=no_torn_bytecode)
    assert result.returncode == 2 and "Traceback" not in result.stderr
    assert "make room" in result.stderr.splitlines()[-1]
    assert 0 < played_by(tmp_path / "full", episodes) < 1.4 * episodes
    sweep(tmp_path / "roomy", episodes)
    assert contents(tmp_path / "full") == contents(tmp_path / "roomy")


def test_a_read_only_sweep_is_read_but_not_extended(finished, uninterrupted):
    base = world(SMALL)

    def as_a_guest():
        os.chdir(finished)
        if os.getuid() == 0:  # Root may write anywhere.
            os.setuid(65534)
        assert run_sweep(".", base, POINTS, EPISODES, Workers(1)).missing == 0
        with pytest.raises(InputError, match=r"cannot write .*Permission denied"):
            run_sweep(".", base, POINTS, EPISODES + 1, Workers(1))

    finished.chmod(0o555)
    guest = multiprocessing.get_context("fork").Process(target=as_a_guest)
    guest.start()
    guest.join()
    finished.chmod(0o755)
    assert guest.exitcode == 0 and contents(finished) == uninterrupted


def test_one_process_cannot_enter_a_folder_twice(tmp_path):
    with pytest.raises(InputError, match="another sweep is running"):
        sweep(tmp_path, progress=lambda _: sweep(tmp_path))


def test_the_fixed_settings_need_make_a_world_only_with_a_point(tmp_path):
    values = SMALL | {"policy.name": "random", "step_period": 30, "target.speed": 0.01}
    del values["target.persistence"]
    arguments = ("--vary", "target.persistence=60,90", "--episodes", 1, "--out", tmp_path)
    points = run_json("sweep", "discrete", *arguments, *sets(values))["points"]
    assert [(point["target.persistence"], point["sem_steps"]) for point in points] == [
        (60, None),
        (90, None),
    ]


def test_a_grid_has_every_combination():
    assert parse_grid(["seed = [1, 2]", "policy.weight=AUTO,'1e-1'"]) == [
        {"seed": seed, "policy.weight": weight} for seed in (1, 2) for weight in ("auto", 0.1)
    ]


@pytest.mark.parametrize(
    ("variations", "words"),
    [
        (["odor.rate=1,,2"], "KEY=V1,V2"),
        (["odor.rat=1"], "did you mean odor.rate"),
        (["odor.rate=1,fast"], "not 'fast'"),
        (["odor.rate=3,3.0"], "value 3 twice"),
        (["seed=1", "seed=2"], "names seed twice"),
        ([f"{key}={[*range(1, 102)]}" for key in ("seed", "max_steps")], "10201 points"),
    ],
)
def test_a_bad_grid_is_refused(variations, words):
    with pytest.raises(InputError, match=words):
        parse_grid(variations)


def test_two_points_that_come_to_the_same_are_refused():
    with pytest.raises(InputError, match="twice"):
        make_plan(world(), [{"seed": 0}, {"odor.rate": 1}], 5)


@given(strategies.lists(strategies.floats(1e-9, 1e9), min_size=1, max_size=5, unique=True))
def test_any_numbers_come_through_vary_exactly(rates):
    grid = parse_grid(["odor.rate=" + ",".join(map(value_text, rates))])
    assert [point["odor.rate"] for point in grid] == rates


@given(
    strategies.sampled_from(["", "seed=", "policy.weight=", "arena.frame="]),
    strategies.text("01.e-,[]{}'\"&*!#:= \nauto") | strategies.text(),
)
def test_any_text_is_a_grid_or_is_refused(key, text):
    try:
        grid = parse_grid([key + text])
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert len(make_plan(world(), grid, 1).points) == text.count(",") + 1
