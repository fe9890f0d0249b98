"""Times a step of some worlds in this checkout and in an earlier one, in turns."""

import argparse
import json
import operator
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
    world, changes, first, end = json.loads(line)
    if (key := repr((world, changes))) not in runners:
        runners[key] = EpisodeRunner(load_world(world, changes))
    began = time.process_time()
    steps = [runners[key].play(episode).steps for episode in range(first, end)]
    print(json.dumps([(time.process_time() - began) / sum(steps) * 1e6, steps]), flush=True)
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


def turn(worker: "subprocess.Popen[str]", name: str, number: int) -> tuple[float, list[int]]:
    """The µs of a step, and the steps of each episode. Each turn has episodes of its own."""
    assert worker.stdin and worker.stdout
    world, changes, episodes = CASES[name]
    request = world, changes, number * episodes, (number + 1) * episodes
    print(json.dumps(request), file=worker.stdin, flush=True)
    microseconds, steps = json.loads(worker.stdout.readline())
    return microseconds, steps


def report(earlier: Path, word: str) -> None:
    print(f"| median of {ROUNDS} rounds | µs | earlier | ratio | its quartiles | equal episodes |")
    print("|---|---|---|---|---|---|")
    with start(Path(__file__).parents[1]) as new, start(earlier.resolve()) as old:
        for name in (name for name in CASES if word in name):
            times: list[tuple[float, float]] = []
            equal: list[bool] = []
            for number in range(ROUNDS):
                (a, our_steps), (b, their_steps) = turn(new, name, number), turn(old, name, number)
                times.append((a, b))
                equal += map(operator.eq, our_steps, their_steps)
            ours, theirs = map(statistics.median, zip(*times, strict=True))
            low, ratio, high = statistics.quantiles(a / b for a, b in times)
            print(
                f"| {name} | {ours:.1f} | {theirs:.1f} | {ratio:.2f} | {low:.2f}–{high:.2f} "
                f"| {sum(equal):,} of {len(equal):,} |",
                flush=True,
            )


def checkout_argument(text: str) -> Path:
    if not (Path(text) / "olfactory_pursuit" / "simulation" / "episode.py").is_file():
        raise argparse.ArgumentTypeError(
            f"{text} is no checkout of this project; make one with `git worktree add PATH COMMIT`"
        )
    return Path(text)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "checkout", type=checkout_argument, help="as made by `git worktree add PATH COMMIT`"
    )
    parser.add_argument("--only", default="", metavar="WORD", help="the rows that have this word")
    arguments = parser.parse_args()
    report(arguments.checkout, arguments.only)
