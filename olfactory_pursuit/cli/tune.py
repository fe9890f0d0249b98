"""Find the hybrid's weight w for a world, and check it on another seed."""

import argparse
import contextlib
import os
import tempfile
from pathlib import Path

from ..errors import InputError
from ..settings import load_world
from ..settings.kinds import AUTO
from ..settings.options import STUDY_EPISODES
from ..study.tuning import WEIGHT, race
from .common import (
    Report,
    add_seed,
    add_workers,
    add_world,
    overrides,
    warn_if_outrun,
    workers_from,
)
from .stages import Stages

EPISODES = 4000
# In a world of the user's own, either end may be the best.
KNOB = WEIGHT._replace(candidates=(0.0, *WEIGHT.candidates, 1.0))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_world(parser)
    parser.add_argument(
        "--episodes",
        metavar="N",
        type=lambda raw: STUDY_EPISODES.check("--episodes", raw),
        default=EPISODES,
        help=f"how many for each of the best weights (default: {EPISODES})",
    )
    parser.add_argument("--out", metavar="DIR", help="keep the sweeps here, so that it can resume")
    add_seed(parser)
    add_workers(parser)


def run(arguments: argparse.Namespace) -> Report:
    changes = overrides(arguments)
    if WEIGHT.key in changes or changes.get("policy.name", "hybrid") != "hybrid":
        raise InputError("tune finds policy.weight for the hybrid; do not --set it or policy.name")
    if arguments.out == "":
        raise InputError("--out is empty; give a folder, or leave it out")
    world = load_world(arguments.world, changes | {"policy.name": "hybrid", WEIGHT.key: AUTO})
    workers, episodes = workers_from(arguments), arguments.episodes
    warn_if_outrun(world)

    from ..policies.weight import hybrid_weight
    from ..study.paper.tables import mean_text
    from ..study.statistics import paired_ratio

    automatic = hybrid_weight(world.assumed())
    with workers, contextlib.ExitStack() as stack:
        folder = arguments.out or stack.enter_context(tempfile.TemporaryDirectory())
        stages = Stages(Path(os.path.expanduser(folder)), workers, count=3)
        (result,) = race(stages.play, "w", world, [{}], KNOB, episodes)
        weights = list(dict.fromkeys((result.winner, automatic, 0.0)))
        points = stages.play("w-check", world, [*map(KNOB.at, weights)], episodes).points
    checked = dict(zip(weights, points, strict=True))
    best, auto, infotaxis = (checked[weight] for weight in (result.winner, automatic, 0.0))

    ratio, error = paired_ratio(best.costs, auto.costs)
    if ratio + 2 * error < 1:
        advice = (
            f"That is {1 - ratio:.0%} faster than auto: set policy.weight to {result.winner:g}."
        )
    else:
        advice = "It is not measurably faster than auto, so policy.weight can stay at auto."
    first = len(result.scan[0].steps)
    lines = [f"{'w':<6}{f'{first} episodes':<32}the best three again, {episodes} episodes"]
    lines += [
        f"{w:<6g}{mean_text(point):<32}{mean_text(result.final[w]) if w in result.final else ''}"
        for w, point in result.scan.items()
    ]
    lines += [
        f"\nOn {episodes} other episodes, in steps, with standard errors:",
        f"{f'best, w = {result.winner:g}':<18}{mean_text(best)}",
        f"{f'auto, w = {automatic:.2g}':<18}{mean_text(auto)}",
        f"{'Infotaxis':<18}{mean_text(infotaxis)}",
        f"\nThe best weight is {result.winner:g}. {advice}",
    ]
    facts = {
        "weight": result.winner,
        **best.summary(),
        "auto": {"weight": automatic, **auto.summary()},
        "infotaxis": infotaxis.summary(),
        "scan": [{"weight": w, **point.summary()} for w, point in result.scan.items()],
        "final": [{"weight": w, **point.summary()} for w, point in result.final.items()],
    }
    return Report(facts, "\n".join(line.rstrip() for line in lines))
