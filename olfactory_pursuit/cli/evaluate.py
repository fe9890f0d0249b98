"""Measure the search time over many episodes, without ROS."""

import argparse

from ..settings import load_world
from .common import (
    Report,
    add_episodes,
    add_seed,
    add_workers,
    add_world,
    overrides,
    warn_if_outrun,
    workers_from,
)
from .progress import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_world(parser)
    parser.add_argument("--policy", metavar="NAME", help="short for --set policy.name=NAME")
    add_episodes(parser, "how many")
    add_seed(parser)
    add_workers(parser)


def run(arguments: argparse.Namespace) -> Report:
    chosen = {} if arguments.policy is None else {"policy.name": arguments.policy}
    settings = load_world(arguments.world, overrides(arguments) | chosen)
    episodes = arguments.episodes
    workers = workers_from(arguments)
    warn_if_outrun(settings)

    from ..study.evaluation import evaluate_on

    with workers, progress_bar(episodes) as bar:
        facts = evaluate_on(workers, settings, episodes, bar.advance).summary()

    error = "" if facts["sem_steps"] is None else f" ± {facts['sem_steps']:.1f} (standard error)"
    lines = [
        f"policy    {settings.policy.name}",
        f"episodes  {episodes}, from seed {settings.seed}",
        f"mean      {facts['mean_steps']:.1f} steps{error}, or {facts['mean_seconds']:.1f} s",
        f"median    {facts['median_steps']:g} steps",
        f"99%       {_tail(facts['p99_steps'])}",
        f"timeouts  {facts['timeouts']}, each counted as {settings.max_steps} steps",
    ]
    if settings.capture.source == "belief":
        lines.append(f"wrong     {facts['false_claims']} false claims, each with the steps it took")
    if facts["failures"] and facts["sem_captured_steps"] is not None:
        mean, sem = facts["mean_captured_steps"], facts["sem_captured_steps"]
        lines.append(f"found     in {mean:.1f} ± {sem:.1f} steps, if the failures are left out")
    text = "\n".join([*lines, f"speed     {facts['steps_per_second']:,.0f} steps per second"])
    return Report({**facts, "policy": settings.policy.name, "seed": settings.seed}, text)


def _tail(steps: float | None) -> str:
    return "never, since over 1% fail" if steps is None else f"within {steps:g} steps"
