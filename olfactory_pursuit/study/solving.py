"""Runs the POMDP solver into a file, from which it resumes."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from ..errors import InputError, shown
from ..files import writing
from ..model import run_and_tumble
from ..policies.pomdp import policy_file
from ..policies.pomdp.policy_file import Progress, StoredPolicy
from ..policies.pomdp.problem import Problem
from ..policies.pomdp.solver import Budget, Solver
from ..policies.pomdp.worlds import check_solvable
from ..settings import Settings
from .parallel.local_pool import usable_cores

# The solver stops once its bounds are this close, as the original does.
PRECISION = 1e-3
ROUND_SECONDS, SAVE_SECONDS = 0.25, 300.0
# Unless more are asked for. Each takes memory from the vectors, and its turn in the interpreter.
MOST_THREADS = 4

# It is told the progress, and the number of vectors.
Watcher = Callable[[Progress, int], object]


def budget_for(megabytes: int, jobs: int | None) -> Budget:
    return Budget(megabytes, jobs or min(usable_cores(), MOST_THREADS))


def check_fits(settings: Settings, budget: Budget) -> None:
    assumed = settings.assumed()
    check_solvable(assumed)
    motion = run_and_tumble(assumed.persistence_steps, assumed.target_cells_per_step)
    budget.vectors(motion.states * assumed.arena.width * assumed.arena.height)


def stored_solution(path: Path, settings: Settings, discount: float) -> StoredPolicy | None:
    """What there is to resume. A file that is anything else is refused, and so left alone."""
    if not os.path.lexists(path):
        return None
    if not os.path.isfile(path):
        raise InputError(f"{shown(str(path))} is not a file; give another name, such as policy.npz")
    stored = StoredPolicy(path, settings.assumed())
    if stored.progress.discount != discount:
        raise InputError(
            f"{stored.name} was solved with --discount {stored.progress.discount:g}, not "
            f"{discount:g}; give that to resume it, or solve into another file"
        )
    if stored.start != settings.search.start:
        raise InputError(
            f"{stored.name} has the bounds for search.start={shown(stored.start)}; "
            "set that to resume it, or solve into another file"
        )
    return stored


def solve(
    path: Path, settings: Settings, discount: float, seconds: float, budget: Budget, watch: Watcher
) -> Solver:
    """Work for so many seconds more. Ctrl-C is raised only after the file has been saved."""
    check_fits(settings, budget)
    stored = stored_solution(path, settings, discount)
    solver = Solver(Problem(settings.assumed(), discount), budget, stored)
    with _ctrl_c_deferred() as interrupted:
        if stored is None:
            save(path, solver)  # Better to learn now that it cannot be written.
        end, saved = solver.progress.seconds + seconds, time.monotonic()
        watch(solver.progress, len(solver.lower))
        while solver.progress.seconds < end and not interrupted.is_set():
            if has_met(solver.progress):
                break
            if time.monotonic() - saved > SAVE_SECONDS:
                save(path, solver)
                saved = time.monotonic()
            solver.work(min(ROUND_SECONDS, end - solver.progress.seconds))
            watch(solver.progress, len(solver.lower))
        if stored is None or solver.progress.seconds > stored.progress.seconds:
            save(path, solver)
    return solver


def has_met(progress: Progress) -> bool:
    return progress.upper_bound - progress.lower_bound < PRECISION


def save(path: Path, solver: Solver) -> None:
    with writing(path):
        parts = solver.problem, solver.progress, solver.lower.alphas, solver.upper.nodes
        policy_file.save(path, *parts)


@contextlib.contextmanager
def _ctrl_c_deferred() -> Iterator[threading.Event]:
    interrupted, numbers = threading.Event(), (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(number, lambda *_: interrupted.set()) for number in numbers]
    try:
        yield interrupted
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
    if interrupted.is_set():
        raise KeyboardInterrupt("the policy is saved, and the same command resumes")
