"""Measures the table of docs/policies.md that sets the two baselines beside the hybrid."""

import argparse
from pathlib import Path

import numpy as np

from olfactory_pursuit import load_world
from olfactory_pursuit.simulation.episode import EpisodeRunner

POLICIES = ("coverage", "surge_cast", "hybrid")
EPISODES = {"office": 200, "room": 100, "windy": 100, "stationary": 100}
RECORDED_EPISODES = 40


def row(label: str, world: str, changes: dict[str, object], episodes: int) -> None:
    print(f"| {label} | {episodes} |", end="")
    for policy in POLICIES:
        settings = load_world(world, changes | {"policy.name": policy})
        runner = EpisodeRunner(settings)
        captured, steps = np.transpose([runner.play(episode) for episode in range(episodes)])
        failed = "" if captured.all() else f" ({episodes - captured.sum()} not found)"
        seconds = steps * settings.step_period
        error = seconds.std(ddof=1) / episodes**0.5
        print(f" {seconds.mean():.0f} ± {error:.0f}{failed} |", end="", flush=True)
    print()


def recorded(folder: Path) -> None:
    corridor: dict[str, object] = {
        "arena.map": str(folder / "corridor.yaml"),
        "arena.cell": 0.25,
        "target.speed": 0,
        "odor.plume": "recorded",
        "odor.file": str(folder / "corridor_1.npz"),
        "max_steps": 2000,
    }
    row("`office` in the corridor", "office", corridor, RECORDED_EPISODES)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmark.baselines", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="has corridor.yaml and corridor_1.npz")
    folder = parser.parse_args().folder
    print(f"| world | episodes | {' | '.join(POLICIES)} |\n" + "|---" * 5 + "|")
    for name, count in EPISODES.items():
        row(f"`{name}`", name, {}, count)
    if folder:
        recorded(folder)
