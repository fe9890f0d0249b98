"""A line on standard error that tells how a long piece of work is going."""

import contextlib
import shutil
import sys
import time
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def status_line(in_logs: bool = True) -> Iterator[Callable[[str], None]]:
    """A terminal gets one line that changes, and a log file a line now and then."""
    is_live, began, due = sys.stderr.isatty(), time.monotonic(), 0.0

    def show(line: str) -> None:
        nonlocal due
        if is_live:
            fitting = line[: shutil.get_terminal_size().columns - 1]
            print(f"\r\x1b[K{fitting}", end="", file=sys.stderr, flush=True)
        elif in_logs and (now := time.monotonic()) >= due:
            print(line, file=sys.stderr, flush=True)
            due = now + min((now - began) / 5, 30)

    try:
        yield show
    finally:
        if is_live:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
