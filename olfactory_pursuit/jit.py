"""Compiles kernels with numba, through a cache that can neither go stale nor stop a run.

What a kernel works on is a NamedTuple of arrays and numbers. Its `method`s can be called from
Python and from other kernels alike, so the nodes and the compiled episode loop run the same code.
"""

import contextlib
import functools
import hashlib
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import overload_method

_Function = TypeVar("_Function", bound=Callable[..., Any])

# There is no fast math, so sums keep their order. Without numba's runtime a kernel cannot
# allocate, and so spends no time on counting references to its arrays.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_IMPORT = re.compile(r"^from (\.+)([\w.]*) import ", re.MULTILINE)
# No kernel takes code or constants from these.
_NO_KERNELS = ("settings", "errors", "files")
_shared: set[str] = set()


@functools.cache
def _source(path: Path) -> tuple[bytes, list[Path]]:
    """A module's digest, and the files of the package that it imports at its top."""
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


class _ForgivingCache(FunctionCache):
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


def kernel(function: _Function) -> _Function:
    """Like `numba.njit(cache=True)`."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    # numba raises RuntimeError when it finds no folder that it can write to.
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = _ForgivingCache(function)
    return cast(_Function, dispatcher)


def method(function: _Function) -> _Function:
    """A kernel that is a method of a NamedTuple."""
    share(function)
    return kernel(function)


def share(function: Callable[..., Any]) -> None:
    """Let kernels call this method of a NamedTuple. Python goes on calling it uncompiled."""
    name = function.__name__
    if name in _shared:  # numba goes by the name, so namesakes have to take the same arguments.
        return
    _shared.add(name)

    @functools.wraps(function)
    def find(record: Any, *_arguments: Any) -> Any:
        found = getattr(record.instance_class, name, None)
        return getattr(found, "py_func", found)

    # A call that was not inlined would copy the whole tuple onto the stack.
    options = {**_OPTIONS, "forceinline": True}
    overload_method(numba.types.BaseNamedTuple, name, strict=False, jit_options=options)(find)
