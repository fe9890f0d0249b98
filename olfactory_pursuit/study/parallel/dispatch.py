"""Cuts orders into batches, and decides which worker gets each.

Getting ready for an order can take a minute, so a worker stays with its order to the end, and
workers share one only when none is left to begin. A worker gets no episodes until it is ready, so
nothing ever waits for a helper that came too late.
"""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .batches import Batch, Order, Played, Pool

MAX_BATCH_EPISODES = 20_000
# One to play and one waiting, so that no thread idles while its answer travels.
BATCHES_PER_THREAD = 2


class _Backlog:
    """What is left to hand out of an order, and how fast it has gone so far."""

    def __init__(self, index: int, order: Order) -> None:
        self.index, self.settings = index, order.settings
        self._ranges = deque(episodes for episodes in order.episodes if episodes)
        self.left = sum(map(len, self._ranges))
        self.played, self.seconds = 0, 0.0

    def episodes_in(self, seconds: float) -> int:
        # Search times have a long tail, so a few quick episodes say little about the next ones.
        fit = int(seconds * self.played / self.seconds) if self.seconds else 1
        return max(1, min(fit, 8 * self.played, MAX_BATCH_EPISODES))

    def take(self, count: int) -> range:
        first = self._ranges.popleft()
        if first[count:]:
            self._ranges.appendleft(first[count:])
        self.left -= len(first[:count])
        return first[:count]


@dataclass
class _Worker:
    backlog: _Backlog | None = None
    batches: int = 0
    preparations: int = 0


class Dispatcher:
    def __init__(self, pool: Pool, orders: Sequence[Order]) -> None:
        self._pool = pool
        self._backlogs = [_Backlog(index, order) for index, order in enumerate(orders)]
        self._not_begun = deque(backlog for backlog in self._backlogs if backlog.left)
        self._workers: dict[str, _Worker] = defaultdict(_Worker)

    def __iter__(self) -> Iterator[Played]:
        awaited = sum(backlog.left for backlog in self._backlogs)
        while awaited:
            threads = self._pool.threads()
            all_threads = sum(threads.values())
            for name, count in threads.items():
                self._feed(name, count, all_threads)
            for batch, outcomes in self._pool.collect():
                worker, backlog = self._workers[batch.worker], self._backlogs[batch.order]
                if not batch.episodes:
                    worker.preparations -= 1
                    continue
                worker.batches -= 1
                backlog.played += len(batch.episodes)
                backlog.seconds += outcomes.seconds
                awaited -= len(batch.episodes)
                yield batch, outcomes

    def _feed(self, name: str, threads: int, all_threads: int) -> None:
        worker = self._workers[name]
        while not worker.preparations and worker.batches < BATCHES_PER_THREAD * threads:
            backlog = worker.backlog
            if backlog is not None and backlog.left:
                episodes = backlog.take(self._batch_size(backlog, all_threads))
                self._pool.submit(Batch(name, backlog.index, backlog.settings, episodes))
                worker.batches += 1
                continue
            worker.backlog = backlog = self._next_backlog()
            if backlog is None:
                return
            for _ in range(threads):
                self._pool.submit(Batch(name, backlog.index, backlog.settings, range(0)))
            worker.preparations = threads

    def _next_backlog(self) -> _Backlog | None:
        if self._not_begun:
            return self._not_begun.popleft()
        crews = Counter(
            worker.backlog
            for worker in self._workers.values()
            if worker.backlog is not None and worker.backlog.left
        )
        return max(crews, key=lambda backlog: backlog.left / crews[backlog], default=None)

    def _batch_size(self, backlog: _Backlog, all_threads: int) -> int:
        seconds = self._pool.batch_seconds
        if self._not_begun:
            return backlog.episodes_in(seconds)
        # The last batches shrink, so that all threads end together.
        share = math.ceil(backlog.left / (2 * BATCHES_PER_THREAD * all_threads))
        return min(backlog.episodes_in(seconds), max(share, backlog.episodes_in(seconds / 20)))
