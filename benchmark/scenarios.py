"""Measures the tables of docs/scenarios.md. Name some of them to measure only those."""

import argparse
import itertools
import math
import resource
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from unittest import mock

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from olfactory_pursuit import Settings, evaluate, load_world
from olfactory_pursuit.belief.paper_tracker import PaperTracker
from olfactory_pursuit.model import Cell
from olfactory_pursuit.policies import Policy, make_policy
from olfactory_pursuit.policies.tables import q_table
from olfactory_pursuit.sensing.sample import Sample
from olfactory_pursuit.settings.declaration import DECLARED, LEARNABLE
from olfactory_pursuit.simulation.episode import EpisodeRunner
from olfactory_pursuit.simulation.world import World
from olfactory_pursuit.study.plots.figures import drawing
from olfactory_pursuit.study.statistics import paired_ratio

from . import otto

EPISODES, SEED, TUNING_SEED = 2000, 2026, 1
Changes = Mapping[str, object]
Times = NDArray[np.int64]


def observe(tracker: PaperTracker, step: int, robot: Cell, level: int) -> None:
    stamp = step * tracker.settings.step_period_ns
    tracker.observe(Sample(stamp, *tracker.arena.position(robot), level, level))


def search(
    world: World, tracker: PaperTracker, policy: Policy, settings: Settings
) -> Iterator[Cell]:
    """The robot's cells in a search that the world has started, each after its sample."""
    robot = world.centre
    while not world.captured and world.steps < settings.max_steps:
        observe(tracker, world.steps, robot, world.level)
        yield robot
        robot = world.arena.after_move(robot, policy.choose(tracker.filter.belief))
        world.step(*robot)
    tracker.reset(world.captured)


def paths(settings: Settings, episodes: int) -> list[list[Cell]]:
    """The robot's cells in each episode."""
    world, tracker, found = World.build(settings), PaperTracker(settings), []
    policy = make_policy(tracker.model, settings)
    for episode in range(episodes):
        world.start(settings.seed, episode)
        found.append(list(search(world, tracker, policy, settings)))
    return found


def longest_dither(path: Sequence[Cell]) -> int:
    """The most moves in a row that each undo the one before."""
    undoes = (before == after for before, after in zip(path, path[2:], strict=False))
    return max((len(list(run)) for is_back, run in itertools.groupby(undoes) if is_back), default=0)


def play(world: str, values: Changes, episodes: int = EPISODES) -> Times:
    return evaluate(load_world(world, {"seed": SEED, **values}), episodes).steps


def mean(times: Times) -> str:
    return f"{times.mean():.1f} ± {times.std(ddof=1) / math.sqrt(len(times)):.1f}"


def ratio_of(times: Times, others: Times) -> str:
    return "{:.3f} ± {:.3f}".format(*paired_ratio(times, others))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def compare(title: str, played: Mapping[str, Times]) -> None:
    head(title, "mean", "median", "longest", "against the first")
    first = next(iter(played.values()))
    for name, times in played.items():
        ratio = ratio_of(times, first) if times is not first else ""
        row(name, mean(times), f"{np.median(times):g}", times.max(), ratio)


def best_walk(world: str) -> dict[str, Times]:
    def walk(turn: float) -> dict[str, object]:
        return {"policy.name": "random", "policy.turn_probability": turn}

    tuning = {"seed": TUNING_SEED}
    turn = min((0.01, 0.03, 0.1, 0.3), key=lambda t: play(world, walk(t) | tuning, 500).mean())
    return {f"random, α = {turn}": play(world, walk(turn))}


def office() -> None:
    names = ("infotaxis", "hybrid")
    compare("office", best_walk("office") | {n: play("office", {"policy.name": n}) for n in names})
    dithers = [longest_dither(path) for path in paths(load_world("office", {"seed": SEED}), 500)]
    print(f"\nThe most reversals in a row, in {len(dithers)} episodes: {max(dithers)}")


