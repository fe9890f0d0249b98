"""The functions of `simd.py`, as LLVM instructions."""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .lanes import BLOCK, LANES

_INT = ir.IntType(32)


class _Vector(types.Type):
    def __init__(self, lanes: int) -> None:
        super().__init__(name=f"float32x{lanes}")
        self.lanes = lanes

    @property
    def llvm(self) -> Any:
        return ir.VectorType(ir.FloatType(), self.lanes)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


def _address(context: Any, builder: Any, signature: Any, args: Any, kind: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, args[0])
    index = [
        context.cast(builder, value, value_type, types.intp)
        for value, value_type in zip(
            cgutils.unpack_tuple(builder, args[1]), index_type, strict=True
        )
    ]
    # Rows are contiguous. Saying so spares a multiplication by the last stride in each access.
    row_start = [*index[:-1], context.get_constant(types.intp, 0)]
    row = cgutils.get_item_pointer(context, builder, array_type, array, row_start)
    return builder.bitcast(builder.gep(row, [index[-1]]), context.get_value_type(kind).as_pointer())


def _shuffle(builder: Any, value: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.VectorType(_INT, len(lanes))(lanes))


def _operands(context: Any, builder: Any, signature: Any, args: Any) -> list[Any]:
    """The arguments, with each number spread over the lanes of the result."""
    vector, operands = signature.return_type, []
    for value, kind in zip(args, signature.args, strict=True):
        if kind != vector:
            number = context.cast(builder, value, kind, types.float32)
            first = builder.insert_element(vector.llvm(None), number, _INT(0))
            value = _shuffle(builder, first, [0] * vector.lanes)
        operands.append(value)
    return operands


def _common(*kinds: Any) -> _Vector | None:
    vectors = {kind for kind in kinds if not isinstance(kind, types.Number)}
    vector = vectors.pop() if len(vectors) == 1 else None
    return vector if isinstance(vector, _Vector) else None


def _define(operation: Any, instruction: str) -> None:
    type_callable(operation)(lambda _typing: lambda a, b: _common(a, b))

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*_operands(context, builder, signature, args))

    for kinds in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(operation, *kinds)(generate)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


def _loader(kind: Any) -> Any:
    @intrinsic
    def load(_typing: Any, array: Any, index: Any) -> Any:
        """The values that start at `array[index]`. The last index may run on into other rows."""

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.load(_address(context, builder, signature, args, kind), align=4)

        return (kind(array, index), generate) if array.dtype == types.float32 else None

    return load


def _zeros(vector: _Vector) -> Any:
    return intrinsic(lambda _typing: (vector(), lambda *_: vector.llvm(None)))


load_one = _loader(types.float32)
load, zeros = _loader(_Vector(LANES)), _zeros(_Vector(LANES))
load_block, zero_block = _loader(_Vector(BLOCK)), _zeros(_Vector(BLOCK))


@intrinsic
def store(_typing: Any, array: Any, index: Any, value: Any) -> Any:
    """Write the values, starting at `array[index]`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args, value), align=4)

    return (types.none(array, index, value), generate) if array.dtype == types.float32 else None


@intrinsic
def hidden(_typing: Any, number: Any) -> Any:
    """The same integer, of which LLVM then knows nothing: for the counter of a short loop.

    LLVM would unroll that loop and give each array a pointer of its own. Over one row, setting
    those up takes a third of the time.
    """

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(args[0].type, [args[0].type])
        return builder.asm(kind, "", "=r,0", args, False)  # No instruction, on any processor.

    return types.int64(types.int64), generate


@intrinsic
def multiply_add(_typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a × b + c, fused where the processor can."""
    vector: Any = _common(a, b, c)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, name = ir.FunctionType(vector.llvm, [vector.llvm] * 3), f"v{vector.lanes}f32"
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.{name}")
        return builder.call(function, _operands(context, builder, signature, args))

    return vector(a, b, c), generate


@intrinsic
def square_root(_typing: Any, vector: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        kind, name = ir.FunctionType(vector.llvm, [vector.llvm]), f"llvm.sqrt.v{vector.lanes}f32"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)

    return vector(vector), generate


@intrinsic
def maximum(_typing: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first, second = _operands(context, builder, signature, args)
        return builder.select(builder.fcmp_ordered(">", first, second), first, second)

    vector: Any = _common(a, b)
    return vector(a, b), generate


@intrinsic
def zero_below(_typing: Any, vector: Any, floor: Any) -> Any:
    """The vector, with zero in the lanes that are below the floor."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kept = builder.fcmp_ordered(">=", *_operands(context, builder, signature, args))
        return builder.select(kept, args[0], vector.llvm(None))

    return vector(vector, floor), generate


@intrinsic
def split_exponent(_typing: Any, vector: Any) -> Any:
    """(m, e) such that the value is m × 2^e, with m from √½ to √2. Zero gives (1, −127)."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def each(number: Any) -> Any:
            return integers([int(number)] * vector.lanes)

        integers = ir.VectorType(_INT, vector.lanes)
        bits, lowest = builder.bitcast(args[0], integers), np.float32(0.5**0.5).view(np.int32)
        exponent = builder.ashr(builder.sub(bits, each(lowest)), each(23))
        mantissa = builder.sub(bits, builder.shl(exponent, each(23)))
        parts = builder.bitcast(mantissa, vector.llvm), builder.sitofp(exponent, vector.llvm)
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(vector, 2)(vector), generate


@intrinsic
def total(_typing: Any, vector: Any) -> Any:
    """The sum of the lanes, in float64."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        half = vector.lanes // 2
        sums = builder.fpext(args[0], ir.VectorType(ir.DoubleType(), vector.lanes))
        while half:
            low, high = list(range(half)), list(range(half, 2 * half))
            sums = builder.fadd(_shuffle(builder, sums, low), _shuffle(builder, sums, high))
            half //= 2
        return builder.extract_element(sums, _INT(0))

    return types.float64(vector), generate
