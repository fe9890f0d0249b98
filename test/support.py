"""Small worlds, and ways to run the product as a user does."""

import importlib.metadata
import importlib.util
import json
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import strategies

from olfactory_pursuit import load_world
from olfactory_pursuit.model import PursuitModel

from .forked import PATIENCE, run_forked

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "olfactory_pursuit"]
SMALL = {"arena.width": 15, "arena.height": 11, "target.persistence": 5}
STORED_POLICY = ROOT / "test" / "data" / "policy_format_1.npz"
# What it was solved for.
TINY = {"arena.width": 5, "arena.height": 5, "target.persistence": 5, "target.capture_radius": 0}
# With SMALL, some searches end in a capture, some in a false claim and some in a timeout.
RASH = {"capture.source": "belief", "capture.belief": 0.3, "max_steps": 30, "step_period": 0.5}
# No robot can win this one in the time that a test takes.
ENDLESS = {"target.capture_radius": 0, "arena.width": 90, "arena.height": 90, "seed": 5}


def world(values=None):
    return load_world("discrete", values)


def model_of(values=None):
    return PursuitModel.from_settings(world(values))


@strategies.composite
def any_small_world(draw, longest=34):
    motions = [("lattice", speed) for speed in (1, 0, 0.4, 2, 4.5)] + [("continuous", 1)]
    motion, speed = draw(strategies.sampled_from(motions))
    return {
        "arena.width": draw(strategies.integers(4, longest)),
        "arena.height": draw(strategies.integers(4, min(longest, 9))),
        "arena.boundary": draw(strategies.sampled_from(["periodic", "walls"])),
        "target.persistence": draw(strategies.sampled_from([1, 1.5, 4, 25])),
        "target.motion": motion,
        "target.speed": speed,
        "target.capture_radius": draw(strategies.sampled_from([0, 1, 1.5, 2.3])),
        "odor.length_scale": draw(strategies.floats(1.5, 6)),
        "odor.rate": draw(strategies.floats(0.1, 3)),
    }


def sets(values):
    return [word for key, value in values.items() for word in ("--set", f"{key}={value}")]


def run(*arguments, command=COMMAND, **options):
    """Give a `command`, even a copy of the usual one, to start an interpreter afresh."""
    if command is COMMAND and options.keys() <= {"cwd", "env"}:
        return run_forked(*arguments, **options)
    words = [*command, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE, **options)


def run_json(*arguments, **options):
    result = run(*arguments, "--json", **options)
    assert result.returncode == 0, result.stderr
    assert "Traceback" not in result.stderr
    return json.loads(result.stdout)


def assert_refused(result, *words):
    assert result.returncode == 2, result.stderr
    assert result.stdout == ""
    (line,) = result.stderr.splitlines()
    assert all(word in line for word in words), line


def needs_a_builder():
    """pip builds offline only with these, which are newer than those of Ubuntu 22.04."""
    if not all(map(importlib.util.find_spec, ("pip", "setuptools", "wheel"))) or (
        int(importlib.metadata.version("setuptools").partition(".")[0]) < 64
    ):
        pytest.skip("this needs pip, wheel and setuptools 64")


def wait_until(condition, seconds=PATIENCE, meanwhile=lambda: time.sleep(0.05)):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        meanwhile()
    return result


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def children_of(pid):
    """The words of each child's command line, by its process ID."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if int((folder / "stat").read_text().rpartition(") ")[2].split()[1]) == pid:
                found[int(folder.name)] = (folder / "cmdline").read_text().split("\0")
        except OSError:
            continue
    return found
