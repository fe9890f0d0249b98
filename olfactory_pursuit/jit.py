"""Compiles kernels with numba, through a cache that can neither go stale nor stop a run.

What a kernel works on is a NamedTuple of arrays and numbers. Its `method`s can be called from
Python and from other kernels alike, so the nodes and the compiled episode loop run the same code.
"""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import overload_method

_Function = TypeVar("_Function", bound=Callable[..., Any])

# There is no fast math, so sums keep their order. Without numba's runtime a kernel cannot
# allocate, and so spends no time on counting references to its arrays.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_KERNEL_SOURCES = (
    *("jit.py", "streams.py", "model/arena.py"),
    *("belief/**/*.py", "policies/**/*.py", "simulation/*.py"),
)
_shared: set[str] = set()


@functools.cache
def _source_digest() -> str:
    """numba watches only a kernel's own file, but all that it calls is compiled into it too."""
    package, digest = Path(__file__).parent, hashlib.sha256()
    for pattern in _KERNEL_SOURCES:
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()


class _ForgivingCache(FunctionCache):
    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return (*super()._index_key(sig, codegen), _source_digest())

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
