"""Measures the table and draws the pictures of docs/real_air.md.

python -m benchmark.real_air PART... [--data FOLDER] [--episodes 40] [--plot FILE] [--picture FILE]

FOLDER has gaden/corridor.yaml, corridor_1.npz, corridor_3.npz, lab.yaml and lab.npz. Without it,
the rows that need those are left out. --plot draws stated against true confidence, over the
searches of this run that had to end in a claim. --picture draws one search.
"""

import argparse
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from olfactory_pursuit import Searcher, load_world
from olfactory_pursuit.belief.tracker import Tracker
from olfactory_pursuit.sensing.sample import Sample
from olfactory_pursuit.simulation.gas_world import GasWorld
from olfactory_pursuit.simulation.rehearsed import rehearsed
from olfactory_pursuit.simulation.scene import make_world
from olfactory_pursuit.simulation.search import Search

from . import fit_air
from .buildings import building, save

# The weights were fitted on another.
SEED = 7
CLAIMS, NO_ANEMOMETER = {"capture.source": "belief"}, {"wind.source": "setting"}
ROBOTS = "turtlebot3_arduino", "turtlebot4_iio", "holonomic_minirae", "gaden"
PARTS = "corridors", "moving", "hybrid", "rates", "claims", "robots"
BEFORE_THE_END = 8
BINS = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.85, 1.0001])

Overrides = dict[str, Any]


class Row(NamedTuple):
    name: str
    world: str
    variants: list[Overrides]
    """The episodes are shared out among them."""
    policies: tuple[str, ...] = ("seek",)


class Played(NamedTuple):
    steps: int
    seconds: float
    is_right: bool
    is_claim: bool
    miss: float
    """In metres, from the sensor to the source at the end."""
    guesses: list[tuple[float, bool]]
    """In each step, the stated confidence and whether the estimate was right."""


class NoBelief(Tracker):
    """It saves the baselines the time of a belief that they never read."""

    @property
    def probabilities(self) -> Any:
        floor = self.arena.floor
        return np.broadcast_to(floor / np.float32(floor.sum()), (1, *floor.shape))

    def begin(self) -> None:
        pass

    def update(self, sample: Sample, steps: int) -> None:
        pass


def rows(part: str, data: Path | None, scratch: Path) -> Iterator[Row]:
    if part == "corridors" and data:
        for name in ("corridor_1", "corridor_3"):
            plume = {"arena.map": str(data / "corridor.yaml"), "odor.plume": "recorded"}
            plume["odor.file"] = str(data / f"{name}.npz")
            yield Row(name, "leak", [plume], ("seek", "surge_cast", "coverage"))
            for scale in (0.2, 5):
                scaled = plume | {"sim.gas_scale": scale}
                yield Row(f"{name} x {scale}", "leak", [scaled], ("seek", "surge_cast"))
            yield Row(f"{name}, no anemometer", "leak", [plume | NO_ANEMOMETER])
    if part == "moving":
        baselines = "seek", "surge_cast", "coverage"
        yield Row("ventilated", "ventilated", [{}], baselines)
        if data:
            lab = {"arena.map": str(data / "lab.yaml"), "odor.file": str(data / "lab.npz")}
            yield Row("ventilated, in the wind of lab", "ventilated", [lab], baselines)
    if part == "hybrid":
        for world in ("leak", "ventilated"):
            yield Row(world, world, [{}])
            yield Row(f"{world}, cut at 500 steps", world, [{"max_steps": 500}], ("hybrid",))
    if part == "rates":
        for scale in (0.1, 10):
            yield Row(f"leak x {scale}", "leak", [{"sim.gas_scale": scale}])
        told = {"air.model": "field", "assume.odor.rate": 10.0, "max_steps": 2000}
        yield Row("stationary, told ten times its rate", "stationary", [told])
    if part == "claims":
        seeds = range(fit_air.BUILDINGS, fit_air.BUILDINGS + 4)
        maps = [save(building(seed), scratch / f"{seed}.yaml") for seed in seeds]
        yield Row("leak, in new buildings", "leak", [{"arena.map": str(m)} | CLAIMS for m in maps])
        for row in rows("corridors", data, scratch):
            if "coverage" in row.policies:
                yield Row(row.name, "leak", [row.variants[0] | CLAIMS])
    if part == "robots":
        yield from (Row(robot, robot, [{}]) for robot in ROBOTS)


def play(world: str, overrides: Overrides, episodes: range) -> Iterator[Played]:
    settings = rehearsed(load_world(world, overrides))
    truth, searcher = make_world(settings), Searcher(settings)
    if settings.policy.name in ("coverage", "surge_cast"):
        searcher.tracker = NoBelief(settings)
    for episode in episodes:
        searcher.tracker.forget()
        search, guesses, is_over = Search(truth, searcher, SEED, episode), [], False
        scene = search.scene
        while not is_over:
            is_over = not search.needs_move()
            if settings.capture.source == "belief":
                estimate = searcher.estimate()
                off = math.dist(estimate.position, scene.target)
                guesses.append((estimate.confidence, off <= settings.target.capture_radius))
            search.go_to(searcher.plan())
        miss, seconds = math.dist(searcher.tracker.inlet, scene.target), settings.step_period
        yield Played(
            scene.steps, scene.steps * seconds, scene.captured, scene.is_claimed, miss, guesses
        )


