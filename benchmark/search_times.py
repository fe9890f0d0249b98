"""Measures the tables of docs/results.md that `reproduce` does not. Exits 1 on a missed mean."""

import math
import sys
from collections.abc import Mapping
from unittest import mock

from olfactory_pursuit import Evaluation, evaluate, load_world
from olfactory_pursuit.policies.tables import q_table
from olfactory_pursuit.study.statistics import paired_ratio

EPISODES, SEED = 10_000, 2026

# (persistence, policy, w, mean, standard error), from separate prototypes of the paper's model.
REFERENCE = [
    (2, "infotaxis", 0, 165.3, 2.5),
    (2, "hybrid", 0.5, 110.4, 1.0),
    (2, "greedy", 1, 316.7, 4.1),
    (5, "infotaxis", 0, 426.0, 5.6),
    (5, "hybrid", 0.7, 364.5, 3.5),
    (10, "infotaxis", 0, 501.2, 6.1),
    (10, "hybrid", 0.9, 449.0, 3.9),
    (25, "infotaxis", 0, 574.6, 5.0),
    (25, "hybrid", 0.9, 346.5, 3.0),
    (25, "greedy", 1, 408.9, 4.9),
]
# (persistence, likelihood, w, mean). Two prototypes gave 91 and 97 for the hybrid with `disc`.
CONTINUOUS_REFERENCE = [
    (1, "cell", 0, 129.2),
    (1, "cell", 0.5, 114.0),
    (1, "disc", 0, 103.0),
    (1, "disc", 0.5, 94.0),
    (5, "cell", 0, 414.0),
    (5, "cell", 0.5, 384.0),
    (25, "cell", 0, 565.0),
    (25, "cell", 0.5, 526.0),
]


def play(world: str, values: Mapping[str, object]) -> Evaluation:
    return evaluate(load_world(world, {"seed": SEED, **values}), EPISODES)


def measure(values: Mapping[str, object], world: str = "discrete") -> tuple[float, float, str]:
    """The mean, its standard error, and both as table cells with the median and the timeouts."""
    result = play(world, values).summary()
    mean, error = result["mean_steps"], result["sem_steps"]
    assert mean is not None and error is not None
    cells = f"{mean:.1f} ± {error:.1f} | {result['median_steps']:g} | {result['timeouts']}"
    return mean, error, cells


def head(before: str, after: str = "") -> None:
    line = f"| {before} | mean | median | timeouts |{after}"
    print(f"\n{line}\n" + "|---" * (line.count("|") - 1) + "|", flush=True)


def against_the_reference() -> bool:
    head("τp | policy | w", " reference | difference / σ |")
    met = True
    for persistence, policy, w, expected, expected_error in REFERENCE:
        values = {"target.persistence": persistence, "policy.name": policy, "policy.weight": w}
        mean, error, cells = measure(values)
        sigmas = (mean - expected) / math.hypot(error, expected_error)
        met &= abs(sigmas) <= 3
        reference = f"{expected} ± {expected_error} | {sigmas:+.1f}"
        print(f"| {persistence} | {policy} | {w} | {cells} | {reference} |", flush=True)
    return met


def against_the_continuous_reference() -> bool:
    head("τp | likelihood | w", " reference | difference |")
    met = True
    for persistence, likelihood, w, expected in CONTINUOUS_REFERENCE:
        values = {"target.persistence": persistence, "odor.likelihood": likelihood}
        mean, _, cells = measure(values | {"policy.weight": w}, "continuous")
        met &= abs(mean / expected - 1) <= 0.1
        reference = f"{expected:g} | {mean / expected - 1:+.1%}"
        print(f"| {persistence} | {likelihood} | {w} | {cells} | {reference} |", flush=True)
    return met


def gains_by_sensor() -> None:
    sensors: dict[str, dict[str, object]] = {
        "π Δx², believed to be Δx² (the bundled world)": {},
        "π Δx², known to be": {"odor.likelihood": "disc"},
        "Δx², by π times fewer tracers": {"odor.likelihood": "disc", "odor.rate": 120 / math.pi},
        "Δx², drawn from the likelihood": {"odor.plume": "steady"},
    }
    print("\n| the sensor's area | Infotaxis | hybrid | time saved |\n|---|---|---|---|")
    for name, values in sensors.items():
        times = [play("continuous", values | {"policy.weight": w}).steps for w in (0, 0.5)]
        cells = [f"{each.mean():.1f} ± {each.std(ddof=1) / EPISODES**0.5:.1f}" for each in times]
        ratio, error = paired_ratio(times[1], times[0])
        print(
            f"| {name} | {' | '.join(cells)} | {100 - 100 * ratio:.0f} ± {error:.0%} |", flush=True
        )


def walls() -> None:
    head("τp | policy")
    for persistence in (2, 25):
        walled: dict[str, object] = {"arena.boundary": "walls", "target.persistence": persistence}
        rows: dict[str, dict[str, object]] = {
            "random, α = 0.05": {"policy.name": "random"},
            "infotaxis": {"policy.name": "infotaxis"},
            "hybrid, w = 0.9": {"policy.weight": 0.9},
            "hybrid, w = 0.3": {"policy.weight": 0.3},
        }
        for name, values in rows.items():
            print(f"| {persistence} | {name} | {measure(walled | values)[2]} |", flush=True)
        # The evaluator keeps its last table, but `auto` for 0.3 makes these settings new to it.
        with mock.patch.object(q_table, "MAX_EXACT_ENTRIES", 0):
            print(
                f"| {persistence} | hybrid, w = 0.3, table without walls | {measure(walled)[2]} |"
            )


if __name__ == "__main__":
    all_met = against_the_reference() & against_the_continuous_reference()
    gains_by_sensor()
    walls()
    sys.exit(0 if all_met else 1)
