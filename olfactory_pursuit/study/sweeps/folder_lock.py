"""Keeps two sweeps out of one folder."""

import contextlib
import errno
import fcntl
import os
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError, shown

LOCK = ".lock"

# A record lock does not hold against its own process, and closing any copy of the file ends it.
_held: dict[str, object] = {}


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Unlike flock, a record lock is not inherited by forked workers, so it ends with its owner."""
    path, claim = os.path.realpath(folder / LOCK), object()
    if _held.setdefault(path, claim) is not claim:
        raise _busy(folder)
    try:
        with open(path, "ab") as file:
            try:
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                # Another sweep may have removed the file as it ended, after it was opened here.
                if not os.path.samestat(os.fstat(file.fileno()), os.stat(path)):
                    raise _busy(folder)
            except OSError as error:
                if error.errno in (errno.EAGAIN, errno.EACCES, errno.ENOENT):
                    raise _busy(folder) from None
                raise
            try:
                yield
            finally:
                with contextlib.suppress(OSError):
                    os.unlink(path)
    finally:
        del _held[path]


def _busy(folder: Path) -> InputError:
    return InputError(
        f"another sweep is running in {shown(str(folder))}; wait for it, or use another folder"
    )