def measure(row: Row, policy: str, episodes: int) -> list[Played]:
    chosen = {"policy.name": policy}
    played = [
        each
        for first, variant in enumerate(row.variants)
        for each in play(row.world, variant | chosen, range(first, episodes, len(row.variants)))
    ]
    steps, seconds, right, claims, misses = np.array([each[:5] for each in played], float).T
    text = f"{row.name}, {policy}: {_mean(steps)} steps, {_mean(seconds)} s; "
    text += f"{right.sum():.0f} of {len(played)} end rightly"
    if played[0].guesses:
        text += f", {claims.sum():.0f} in a claim, {claims @ (misses <= 1):.0f} within 1 m"
    print(text, flush=True)
    return played


def _mean(values: Any) -> str:
    return f"{values.mean():.1f} ± {values.std(ddof=1) / math.sqrt(len(values)):.1f}"


def plot_confidence(groups: dict[str, list[Played]], path: Path) -> None:
    """The steps of a search are much alike, so the error bars go by whole searches."""
    from matplotlib.figure import Figure

    figure = Figure((5.2, 5), layout="tight")
    axes = figure.add_subplot(xlim=(0, 1), ylim=(0, 1.02), xlabel="stated confidence")
    axes.set_ylabel("share with the source within the capture radius")
    axes.plot((0, 1), (0, 1), color="0.6", linestyle="--")
    for name, played in groups.items():
        counts, stated, right = np.transpose(
            [
                [np.histogram(said, BINS, weights=each)[0] for each in (None, said, was)]
                for said, was in (np.array(search.guesses).T for search in played)
            ],
            (1, 0, 2),
        )
        totals = np.where(counts.any(axis=0), counts.sum(axis=0), np.nan)
        shares = right.sum(axis=0) / totals
        errors = np.sqrt(((right - shares * counts) ** 2).sum(axis=0)) / totals
        label = f"{name} ({len(played)} searches)"
        axes.errorbar(stated.sum(axis=0) / totals, shares, errors, marker="o", label=label)
    axes.legend(loc="lower right", fontsize="small")
    figure.savefig(path, dpi=110)


def plot_search(path: Path) -> None:
    """The first search of `leak`, some steps before its end."""
    from matplotlib.figure import Figure

    steps = next(play("leak", {}, range(1))).steps - BEFORE_THE_END
    settings = load_world("leak")
    truth, searcher = GasWorld(settings), Searcher(settings)
    search, trail = Search(truth, searcher, SEED, 0), []
    while search.needs_move() and search.scene.steps < steps:
        trail.append(searcher.tracker.inlet)
        search.go_to(searcher.plan())
    belief, layers = searcher.belief(), searcher.tracker.layers()
    x, y = np.meshgrid(belief.x, belief.y)
    cells, floor = np.stack([x.ravel(), y.ravel()], 1), searcher.tracker.arena.floor
    wind = np.reshape(np.transpose(truth.plume.wind(cells)), (2, *x.shape))  # type: ignore[arg-type]
    panels = (
        ("the true gas and air", np.log1p(truth.concentration(cells)), wind, "Greens"),
        (
            f"the robot's belief and wind after {steps} s",
            np.sqrt(belief.probability),
            np.array([layers["wind_x"], layers["wind_y"]]),
            "Oranges",
        ),
    )
    figure, some = Figure((11, 4.3), layout="tight"), np.s_[::2, ::2]
    for axes, (title, plane, air, colours) in zip(figure.subplots(1, 2), panels, strict=True):
        axes.set(title=title, aspect="equal", facecolor="0.35", xlabel="m")
        axes.pcolormesh(x, y, np.where(floor, plane.reshape(x.shape), np.nan), cmap=colours)
        u, v = np.where(floor, air / np.sqrt(np.hypot(*air) + 1e-3), np.nan)
        axes.quiver(x[some], y[some], u[some], v[some], color="steelblue", scale=22, width=0.002)
        axes.plot(*search.scene.target, "r*", markersize=11, label="source")
    axes.plot(*np.transpose(trail), "k", linewidth=1, marker="o", markevery=[-1], label="robot")
    axes.legend(loc="upper left", fontsize="small")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--data", type=lambda folder: Path(folder) / "gaden")
    parser.add_argument("--episodes", type=int, default=40)
    parser.add_argument("--policy", help="play only this one")
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--picture", type=Path)
    arguments = parser.parse_args()
    if arguments.picture:
        plot_search(arguments.picture)
    groups: dict[str, list[Played]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for part in arguments.parts:
            for row in rows(part, arguments.data, Path(scratch)):
                for policy in (each for each in row.policies if arguments.policy in (None, each)):
                    played = measure(row, policy, arguments.episodes)
                    name = "GADEN's corridors" if row.name.startswith("corridor") else row.name
                    if played[0].guesses:
                        groups.setdefault("robot files" if part == "robots" else name, []).extend(
                            played
                        )
    if arguments.plot:
        plot_confidence(groups, arguments.plot)


if __name__ == "__main__":
    main()
