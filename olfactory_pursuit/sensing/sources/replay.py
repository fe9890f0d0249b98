"""A recorded log, at the pace at which it was recorded."""

import bisect
import logging
import time
from threading import Event

from ...errors import shown
from ...settings.sensor import LogSettings
from ..logs import read_log
from ..polarity import judge_polarity
from .source import Reading, Unavailable

_MOST_AT_ONCE = 100
_LONGEST_WAIT_SECONDS = 1.0


class Replay:
    """The readings keep the log's own times, so any speed gives the detections of `detect`."""

    def __init__(self, settings: LogSettings) -> None:
        self.awaited = f"the next row of the log {shown(settings.file)}"
        self._settings, self._log = settings, read_log(settings)
        # The whole log's shape is known here, and the detector learns of it by the name.
        way = judge_polarity(self._log.heading, self._log.values).direction
        is_named = way == judge_polarity(self._log.heading).direction
        self._name = self._log.heading if is_named else f"{self._log.heading}, {way}"
        for note in self._log.notes:
            logging.getLogger(__name__).warning("note: %s", note)
        self._next = 0
        self._started: float | None = None

    def read(self, stop: Event) -> list[Reading]:
        log, first, speed = self._log, self._next, self._settings.speed
        if first == len(log.seconds):
            raise Unavailable(f"a restart: the log {shown(self._settings.file)} has ended")
        if self._started is None:
            self._started = time.monotonic()
        due = self._started + log.seconds[first] / speed
        stop.wait(min(due - time.monotonic(), _LONGEST_WAIT_SECONDS))
        reached = bisect.bisect(log.seconds, (time.monotonic() - self._started) * speed, first)
        self._next = min(reached, first + _MOST_AT_ONCE)
        return [
            Reading(log.seconds[row], log.values[row], self._name)
            for row in range(first, self._next)
        ]

    def close(self) -> None:
        """The file was read and closed at the start."""
