"""A digest of everything that goes into a compiled kernel, and of nothing else.

numba watches only a kernel's own file, though all the kernels that it calls and all the constants
that they read are compiled into it too. Following them here also means that a change beside a
kernel, or a copy of the package in another place, needs no compiling.
"""

import functools
import hashlib
import inspect
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

METHODS: set[Callable[..., Any]] = set()
"""The methods of NamedTuples that kernels may call."""


def fingerprint(function: Callable[..., Any], signature: Iterable[Any]) -> str:
    walk = _Walk()
    facts = [*_compiler(), *walk.function(function), *walk.value(tuple(signature))]
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _compiler() -> Iterator[object]:
    yield sys.version, numba.__version__, llvmlite.__version__, np.__version__
    yield numba.config.BOUNDSCHECK, int(numba.config.OPT), numba.config.DEBUGINFO_DEFAULT
    for name in ("cache.py", "dispatchers.py"):
        yield _file_digest(str(Path(__file__).with_name(name)))


@functools.cache
def _file_digest(name: str) -> str:
    return hashlib.sha256(Path(name).read_bytes()).hexdigest()


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


class _Walk:
    def __init__(self) -> None:
        self._seen: set[object] = set()

    def _is_new(self, thing: object) -> bool:
        is_new = thing not in self._seen
        self._seen.add(thing)
        return is_new

    def function(self, function: Any) -> Iterator[object]:
        yield function.__module__, function.__qualname__
        if not self._is_new(function):
            return
        codes = list(_nested(function.__code__))
        for code in codes:
            constants = [each for each in code.co_consts if not isinstance(each, CodeType)]
            yield code.co_code, code.co_names, code.co_varnames, code.co_argcount, constants
        names = sorted({name for code in codes for name in code.co_names})
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        yield from self.value((function.__defaults__, function.__kwdefaults__, cells), names)
        yield from self._looked_up(function.__globals__, names)

    def _looked_up(self, namespace: dict[str, Any], names: list[str]) -> Iterator[object]:
        for name in names:
            if name in namespace:
                yield name
                yield from self.value(namespace[name], names)

    def value(self, value: Any, names: list[str] | None = None) -> Iterator[object]:
        """`names` are the attributes that may be taken from it, should it be a module."""
        if isinstance(value, ModuleType):
            yield value.__name__
            is_library = value.__name__.partition(".")[0] in ("numba", "numpy")
            if not is_library and self._is_new((value, *(names or ()))):
                yield from self._looked_up(vars(value), names or [])
        elif isinstance(value, numba.core.dispatcher.Dispatcher):
            yield sorted(value.targetoptions.items())
            yield from self.function(value.py_func)
        elif isinstance(value, numba.core.extending._Intrinsic):
            yield from self.value(value._defn)
            yield [str(cell.cell_contents) for cell in value._defn.__closure__ or ()]
        elif isinstance(value, FunctionType):  # Not a kernel: its file has to stand for it.
            yield value.__qualname__, _file_digest(value.__code__.co_filename)
        elif isinstance(value, type):
            yield from self._class(value)
        elif isinstance(value, numba.types.BaseTuple):
            yield from self.value((getattr(value, "instance_class", None), *value.types))
        elif isinstance(value, tuple):
            yield from self._class(type(value))
            yield len(value)
            for item in value:
                yield from self.value(item, names)
        elif isinstance(value, np.ndarray):
            yield value.dtype, value.shape, value.strides, value.tobytes()
        else:
            yield type(value).__name__, repr(value)

    def _class(self, kind: type) -> Iterator[object]:
        yield kind.__module__, kind.__qualname__, getattr(kind, "_fields", None)
        if not self._is_new(kind):
            return
        if hasattr(kind, "__members__"):  # An enumeration.
            yield repr(kind.__members__)
        if hasattr(kind, "_fields"):
            yield from self.value(kind.__new__.__defaults__)
            for name, member in inspect.getmembers(kind, callable):
                if (function := getattr(member, "py_func", member)) in METHODS:
                    yield name
                    yield from self.function(function)
