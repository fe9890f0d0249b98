"""Vectors of floats for numba kernels, which LLVM maps to AVX-512, AVX2, SSE or NEON.

The rows of a belief are too short for the automatic vectoriser, whose set-up and remainder code
would take longer than the work. Here rows are padded to whole vectors, so there is neither.
These functions are only for kernels, and none of them checks bounds. `+`, `-`, `*` and `/`
work lane by lane, and a number stands for itself in every lane.

The widths are the same on every processor, so that sums round alike on all of a cluster's.
"""

from typing import TYPE_CHECKING

from ...jit import COMPILES
from .lanes import BLOCK, LANES, aligned_zeros, padded

if COMPILES or TYPE_CHECKING:
    from .intrinsics import (
        hidden,
        load,
        load_block,
        load_one,
        maximum,
        multiply_add,
        split_exponent,
        square_root,
        store,
        total,
        zero_below,
        zero_block,
        zeros,
    )
else:
    from .uncompiled import (
        hidden,
        load,
        load_block,
        load_one,
        maximum,
        multiply_add,
        split_exponent,
        square_root,
        store,
        total,
        zero_below,
        zero_block,
        zeros,
    )

__all__ = [
    "BLOCK",
    "LANES",
    "aligned_zeros",
    "hidden",
    "load",
    "load_block",
    "load_one",
    "maximum",
    "multiply_add",
    "padded",
    "split_exponent",
    "square_root",
    "store",
    "total",
    "zero_below",
    "zero_block",
    "zeros",
]
