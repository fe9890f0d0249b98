"""Plays many episodes of a world."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..inputs import check_map, check_plume, check_policy
from ..settings import Settings
from ..settings.options import EPISODES
from .parallel.batches import Order
from .parallel.workers import Workers
from .statistics import costs, false_claims, search_statistics, tail_statistics


@dataclass(frozen=True, eq=False)
class Evaluation:
    steps: NDArray[np.int64]
    """The search time of each episode. A timeout has `max_steps`, a false claim those it took."""
    captured: NDArray[np.bool_]
    seconds: float
    """Real time spent on the episodes, without start-up and compiling."""
    settings: Settings = field(default_factory=lambda: Settings(max_steps=1))
    """Those that were played. Without them, every failure counts as a timeout."""

    @property
    def false_claims(self) -> NDArray[np.bool_]:
        """Whether the robot stopped in the wrong belief that it had the target."""
        return false_claims(self.steps, self.captured, self.settings)

    @property
    def costs(self) -> NDArray[np.int64]:
        """The steps, with any failure counted as `max_steps`."""
        return costs(self.steps, self.captured, self.settings)

    def summary(self) -> dict[str, float | None]:
        """What `evaluate --json` prints. One episode has no standard error."""
        speed = int(self.steps.sum()) / self.seconds
        statistics = search_statistics(self.steps, self.captured, self.settings)
        return {
            **statistics,
            **tail_statistics(self.steps, self.captured),
            "steps_per_second": speed,
        }


def evaluate(
    settings: Settings,
    episodes: int,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int], object] | None = None,
) -> Evaluation:
    """Play episodes 0 to `episodes` − 1 of `settings.seed`.

    They run on all cores, or on `jobs` processes, or on the Dask scheduler at the address
    `scheduler`, with the same result. `progress` is told how many more episodes have ended.
    """
    with Workers(jobs, scheduler) as workers:
        return evaluate_on(workers, settings, episodes, progress)


def evaluate_on(
    workers: Workers,
    settings: Settings,
    episodes: int,
    progress: Callable[[int], object] | None = None,
) -> Evaluation:
    episodes = EPISODES.check("episodes", episodes)
    check_map(settings)
    check_plume(settings)
    check_policy(settings)
    steps, captured = np.zeros(episodes, np.int64), np.zeros(episodes, np.bool_)
    started = math.inf
    with workers.playing([Order(settings, [range(episodes)])]) as played:
        for batch, outcomes in played:
            # The clock starts with the first episode, wherever the compiling was done.
            started = min(started, time.perf_counter() - outcomes.seconds)
            where = slice(batch.episodes.start, batch.episodes.stop)
            steps[where], captured[where] = outcomes.steps, outcomes.captured
            if progress is not None:
                progress(len(batch.episodes))
        return Evaluation(steps, captured, time.perf_counter() - started, settings)
