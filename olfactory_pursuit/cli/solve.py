"""Solve a world's POMDP by SARSOP, for the policy pomdp. Run it again to go on."""

import argparse
import contextlib
import shlex
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..settings import load_world
from ..settings.options import JOBS, MEGABYTES, MINUTES
from .common import Report, add_discount, add_seed, add_world, out_path, overrides
from .status import status_line

if TYPE_CHECKING:
    from ..policies.pomdp.policy_file import Progress
    from ..study.solving import Watcher

DEFAULT_MEGABYTES = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_world(parser)
    add_discount(parser)
    parser.add_argument(
        "--minutes",
        metavar="M",
        type=lambda raw: MINUTES.check("--minutes", raw),
        default=2.0,
        help="how long to work, on top of what the file holds (default: 2)",
    )
    parser.add_argument("--out", required=True, metavar="FILE", help="such as policy.npz")
    parser.add_argument(
        "--memory",
        metavar="MB",
        type=lambda raw: MEGABYTES.check("--memory", raw),
        default=DEFAULT_MEGABYTES,
        help=f"the most that the process may take (default: {DEFAULT_MEGABYTES})",
    )
    parser.add_argument(
        "--jobs",
        metavar="J",
        type=lambda raw: JOBS.check("--jobs", raw),
        help="threads to use (default: one per core, up to 4)",
    )
    add_seed(parser)


def run(arguments: argparse.Namespace) -> Report:
    settings, path = load_world(arguments.world, overrides(arguments)), out_path(arguments.out)

    from ..study import solving

    budget = solving.budget_for(arguments.memory, arguments.jobs)
    with showing_bounds() as watch:
        solver = solving.solve(
            path, settings, arguments.discount, 60 * arguments.minutes, budget, watch
        )
    progress, vectors = solver.progress, len(solver.lower)
    converged = solving.has_met(progress)
    sets = [word for each in arguments.set for word in ("--set", each)]
    command = ["olfactory-pursuit", "evaluate", arguments.world, *sets]
    command += ["--set", "policy.name=pomdp", "--set", f"policy.file={path}"]
    text = (
        f"{_line(progress, vectors)}{'; the bounds have met' if converged else ''}\n"
        f"The policy is in {path}. To play it:\n{shlex.join(command)}"
    )
    facts = {**progress._asdict(), "vectors": vectors, "converged": converged, "path": str(path)}
    return Report(facts, text)


@contextlib.contextmanager
def showing_bounds(in_logs: bool = True) -> Iterator["Watcher"]:
    with status_line(in_logs) as show:
        yield lambda progress, vectors: show(_line(progress, vectors))


def _line(progress: "Progress", vectors: int) -> str:
    return (
        f"{progress.seconds:.1f} s: lower bound {progress.lower_bound:.5f}, upper bound "
        f"{progress.upper_bound:.5f}, {vectors} vectors, {progress.backups} backups"
    )
