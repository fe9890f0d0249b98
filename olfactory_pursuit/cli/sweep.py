"""Measure the search time over a grid of settings, into a folder. Run it again to resume."""

import argparse
import logging
import shlex
from typing import TYPE_CHECKING

from ..errors import InputError
from ..settings import load_world
from ..study.sweeps.plan import make_plan, parse_grid, value_text
from .common import (
    Report,
    add_episodes,
    add_seed,
    add_workers,
    add_world,
    overrides,
    point_facts,
    warn_if_outrun,
    workers_from,
)
from .progress import progress_bar

if TYPE_CHECKING:
    from ..study.sweeps.sweep import Sweep

MAX_PRINTED_POINTS = 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_world(parser)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="KEY=V1,V2,...",
        help="a setting and its values; repeat it for every combination of several",
    )
    add_episodes(parser, "how many at each point")
    parser.add_argument("--out", required=True, metavar="DIR", help="the folder for the results")
    add_seed(parser)
    add_workers(parser)


def run(arguments: argparse.Namespace) -> Report:
    from ..study.sweeps.folder import EPISODES, SweepFolder

    fixed, points = overrides(arguments), parse_grid(arguments.vary)
    for key in points[0]:
        if key in fixed:
            option = "--seed" if key == "seed" and arguments.seed is not None else "--set"
            raise InputError(f"{key} is given by both {option} and --vary; remove one of them")
    # Without the values of a point, the fixed ones may not make a world.
    base = load_world(arguments.world, fixed | points[0])
    plan, folder = make_plan(base, points, arguments.episodes), SweepFolder(arguments.out)
    workers = workers_from(arguments)
    folder.check(plan)
    warn_if_outrun(max(plan.points, key=lambda s: s.target.speed * s.step_period / s.arena.cell))

    from ..study.sweeps.sweep import run_sweep

    total = len(points) * plan.episodes
    try:
        with workers, progress_bar(total) as bar:

            def resumed(episodes: int) -> None:
                bar.skip(episodes)
                if 0 < episodes < total:
                    logging.getLogger(__name__).info(
                        "resuming: %d of %d episodes are already stored", episodes, total
                    )

            sweep = run_sweep(
                folder.path, base, points, plan.episodes, workers, bar.advance, resumed=resumed
            )
    except KeyboardInterrupt:
        raise KeyboardInterrupt("the same command resumes the sweep") from None

    facts = {
        "path": str(folder.path / EPISODES),
        "episodes": sweep.episodes,
        "played": total - bar.skipped,
        "resumed": bar.skipped,
        "points": point_facts(sweep),
    }
    return Report(
        facts,
        f"{_table(sweep)}\n\n"
        f"{facts['played']} episodes played and {bar.skipped} already stored, in {facts['path']}\n"
        f"To draw them: olfactory-pursuit plot {shlex.quote(str(folder.path))}",
    )


def _table(sweep: "Sweep") -> str:
    claims = any(point.settings.capture.source == "belief" for point in sweep.points)
    failures = ["timeouts", *["false_claims"] * claims]
    rows = [[*sweep.keys, "mean steps", "standard error", *(f.replace("_", " ") for f in failures)]]
    for point in sweep.points[:MAX_PRINTED_POINTS]:
        error = f"{point.sem_steps:.1f}" if sweep.episodes > 1 else "-"
        numbers = [f"{point.mean_steps:.1f}", error, *(str(point.summary()[f]) for f in failures)]
        rows.append([*map(value_text, point.values.values()), *numbers])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    if len(sweep.points) > MAX_PRINTED_POINTS:
        lines.append(f"and {len(sweep.points) - MAX_PRINTED_POINTS} more points, in summary.csv")
    return "\n".join(lines)
