"""Make or improve the policy best for a world of your own. Run it again to go on."""

import argparse
import os
import shlex
import time
from typing import TYPE_CHECKING

from ..errors import InputError, shown
from ..settings import load_world
from ..settings.options import EPISODES, JOBS, MINUTES, MOVES
from .common import Report, add_seed, add_world, out_path, overrides
from .progress import progress_bar
from .status import status_line

if TYPE_CHECKING:
    from ..study.evaluation import Evaluation
    from ..study.training.comparison import Comparison

FAMILY = "family:"
# The general networks that are shipped, and the world in which each is compared.
FAMILIES: dict[str, dict[str, object]] = {
    "periodic": {"target.persistence": 5},
    "ambush": {},
    "walls": {"arena.boundary": "walls"},
}
# The comparison takes this part of the training's time, or at least so many seconds.
COMPARING, SHORTEST_COMPARISON = 0.2, 10.0
# Threads take turns at learning, so more of them would only wait.
MOST_THREADS = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_world(parser)
    length = parser.add_mutually_exclusive_group()
    length.add_argument(
        "--minutes",
        metavar="M",
        type=lambda raw: MINUTES.check("--minutes", raw),
        default=5.0,
        help="how long to train, on top of what the file holds; 0 only compares (default: 5)",
    )
    length.add_argument(
        "--moves",
        metavar="N",
        type=lambda raw: MOVES.check("--moves", raw),
        default=0,
        help="instead, practise so many moves; with --jobs 1 the network is then always the same",
    )
    parser.add_argument("--out", required=True, metavar="FILE", help="such as mine.npz")
    parser.add_argument(
        "--from-scratch", action="store_true", help="do not start from a shipped network"
    )
    parser.add_argument(
        "--episodes",
        metavar="N",
        type=lambda raw: EPISODES.check("--episodes", raw),
        help="of the closing comparison (default: what fits into a fifth of the time)",
    )
    parser.add_argument(
        "--jobs",
        metavar="J",
        type=lambda raw: JOBS.check("--jobs", raw),
        help=f"cores to use (default: all, up to {MOST_THREADS})",
    )
    add_seed(parser)


def run(arguments: argparse.Namespace) -> Report:
    world, changes, family = arguments.world, overrides(arguments), None
    if world.startswith(FAMILY):
        if (family := world.removeprefix(FAMILY)) not in FAMILIES:
            raise InputError(f"{shown(family)} is no family; give one of {', '.join(FAMILIES)}")
        world, changes = "discrete", FAMILIES[family] | changes
    if arguments.episodes == 1:
        raise InputError("one episode has no standard error; give --episodes 2 or more")
    settings, path = load_world(world, changes), out_path(arguments.out)
    seconds = 60 * arguments.minutes

    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its threads would fight with ours.
    from ..study.parallel.local_pool import usable_cores
    from ..study.training import comparison
    from ..study.training.session import Session

    jobs = arguments.jobs or min(usable_cores(), MOST_THREADS)
    session = Session(path, settings, family, arguments.from_scratch, jobs)
    try:
        with status_line() as show:
            began, whole = time.monotonic(), "" if arguments.moves else f" of {seconds:.0f}"
            session.work(
                seconds,
                lambda text: show(f"{time.monotonic() - began:.0f}{whole} s: {text}"),
                arguments.moves,
            )
        allowed = max(COMPARING * (time.monotonic() - began), SHORTEST_COMPARISON)
        rivals = session.rivals()
        episodes = arguments.episodes or comparison.affordable_episodes(rivals, allowed, jobs)
        with progress_bar(2 * episodes) as bar:
            result = comparison.compare(rivals, episodes, jobs, bar.advance)
    except KeyboardInterrupt:
        raise KeyboardInterrupt("the policy is saved, and the same command resumes") from None
    if result.verdict == "worse":
        session.mark_as_lost()

    sets = [f"{key}={value}" for key, value in FAMILIES[family].items()] if family else []
    sets += [*arguments.set, "policy.name=best", f"policy.file={path}"]
    command = [
        "olfactory-pursuit",
        "evaluate",
        world,
        *(w for each in sets for w in ("--set", each)),
    ]
    stored, (saving, error) = session.course.stored, result.saving
    facts = {
        "path": str(path),
        "kind": stored.kind,
        "knobs": stored.knobs,
        "training_steps": stored.steps,
        "training_seconds": stored.seconds,
        "episodes": episodes,
        "seed": rivals[0].seed,
        "before": result.before.summary(),
        "after": result.after.summary(),
        "saving": saving,
        "sem_saving": error,
        "verdict": result.verdict,
    }
    lines = [
        f"training  {session.course.status}",
        f"episodes  {episodes}, the same for both, from the fresh seed {rivals[0].seed}",
        f"without   {_times(result.before)}",
        f"with it   {_times(result.after)}",
        f"saved     {saving:.1%} ± {error:.1%} of the time",
        _conclusion(result, str(path), shlex.join(command)),
    ]
    return Report(facts, "\n".join(lines))


def _times(evaluation: "Evaluation") -> str:
    facts = evaluation.summary()
    return (
        f"{facts['mean_steps']:.1f} ± {facts['sem_steps']:.1f} steps, {facts['failures']} failures"
    )


def _conclusion(result: "Comparison", path: str, command: str) -> str:
    if result.verdict == "better":
        return f"It is better than best without it. To play it:\n{command}"
    if result.verdict == "worse":
        return (
            f"It found nothing better, so best will pass over {path}. "
            "The same command trains it further."
        )
    return (
        "It found nothing measurably better. The same command trains it further, and more "
        f"--episodes show smaller gains. To play it anyway:\n{command}"
    )
