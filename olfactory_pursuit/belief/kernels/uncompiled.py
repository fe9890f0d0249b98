"""The functions of `simd.py` in NumPy, for kernels that have to run as Python."""

import ctypes
import functools
from typing import Any

import numpy as np

from .lanes import BLOCK, LANES


def _memory(array: Any, index: tuple[int, ...], count: int) -> Any:
    """An index may run on into the padding round the array, where no slice can follow it."""
    offset = sum(int(at) * stride for at, stride in zip(index, array.strides, strict=True))
    return np.ctypeslib.as_array((ctypes.c_float * count).from_address(array.ctypes.data + offset))


def load(array: Any, index: tuple[int, ...], count: int = LANES) -> Any:
    return _memory(array, index, count).copy()


def load_one(array: Any, index: tuple[int, ...]) -> Any:
    return _memory(array, index, 1)[0]


def store(array: Any, index: tuple[int, ...], value: Any) -> None:
    _memory(array, index, len(value))[:] = value


def multiply_add(a: Any, b: Any, c: Any) -> Any:
    return a * b + c


def zero_below(vector: Any, floor: float) -> Any:
    return np.where(vector >= floor, vector, np.float32(0))


def split_exponent(vector: Any) -> tuple[Any, Any]:
    exponent = np.frexp(vector * 0.5**0.5)[1]
    return np.ldexp(vector, -exponent), exponent


def total(vector: Any) -> Any:
    return vector.sum(dtype=np.float64)


hidden, maximum, square_root = int, np.maximum, np.sqrt
load_block = functools.partial(load, count=BLOCK)
zeros = functools.partial(np.zeros, LANES, np.float32)
zero_block = functools.partial(np.zeros, BLOCK, np.float32)
