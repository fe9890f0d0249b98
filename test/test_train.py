"""The command `train`: its arithmetic, its files, and that it learns."""

import json
import logging
import shutil
import signal
import zipfile

import numpy as np
import pytest

from olfactory_pursuit import InputError, evaluate, load_world
from olfactory_pursuit.cli.main import main
from olfactory_pursuit.model import PursuitModel
from olfactory_pursuit.policies import make_policy
from olfactory_pursuit.policies.learned.appraiser import GUESS
from olfactory_pursuit.policies.learned.network import UNITS, Network
from olfactory_pursuit.policies.learned.stored import KNOBS, Stored, shipped_path
from olfactory_pursuit.study.statistics import paired_ratio
from olfactory_pursuit.study.training.gradient import gradient
from olfactory_pursuit.study.training.learning import drawn_network
from olfactory_pursuit.study.training.losses import of_discounts
from olfactory_pursuit.study.training.session import Session

from .commands import running
from .support import SMALL, STORED_POLICY, sets, world
from .test_best import forward

# A wind along the diagonal, so that no mirror holds.
BREEZY = {
    "arena.width": 15,
    "arena.height": 11,
    "arena.start": [4, 2],
    "odor.wind": [1.5, 1],
    "max_steps": 300,
}


@pytest.fixture
def train(tmp_path, capsys):
    """Runs the command in this process. Returns its JSON, or its one line."""

    def run(name, values=None, *more, minutes=0.002):
        words = ["train", name, *sets(values or {}), "--out", str(tmp_path / "mine.npz")]
        words += ["--minutes", str(minutes), "--episodes", "20", "--jobs", "1", "--json", *more]
        code, printed = main(words), capsys.readouterr()
        return json.loads(printed.out) if code == 0 else printed.err

    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    yield run
    for number, handler in handlers.items():
        signal.signal(number, handler)


def played(name, values, path):
    settings = load_world(name, values | {"policy.name": "best", "policy.file": str(path)})
    return make_policy(PursuitModel.from_settings(settings), settings)


def test_the_gradient_is_the_slope_of_the_loss():
    random = np.random.default_rng(0)
    network = drawn_network(144, False, random)
    network.last[:] *= 100
    inputs, targets = random.random((6, 4, 144), np.float32), random.random(6, np.float32)
    way = [random.normal(size=each.shape) for each in network]

    def loss(step):
        moved = Network(*(each + step * along for each, along in zip(network, way, strict=True)))
        outputs = forward(moved, inputs.astype(float))
        return np.mean(np.logaddexp(0, outputs) - targets * outputs)

    slope = sum(map(np.vdot, gradient(network, inputs.copy(), targets, of_discounts), way))
    assert slope == pytest.approx((loss(1e-8) - loss(-1e-8)) / 2e-8, rel=1e-3)


def test_practice_teaches_a_network_that_knows_nothing(tmp_path):
    path = tmp_path / "mine.npz"
    settings = load_world("benchmark_faint", BREEZY | {"policy.file": str(path)})
    stored = Session(path, settings, None, True, 1).course.stored
    stored.network.last[UNITS + GUESS] = 0  # Its rule of thumb is hard to beat in a few seconds.
    stored.save(path)
    before = evaluate(settings, 1500, jobs=1)
    Session(path, settings, None, False, 1).work(0, len, moves=30_000)
    ratio, error = paired_ratio(evaluate(settings, 1500, jobs=1).steps, before.steps)
    assert ratio < 1 - 2 * error


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("benchmark_faint", BREEZY, "tailored"),
        ("discrete", SMALL | {"odor.levels": 3}, "tailored"),
        ("discrete", SMALL, "general"),
        ("family:walls", SMALL, "general"),
        ("office", {"max_steps": 5}, "knobs"),
    ],
)
def test_it_trains_resumes_and_compares_on_fresh_seeds(train, name, values, kind):
    first, second = train(name, values), train(name, values)
    assert first["kind"] == second["kind"] == kind
    assert 0 < first["training_steps"] < second["training_steps"]
    assert len({0, first["seed"], second["seed"]}) == 3
    assert second["before"]["episodes"] == second["after"]["episodes"] == 20


def test_so_many_moves_on_one_core_always_give_the_same_network(tmp_path):
    for name, moves in {"a": 4000, "b": 4000, "c": 6000}.items():
        session = Session(tmp_path / name, load_world("benchmark_faint", BREEZY), None, False, 1)
        session.work(0, len, moves)
    a, b, c = (Stored.load(tmp_path / name).network.first for name in "abc")
    assert np.array_equal(a, b) and not np.array_equal(a, c)


def test_ctrl_c_saves_what_two_threads_have_learned(tmp_path):
    words = "train", "benchmark_faint", *sets(BREEZY), "--jobs", 2, "--out", tmp_path / "mine.npz"
    with running(*words) as process:
        next(line for line in process.stderr if "a search" in line)
        process.send_signal(signal.SIGINT)
        assert "the same command resumes" in process.stderr.read()
        assert process.wait() == 130
    assert Stored.load(tmp_path / "mine.npz").steps > 0


def test_knobs_reach_the_policy_unless_they_have_lost(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    values, path = {"target.speed": 0}, tmp_path / "knobs.npz"
    Stored(KNOBS, knobs={"SpaceAwareKnobs.power": 0.25}).save(path)
    assert played("stationary", values, path).knobs.power == 0.25
    Stored(KNOBS, knobs={"SpaceAwareKnobs.power": 0.25}, has_lost=True).save(path)
    assert played("stationary", values, path).knobs.power == 1 and "nothing better" in caplog.text


def test_a_network_of_format_1_plays_and_trains_on(tmp_path, train):
    path = shutil.copy(shipped_path("walls"), tmp_path / "mine.npz")
    with np.load(path) as arrays:
        assert arrays["format_version"] == 1
        assert np.array_equal(played("discrete", {}, path).network.first, arrays["first"])
    with pytest.raises(InputError, match="not trained for wind"):
        played("windy", {}, path)
    assert train("discrete", SMALL)["kind"] == "general"


def test_best_passes_over_the_file_of_pomdp():
    given = played("discrete", {}, STORED_POLICY).network.first
    assert np.array_equal(given, played("discrete", {}, "").network.first)


def test_a_file_of_another_world_is_refused_and_left_alone(tmp_path, train):
    train("discrete", SMALL)
    content = (path := tmp_path / "mine.npz").read_bytes()
    assert "arena.width=15, not 17" in train("discrete", SMALL | {"arena.width": 17})
    assert "--from-scratch" in train("discrete", SMALL, "--from-scratch")
    assert path.read_bytes() == content
    with pytest.raises(InputError, match="another world"):
        evaluate(world({"policy.name": "best", "policy.file": str(path)}), 1)


def _newer(path):
    np.savez(path, format_version=3)


def _not_numbers(path):
    with np.load(shipped_path("walls")) as arrays:
        np.savez(path, **{**arrays, "last": arrays["last"] * np.nan})


def _huge(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("first.npy", bytes(11_000_000))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda path: path.write_text("my notes"), "damaged"),
        (lambda path: path.write_bytes(shipped_path("walls").read_bytes()[:9999]), "damaged"),
        (lambda path: path.mkdir(), "no file"),
        (_not_numbers, "damaged"),
        (_huge, "damaged"),
        (_newer, "upgrade"),
    ],
)
def test_a_bad_file_is_one_line(tmp_path, train, make, words):
    make(path := tmp_path / "mine.npz")
    (line,) = train("discrete").splitlines()
    assert words in line
    with pytest.raises(InputError, match=words):
        played("discrete", {}, path)
