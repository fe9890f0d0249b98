"""The cache of compiled kernels: never stale, and never compiling twice."""

import fcntl
import importlib
import os
import sys

import numpy as np
import pytest

from olfactory_pursuit.jit import COMPILES, bound, cache
from olfactory_pursuit.simulation.draws import draw
from olfactory_pursuit.streams import seeded

CALLER = """
from typing import NamedTuple
from olfactory_pursuit.jit import kernel, method
import callee

class Box(NamedTuple):
    side: int

    @method
    def size(self):
        return self.side * 2

    def remark(self):
        return "plain Python"

@kernel
def total(box):
    return box.size() + callee.scaled(1)
"""
CALLEE = """
from olfactory_pursuit.jit import kernel
SCALE = 100

@kernel
def scaled(x, offset=0):
    return SCALE * x + offset
"""


@pytest.fixture
def play(tmp_path, monkeypatch):
    """Imports the two modules anew from a new folder. Gives the result, and if it was cached."""
    (kernels := tmp_path / "kernels").mkdir()
    monkeypatch.setattr(cache, "folder", lambda: kernels)

    def play(old="", new=""):
        (copy := tmp_path / f"copy_{len([*tmp_path.iterdir()])}").mkdir()
        for name, text in (("caller", CALLER), ("callee", CALLEE)):
            (copy / f"{name}.py").write_text(text.replace(old, new))
            monkeypatch.delitem(sys.modules, name, raising=False)
        monkeypatch.syspath_prepend(copy)
        caller = importlib.import_module("caller")
        return caller.total(caller.Box(3)), any(caller.total.stats.cache_hits.values())

    return play


def test_the_kernels_are_compiled():
    assert COMPILES


def test_only_a_change_to_what_goes_into_a_kernel_compiles_it_again(play):
    assert play() == (106, False)
    assert play() == (106, True)
    assert play("plain Python", "other words") == (106, True)
    assert play("SCALE = 100", "SCALE = 200") == (206, False)
    assert play("x + offset", "x + offset + 1") == (107, False)
    assert play("offset=0", "offset=5") == (111, False)
    assert play("side * 2", "side * 3") == (109, False)
    assert play() == (106, True)


def test_with_nowhere_to_write_a_kernel_still_runs(play, monkeypatch):
    monkeypatch.setattr(cache, "folder", lambda: None)
    assert play() == play() == (106, False)


def test_a_kernel_that_another_is_compiling_is_waited_for_but_not_for_ever(play, monkeypatch):
    play()
    (stored,) = cache.folder().glob("total.*")
    compiled = stored.read_bytes()
    stored.unlink()
    with stored.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)

        def finish(_seconds):
            stored.write_bytes(compiled)
            fcntl.flock(lock, fcntl.LOCK_UN)

        with monkeypatch.context() as patch:
            patch.setattr(cache, "sleep", finish)
            assert play() == (106, True)

    stored.unlink()
    monkeypatch.setattr(cache, "_PATIENCE_SECONDS", 0.1)
    with stored.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert play() == (106, False)


def test_what_has_not_been_used_for_a_month_is_dropped(play):
    old, recent = (cache.folder() / f"{name}.nbc" for name in ("old", "recent"))
    old.touch(), recent.touch()
    os.utime(old, (0, 0))
    play()
    assert recent.exists() and not old.exists()


def test_a_bound_kernel_gives_the_same_and_follows_the_types_of_its_records():
    for kind in (np.float64, np.float32):
        sums = np.array([0.25, 0.5, 1], kind)
        first, second = seeded(0, 1, 2), seeded(0, 1, 2)
        call = bound(draw, sums, first)
        assert [call() for _ in range(20)] == [draw(sums, second) for _ in range(20)]
