"""Who gets which batch, on a pool that only pretends to play."""

import itertools

import numpy as np
from hypothesis import given, strategies

from olfactory_pursuit import Settings
from olfactory_pursuit.study.parallel.batches import Order, Outcomes
from olfactory_pursuit.study.parallel.dispatch import BATCHES_PER_THREAD, Dispatcher


class SimulatedPool:
    """Workers of one thread each, on a clock of their own."""

    batch_seconds = 0.1

    def __init__(self, workers, episode_seconds, preparing_seconds=0.0):
        self.now, self.sent, self._running = 0.0, [], []
        self._free = dict.fromkeys(map(str, range(workers)), 0.0)
        self._episode_seconds, self._preparing_seconds = episode_seconds, preparing_seconds

    def threads(self):
        return dict.fromkeys(self._free, 1)

    def submit(self, batch):
        seconds = len(batch.episodes) * self._episode_seconds or self._preparing_seconds
        self._free[batch.worker] = max(self._free[batch.worker], self.now) + seconds
        self._running.append((self._free[batch.worker], batch, seconds))
        self.sent.append(batch)
        assert len(self._running) <= BATCHES_PER_THREAD * len(self._free)

    def collect(self):
        self._running.sort(key=lambda entry: entry[0])
        self.now, batch, seconds = self._running.pop(0)
        return [(batch, Outcomes(np.array(batch.episodes), np.array([]), seconds))]


@given(
    strategies.lists(strategies.sets(strategies.integers(0, 3000), max_size=6), max_size=5),
    strategies.integers(1, 5),
    strategies.sampled_from([1e-6, 1e-3, 1]),
)
def test_each_episode_is_played_once_and_no_worker_prepares_twice(edges, workers, seconds):
    gaps = [[range(*pair) for pair in itertools.pairwise(sorted(each))][::2] for each in edges]
    pool = SimulatedPool(workers, seconds, preparing_seconds=0.05)
    played = Dispatcher(pool, [Order(Settings(), ranges) for ranges in gaps])
    found = sorted((batch.order, episode) for batch, _ in played for episode in batch.episodes)
    assert found == [(at, n) for at, ranges in enumerate(gaps) for gap in ranges for n in gap]
    preparations = [(batch.worker, batch.order) for batch in pool.sent if not batch.episodes]
    assert len(set(preparations)) == len(preparations)
    assert {(batch.worker, batch.order) for batch in pool.sent} == set(preparations)


def test_batches_are_few_and_the_workers_end_together():
    pool = SimulatedPool(8, 1e-4)
    list(Dispatcher(pool, [Order(Settings(), [range(100_000)])] * 3))
    assert pool.now < 1.01 * 30 / 8
    assert len(pool.sent) < 3 * 30 / pool.batch_seconds


def test_tables_are_built_side_by_side_and_a_late_helper_is_not_awaited():
    pool = SimulatedPool(2, 1e-3, preparing_seconds=60)
    list(Dispatcher(pool, [Order(Settings(), [range(count)]) for count in (1000, 5000)]))
    assert pool.now < 65.1
