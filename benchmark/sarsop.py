"""Races `solve` against the original SARSOP, one core each, for the table of docs/pomdp.md.

Times are those of whole commands by the wall clock, with their start-up, from a warm cache.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from olfactory_pursuit import evaluate, load_world

DISCOUNT, PERSISTENCE, OUR_SECONDS = 0.98, 5, 60
# The side of the arena → (the original's seconds, the episodes that each policy plays).
RACES = {11: (180, 20_000), 51: (360, 1000)}
# A later capture is worth under 0.0004, and the original's policy may never find a lost target.
HORIZON = 400
COMMAND = [sys.executable, "-m", "olfactory_pursuit"]
THEIR_LINE = re.compile(r"^ *[\d.]+ +\d+ +\d+ +([\d.]+) +([\d.]+) ")
OUR_LINE = re.compile(r"lower bound ([\d.]+), upper bound ([\d.]+)")


class Bounds(NamedTuple):
    seconds: float
    lower: float
    upper: float


def watched(command: list[str], line: re.Pattern[str]) -> list[Bounds]:
    started, environment = time.monotonic(), os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment
    ) as process:
        history = [
            Bounds(time.monotonic() - started, float(found[1]), float(found[2]))
            for found in map(line.search, process.stdout or ())
            if found
        ]
    if process.returncode or not history:
        sys.exit(f"{' '.join(command)} failed")
    return history


def race(pomdpsol: str, side: int, folder: Path) -> None:
    seconds, episodes = RACES[side]
    values = {"arena.width": side, "arena.height": side, "target.persistence": PERSISTENCE}
    world = ["discrete", f"--discount={DISCOUNT}", *(f"--set={k}={v}" for k, v in values.items())]
    problem, theirs, ours = (folder / f"{side}.{each}" for each in ("pomdpx", "policy", "npz"))
    subprocess.run([*COMMAND, "export", *world, f"--out={problem}"], check=True, stdout=sys.stderr)
    solve = [*COMMAND, "solve", *world, "--jobs=1"]
    watched([*solve, "--minutes=0.02", f"--out={folder / f'warm-{side}.npz'}"], OUR_LINE)
    original = ["stdbuf", "-oL", pomdpsol, str(problem), f"--timeout={seconds}", "-o", str(theirs)]
    histories = {
        theirs: watched(original, THEIR_LINE),
        ours: watched([*solve, f"--minutes={OUR_SECONDS / 60}", f"--out={ours}"], OUR_LINE),
    }
    goal = histories[theirs][-1].lower
    for name, (path, history) in zip(("original", "ours"), histories.items(), strict=True):
        reached = next((f"{each.seconds:.1f}" for each in history if each.lower >= goal), "never")
        policy = {"policy.name": "pomdp", "policy.file": path, "max_steps": HORIZON}
        settings = load_world("discrete", {**values, **policy})
        earned = DISCOUNT ** (evaluate(settings, episodes, jobs=1).steps - 1)
        print(
            f"| {side} × {side} | {name} | {history[-1].seconds:.0f} "
            f"| {history[-1].lower:.4f} | {history[-1].upper:.4f} | {reached} "
            f"| {earned.mean():.4f} ± {earned.std(ddof=1) / episodes**0.5:.4f} | {episodes} |",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmark.sarsop", description=__doc__)
    parser.add_argument("pomdpsol", help="the path of the original's solver")
    parser.add_argument("--side", type=int, choices=RACES, help="only this arena")
    given = parser.parse_args()
    print(
        "| arena | solver | s | lower bound | upper bound | s to the original's lower bound ",
        end="",
    )
    print("| its policy earns | episodes |\n" + "|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for each in [given.side] if given.side else RACES:
            race(given.pomdpsol, each, Path(scratch))
