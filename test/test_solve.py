"""`solve` and `export`, and the files of both solvers."""

import json
import shutil
import signal
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from olfactory_pursuit import InputError, evaluate
from olfactory_pursuit.policies import make_policy
from olfactory_pursuit.policies.pomdp.policy_file import StoredPolicy
from olfactory_pursuit.policies.pomdp.problem import Problem
from olfactory_pursuit.policies.pomdp.sarsop_files import pomdpx
from olfactory_pursuit.policies.pomdp.solver import Budget
from olfactory_pursuit.study.parallel.workers import Workers
from olfactory_pursuit.study.solving import solve
from olfactory_pursuit.study.sweeps.sweep import run_sweep

from .commands import running
from .support import (
    PATIENCE,
    STORED_POLICY,
    TINY,
    assert_refused,
    model_of,
    run,
    run_json,
    sets,
    world,
)

# pomdpsol wrote it for TINY, and gave this lower bound.
SARSOP_POLICY, SARSOP_BOUND = STORED_POLICY.with_name("sarsop.policy"), 0.655754


def playing(path, values=None):
    return world(TINY | {"policy.name": "pomdp", "policy.file": path} | (values or {}))


def loaded(path, values=None):
    return make_policy(model_of(TINY | (values or {})), playing(path, values))


def resumed(path, seconds=0.1, values=None, discount=0.98, vectors=2000):
    arguments = discount, seconds, Budget(1000, 1, vectors), lambda *_: None
    return solve(path, world(TINY | (values or {})), *arguments)


