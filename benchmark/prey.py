"""Measures the tables of docs/prey.md."""

from olfactory_pursuit import Evaluation, evaluate, load_world
from olfactory_pursuit.study.statistics import paired_ratio

SEED, EPISODES, GRID_EPISODES = 2026, 1000, 200
SPEEDS, RANGES = (0.5, 0.75, 1, 1.25), (2, 4, 8)
OTHERS: dict[str, tuple[str, dict[str, object]]] = {
    "`evasive`": ("evasive", {}),
    "`evasive`, off the lattice, at 0.6 m/s": (
        "evasive",
        {"target.motion": "continuous", "target.speed": 0.6},
    ),
    "`office`, from 2 m": ("office", {"target.flee_range": 2, "max_steps": 2000}),
}


def pair(world: str, values: dict[str, object], episodes: int) -> list[Evaluation]:
    """A robot that knows about the flight, and one that does not."""
    beliefs: list[dict[str, object]] = [{}, {"assume.target.flee_range": 0}]
    return [evaluate(load_world(world, {"seed": SEED, **values, **b}), episodes) for b in beliefs]


def cell(result: Evaluation) -> str:
    facts = result.summary()
    caught = f" ({result.captured.mean():.0%})" if result.captured.mean() < 0.995 else ""
    return f"{facts['mean_steps']:.0f} ± {facts['sem_steps']:.0f}{caught}"


def worth() -> None:
    print("| world | knows | does not know | time saved |\n|---|---|---|---|")
    for name, (world, values) in OTHERS.items():
        knowing, naive = pair(world, values, EPISODES)
        ratio, error = paired_ratio(knowing.steps, naive.steps)
        saved = f"{100 * (1 - ratio):.0f} ± {error:.0%}"
        print(f"| {name} | {cell(knowing)} | {cell(naive)} | {saved} |", flush=True)


def grid(boundary: str) -> None:
    print(f"\n| {boundary}: m/s |", *(f"from {reach} m |" for reach in RANGES))
    print("|---" * (len(RANGES) + 1) + "|")
    for speed in SPEEDS:
        values = {"arena.boundary": boundary, "target.speed": speed}
        pairs = (pair("evasive", values | {"target.flee_range": r}, GRID_EPISODES) for r in RANGES)
        print(f"| {speed} |", *(" / ".join(map(cell, each)) + " |" for each in pairs), flush=True)


if __name__ == "__main__":
    worth()
    grid("walls")
    grid("periodic")
