"""Short vectors held in registers, for kernels.

A row of 17 tags is too short for the compiler to vectorize well by itself. These are LLVM's
portable vectors, so they run on any processor. They have + - * and `max`, with each other or
with a number. Nothing checks bounds: arrays must be contiguous, and padded with `padded`.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

LANES = 24  # UD's 17 tags fit in one vector

intrinsic: Any = extending.intrinsic  # its annotations count the typing context as an argument

_PART = 8
_INTEGER = ir.IntType(32)
_FAST = ("reassoc", "contract", "nsz")


def padded(rows: np.ndarray, fill: float = 0) -> np.ndarray:
    """[n, K] widened to a whole number of vectors."""
    if rows.shape[1] % LANES == 0:
        return np.ascontiguousarray(rows)
    wide = np.full((len(rows), -(-rows.shape[1] // LANES) * LANES), fill, rows.dtype)
    wide[:, : rows.shape[1]] = rows
    return wide


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    """An array of parts, since LLVM takes apart any vector whose length is not a power of two."""

    def __init__(self, manager: Any, kind: Vector) -> None:
        part = ir.VectorType(manager.lookup(kind.dtype).get_value_type(), _PART)
        super().__init__(manager, kind, ir.ArrayType(part, kind.lanes // _PART))


def _addresses(context: Any, builder: Any, array_type: Any, arguments: Any, kind: Vector) -> list:
    array = context.make_array(array_type)(context, builder, arguments[0])
    width = builder.extract_value(array.shape, 1)
    element = builder.gep(array.data, [builder.add(builder.mul(arguments[1], width), arguments[2])])
    first = builder.bitcast(element, context.get_value_type(kind).element.as_pointer())
    return [builder.gep(first, [_INTEGER(n)]) for n in range(kind.lanes // _PART)]


def _parts(context: Any, builder: Any, value: Any, given: Any, kind: Vector) -> list:
    """Of a vector, or of a number repeated in every lane."""
    if isinstance(given, Vector):
        return cgutils.unpack_tuple(builder, value)
    blank = ir.Constant(context.get_value_type(kind).element, ir.Undefined)
    first = builder.insert_element(
        blank, context.cast(builder, value, given, kind.dtype), _INTEGER(0)
    )
    return [_pick(builder, first, [0] * _PART)] * (kind.lanes // _PART)


def _pick(builder: Any, part: Any, lanes: Any) -> Any:
    mask = ir.Constant(ir.VectorType(_INTEGER, len(lanes)), list(lanes))
    return builder.shuffle_vector(part, part, mask)


def loader(lanes: int) -> tuple[Any, Any]:
    """`load(array, row, column)` and `zeros(array)`, for vectors of so many of its elements."""

    @intrinsic
    def load(typing: Any, array: Any, row: Any, column: Any) -> Any:
        kind = Vector(array.dtype, lanes)

        def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            places = _addresses(context, builder, array, arguments, kind)
            return cgutils.pack_array(builder, [builder.load(place, align=4) for place in places])

        return (kind(array, types.intp, types.intp), emit) if array.layout == "C" else None

    @intrinsic
    def zeros(typing: Any, array: Any) -> Any:
        kind = Vector(array.dtype, lanes)
        return kind(array), lambda context, *_: ir.Constant(context.get_value_type(kind), None)

    return load, zeros


load, zeros = loader(LANES)


@intrinsic
def store(typing: Any, array: Any, row: Any, column: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        for n, place in enumerate(_addresses(context, builder, array, arguments, vector)):
            builder.store(builder.extract_value(arguments[3], n), place, align=4)

    fits = array.layout == "C" and array.dtype == vector.dtype
    return (types.void(array, types.intp, types.intp, vector), emit) if fits else None


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start to bring the 128 bytes from array[index] on into the cache. Any index is safe."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        first = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [first.type, _INTEGER, _INTEGER, _INTEGER])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for offset in (0, 64):  # the numbers say: to read, into the nearest cache, as data
            builder.call(
                function, [builder.gep(first, [_INTEGER(offset)]), *map(_INTEGER, (0, 3, 1))]
            )

    return types.void(array, types.intp), emit


def _add(builder: Any, left: Any, right: Any) -> Any:
    return builder.fadd(left, right, flags=_FAST)


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _elementwise(function: Any, instruction: Callable[..., Any]) -> None:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        kind = left if isinstance(left, Vector) else right

        def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            pairs = zip(arguments, (left, right), strict=True)
            sides = zip(*(_parts(context, builder, *pair, kind) for pair in pairs), strict=True)
            return cgutils.pack_array(builder, [instruction(builder, *parts) for parts in sides])

        return kind(left, right), emit

    @overload(function)
    def choose(left: Any, right: Any) -> Any:
        def implement(left: Any, right: Any) -> Any:
            return apply(left, right)

        return implement if isinstance(left, Vector) or isinstance(right, Vector) else None


def _reduction(instruction: Callable[..., Any]) -> Any:
    @intrinsic
    def reduce(typing: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            value, *rest = cgutils.unpack_tuple(builder, arguments[0])
            for part in rest:
                value = instruction(builder, value, part)
            for half in (4, 2, 1):
                halves = (_pick(builder, value, range(n, n + half)) for n in (0, half))
                value = instruction(builder, *halves)
            return builder.extract_element(value, _INTEGER(0))

        return vector.dtype(vector), emit

    return reduce


for _function in (operator.add, operator.iadd):
    _elementwise(_function, _add)
_elementwise(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=_FAST))
_elementwise(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=_FAST))
_elementwise(max, _larger)
total, largest = _reduction(_add), _reduction(_larger)


@intrinsic
def exp(typing: Any, vector: Any) -> Any:
    """For values from -80 to 80: 2 ** round(x / log 2) times a Taylor series in what is left."""
    single = vector.dtype == types.float32

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        parts = cgutils.unpack_tuple(builder, arguments[0])
        return cgutils.pack_array(builder, [of_part(builder, part) for part in parts])

    def of_part(builder: Any, part: Any) -> Any:
        floats, integers = part.type, ir.VectorType(ir.IntType(vector.dtype.bitwidth), _PART)

        def constant(value: float, kind: Any = floats) -> Any:
            return ir.Constant(kind, [value] * _PART)

        bias, mantissa, degree = (127, 23, 6) if single else (1023, 52, 13)
        scaled = builder.fmul(part, constant(1 / math.log(2)))
        exponent = builder.fptosi(builder.fadd(scaled, constant(bias + 0.5)), integers)
        whole = builder.fsub(builder.sitofp(exponent, floats), constant(float(bias)))
        rest = builder.fmul(builder.fsub(scaled, whole), constant(math.log(2)))
        series = constant(1 / math.factorial(degree))
        for power in reversed(range(degree)):
            product = builder.fmul(series, rest, flags=_FAST)
            series = _add(builder, product, constant(1 / math.factorial(power)))
        power_of_two = builder.bitcast(builder.shl(exponent, constant(mantissa, integers)), floats)
        return builder.fmul(series, power_of_two)

    return vector(vector), emit