def test_ctrl_c_saves_and_the_same_command_goes_on(tmp_path):
    command = ("solve", "discrete", *sets(TINY), "--out", tmp_path / "p.npz")
    with running(*command, "--minutes", 30) as process:
        while "lower bound" not in (line := process.stderr.readline()) or " 0 backups" in line:
            assert line
        process.send_signal(signal.SIGINT)
        last_line = process.communicate(timeout=PATIENCE)[1].splitlines()[-1]
    assert process.returncode == 130 and "saved" in last_line
    before = StoredPolicy(tmp_path / "p.npz", world(TINY)).progress
    after = run_json(*command, "--minutes", 0.005)
    assert 0 < before.backups < after["backups"] and before.seconds + 0.3 <= after["seconds"]
    assert before.lower_bound - 1e-5 <= after["lower_bound"] < after["upper_bound"]
    assert after["upper_bound"] <= before.upper_bound


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("solve", "office"), "on a map"),
        (("solve", "stationary"), "between walls"),
        (("solve", "continuous"), "on the lattice"),
        (("solve", "discrete", "--set", "learn=[rate]"), "learns"),
        (("solve", "discrete", "--memory", 400), "raise --memory"),
        (("solve", "discrete", "--discount", 1), "--discount must be"),
        (("export", "continuous"), "on the lattice"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_the_reason(tmp_path, arguments, words):
    assert_refused(run(*arguments, "--out", "p.pomdpx", cwd=tmp_path), words)
    assert list(tmp_path.iterdir()) == []


def test_a_file_that_cannot_be_resumed_is_left_alone(tmp_path):
    path = shutil.copy(STORED_POLICY, tmp_path / "p.npz")
    for options, words in [
        ({"values": {"odor.rate": 2}}, r"odor.rate=1, not 2\."),
        ({"values": {"search.start": "uniform"}}, "search.start"),
        ({"discount": 0.9}, "--discount 0.98, not 0.9"),
        ({"vectors": 10}, "raise --memory"),
    ]:
        with pytest.raises(InputError, match=words):
            resumed(path, **options)
    assert path.read_bytes() == STORED_POLICY.read_bytes()
    path.write_text("my notes")
    with pytest.raises(InputError, match="is not from `olfactory-pursuit solve`"):
        resumed(path)
    assert path.read_text() == "my notes"
    with pytest.raises(InputError, match="cannot write"):
        resumed(tmp_path / "nowhere" / "p.npz", seconds=1000)


@pytest.mark.parametrize("path", [STORED_POLICY, SARSOP_POLICY])
def test_a_stored_policy_earns_what_it_claims(path):
    is_ours = path == STORED_POLICY
    claim = StoredPolicy(path, world(TINY)).progress.lower_bound if is_ours else SARSOP_BOUND
    problem = Problem(world(TINY), 0.98)
    policy = loaded(path)
    folded = problem.folding.fold(problem.start)
    assert np.tensordot(policy.alphas.vectors, folded).max() == pytest.approx(claim, abs=1e-4)
    earned = 0.98 ** (evaluate(playing(path), 20_000, jobs=1).steps - 1)
    assert earned.mean() > claim - 3 * earned.std() / len(earned) ** 0.5


def test_a_policy_of_format_1_resumes_and_a_sweep_notices(tmp_path):
    path = shutil.copy(STORED_POLICY, tmp_path / "p.npz")
    arguments = tmp_path / "sweep", playing(path), [{"seed": 1}], 5, Workers(jobs=1)
    run_sweep(*arguments)
    before = StoredPolicy(path, world(TINY)).progress
    assert resumed(path, 0).progress == pytest.approx(before, abs=2e-5)
    assert resumed(path).progress.backups > before.backups
    with pytest.raises(InputError, match="policy whose file has changed"):
        run_sweep(*arguments)


@pytest.mark.parametrize(
    ("path", "values", "words"),
    [
        (STORED_POLICY, {"target.persistence": 2}, "target.persistence=5, not 2"),
        (STORED_POLICY, {"arena.boundary": "walls"}, "arena.boundary='periodic', not 'walls'"),
        (STORED_POLICY, {"assume.odor.length_scale": 2}, "odor.length_scale=3, not 2"),
        (SARSOP_POLICY, {"arena.width": 9}, "126 states, not 226"),
        (SARSOP_POLICY, {"arena.boundary": "walls"}, "between walls"),
        ("", {}, "needs policy.file"),
        ("nowhere", {}, "no file 'nowhere'"),
    ],
)
def test_a_policy_of_another_world_is_refused_by_name(path, values, words):
    with pytest.raises(InputError, match=words):
        evaluate(playing(path, values), 1)


def test_a_policy_may_meet_a_world_that_is_not_as_it_assumes():
    values = {"target.persistence": 2, "assume.target.persistence": 5, "search.start": "uniform"}
    assert evaluate(playing(STORED_POLICY, values), 20, jobs=1).captured.all()


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    with zipfile.ZipFile(tmp_path / "p.npz", "w") as archive:
        archive.writestr("header.json", json.dumps({"format_version": 2}))
    with pytest.raises(InputError, match=r"format version 2.*upgrade"):
        loaded(tmp_path / "p.npz")


@pytest.mark.parametrize("original", [STORED_POLICY, SARSOP_POLICY])
@given(st.floats(0, 1), st.binary(max_size=3), st.sampled_from([0, 1, 3, 10**7]))
def test_damage_is_one_line_or_does_no_harm(tmp_path_factory, original, where, new, lost):
    content, path = original.read_bytes(), tmp_path_factory.getbasetemp() / "damaged"
    at = int(where * len(content))
    path.write_bytes(content[:at] + new + content[at + lost :])
    try:
        vectors = loaded(path).alphas.vectors
    except InputError:
        return
    assert np.isfinite(vectors).all()
    assert original == SARSOP_POLICY or np.array_equal(vectors, loaded(original).alphas.vectors)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_sarsop_policy_reads_the_same_from_any_editor(tmp_path, encoding):
    text = SARSOP_POLICY.read_text().replace("\n", "\r\n").replace('model="', 'model="R&D é/')
    (tmp_path / "p").write_bytes(text.encode(encoding))
    assert np.array_equal(
        loaded(tmp_path / "p").alphas.vectors, loaded(SARSOP_POLICY).alphas.vectors
    )


def test_the_export_beside_a_sarsop_policy_tells_its_world(tmp_path, caplog):
    path, other = shutil.copy(SARSOP_POLICY, tmp_path), {"odor.rate": 2}
    loaded(path, other)
    assert "only the number of its states" in caplog.text
    run_json("export", "discrete", *sets(TINY), "--out", tmp_path / "tiny.pomdpx")
    caplog.clear()
    loaded(path)
    assert caplog.text == ""
    with pytest.raises(InputError, match=r"odor.rate=1, not 2"):
        loaded(path, other)


def test_the_exported_matrices_give_the_solvers_backup():
    problem = Problem(world(TINY | {"arena.width": 6, "target.speed": 0.5}), 0.9)
    root, size = ElementTree.fromstring("\n".join(pomdpx(problem))), problem.size + 1

    def table(section, *shape):
        values = np.zeros(shape)
        for instance, numbers in root.find(section).iter("Entry"):
            at = (slice(None) if w in "*-" else int(w[1:]) for w in instance.text.split())
            values[tuple(at)] = np.squeeze(np.array(numbers.text.split(), float))
        return values

    steps, sensor = (
        table("StateTransitionFunction", 4, size, size),
        table("ObsFunction", 4, size, 3),
    )
    assert steps.sum(axis=2) == pytest.approx(1) and sensor.sum(axis=2) == pytest.approx(1)
    assert table("InitialStateBelief", size) == pytest.approx(np.append(problem.start, 0), 1e-6)
    plans = np.random.default_rng(0).random((2, problem.size), np.float32)
    later = (sensor[0] * np.pad(plans.T, (0, 1))).sum(axis=1)
    q = table("RewardFunction", 4, size) + float(root.findtext("Discount")) * steps @ later
    for move in range(4):
        assert q[move, :-1] == pytest.approx(problem.plan(move, *plans), abs=1e-5)
