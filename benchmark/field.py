"""Measures docs/benchmark.md: the four cases of Loisy and Heinonen (2023)."""

import argparse
import importlib
import itertools
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import sem

from olfactory_pursuit import evaluate, load_world
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.model import MOVES, PursuitModel
from olfactory_pursuit.model.tables import seen_from
from olfactory_pursuit.policies import make_policy
from olfactory_pursuit.policies.learned.appraiser import Appraiser
from olfactory_pursuit.policies.learned.tailored import Tailored
from olfactory_pursuit.settings import Settings
from olfactory_pursuit.simulation.episode import EpisodeRunner
from olfactory_pursuit.simulation.world import World
from olfactory_pursuit.study.statistics import tail_statistics

from .otto import INFOTAXIS
from .step_time import microseconds_per_step

# No training and no choice of a constant has used it.
SEED = 2023
ROUNDS, FOLLOWED = 5, 2000
# The episodes of a heuristic and of best; their package, and the arguments of its world.
CASES: dict[str, tuple[int, int, str, dict[str, float]]] = {
    "benchmark_19": (100_000, 10_000, "isotropic", {"Ndim": 2, "lambda_over_dx": 1, "R_dt": 1}),
    "benchmark_53": (20_000, 3000, "isotropic", {"Ndim": 2, "lambda_over_dx": 3, "R_dt": 2}),
    "benchmark_windy": (10_000, 1500, "windy", {"R_bar": 2.5}),
    "benchmark_faint": (5000, 600, "windy", {"R_bar": 0.25}),
}
POLICIES = ("infotaxis", "space_aware", "best")


def checkout_argument(text: str) -> Path:
    checkout = Path(text).expanduser()
    if not (checkout / "windy" / "classes" / "sourcetracking.py").is_file():
        raise argparse.ArgumentTypeError(
            f"{checkout} is not a checkout; clone github.com/auroreloisy/otto-benchmark"
        )
    return checkout


def best_with_luck(settings: Settings, episodes: int) -> Iterator[tuple[int, bool, float]]:
    """The episodes of `evaluate`: their steps, whether they succeed, and the steps saved by luck.

    A sample's luck is what the network says of its outcome, less the mean over all that it might
    have been. However wrong the network is, that comes to zero on average.
    """
    model, world = PursuitModel.from_settings(settings), World.build(settings)
    bayes, policy, centre = BayesFilter(model), make_policy(model, settings), model.arena.centre
    assert isinstance(policy, Tailored)
    judge, firsts = Appraiser.of(policy.appraiser.network, model), []
    for level in range(1, model.levels):
        bayes.start(centre, level)
        firsts.append(max(judge.scores(bayes.belief)))
    first_luck = np.array(firsts) - model.openings(settings)[0] @ firsts
    for episode in range(episodes):
        world.start(settings.seed, episode)
        policy.start(settings.seed, episode)
        bayes.start(centre, world.level)
        luck = first_luck[world.level - 1]
        while not (world.captured or world.is_stuck or world.steps == settings.max_steps):
            move = policy.choose(bayes.belief)
            luck -= judge.scores(bayes.belief)[move] + 1
            world.step(*(cell := model.arena.after_move(bayes.robot, move)))
            if not world.captured and not world.is_stuck_after(*cell):
                luck += judge.values[move * model.levels + world.level]
                bayes.update(cell, world.level)
        yield world.steps if world.captured else settings.max_steps, world.captured, float(luck)


def search_times(names: list[str], policies: list[str]) -> None:
    print("| world | policy | episodes | mean | less luck | 99th percentile | failures |")
    print("|---|---|---|---|---|---|---|")
    for name, policy in itertools.product(names, policies):
        settings, fair = load_world(name, {"policy.name": policy, "seed": SEED}), ""
        if policy == "best":
            played = zip(*best_with_luck(settings, CASES[name][1]), strict=True)
            steps, captured, luck = (np.array(each) for each in played)
            fair = f"{np.mean(steps + luck):.2f} ± {sem(steps + luck):.2f}"
        else:
            evaluation = evaluate(settings, CASES[name][0], jobs=1)
            steps, captured = evaluation.steps, evaluation.captured
        facts = tail_statistics(steps, captured)
        print(
            f"| `{name}` | {policy} | {len(steps):,} "
            f"| {facts['mean_captured_steps']:.2f} ± {facts['sem_captured_steps']:.2f} "
            f"| {fair} | {facts['p99_steps']} | {facts['failures']} |",
            flush=True,
        )


