"""Calls a kernel's machine code directly, for `jit.bound`."""

from typing import Any

from numba._dispatcher import compute_fingerprint

# By kernel and types. Working out the types in Python would take as long as a short episode.
_ENTRIES: dict[tuple[Any, bytes], Any] = {}


class Bound:
    """The first call decides the types, and compiles the kernel if need be."""

    def __init__(self, kernel: Any, records: tuple[object, ...]) -> None:
        self._kernel, self._records = kernel, records
        self._entry: Any = None

    def call(self, *numbers: float) -> Any:
        if self._entry is None:
            kernel, arguments = self._kernel, (*self._records, *numbers)
            key = kernel, compute_fingerprint(arguments)
            if key not in _ENTRIES:
                _ENTRIES[key] = kernel.compile(tuple(map(kernel.typeof_pyval, arguments)))
            self._entry = _ENTRIES[key]
        return self._entry(*self._records, *numbers)
