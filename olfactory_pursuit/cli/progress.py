"""The bar that counts episodes and tells the time left, on standard error."""

import contextlib
import logging
import sys
import time
from collections.abc import Iterator
from typing import Any


class ProgressBar:
    def __init__(self, bar: Any) -> None:
        self._bar = bar
        self.skipped = 0

    def advance(self, episodes: int) -> None:
        if self._bar.n == self._bar.initial:
            self._bar.last_print_t = time.time()  # Compiling says nothing of the time left.
        self._bar.update(episodes)

    def skip(self, episodes: int) -> None:
        """Count episodes that an earlier run played. The rate leaves them out."""
        self.skipped += episodes
        self._bar.n += episodes
        self._bar.initial += episodes
        self._bar.last_print_n += episodes


def late_bar(seconds: float, **options: Any) -> Any:
    """A tqdm that a shorter run leaves no trace of. Ubuntu 22.04's has no `delay`."""
    from tqdm import tqdm

    class LateBar(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # Its thread should not be running when the workers are forked.
        due, is_drawn = time.monotonic() + seconds, False

        def display(self, msg: str | None = None, pos: int | None = None) -> Any:
            self.is_drawn |= msg is None and time.monotonic() > self.due
            return self.is_drawn and super().display(msg, pos)

    return LateBar(leave=False, miniters=1, **options)


@contextlib.contextmanager
def progress_bar(episodes: int, unit: str = "episodes") -> Iterator[ProgressBar]:
    # A log file gets a line now and then, and a short run leaves none.
    pause = 0.2 if sys.stderr.isatty() else 3.0
    with (
        late_bar(
            pause,
            total=episodes,
            unit=f" {unit}",
            mininterval=pause,
            smoothing=0.02 if sys.stderr.isatty() else 0.3,  # Either is the last ten seconds.
        ) as bar,
        _notes_above(bar),
    ):
        yield ProgressBar(bar)


@contextlib.contextmanager
def _notes_above(bar: Any) -> Iterator[None]:
    """Give each logged note a clean line, and drop the repeats that come with every point."""
    last_note = None

    def make_room(record: logging.LogRecord) -> bool:
        nonlocal last_note
        if record.getMessage() == last_note and record.levelno < logging.WARNING:
            return False
        last_note = record.getMessage()
        if sys.stderr.isatty():
            sys.stderr.write("\r\x1b[K")
        elif bar.is_drawn:
            sys.stderr.write("\n")
        return True

    with contextlib.ExitStack() as stack:
        for handler in logging.getLogger().handlers:
            handler.addFilter(make_room)
            stack.callback(handler.removeFilter, make_room)
        yield
