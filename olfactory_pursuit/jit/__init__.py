"""Compiles kernels with numba. Where that is impossible, they run as Python, with one warning.

What a kernel works on is a NamedTuple of arrays and numbers. Its `method`s can be called from
Python and from other kernels alike, so the nodes and the compiled episode loop run the same code.
"""

import functools
import logging
import multiprocessing
import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")


def _compiled(function: Callable[..., Any]) -> Any:
    import numba

    from .dispatchers import Kernel

    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    return Kernel(function)


def _probe() -> bool:
    return True


def _can_compile() -> bool:
    try:
        return bool(_compiled(_probe)())
    except Exception as error:  # A missing or mismatched numba fails in any of a dozen ways.
        if multiprocessing.parent_process() is None:
            logging.getLogger(__name__).warning(
                "the kernels cannot be compiled (%s), so plain NumPy runs in their place, far more "
                "slowly; install a numba that suits your numpy, and leave it switched on",
                str(error).strip().partition("\n")[0],
            )
        # The random numbers are made of sums that are meant to overflow.
        warnings.filterwarnings("ignore", "overflow", RuntimeWarning, r"olfactory_pursuit\.streams")
        return False


COMPILES = _can_compile()


def kernel(function: _Function) -> _Function:
    """Like `numba.njit(cache=True)`."""
    return cast(_Function, _compiled(function)) if COMPILES else function


def kernel_or(plain: Callable[..., Any]) -> Callable[[_Function], _Function]:
    """A kernel whose loops Python would take too long over. Uncompiled, `plain` stands in."""

    def decorate(function: _Function) -> _Function:
        return kernel(function) if COMPILES else cast(_Function, plain)

    return decorate


def bound(function: Callable[..., _Result], *records: object) -> Callable[..., _Result]:
    """A kernel with its first arguments given. The rest are numbers, of the same kinds each time.

    It spares numba's look at each field of each tuple, which can take longer than the kernel.
    """
    if not COMPILES:
        return functools.partial(function, *records)
    from .binding import Bound

    return Bound(function, records).call


def method(function: _Function) -> _Function:
    """A kernel that is a method of a NamedTuple."""
    share(function)
    return kernel(function)


def share(function: Callable[..., Any]) -> None:
    """Let kernels call this method of a NamedTuple. Python goes on calling it uncompiled."""
    if COMPILES:
        from .dispatchers import add_method

        add_method(function)
