"""The comparison that ends a training: the same fresh episodes, with the file and without."""

from collections.abc import Callable
from typing import NamedTuple

from ...settings import Settings
from ..evaluation import Evaluation, evaluate_on
from ..parallel.workers import Workers
from ..statistics import paired_ratio

PILOT_EPISODES, FEWEST_EPISODES, MOST_EPISODES = 4, 20, 200_000
# A difference of fewer standard errors than this may well be chance.
SIGNIFICANT = 2.0


class Comparison(NamedTuple):
    before: Evaluation
    after: Evaluation

    @property
    def saving(self) -> tuple[float, float]:
        """The share of the time that is saved, and its standard error."""
        ratio, error = paired_ratio(self.after.costs, self.before.costs)
        return 1 - ratio, error

    @property
    def verdict(self) -> str:
        saving, error = self.saving
        if abs(saving) <= SIGNIFICANT * error:
            return "unclear"
        return "better" if saving > 0 else "worse"


def affordable_episodes(worlds: tuple[Settings, Settings], seconds: float, jobs: int) -> int:
    """About how many episodes of both can be played in that time."""
    episodes = PILOT_EPISODES
    with Workers(1) as workers:
        while True:
            spent = sum(evaluate_on(workers, world, episodes).seconds for world in worlds)
            if spent > seconds / 100 or episodes > MOST_EPISODES / 100:
                break
            episodes *= 8
    return min(max(int(episodes * jobs * seconds / spent), FEWEST_EPISODES), MOST_EPISODES)


def compare(
    worlds: tuple[Settings, Settings], episodes: int, jobs: int, progress: Callable[[int], object]
) -> Comparison:
    with Workers(jobs) as workers:
        return Comparison(*(evaluate_on(workers, world, episodes, progress) for world in worlds))
