"""Short vectors of floats, held in the processor's registers, for use inside kernels.

SIMD ("single instruction, multiple data") instructions work on several numbers at once. Compilers
use them well in long loops, but a row of 17 tags is too short for that. With this module, a
kernel treats such a row as one value. The vectors are LLVM's portable ones, so they run on any
processor.

Using vectors
-------------
A *vector* holds `LANES` float32 or float64 numbers, and each position in it is a *lane*. Vectors
exist only inside kernels: these operations cannot be called from Python, or through `.py_func`.

    load(array, row, column)        the vector array[row, column : column + LANES]
    store(array, row, column, v)    array[row, column : column + LANES] = v
    zeros(array)                    a vector of zeros, with the dtype of the array
    a + b, a - b, a * b, max(a, b)  lane by lane; one side may be a number; `a += b` works too
    total(v), largest(v)            the sum of the lanes, and their maximum, as a number
    exp(v)                          e to the power of each lane, for values from -80 to 80
    prefetch(array, index)          a hint that array[index] will be read soon

There is no division: multiply by the reciprocal. This kernel makes each row of a matrix sum to 1:

    @no_alloc_kernel
    def normalize(rows):  # rows = padded(matrix)
        for row in range(len(rows)):
            sums = zeros(rows)
            for column in range(0, rows.shape[1], LANES):
                sums += load(rows, row, column)
            scale = 1 / total(sums)
            for column in range(0, rows.shape[1], LANES):
                store(rows, row, column, load(rows, row, column) * scale)

Nothing checks bounds, and a negative index does not count from the end. An array must have two
dimensions, be C-contiguous, and have room for a whole vector at `column`. `padded` makes such an
array. `loader` gives vectors of another length.

How an intrinsic works
----------------------
numba compiles in two stages. It infers the type of every variable, and then uses llvmlite to
write LLVM's intermediate code (IR), which LLVM turns into machine code. An *intrinsic* is a
function for which we supply both stages ourselves:

1. The function under `@intrinsic` runs during type inference. It gets a typing context, and then
   the *types* of the arguments, not their values. It returns a signature, which is written
   `result_type(*argument_types)`, and a function `emit`. It returns None to refuse these types,
   and the kernel then fails to compile.
2. `emit(context, builder, signature, arguments)` runs when the IR is written. `arguments` stand
   for the values at run time. A call such as `builder.fadd(a, b)` computes nothing: it appends
   an instruction to the kernel, and returns a handle to that instruction's result.

So the Python in an intrinsic runs only while a kernel is compiled, and its loops are unrolled.

What this depends on
--------------------
If a new release of numba or llvmlite breaks this module, check these, and run
`tests/runtime/test_simd.py`.

- numba's extension interface: `intrinsic`, `overload`, `register_model`, `models.PrimitiveModel`,
  and subclassing `types.Type`.
- numba's internals: `pack_array`, `unpack_tuple`, `get_or_insert_function` and `voidptr_t` of
  `numba.core.cgutils`; the context's `make_array`, `get_value_type` and `cast`; the `data` and
  `shape` of the structure that `make_array` gives; and the data model manager's `lookup`.
- llvmlite: `ir.VectorType`, and the builder's `insert_element`, `extract_element` and
  `shuffle_vector`. Addresses are computed with typed pointers (`as_pointer`, `bitcast`, `gep`).
- LLVM: the name and the arguments of its function `llvm.prefetch.p0`.

numba's cache does not notice a change to this file. After one, delete the `__pycache__` folders.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

LANES = 24  # the smallest multiple of `_PART_LANES` that holds UD's 17 tags in one vector

intrinsic: Any = extending.intrinsic  # its annotations count the typing context as an argument

# LLVM takes apart any vector whose length is not a power of two. So one of our vectors is an array
# of *parts*, each an LLVM vector of this many lanes. Eight float32 fill a 256-bit register.
_PART_LANES = 8

_INT32 = ir.IntType(32)  # calling it, as in `_INT32(0)`, makes a constant
_FAST_MATH = ("reassoc", "contract", "nsz")  # the flags that `compiling` gives to every kernel
_ALIGNMENT = 4  # bytes: a vector may start at any float, so LLVM must not assume more
_CACHE_LINE = 64  # bytes

# Appends a lane-by-lane operation to the IR: (builder, left part, right part) -> part.
_Instruction = Callable[[Any, Any, Any], Any]


def padded(rows: np.ndarray, fill: float = 0) -> np.ndarray:
    """Return a C-contiguous matrix with columns of `fill` added, up to a multiple of `LANES`.

    This is ordinary numpy, to be called before a kernel. If `rows` needs no change, the result is
    `rows` itself and not a copy.
    """
    columns = rows.shape[1]
    if columns % LANES == 0:
        return np.ascontiguousarray(rows)
    width = math.ceil(columns / LANES) * LANES
    wide = np.full((len(rows), width), fill, rows.dtype)
    wide[:, :columns] = rows
    return wide


class Vector(types.Type):
    """The numba type of a vector of `lanes` numbers of type `dtype`."""

    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype = dtype
        self.lanes = lanes
        super().__init__(f"Vector({dtype}, {lanes})")  # numba compares types by this name


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    """Tells numba how a `Vector` is represented in the IR: as an array of parts."""

    def __init__(self, manager: Any, vector_type: Vector) -> None:
        lane_type = manager.lookup(vector_type.dtype).get_value_type()
        part_type = ir.VectorType(lane_type, _PART_LANES)
        part_count = vector_type.lanes // _PART_LANES
        super().__init__(manager, vector_type, ir.ArrayType(part_type, part_count))


def _part_pointers(
    context: Any, builder: Any, array_type: Any, arguments: Any, vector_type: Vector
) -> list:
    """Emit the address of each part of a vector. `arguments` start with (array, row, column)."""
    array_value, row, column = arguments[:3]
    array = context.make_array(array_type)(context, builder, array_value)
    width = builder.extract_value(array.shape, 1)
    # `gep` ("get element pointer") is pointer arithmetic: this is data + row * width + column.
    first_lane = builder.gep(array.data, [builder.add(builder.mul(row, width), column)])
    part_type = context.get_value_type(vector_type).element
    first_part = builder.bitcast(first_lane, part_type.as_pointer())
    return [builder.gep(first_part, [_INT32(n)]) for n in range(vector_type.lanes // _PART_LANES)]


def _operand_parts(
    context: Any, builder: Any, operand: Any, operand_type: Any, vector_type: Vector
) -> list:
    """Emit the parts of an operand. A number is cast to the vector's dtype, and fills each lane."""
    if isinstance(operand_type, Vector):
        return cgutils.unpack_tuple(builder, operand)
    undefined_part = ir.Constant(context.get_value_type(vector_type).element, ir.Undefined)
    number = context.cast(builder, operand, operand_type, vector_type.dtype)
    in_first_lane = builder.insert_element(undefined_part, number, _INT32(0))
    in_every_lane = _select_lanes(builder, in_first_lane, [0] * _PART_LANES)
    return [in_every_lane] * (vector_type.lanes // _PART_LANES)


def _select_lanes(builder: Any, part: Any, lanes: Sequence[int]) -> Any:
    """Emit what numpy would write as `part[lanes]`."""
    mask = ir.Constant(ir.VectorType(_INT32, len(lanes)), list(lanes))
    return builder.shuffle_vector(part, part, mask)


def loader(lanes: int) -> tuple[Any, Any]:
    """Return the intrinsics `load` and `zeros` for vectors of this many lanes, a multiple of 8.

    Only these two create a vector. The other operations take the length from their arguments.
    """

    @intrinsic
    def load(typing_context: Any, array_type: Any, row_type: Any, column_type: Any) -> Any:
        """`load(array, row, column)` reads the vector that starts at `array[row, column]`."""
        if array_type.layout != "C":
            return None
        vector_type = Vector(array_type.dtype, lanes)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pointers = _part_pointers(context, builder, array_type, arguments, vector_type)
            parts = [builder.load(pointer, align=_ALIGNMENT) for pointer in pointers]
            return cgutils.pack_array(builder, parts)

        return vector_type(array_type, types.intp, types.intp), emit

    @intrinsic
    def zeros(typing_context: Any, array_type: Any) -> Any:
        """`zeros(array)` gives a vector of zeros. The array only supplies the dtype."""
        vector_type = Vector(array_type.dtype, lanes)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return ir.Constant(context.get_value_type(vector_type), None)  # None means all zeros

        return vector_type(array_type), emit

    return load, zeros


load, zeros = loader(LANES)


@intrinsic
def store(
    typing_context: Any, array_type: Any, row_type: Any, column_type: Any, vector_type: Any
) -> Any:
    """`store(array, row, column, vector)` writes a vector, starting at `array[row, column]`."""
    if array_type.layout != "C" or array_type.dtype != vector_type.dtype:
        return None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = arguments[3]
        pointers = _part_pointers(context, builder, array_type, arguments, vector_type)
        for n, pointer in enumerate(pointers):
            builder.store(builder.extract_value(vector, n), pointer, align=_ALIGNMENT)

    return types.void(array_type, types.intp, types.intp, vector_type), emit


@intrinsic
def prefetch(typing_context: Any, array_type: Any, index_type: Any) -> Any:
    """`prefetch(array, index)` starts to load two cache lines, from `array[index]` onwards.

    The array has one dimension. This is only a hint to the processor, so it changes no result,
    and an index outside the array is safe.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array_value, index = arguments
        data = context.make_array(array_type)(context, builder, array_value).data
        first_byte = builder.bitcast(builder.gep(data, [index]), cgutils.voidptr_t)
        function_type = ir.FunctionType(ir.VoidType(), [first_byte.type, _INT32, _INT32, _INT32])
        function = cgutils.get_or_insert_function(builder.module, function_type, "llvm.prefetch.p0")
        for_reading = _INT32(0)
        into_nearest_cache = _INT32(3)
        as_data = _INT32(1)
        for offset in (0, _CACHE_LINE):
            address = builder.gep(first_byte, [_INT32(offset)])
            builder.call(function, [address, for_reading, into_nearest_cache, as_data])

    return types.void(array_type, types.intp), emit


def _add(builder: Any, left: Any, right: Any) -> Any:
    return builder.fadd(left, right, flags=_FAST_MATH)


def _subtract(builder: Any, left: Any, right: Any) -> Any:
    return builder.fsub(left, right, flags=_FAST_MATH)


def _multiply(builder: Any, left: Any, right: Any) -> Any:
    return builder.fmul(left, right, flags=_FAST_MATH)


def _maximum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _overload_for_vectors(function: Any, instruction: _Instruction) -> None:
    """Make a Python function of two arguments, such as `operator.add`, work lane by lane."""

    @intrinsic
    def apply(typing_context: Any, left_type: Any, right_type: Any) -> Any:
        vector_type = left_type if isinstance(left_type, Vector) else right_type

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            left_parts = _operand_parts(context, builder, arguments[0], left_type, vector_type)
            right_parts = _operand_parts(context, builder, arguments[1], right_type, vector_type)
            parts = [
                instruction(builder, left, right)
                for left, right in zip(left_parts, right_parts, strict=True)
            ]
            return cgutils.pack_array(builder, parts)

        return vector_type(left_type, right_type), emit

    # numba calls this with the types of the operands, and compiles the function that it returns.
    # None leaves other types to numba. The two functions must have the same parameter names.
    @overload(function)
    def choose_implementation(left: Any, right: Any) -> Any:
        def implementation(left: Any, right: Any) -> Any:
            return apply(left, right)

        return implementation if isinstance(left, Vector) or isinstance(right, Vector) else None


_overload_for_vectors(operator.add, _add)
_overload_for_vectors(operator.iadd, _add)
_overload_for_vectors(operator.sub, _subtract)
_overload_for_vectors(operator.mul, _multiply)
_overload_for_vectors(max, _maximum)


def _reduction(instruction: _Instruction) -> Any:
    """Return an intrinsic that combines all the lanes of a vector into one number."""

    @intrinsic
    def reduce(typing_context: Any, vector_type: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            combined, *other_parts = cgutils.unpack_tuple(builder, arguments[0])
            for part in other_parts:
                combined = instruction(builder, combined, part)
            # One part of 8 lanes is left. Combine its two halves until it has a single lane.
            for half in (4, 2, 1):
                lower = _select_lanes(builder, combined, range(half))
                upper = _select_lanes(builder, combined, range(half, 2 * half))
                combined = instruction(builder, lower, upper)
            return builder.extract_element(combined, _INT32(0))

        return vector_type.dtype(vector_type), emit

    return reduce


total = _reduction(_add)
largest = _reduction(_maximum)


@intrinsic
def exp(typing_context: Any, vector_type: Any) -> Any:
    """`exp(vector)` gives e to the power of each lane. The values must be from -80 to 80."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = cgutils.unpack_tuple(builder, arguments[0])
        powers = [_exp_of_part(builder, part, vector_type.dtype) for part in parts]
        return cgutils.pack_array(builder, powers)

    return vector_type(vector_type), emit


def _exp_of_part(builder: Any, part: Any, dtype: Any) -> Any:
    """Emit the exponential of each lane x of one part.

        exp(x) = 2 ** n * exp(r),   n = round(x / log 2),   r = x - n * log 2

    As |r| < 0.35, a short Taylor series gives exp(r) to about the precision of the dtype. 2 ** n
    is made by writing n into the exponent bits of a float. If n does not fit there, the result is
    meaningless, which is why `exp` has a limited range.
    """
    # An IEEE 754 float stores n + exponent_bias, in the bits above its mantissa.
    if dtype == types.float32:
        exponent_bias, mantissa_bits, taylor_degree = 127, 23, 6
    else:
        exponent_bias, mantissa_bits, taylor_degree = 1023, 52, 13
    float_part = part.type
    integer_part = ir.VectorType(ir.IntType(dtype.bitwidth), _PART_LANES)

    def constant(value: float, part_type: Any = float_part) -> Any:
        return ir.Constant(part_type, [value] * _PART_LANES)

    in_base_two = builder.fmul(part, constant(1 / math.log(2)))
    # The bias makes the number positive, so adding 0.5 and truncating rounds it.
    biased_n = builder.fptosi(
        builder.fadd(in_base_two, constant(exponent_bias + 0.5)), integer_part
    )
    n = builder.fsub(builder.sitofp(biased_n, float_part), constant(float(exponent_bias)))
    r = builder.fmul(builder.fsub(in_base_two, n), constant(math.log(2)))

    series = constant(1 / math.factorial(taylor_degree))
    for power in reversed(range(taylor_degree)):  # Horner's rule
        series = _add(builder, _multiply(builder, series, r), constant(1 / math.factorial(power)))

    exponent_bits = builder.shl(biased_n, constant(mantissa_bits, integer_part))
    return builder.fmul(series, builder.bitcast(exponent_bits, float_part))
