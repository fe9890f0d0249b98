"""What holds for every command alike."""

import os
import shlex

import pytest

from olfactory_pursuit.cli import main

from .commands import STORED_SWEEP
from .support import SMALL, TINY, run, sets

COMMANDS = [module.__name__.rpartition(".")[2] for module in main._COMMANDS]
SMALL_WORLD, TINY_WORLD = (f"discrete {shlex.join(sets(values))}" for values in (SMALL, TINY))
FEW = "--episodes 20 --jobs 1"
# The names are not ASCII, as those of users' files need not be.
RUNS = {
    "evaluate": f"{SMALL_WORLD} {FEW}",
    "sweep": f"{SMALL_WORLD} {FEW} --vary seed=1,2 --out März",
    "plot": f"{shlex.quote(str(STORED_SWEEP))} --out März.svg",
    "tune": f"{SMALL_WORLD} {FEW}",
    "solve": f"{TINY_WORLD} --minutes 0.001 --jobs 1 --out März.npz",
    "export": f"{TINY_WORLD} --out März.pomdpx",
    "precompute": SMALL_WORLD,
    "record": "leak --frames 2 --out März.npz",
    "detect": "März.csv --column CO₂",
    "calibrate": "März.csv",
    "locate": "März.csv --config methane_site --column CO₂",
    "map": "office",
    "settings": "",
}
# Scripts rely on these. Add to them, but take none away.
FLAGS = {
    "sim": "--fast --namespace --record --seed --view",
    "evaluate": "--episodes --jobs --scheduler --seed",
    "sweep": "--episodes --jobs --out --scheduler --seed --vary",
    "plot": "--out",
    "reproduce": "--episodes --format --jobs --minutes --out --quick --scheduler --seed",
    "tune": "--episodes --jobs --out --scheduler --seed",
    "solve": "--discount --jobs --memory --minutes --out --seed",
    "export": "--discount --out",
    "precompute": "",
    "detect": "--column --config --plot",
    "calibrate": "--config --detected --distance",
    "doctor": "--namespace --seconds",
    "settings": "",
}


def in_ascii(*arguments, **options):
    result = run(*arguments, env=os.environ | {"PYTHONIOENCODING": "ascii"}, **options)
    assert (result.stdout + result.stderr).isascii() and "Traceback" not in result.stderr
    return result


@pytest.mark.parametrize("name", sorted({*COMMANDS, *FLAGS}))
def test_help_and_refusals_reach_an_ascii_terminal_and_no_flag_is_lost(name):
    shown = in_ascii(name, "--help")
    assert shown.returncode == 0
    assert {"--set", "--json", *FLAGS.get(name, "").split()} <= {*shown.stdout.split()}
    refused = in_ascii(name, "--λ")
    assert refused.returncode == 2 and len(refused.stderr.splitlines()) == 1


@pytest.mark.parametrize("name", RUNS)
def test_a_report_reaches_an_ascii_terminal(name, tmp_path):
    rows = ["time,x,y,wind_x,wind_y,CO₂,distance,detected"]
    for row in range(120):
        distance = 1 + row % 10
        rows.append(
            f"{row},{distance},0,1,0,{2 + row % 3 / 100},{distance},{row % 7 >= distance:d}"
        )
    (tmp_path / "März.csv").write_text("\n".join(rows), encoding="utf-8")
    result = in_ascii(name, *shlex.split(RUNS[name]), cwd=tmp_path)
    assert result.returncode == 0 and result.stdout, result.stderr
    assert name != "evaluate" or " +/- " in result.stdout
