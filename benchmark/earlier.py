"""Times a step of some worlds in this checkout and in an earlier one, in turns."""

import argparse
import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

ROUNDS = 21
# A world, its changes, and the episodes of one turn.
CASES: dict[str, tuple[str, dict[str, object], int]] = {
    "hybrid, `discrete`": ("discrete", {}, 20),
    "hybrid, `continuous`": ("continuous", {}, 25),
    "hybrid, `stationary`": ("stationary", {}, 300),
    "hybrid, `windy`": ("windy", {}, 20),
    "hybrid, `office`": ("office", {}, 25),
    "best, `discrete`": ("discrete", {"policy.name": "best"}, 12),
    "rehearsed, `room`": ("room", {}, 4),
    "rehearsed, `room` with `step_period: 4`": ("room", {"step_period": 4}, 3),
}
# It has to run on any release. Processor time leaves out the waits on a busy machine.
WORKER = """
import json, sys, time
from olfactory_pursuit import load_world
from olfactory_pursuit.simulation.episode import EpisodeRunner
runners = {}
for line in sys.stdin:
    world, changes, episodes = json.loads(line)
    if line not in runners:
        runners[line] = EpisodeRunner(load_world(world, changes))
        for episode in range(episodes):
            runners[line].play(episode)
    began = time.process_time()
    steps = sum(runners[line].play(episode).steps for episode in range(episodes))
    print((time.process_time() - began) / steps * 1e6, flush=True)
"""


def start(checkout: Path) -> "subprocess.Popen[str]":
    return subprocess.Popen(
        [sys.executable, "-c", WORKER],
        cwd=checkout,
        env={**os.environ, "PYTHONPATH": str(checkout)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def microseconds(worker: "subprocess.Popen[str]", case: object) -> float:
    assert worker.stdin and worker.stdout
    print(json.dumps(case), file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def report(earlier: Path, word: str) -> None:
    print(f"| median of {ROUNDS} rounds | µs a step | earlier | ratio | its quartiles |")
    print("|---|---|---|---|---|")
    with start(Path(__file__).parents[1]) as new, start(earlier.resolve()) as old:
        for name in (name for name in CASES if word in name):
            case = CASES[name]
            rounds = [(microseconds(new, case), microseconds(old, case)) for _ in range(ROUNDS)]
            ours, theirs = map(statistics.median, zip(*rounds, strict=True))
            low, ratio, high = statistics.quantiles(a / b for a, b in rounds)
            print(f"| {name} | {ours:.1f} | {theirs:.1f} | {ratio:.2f} | {low:.2f}–{high:.2f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="as made by `git worktree add PATH COMMIT`")
    parser.add_argument("--only", default="", metavar="WORD", help="the rows that have this word")
    arguments = parser.parse_args()
    report(arguments.checkout, arguments.only)
