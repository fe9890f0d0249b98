"""Measure and draw every result panel of the paper. Run it again to resume."""

import argparse
import json
import logging
import os
from pathlib import Path

from ..errors import InputError, shown
from ..files import atomic_write, writing
from ..settings import Settings
from ..settings.options import MINUTES, STUDY_EPISODES
from ..study.paper import study as paper
from ..study.plots.figures import FORMATS, figure_path
from .common import Report, add_seed, add_workers, overrides, workers_from
from .solve import showing_bounds
from .stages import Stages

FORMAT_VERSION = 1
EPISODES, QUICK_EPISODES = 10_000, 500
SOLVE_MINUTES, QUICK_SOLVE_MINUTES = 1.0, 0.1
# More vectors would slow the episodes down, and gain little.
STUDY_VECTORS, STUDY_MEGABYTES = 4000, 2000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, metavar="DIR", help="the folder for the results")
    parser.add_argument(
        "--quick", action="store_true", help="fewer points and episodes: minutes, not hours"
    )
    parser.add_argument(
        "--episodes",
        metavar="N",
        type=lambda raw: STUDY_EPISODES.check("--episodes", raw),
        help=f"how many at each point (default: {EPISODES}, or {QUICK_EPISODES} with --quick)",
    )
    parser.add_argument(
        "--minutes",
        metavar="M",
        type=lambda raw: MINUTES.check("--minutes", raw),
        help=f"for each POMDP, or 0 to leave them out (default: {SOLVE_MINUTES:g}, or "
        f"{QUICK_SOLVE_MINUTES:g} with --quick)",
    )
    parser.add_argument("--format", choices=FORMATS, default="png", help="of the figures")
    add_seed(parser)
    add_workers(parser)


def run(arguments: argparse.Namespace) -> Report:
    designs = paper.QUICK if arguments.quick else paper.FULL
    episodes = arguments.episodes or (QUICK_EPISODES if arguments.quick else EPISODES)
    worlds, workers = paper.load_worlds(designs, overrides(arguments)), workers_from(arguments)
    folder = _made(arguments.out)
    figures = {
        name: figure_path(folder / f"{name}.{arguments.format}") for name in (*worlds, "mdp_policy")
    }
    # Other sizes may choose other weights, so each size keeps its own sweeps.
    sweeps = folder / f"{'quick' if arguments.quick else 'full'}-{episodes}"
    minutes = QUICK_SOLVE_MINUTES if arguments.quick else SOLVE_MINUTES
    minutes = minutes if arguments.minutes is None else arguments.minutes
    solvers = {"discrete": _solver(worlds["discrete"], sweeps, minutes, arguments.jobs)}
    count = paper.SWEEPS + paper.POMDP_SWEEPS * any(solvers.values())
    stages = Stages(sweeps, workers, count)
    try:
        with workers:
            found = {
                name: paper.measure(
                    stages.play, solvers.get(name), name, world, designs[name], episodes
                )
                for name, world in worlds.items()
            }
    except KeyboardInterrupt:
        raise KeyboardInterrupt("the same command resumes the study") from None

    from ..study.paper import tables as paper_tables
    from ..study.paper.figures import draw_world
    from ..study.paper.policy_map import draw_policy_maps

    for name, findings in found.items():
        draw_world(name, findings, figures[name])
    closely = designs["discrete"].closely
    mapped = [found["discrete"].by_persistence[each].hybrid.settings for each in closely]
    maps = draw_policy_maps(mapped, figures["mdp_policy"])

    results = {
        "format_version": FORMAT_VERSION,
        "episodes": episodes,
        **{name: paper_tables.facts(findings) for name, findings in found.items()},
        "ambush": [
            {"persistence": persistence, "share": each.ambush_share}
            for persistence, each in zip(closely, maps, strict=True)
        ],
    }
    with writing(folder / "results.json"), atomic_write(folder / "results.json") as stream:
        stream.write(f"{json.dumps(results, indent=1)}\n".encode())
    paths = [str(path) for path in figures.values()]
    text = [
        f"Search times in steps: mean ± standard error of {episodes} episodes.",
        *(paper_tables.markdown(name, findings) for name, findings in found.items()),
        f"The figures are {', '.join(paths)}\nEvery episode is in {sweeps}",
    ]
    return Report({**results, "figures": paths, "sweeps": str(sweeps)}, "\n\n".join(text))


def _solver(world: Settings, folder: Path, minutes: float, jobs: int | None) -> paper.Solve | None:
    from ..study import solving

    if not minutes:
        return None
    log, budget = logging.getLogger(__name__), solving.budget_for(STUDY_MEGABYTES, None)
    threads = min(budget.threads, jobs or budget.threads)
    budget = budget._replace(threads=threads, most_vectors=STUDY_VECTORS)
    try:
        solving.check_fits(world, budget)
    except InputError as error:
        log.warning("note: the POMDP is left out, since %s", str(error).partition(";")[0])
        return None

    def solve(name: str, settings: Settings, discount: float) -> Path:
        path = _made(str(folder / "policies")).absolute() / f"{name}.npz"
        stored = solving.stored_solution(path, settings, discount)
        seconds = 60 * minutes - (stored.progress.seconds if stored else 0)
        if seconds > 0 and not (stored and solving.has_met(stored.progress)):
            log.info("solving the POMDP %s", name)
            with showing_bounds(in_logs=False) as watch:
                solving.solve(path, settings, discount, seconds, budget, watch)
        return path

    return solve


def _made(name: str) -> Path:
    if not name:
        raise InputError("--out is empty; give a folder, such as study")
    folder = Path(os.path.expanduser(name))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {shown(name)} ({error.strerror}); give --out another"
        ) from None
    return folder
