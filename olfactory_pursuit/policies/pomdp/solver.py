"""SARSOP (Kurniawati, Hsu and Lee 2008) on several threads, within a limit on memory."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ...belief.kernels.layout import Floats
from ...errors import InputError
from ..quadrants import QUADRANTS
from .alphas import RANK, Alphas, Query, answer
from .lower_bound import SAMPLE, LowerBound
from .policy_file import Progress, StoredPolicy
from .problem import Problem
from .sampling import LONGEST_TRIAL, Sampler
from .symmetry import fold_both_ways
from .upper_bound import NODE, ROOT, UpperBound

# Python, numba and its compiler, and then the tree.
FIXED_MEGABYTES, TREE_NODES = 330, 250_000
# More vectors than this make the backups slower than they are worth.
FEWEST_VECTORS, MOST_VECTORS = 256, 16_384
# Of all threads' time.
GUIDED_SHARE = 0.2


class Budget(NamedTuple):
    megabytes: int
    threads: int
    most_vectors: int = MOST_VECTORS

    def vectors(self, states: int) -> int:
        """How many fit beside all else that the solver holds. A folded one is a little longer."""
        each = 4 * (1.1 * states + 2 * QUADRANTS * RANK + 8 * self.threads)
        others = 1.6 * SAMPLE + 2 * RANK + 200 + self.threads * (2 * LONGEST_TRIAL + 40)
        room = int((self.megabytes - FIXED_MEGABYTES) * 1e6 / each - others)
        if room < FEWEST_VECTORS:
            needed = FIXED_MEGABYTES + math.ceil((others + FEWEST_VECTORS) * each / 1e6)
            raise InputError(
                f"{states} states need at least {needed} MB on {self.threads} threads, and the "
                f"limit is {self.megabytes} MB; raise --memory, or use a smaller arena"
            )
        return min(room, self.most_vectors)


class Solver:
    def __init__(self, problem: Problem, budget: Budget, stored: StoredPolicy | None) -> None:
        self.problem, folding = problem, problem.folding
        capacity = budget.vectors(problem.size)
        if stored is None:
            alphas = Alphas.empty(capacity, len(folding.weights), folding.holds)
            alphas.append(folding.fold(_straight_on(problem)), 0)
            self.progress, tree = Progress(problem.discount, 0.0, 1.0, 0.0, 0), np.zeros(0, NODE)
        elif stored.count > capacity:
            raise InputError(
                f"{stored.name} holds {stored.count} vectors and only {capacity} fit in "
                f"{budget.megabytes} MB; raise --memory"
            )
        else:
            alphas = stored.alphas(folding, capacity)
            self.progress, tree = stored.progress, stored.tree()
        self.lower, self.upper = LowerBound(alphas, folding), UpperBound(problem, TREE_NODES, tree)

        seed = [problem.settings.seed, self.progress.backups]
        self._random, *randoms = (
            np.random.default_rng([*seed, each]) for each in range(budget.threads + 1)
        )
        self._samplers = [Sampler(problem, self.lower, random) for random in randoms]
        if not len(tree):
            self._samplers[0].grow(self.upper, problem.start)
        self._guided = _forever(lambda: self._samplers[0].guided_trial(self.upper))
        self._searches = [_forever(each.search_trial) for each in self._samplers]
        self._first = Query.of(1, alphas, shortlist=64)
        fold_both_ways(problem.start, folding.sources, folding.weights, self._first.folded)
        self._take_stock(0.0)

    def work(self, seconds: float) -> None:
        """For so long, or less. Keep it short: Ctrl-C should wait for the end of it."""
        started, threads = time.monotonic(), len(self._samplers)

        def keep_on(trials: Iterator[None], share: float) -> None:
            while time.monotonic() < started + share * seconds and not self.lower.needs_tidying:
                next(trials)

        def run(thread: int) -> None:
            if thread == 0 and not self.upper.is_full:
                keep_on(self._guided, min(GUIDED_SHARE * threads, 1))
            keep_on(self._searches[thread], 1)

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(run, range(threads)))
        self._take_stock(0.0)  # This shields the first belief's vector from the pruning.
        self.lower.tidy(self._random)
        self._take_stock(time.monotonic() - started)

    def _take_stock(self, seconds: float) -> None:
        answer(self.lower.alphas, self._first)
        self.lower.credit(self._first.winners)
        lower, before = float(self._first.values[0]), self.progress
        backups = before.backups + sum(each.backups for each in self._samplers)
        for each in self._samplers:
            each.backups = 0
        upper = float(self.upper.q(ROOT).max())
        self.progress = Progress(before.discount, lower, upper, before.seconds + seconds, backups)


def _straight_on(problem: Problem) -> Floats:
    """The first plan: never turn."""
    vector = np.zeros(problem.size, np.float32)
    for _ in range(round(3 / (1 - problem.discount))):
        vector = problem.plan(0, vector, vector)
    return vector


def _forever(trial: Callable[[], Iterator[None]]) -> Iterator[None]:
    while True:
        yield from trial()