def their_world(name: str) -> tuple[Any, Any]:
    package, arguments = CASES[name][2:]
    world = importlib.import_module(f"{package}.classes.sourcetracking").SourceTracking
    policy = importlib.import_module(f"{package}.classes.heuristicpolicy").HeuristicPolicy
    made = world(**arguments, draw_source=True)
    return made, policy(made, policy=INFOTAXIS)


def largest_difference(name: str) -> float:
    """Between their chance of each level and ours, for every cell, as seen from the start."""
    world, model = their_world(name)[0], PursuitModel.from_settings(load_world(name))
    assert tuple(world.agent) == model.arena.centre and world.Nhits == model.levels
    ours = [model.likelihood(model.arena.centre, level)[0] for level in range(model.levels)]
    theirs = seen_from(world.p_Poisson[:, 1:-1, 1:-1].swapaxes(1, 2), model.arena.centre)
    return float(np.abs(theirs - ours).max())


def same_moves(name: str) -> int:
    """In how many of their Infotaxis's moves ours would have done as well, to within rounding."""
    (world, theirs), settings = their_world(name), load_world(name, {"policy.name": "infotaxis"})
    model = PursuitModel.from_settings(settings)
    bayes, ours, same = BayesFilter(model), make_policy(model, settings), 0
    bayes.start(model.arena.centre, world.obs["hit"])
    for _ in range(FOLLOWED):
        cells = [model.arena.after_move(bayes.robot, move) for move in range(len(MOVES))]
        scores = dict(zip(cells, ours.scores(bayes.belief), strict=True))  # type: ignore[attr-defined]
        scores.pop(bayes.robot, None)
        level, _, is_over = world.step(theirs.choose_action(), quiet=True)
        same += scores[tuple(world.agent)] > max(scores.values()) - 1e-5
        if is_over or world.agent_stuck:
            world.restart()
            bayes.start(model.arena.centre, world.obs["hit"])
        else:
            bayes.update(tuple(world.agent), level)
    return same


def our_steps(name: str, policy: str) -> Iterator[tuple[int, float]]:
    runner, episode = EpisodeRunner(load_world(name, {"policy.name": policy})), 0
    while True:
        began, episode = time.process_time(), episode + 1
        captured, steps = runner.play(episode)
        if captured:  # A stuck search counts more steps than it has played.
            yield steps, time.process_time() - began


def their_decisions(name: str) -> Iterator[tuple[int, float]]:
    world, policy = their_world(name)
    while True:
        began = time.process_time()
        action = policy.choose_action()
        yield 1, time.process_time() - began
        if world.step(action, quiet=True)[2] or world.agent_stuck:
            world.restart()


def speeds(names: list[str]) -> None:
    print(
        f"| world | largest difference in a chance | same moves, of {FOLLOWED} "
        "| their Infotaxis, µs | our Infotaxis, µs | times as fast | best, µs |\n"
        "|---|---|---|---|---|---|---|"
    )
    for name in names:
        works = their_decisions(name), our_steps(name, "infotaxis"), our_steps(name, "best")
        rounds = [[microseconds_per_step(work) for work in works] for _ in range(ROUNDS)]
        theirs, ours, best = map(statistics.median, zip(*rounds, strict=True))
        ratio = statistics.median(each[0] / each[1] for each in rounds)
        print(
            f"| `{name}` | {largest_difference(name):.0e} | {same_moves(name)} | {theirs:.0f} "
            f"| {ours:.1f} | {ratio:.0f} | {best:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmark.field", description=__doc__)
    parser.add_argument(
        "--speed",
        type=checkout_argument,
        metavar="CHECKOUT",
        help="instead, time the worlds beside github.com/auroreloisy/otto-benchmark",
    )
    parser.add_argument("--only", choices=CASES, help="just this world")
    parser.add_argument("--policy", choices=POLICIES, help="just this policy")
    given = parser.parse_args()
    chosen = [given.only] if given.only else list(CASES)
    if given.speed:
        sys.path.insert(0, str(given.speed))
        speeds(chosen)
    else:
        search_times(chosen, [given.policy] if given.policy else list(POLICIES))
