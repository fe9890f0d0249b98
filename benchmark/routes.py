"""Measures the tables of docs/best_in_buildings.md.

python -m benchmark.routes [--jobs N] [--share 1] [WORDS ...]

With WORDS, only the rows whose names hold one of them. `decisions` is the table of their times.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np

from olfactory_pursuit import Searcher, evaluate, load_world
from olfactory_pursuit.simulation.scene import make_world
from olfactory_pursuit.simulation.search import Search
from olfactory_pursuit.study.statistics import paired_ratio

from .buildings import building, save

# The constants were tuned on the seeds 1000 and 1001, and on the buildings 100 to 102.
SEED, BUILDINGS, MAX_STEPS = 2026, 8, 5000
Values = dict[str, object]
WALLS: Values = {"arena.boundary": "walls", "arena.width": 35, "arena.height": 31}
# A name, a world, its changes, and the episodes. EACH is played in every one of the buildings.
EACH = "office, in each building"
ROWS: list[tuple[str, str, Values, int]] = [
    ("`office`", "office", {}, 2000),
    ("`windy`", "windy", {}, 2000),
    ("`room`", "room", {}, 1200),
    ("new buildings", EACH, {}, 300),
    ("new buildings, 0.1 m/s", EACH, {"target.speed": 0.1}, 120),
    ("new buildings, 0.45 m/s", EACH, {"target.speed": 0.45}, 120),
    ("new buildings, at rest", EACH, {"target.speed": 0}, 120),
    ("new buildings, 3% false alarms", EACH, {"odor.false_positive": 0.03}, 120),
    ("new buildings, `learn: [rate]`", EACH, {"learn": ["rate"]}, 50),
    ("`office`, cells of 0.25 m", "office", {"arena.cell": 0.25, "step_period": 0.5}, 150),
    (
        "`continuous` between walls, 35 × 31, 0.5 m/s, persistence 10",
        "continuous",
        WALLS | {"target.speed": 0.5, "target.persistence": 10},
        800,
    ),
]


def compare(world: str, variants: list[Values], episodes: int, jobs: int | None) -> str:
    """Each variant has a seed of its own, and a search that fails counts as MAX_STEPS."""
    steps, failures = [], []
    for name in ("hybrid", "best"):
        common: Values = {"policy.name": name, "max_steps": MAX_STEPS}
        worlds = [
            load_world(world, v | common | {"seed": SEED + i}) for i, v in enumerate(variants)
        ]
        results = [evaluate(each, episodes, jobs=jobs) for each in worlds]
        steps.append(np.concatenate([r.costs for r in results]))
        failures.append(sum(int((~r.captured).sum()) for r in results))
    ratio, error = paired_ratio(steps[1], steps[0])
    seconds = [each * worlds[0].step_period for each in steps]
    means = (
        f"{each.mean():.1f} ± {each.std(ddof=1) / len(each) ** 0.5:.1f}"
        + f" ({lost} failed)" * (lost > 0)
        for each, lost in zip(seconds, failures, strict=True)
    )
    return f"{len(seconds[0])} | {' | '.join(means)} | {100 * (1 - ratio):.1f} ± {error:.1%}"


def decisions(cell: float, count: int = 400) -> str:
    """The CPU time of `Searcher.plan` in `office`."""
    values = {"arena.cell": cell, "step_period": 2 * cell, "policy.name": "best"}
    settings = load_world("office", values)
    world, searcher = make_world(settings), Searcher(settings)
    times: list[float] = []
    searcher.planner.compile()
    for episode in range(count):
        searcher.tracker.forget()
        search = Search(world, searcher, SEED, episode)
        while len(times) < count and search.needs_move():
            began = time.process_time()
            search.go_to(searcher.plan())
            times.append(1000 * (time.process_time() - began))
        if len(times) == count:
            break
    return f"{searcher.tracker.arena.floor.sum()} | {np.median(times):.1f} | {max(times):.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", default=[""])
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--share", type=float, default=1.0, help="of the episodes")
    arguments = parser.parse_args()
    print("| world | episodes | hybrid | best | time saved |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        maps = [str(save(building(i), Path(folder, f"{i}.yaml"))) for i in range(BUILDINGS)]
        for name, world, values, episodes in ROWS:
            if any(word in name for word in arguments.words):
                variants = [values | {"arena.map": m} for m in maps] if world == EACH else [values]
                episodes = max(round(episodes * arguments.share), 2)
                row = compare(
                    "office" if world == EACH else world, variants, episodes, arguments.jobs
                )
                print(f"| {name} | {row} |", flush=True)
    if any(word in "decisions" for word in arguments.words):
        print("\n| cells of floor | median, ms | longest, ms |\n|---|---|---|")
        for cell in (0.5, 0.25, 0.15):
            print(f"| {decisions(cell)} |", flush=True)


if __name__ == "__main__":
    main()
