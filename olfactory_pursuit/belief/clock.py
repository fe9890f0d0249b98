"""Counts the steps between samples, whichever sensors they come from."""

import time
from collections import defaultdict

from ..sensing.timeline import Timeline

# By then a belief has spread out for good, so there is no need to predict any further.
LONGEST_GAP_STEPS = 2000


class Clock:
    def __init__(self, period: int) -> None:
        self._period = period
        self._timelines: dict[str, Timeline] = defaultdict(lambda: Timeline(period // 2, period))
        self._counts: dict[str, int] = {}
        self._count, self._stamp, self._sampled_at = 0, 0, 0.0

    def advance(self, stamp: int, sensor: str, now: int | None) -> int | None:
        """The steps by which this sample is later than all before it. None for a stale one.

        `now` is the time of a robot that runs live.
        """
        elapsed = self._timelines[sensor].advance(stamp, stamp if now is None else now)
        if elapsed is None:
            return None
        if sensor in self._counts:
            steps = round(elapsed / self._period)
            if steps > LONGEST_GAP_STEPS and now is not None:
                # Or a clock was set forward, as a computer's is at boot.
                steps = round((time.monotonic() - self._sampled_at) * 1e9 / self._period)
            count = self._counts[sensor] + max(steps, 1)
        else:
            count = self._count + round((stamp - self._stamp) / self._period) if self._counts else 0
        steps = max(count - self._count, 0)
        if steps or not self._counts:
            self._count, self._stamp = count, stamp
        self._counts[sensor], self._sampled_at = count, time.monotonic()
        return min(steps, LONGEST_GAP_STEPS)

    def resume(self, stamp: int, age: float) -> None:
        """The robot's last sample had this stamp, and came so many real seconds ago."""
        self.advance(stamp, "", None)
        self._sampled_at -= age