def path_loss() -> None:
    head("nine rooms, 26 × 26 cells", "w", "value iteration", "paths", "paths against it")
    small: dict[str, object] = {"arena.cell": 1, "target.capture_radius": 1.5, "seed": SEED}
    small["odor.length_scale"] = 3
    with tempfile.TemporaryDirectory() as folder:
        small["arena.map"] = rooms(Path(folder), side=26, room=9)
        for speed, w in itertools.product((0.5, 1), (0.3, 0.7)):
            settings = load_world("office", small | {"target.speed": speed, "policy.weight": w})
            runners = [EpisodeRunner(settings)]
            with mock.patch.object(q_table, "goes_by_paths", lambda _: False):
                runners.append(EpisodeRunner(settings))
            by_paths, exact = (
                np.array([r.play(n).steps for n in range(EPISODES)]) for r in runners
            )
            ratio = ratio_of(by_paths, exact)
            row(f"speed {speed}", w, mean(exact), mean(by_paths), ratio)


def rooms(folder: Path, side: int, room: int) -> str:
    """A square floor of square rooms, with a door in the middle of each wall. A pixel is 1 m."""
    along = np.arange(side) % room
    is_wall, is_door = along == room - 1, abs(along - (room - 2) / 2) <= 1
    blocked = (is_wall[:, None] & ~is_door) | (is_wall & ~is_door[:, None])
    Image.fromarray(np.where(blocked, 0, 254).astype(np.uint8)).save(folder / "rooms.png")
    lines = "image: rooms.png", "resolution: 1", "origin: [0, 0, 0]", "negate: 0"
    text = "\n".join([*lines, "free_thresh: 0.196", "occupied_thresh: 0.65"])
    (folder / "rooms.yaml").write_text(text, encoding="utf-8")
    return str(folder / "rooms.yaml")


def large_map() -> None:
    """Measure this alone, since the memory is that of the whole process."""
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        values = {"arena.map": rooms(Path(folder), side=200, room=20), "arena.cell": 1}
        values |= {"target.speed": 0.5, "target.capture_radius": 1.5, "odor.length_scale": 3}
        settings = load_world("office", values)
        tracker = PaperTracker(settings)
        policy = make_policy(tracker.model, settings)
    tracker.filter.compile()
    policy.choose(tracker.filter.belief)
    ready, arena = time.perf_counter() - started, tracker.model.arena
    path, seconds = [arena.centre], []
    for _ in range(2000):
        started = time.perf_counter()
        observe(tracker, len(path), path[-1], 0)
        path.append(arena.after_move(path[-1], policy.choose(tracker.filter.belief)))
        seconds.append(time.perf_counter() - started)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    head("200 × 200 cells, nine states", "measured")
    row("ready", f"{ready:.1f} s")
    median, high = statistics.median(seconds) * 1e3, np.percentile(seconds, 99) * 1e3
    row("an update and a decision, median and 99th percentile", f"{median:.1f} and {high:.1f} ms")
    row("the process's most memory", f"{peak:.0f} MB")
    row("most reversals in a row, in 2000 steps of patrol", longest_dither(path))


def windy() -> None:
    still = {"assume.odor.wind": [0, 0]}
    played = {"hybrid that ignores the wind": play("windy", still), "hybrid": play("windy", {})}
    played["infotaxis"] = play("windy", {"policy.name": "infotaxis"})
    compare("windy", played | best_walk("windy"))


def stationary(checkout: Path | None = None) -> None:
    head("stationary", "episodes", "mean", "median")
    played = {
        name: play("stationary", {"policy.name": name}, 10 * EPISODES)
        for name in ("infotaxis", "hybrid", "space_aware")
    }
    for name, policy in (("Infotaxis", otto.INFOTAXIS), ("space-aware", otto.SPACE_AWARE)):
        if checkout is not None:
            theirs = otto.search_times(checkout, policy, 2 * EPISODES, Settings().max_steps)
            played[f"OTTO's {name}"] = np.array(theirs)
    for name, times in played.items():
        row(name, len(times), mean(times), f"{np.median(times):g}")


