"""Measures the tables of docs/policies.md that compare the policies.

It takes the folder of a finished `reproduce`, whose episodes and POMDP policies it builds on.
"""

import argparse
from pathlib import Path

import numpy as np

from olfactory_pursuit import Settings, load_world
from olfactory_pursuit.study.paper.tables import mean_text
from olfactory_pursuit.study.parallel.workers import Workers
from olfactory_pursuit.study.statistics import paired_ratio
from olfactory_pursuit.study.sweeps.sweep import Point, load_sweep, run_sweep

PERSISTENCES = (2, 5, 25)
ORDER = ("random", "infotaxis", "greedy", "hybrid", "pomdp", "best")
WALLS: dict[str, object] = {"arena.boundary": "walls"}
# (world, changes, episodes), against the hybrid with w = auto.
OTHER_WORLDS: list[tuple[str, dict[str, object], int]] = [
    ("discrete", {"arena.width": 31, "arena.height": 31, "target.persistence": 8}, 10_000),
    ("discrete", {"arena.width": 71, "arena.height": 41, "target.persistence": 18}, 3000),
    ("discrete", {"odor.length_scale": 2, "odor.rate": 2, "target.persistence": 4}, 3000),
    ("discrete", {"odor.length_scale": 5, "odor.rate": 0.5, "target.persistence": 30}, 3000),
    ("discrete", {"target.speed": 0.5, "target.persistence": 10}, 3000),
    ("discrete", WALLS | {"target.persistence": 2}, 5000),
    ("discrete", WALLS | {"target.persistence": 5}, 5000),
    ("discrete", WALLS | {"target.persistence": 25}, 5000),
    ("continuous", {"target.persistence": 1}, 5000),
    ("continuous", {"target.persistence": 5}, 5000),
    ("continuous", WALLS | {"target.persistence": 25}, 3000),
]


class Study:
    def __init__(self, folder: Path, jobs: int | None) -> None:
        self._folder, self._workers = folder / "full-10000", Workers(jobs)

    def stored(self, name: str, policy: str) -> dict[float, Point]:
        points = load_sweep(self._folder / name).points
        chosen = (each for each in points if each.settings.policy.name == policy)
        return {each.settings.target.persistence: each for each in chosen}

    def play(self, label: str, settings: Settings, policy: str, episodes: int = 10_000) -> Point:
        """Into the study's folder, so that a second run costs nothing."""
        folder, points = self._folder / f"{policy}-{label}", [{"policy.name": policy}]
        return run_sweep(folder, settings, points, episodes, self._workers).points[0]

    def against(self, hybrid: Point, policy: str) -> Point:
        persistence = hybrid.settings.target.persistence
        return self.play(f"persistence-{persistence:g}", hybrid.settings, policy)


def saving(point: Point, hybrid: Point) -> str:
    saved, (ratio, error) = hybrid.steps - point.steps, paired_ratio(point.steps, hybrid.steps)
    steps = f"{saved.mean():.1f} ± {saved.std(ddof=1) / len(saved) ** 0.5:.1f}"
    return f"{steps} | {100 * (1 - ratio):.1f} ± {error:.1%}"


def all_policies(study: Study) -> None:
    print("| τp (s) | policy | mean | median | 95th percentile ", end="")
    print("| steps saved | time saved |\n" + "|---" * 7 + "|")
    stored = {name: study.stored("discrete-persistence", name) for name in ORDER}
    stored["pomdp"] = study.stored("discrete-pomdp", "pomdp")
    for persistence in PERSISTENCES:
        hybrid = stored["hybrid"][persistence]
        points = {n: stored[n].get(persistence) or study.against(hybrid, n) for n in ORDER}
        for name, point in points.items():
            median, tail = np.percentile(point.steps, [50, 95])
            saved = " | " if point is hybrid else saving(point, hybrid)
            cells = f"{mean_text(point)} | {median:.0f} | {tail:.0f} | {saved}"
            print(f"| {persistence} | {name} | {cells} |", flush=True)


def best_elsewhere(study: Study) -> None:
    def row(label: str, best: Point, hybrid: Point) -> None:
        cells = f"{mean_text(hybrid)} | {mean_text(best)} | {saving(best, hybrid)}"
        print(f"| {label} | {len(best.steps)} | {cells} |", flush=True)

    print("\n| world | episodes | hybrid | best | steps saved | time saved |\n" + "|---" * 6 + "|")
    hybrids = study.stored("discrete-persistence", "hybrid")
    for persistence in (3, 10, 50):
        best = study.against(hybrids[persistence], "best")
        row(f"`discrete`, persistence {persistence}", best, hybrids[persistence])
    for number, (name, changes, episodes) in enumerate(OTHER_WORLDS):
        settings = load_world(name, changes)
        best, hybrid = (study.play(str(number), settings, n, episodes) for n in ("best", "hybrid"))
        values = (f"{key.rpartition('.')[2]} {value}" for key, value in changes.items())
        row(", ".join([f"`{name}`", *values]), best, hybrid)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmark.policies", description=__doc__)
    parser.add_argument("study", type=Path)
    parser.add_argument("--jobs", type=int)
    given = parser.parse_args()
    all_policies(Study(given.study, given.jobs))
    best_elsewhere(Study(given.study, given.jobs))
