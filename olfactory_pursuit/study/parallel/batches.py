"""What is handed to a worker, what it does with it, and what comes back."""

import threading
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ...files import last_change
from ...settings import Settings


class Order(NamedTuple):
    """The episodes that are wanted of one world."""

    settings: Settings
    episodes: Sequence[range]


class Batch(NamedTuple):
    """A part of an order. With no episodes, it only makes the worker ready for that order."""

    worker: str
    order: int
    settings: Settings
    episodes: range


class Outcomes(NamedTuple):
    steps: NDArray[np.int64]
    captured: NDArray[np.bool_]
    seconds: float
    """Real time spent on the episodes, without building the tables."""


Played = tuple[Batch, Outcomes]


class Pool(Protocol):
    """Somewhere to play batches."""

    @property
    def batch_seconds(self) -> float:
        """How long a batch should take for the cost of sending it not to count."""

    def threads(self) -> Mapping[str, int]:
        """How many batches each worker plays at once, by its name. Workers may come and go."""

    def submit(self, batch: Batch) -> None:
        """Each batch comes back once from `collect`, even if its worker has gone."""

    def collect(self) -> list[Played]:
        """Wait for batches to end. It may return none, so that new workers get work."""


# A runner holds the state of its episode, so threads cannot share one.
_this_thread = threading.local()


def play(settings: Settings, episodes: range) -> Outcomes:
    wanted = settings, last_change(settings.policy.file)  # A solver may have gone on with it.
    if getattr(_this_thread, "made_for", None) != wanted:
        # Imported here, since a client of Dask and a finished sweep can do without the kernels.
        from ...simulation.episode import EpisodeRunner

        _this_thread.made_for = _this_thread.runner = None  # Two tables may not fit in memory.
        _this_thread.runner = EpisodeRunner(settings)
        _this_thread.made_for = wanted
    runner, started = _this_thread.runner, time.perf_counter()
    outcomes = [runner.play(episode) for episode in episodes]
    return Outcomes(
        np.array([outcome.steps for outcome in outcomes], np.int64),
        np.array([outcome.captured for outcome in outcomes], np.bool_),
        time.perf_counter() - started,
    )
