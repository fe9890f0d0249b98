"""A cache of compiled kernels that can neither go stale nor stop a run."""

import contextlib
import functools
import hashlib
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

_IMPORT = re.compile(r"^(?:    )?from (\.+)([\w.]*) import ", re.MULTILINE)
# No kernel takes code or constants from these.
_NO_KERNELS = ("settings", "errors", "files", "maps")


@functools.cache
def _source(path: Path) -> tuple[bytes, list[Path]]:
    """A module's digest, and the files of the package that it imports."""
    text, imported = path.read_bytes(), []
    for dots, name in _IMPORT.findall(text.decode()):
        if not name.startswith(_NO_KERNELS):
            stem = path.parents[len(dots) - 1].joinpath(*name.split("."))
            imported.append(stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py"))
    return hashlib.sha256(text).digest(), imported


def _record_modules(kinds: Iterable[Any]) -> Iterator[str]:
    for kind in kinds:
        if isinstance(kind, numba.types.BaseNamedTuple):
            yield kind.instance_class.__module__
            yield from _record_modules(kind.types)


def _source_digest(function: Callable[..., Any], signature: Iterable[Any]) -> str:
    """numba watches only a kernel's own file, but all that it calls is compiled into it too."""
    modules = {function.__module__, *_record_modules(signature)}
    waiting = [Path(str(sys.modules[name].__file__)) for name in modules]
    digests: dict[Path, bytes] = {}
    while waiting:
        if (path := waiting.pop()) not in digests:
            digests[path], imported = _source(path)
            waiting += imported
    return hashlib.sha256(b"".join(sorted(digests.values()))).hexdigest()


class ForgivingCache(FunctionCache):
    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return (*super()._index_key(sig, codegen), _source_digest(self._py_func, sig))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            compiled = super().load_overload(sig, target_context)
        except Exception:  # A damaged entry can fail in any way. Drop it and compile again.
            with contextlib.suppress(OSError):
                self.flush()
            return None
        # Two processes that save at the same moment can swap each other's entries.
        return compiled if compiled and compiled.signature.args == tuple(sig) else None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)
