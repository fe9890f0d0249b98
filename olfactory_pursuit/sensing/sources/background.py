"""Reads a source in a thread of its own, since a device may block for a second at a time."""

import collections
import threading
from collections.abc import Callable

from .source import Reading, Source, Unavailable

BACKLOG = 1000
RETRY_SECONDS = 0.5
CLOSING_SECONDS = 2.0


class Background:
    """Calls `wake`, in that thread, when there is something to `take`."""

    def __init__(self, source: Source, wake: Callable[[], None]) -> None:
        self.problem = ""
        """Why the last read failed, in words that follow "waiting for". Empty if it did not."""
        self._source, self._wake = source, wake
        self._readings: collections.deque[Reading] = collections.deque(maxlen=BACKLOG)
        self._failure: Exception | None = None
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name="sensor", daemon=True)
        self._thread.start()

    @property
    def awaited(self) -> str:
        return self.problem or self._source.awaited

    def take(self) -> list[Reading]:
        """The readings since the last call, or the newest BACKLOG of them."""
        if self._failure is not None:
            raise self._failure
        return [self._readings.popleft() for _ in range(len(self._readings))]

    def close(self) -> None:
        self._stop.set()
        self._thread.join(CLOSING_SECONDS)

    def _run(self) -> None:
        try:
            while not self._stop.is_set():
                self._read()
        except Exception as error:  # A bug must end the node, not leave it waiting for ever.
            self._failure = error
            self._announce()
        finally:
            self._source.close()

    def _read(self) -> None:
        try:
            readings = self._source.read(self._stop)
        except Unavailable as error:
            self.problem = str(error)
            self._source.close()
            self._announce()
            self._stop.wait(RETRY_SECONDS)
        else:
            self.problem = ""
            if readings:
                self._readings.extend(readings)
                self._announce()

    def _announce(self) -> None:
        if not self._stop.is_set():
            self._wake()
