"""What the subcommands share."""

import argparse
import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..errors import InputError, shown
from ..settings import Settings, parse_assignments
from ..settings.options import DISCOUNT, EPISODES, JOBS, scheduler_address
from ..study.parallel.workers import Workers

if TYPE_CHECKING:
    from ..study.sweeps.sweep import Sweep


class Report(NamedTuple):
    facts: Mapping[str, object]
    """For `--json`."""
    text: str
    exit_code: int = 0


def add_world(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "world", metavar="WORLD", help="a bundled name, such as discrete, or a path"
    )


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", metavar="S", help="the random seed (default: the world's, or 0)")


def add_episodes(parser: argparse.ArgumentParser, meaning: str, default: int = 1000) -> None:
    parser.add_argument(
        "--episodes",
        metavar="N",
        type=lambda raw: EPISODES.check("--episodes", raw),
        default=default,
        help=f"{meaning} (default: {default})",
    )


def add_discount(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--discount",
        metavar="G",
        type=lambda raw: DISCOUNT.check("--discount", raw),
        default=0.98,
        help="the POMDP's γ (default: 0.98)",
    )


def out_path(name: str) -> Path:
    if not os.path.basename(name):
        raise InputError(f"--out {shown(name)} names no file; give a file's name")
    return Path(os.path.expanduser(name))


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs",
        metavar="J",
        type=lambda raw: JOBS.check("--jobs", raw),
        help="processes to use (default: one per core)",
    )
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        type=lambda raw: scheduler_address("--scheduler", raw),
        help="run on this Dask scheduler instead, such as tcp://127.0.0.1:8786",
    )


def workers_from(arguments: argparse.Namespace) -> Workers:
    """This starts nothing and imports nothing heavy."""
    if arguments.jobs is not None and arguments.scheduler is not None:
        raise InputError(
            "--jobs counts local processes, and --scheduler uses all of Dask's workers; give one"
        )
    return Workers(arguments.jobs, arguments.scheduler)


def overrides(arguments: argparse.Namespace) -> dict[str, object]:
    values = parse_assignments(arguments.set)
    if getattr(arguments, "seed", None) is not None:
        values["seed"] = arguments.seed
    return values


def point_facts(sweep: "Sweep") -> list[dict[str, object]]:
    return [{**point.values, **point.summary()} for point in sweep.points]


def warn_if_outrun(settings: Settings) -> None:
    """It is easy to miss that arena.cell and step_period set the robot's speed."""
    robot_speed = settings.arena.cell / settings.step_period
    if settings.target.speed > robot_speed * (1 + 1e-9):
        logging.getLogger(__name__).warning(
            "note: target.speed is %g m/s, and the robot makes only %g m/s (a cell per step)",
            settings.target.speed,
            robot_speed,
        )
