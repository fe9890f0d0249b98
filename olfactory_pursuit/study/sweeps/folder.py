"""The files of a stored sweep, and the order of writing that lets it be killed at any moment.

Batches are appended to the journal as they end. Every other file is replaced whole, and the journal
goes only once they hold all that it does. A row that is in both tables counts once.
"""

import contextlib
import itertools
import logging
import os
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from ...errors import InputError, shown
from ...files import atomic_write
from ...text import open_text
from .folder_lock import LOCK, locked
from .manifest import Manifest, plan_difference
from .plan import Plan

if TYPE_CHECKING:
    from .episode_table import EpisodeTable

MANIFEST = "sweep.json"
EPISODES = "episodes.csv"
SUMMARY = "summary.csv"
JOURNAL = "unfinished.csv"

MAX_MANIFEST_CHARACTERS = 50_000_000
SYNC_SECONDS = 2.0
_HALF_WRITTEN = ".*.partial"
_NOT_CONTENT = (LOCK, _HALF_WRITTEN, ".DS_Store", "Thumbs.db", "desktop.ini", "lost+found")

_log = logging.getLogger(__name__)


class SweepFolder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        if not os.fspath(path):
            raise InputError("the name of the sweep's folder is empty; give one, such as results")
        self.path = Path(os.path.expanduser(path))
        self._name = shown(str(self.path))
        self._annotated: list[str] = []

    def has(self, name: str) -> bool:
        return os.path.lexists(self.path / name)

    def manifest(self) -> Manifest:
        if not self.has(MANIFEST):
            found = f"has no {MANIFEST}" if os.path.isdir(self.path) else "is not a folder"
            raise InputError(f"{self._name} {found}; give the folder that `sweep --out` wrote")
        with self._reading(MANIFEST) as stream, open_text(stream) as text:
            return Manifest.from_json(text.read(MAX_MANIFEST_CHARACTERS))

    def check(self, plan: Plan) -> Manifest | None:
        """Refuse a folder that cannot take this sweep. Returns what it holds of it, if anything."""
        if self.has(MANIFEST):
            stored = self.manifest()
            self.refuse_to_mix(plan_difference(stored.plan, plan))
            return stored
        try:
            names = sorted(
                entry.name
                for entry in self.path.iterdir()
                if not any(map(entry.match, _NOT_CONTENT))
            )
        except FileNotFoundError:
            return None
        except NotADirectoryError:
            raise InputError(f"a file is in the way of {self._name}; give a new folder") from None
        except OSError as error:
            raise InputError(f"cannot use {self._name} ({error.strerror}); give another") from None
        if names:
            raise InputError(
                f"{self._name} holds {shown(names[0])} and no {MANIFEST}, so it is not a sweep; "
                "give a new or empty folder"
            )
        return None

    def refuse_to_mix(self, difference: str | None) -> None:
        if difference is not None:
            raise InputError(
                f"the sweep in {self._name} {difference}; "
                "results of other settings are not mixed in, so give a new folder"
            )

    def read_into(self, table: "EpisodeTable") -> None:
        # The journal comes first, since a running sweep may move its rows to the other file.
        for name in (JOURNAL, EPISODES):
            with contextlib.suppress(FileNotFoundError), self._reading(name) as stream:
                if table.read(stream):
                    self._annotated.append(name)

    @contextlib.contextmanager
    def _reading(self, name: str) -> Iterator[BinaryIO]:
        path = self.path / name
        try:
            with path.open("rb") as stream:
                yield stream
        except InputError as error:
            raise InputError(f"{name} in {self._name}: {error}") from None
        except OSError as error:
            if isinstance(error, FileNotFoundError) and name != MANIFEST:
                raise
            raise InputError(
                f"cannot read {name} in {self._name} ({error.strerror}); make it a readable file"
            ) from None

    @property
    def is_read_only(self) -> bool:
        return os.path.isdir(self.path) and not os.access(self.path, os.W_OK)

    @contextlib.contextmanager
    def claimed(self) -> Iterator[None]:
        """Make the folder, and keep other sweeps out. If it stays empty, it is removed again."""
        is_new = not os.path.lexists(self.path)
        with contextlib.ExitStack() as stack:
            with self._writing():
                self.path.mkdir(parents=True, exist_ok=True)
                if is_new:
                    stack.callback(self._remove_if_empty)
                stack.enter_context(locked(self.path))
            yield

    def _remove_if_empty(self) -> None:
        with contextlib.suppress(OSError):
            self.path.rmdir()

    def write_manifest(self, manifest: Manifest) -> None:
        with self._writing(), atomic_write(self.path / MANIFEST) as stream:
            stream.write(manifest.to_json().encode())

    def write_tables(self, table: "EpisodeTable", summary: Iterable[bytes]) -> None:
        """Put all the rows in order into one file, and drop the journal."""
        with self._writing():
            for leftover in self.path.glob(_HALF_WRITTEN):
                leftover.unlink(missing_ok=True)
            while self._annotated:
                self._keep_copy(self.path / self._annotated.pop())
            with atomic_write(self.path / EPISODES) as stream:
                table.write(stream)
            with atomic_write(self.path / SUMMARY) as stream:
                stream.writelines(summary)
            (self.path / JOURNAL).unlink(missing_ok=True)

    def _keep_copy(self, path: Path) -> None:
        names = (f"{path.stem}.edited-{number}.csv" for number in itertools.count(1))
        name = next(name for name in names if not self.has(name))
        with path.open("rb") as original, atomic_write(self.path / name) as copy:
            shutil.copyfileobj(original, copy)
        _log.warning("note: %s has your own titles or columns, so it is kept as %s", path, name)

    @contextlib.contextmanager
    def journal(self, header: bytes) -> Iterator[Callable[[Iterable[bytes]], None]]:
        """Start the journal. Yields a function that appends rows, safe from a kill on return."""
        with self._writing():
            # Unbuffered, so that closing it on a full disk does not fail a second time.
            stream = (self.path / JOURNAL).open("xb", buffering=0)
        synced = time.monotonic()

        def append(rows: Iterable[bytes]) -> None:
            nonlocal synced
            with self._writing():
                left = b"".join(rows)
                while left:
                    left = left[stream.write(left) :]
                if time.monotonic() - synced > SYNC_SECONDS:  # Only a power cut needs this.
                    os.fsync(stream.fileno())
                    synced = time.monotonic()

        with stream:
            append([header])
            yield append

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"cannot write in {self._name} ({error.strerror}); what it holds is kept, so "
                "make room or allow writing and run the command again, or give another folder"
            ) from None
