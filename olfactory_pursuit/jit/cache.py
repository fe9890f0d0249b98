"""A cache of compiled kernels that can neither go stale nor stop a run.

A file is named after its kernel's fingerprint, so there is no index for processes to garble, and
any number of copies of the package can share a folder.
"""

import contextlib
import fcntl
import functools
import hashlib
import os
import pickle
from collections.abc import Callable, Iterator
from pathlib import Path
from time import monotonic, sleep, time
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from ..files import atomic_write
from .fingerprint import fingerprint

_UNUSED_SECONDS = 30 * 24 * 3600
# The process that is compiling a kernel may have been suspended.
_PATIENCE_SECONDS = 20
_SEAL_BYTES = hashlib.sha256().digest_size


@functools.cache
def folder() -> Path | None:
    """The first of numba's usual places that can be written to."""
    home = Path(os.path.expanduser(os.environ.get("XDG_CACHE_HOME") or "~/.cache"), "numba")
    places = numba.config.CACHE_DIR, Path(__file__).with_name("__pycache__"), home
    for place in filter(None, places):
        with contextlib.suppress(OSError):
            path = Path(place, "olfactory_pursuit").absolute()
            path.mkdir(parents=True, exist_ok=True)
            if os.access(path, os.W_OK):
                return path
    return None


@functools.cache
def _drop_unused(place: Path) -> None:
    for path in place.glob("*.nbc"):
        with contextlib.suppress(OSError):
            if time() - path.stat().st_mtime > _UNUSED_SECONDS:
                path.unlink()


@contextlib.contextmanager
def _turn(path: Path) -> Iterator[None]:
    """Waits while another process is compiling the same, as all the workers of a pool would."""
    lock, deadline = path.with_suffix(".lock"), monotonic() + _PATIENCE_SECONDS
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            file = stack.enter_context(lock.open("ab"))
            while monotonic() < deadline:
                try:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                except BlockingIOError:
                    sleep(0.02)
        try:
            yield
        finally:
            with contextlib.suppress(OSError):
                lock.unlink()


class KernelCache(NullCache):
    """numba loads and saves through this, within `compiling`."""

    def __init__(self, function: Callable[..., Any], role: str) -> None:
        self._function, self._role = function, role
        self._paths: dict[tuple[Any, ...], Path] = {}

    @contextlib.contextmanager
    def compiling(self, sig: Any, codegen: Any) -> Iterator[None]:
        # A function that was typed at a prompt has no file, for one.
        with contextlib.suppress(Exception):
            if place := folder():
                key = self._role, codegen.magic_tuple(), fingerprint(self._function, sig)
                digest = hashlib.sha256(repr(key).encode()).hexdigest()[:32]
                self._paths[sig] = place / f"{self._function.__name__}.{digest}.nbc"
        path = self._paths.get(sig)
        with contextlib.nullcontext() if path is None or path.exists() else _turn(path):
            yield

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first load its whole compiler, which code that is compiled does not need.
        with contextlib.suppress(Exception):
            stored = self._paths[sig].read_bytes()
            seal, content = stored[:_SEAL_BYTES], stored[_SEAL_BYTES:]
            if seal == hashlib.sha256(content).digest():
                with contextlib.suppress(OSError):
                    os.utime(self._paths[sig])
                return CompileResult._rebuild(target_context, *pickle.loads(content))
        return None

    def save_overload(self, sig: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # Addresses in this process.
                content, path = dumps(compiled._reduce()), self._paths[sig]
                with atomic_write(path, durable=False) as file:
                    file.write(hashlib.sha256(content).digest() + content)
                _drop_unused(path.parent)