def speeds() -> None:
    head("target.speed", "infotaxis", "hybrid")
    for speed in (0.1, 0.25, 0.5, 0.75):
        values = {"target.speed": speed}
        row(
            speed,
            *(mean(play("discrete", values | {"policy.name": n})) for n in ("infotaxis", "hybrid")),
        )


def false_alarms() -> None:
    head(
        "2% false positives, uniform start", "none occur", "ignored", "modelled", "against ignored"
    )
    for world in ("office", "stationary"):
        uniform: dict[str, object] = {"search.start": "uniform"}
        noisy = uniform | {"odor.false_positive": 0.02}
        cases = uniform, noisy | {"assume.odor.false_positive": 0}, noisy
        played = [play(world, values) for values in cases]
        ratio = ratio_of(played[2], played[1])
        row(world, *map(mean, played), ratio)


def learning() -> None:
    head("truth", "told", "informed", "misled", "first search", "won back", "20th search")
    for name, key, truth, told in (
        ("persistence", "target.persistence", 2, 25),
        ("persistence", "target.persistence", 25, 2),
        ("length_scale", "odor.length_scale", 3, 1.5),
        ("length_scale", "odor.length_scale", 3, 8),
        ("rate", "odor.rate", 1, 12),
    ):
        world: dict[str, object] = {"target.persistence": 2, key: truth}
        misled = world | {f"assume.{key}": told}
        learner = misled | {"learn": [name]}
        informed, wrong, first = (
            play("discrete", v, 2 * EPISODES) for v in (world, misled, learner)
        )
        won, error = paired_ratio(wrong - first, wrong - informed)
        cells = f"{name} {truth}", told, *map(mean, (informed, wrong, first))
        practised = play("discrete", learner | {"search.repeats": 20})
        row(*cells, f"{100 * won:.0f} ± {error:.0%}", mean(practised))


def learning_picture() -> None:
    """Draws docs/learning.png."""
    told = {"persistence": 25, "length_scale": 1.5, "rate": 3}
    values = {f"assume.{LEARNABLE[name]}": value for name, value in told.items()}
    settings = load_world("discrete", {"target.persistence": 2, "learn": list(told), **values})
    world, tracker = World.build(settings), PaperTracker(settings)
    policy, estimates, ends = make_policy(tracker.model, settings), [], []
    for episode in range(20):
        world.start(SEED, episode)
        estimates += [tracker.learned() for _ in search(world, tracker, policy, settings)]
        ends.append(len(estimates))
    with drawing(Path("docs", "learning.png"), (8, 5)) as figure:
        for axes, name in zip(figure.subplots(3, sharex=True), told, strict=True):
            axes.plot([each[name] for each in estimates], label="estimate")
            axes.axhline(settings.to_dict()[LEARNABLE[name]], color="black", label="truth")
            axes.axhline(told[name], color="red", linestyle=":", label="what it was told")
            axes.plot(ends, [estimates[end - 1][name] for end in ends], ".", label="a capture")
            axes.set(ylabel=f"{name} ({DECLARED[LEARNABLE[name]].unit})", ylim=(0, None))
        axes.set(xlabel="steps, through 20 searches by one robot")
        figure.axes[0].legend(ncol=4, loc="center right")


if __name__ == "__main__":
    tables: list[Callable[[], None]] = [large_map, office, path_loss, windy, stationary, speeds]
    tables += [false_alarms, learning, learning_picture]
    parser = argparse.ArgumentParser(prog="make scenarios", description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(table.__name__ for table in tables))
    parser.add_argument("--otto", type=otto.checkout_argument, help="a checkout of OTTO")
    arguments = parser.parse_args()
    for table in tables:
        if table.__name__ in arguments.names or not arguments.names:
            stationary(arguments.otto) if table is stationary else table()
