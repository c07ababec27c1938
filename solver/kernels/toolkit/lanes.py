"""Eight numbers at a time, as one value in a kernel.

A `Lanes` value is real, complex or complex double-double, so one kernel serves both precisions.
It is an LLVM vector: the loops are vectorised by construction, on any processor, and no lane
ever influences another. That makes results independent of how points are batched or threaded.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.extending import models, overload, register_model

from solver.kernels.toolkit import arithmetic
from solver.kernels.toolkit.arithmetic import DOUBLES, WIDTH, Number, Part
from solver.kernels.toolkit.compile import HELPER_FLAGS, allocating_helper, helper

intrinsic: Any = extending.intrinsic  # its stubs keep the typing context as a parameter
Lanes = Any  # how kernels annotate a value of LanesType


class LanesType(types.Type):
    def __init__(self, parts: int) -> None:
        self.parts = parts
        super().__init__(name=f"Lanes{parts}")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, ir.ArrayType(DOUBLES, lanes.parts))


def _parts(kind: Any) -> int:
    """An operand may be lanes, a scalar (the same in every lane), or a tuple of floats."""
    if isinstance(kind, LanesType):
        return kind.parts
    if isinstance(kind, types.UniTuple):
        return kind.count
    return 2 if isinstance(kind, types.Complex) else 1


def _unpack(context: Any, builder: Any, kind: Any, value: Any) -> Number:
    if isinstance(kind, (types.Integer, types.Float)):
        values = [context.cast(builder, value, kind, types.float64)]
    else:
        values = [builder.extract_value(value, part) for part in range(_parts(kind))]
    if not isinstance(kind, LanesType):
        blank, first = ir.Constant(DOUBLES, None), ir.Constant(ir.IntType(32), 0)
        spread = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None)
        values = [
            builder.shuffle_vector(builder.insert_element(blank, scalar, first), blank, spread)
            for scalar in values
        ]
    return [Part(builder, vector) for vector in values]


def _pack(builder: Any, number: Number) -> Any:
    packed = ir.Constant(ir.ArrayType(DOUBLES, len(number)), None)
    for position, part in enumerate(number):
        packed = builder.insert_value(packed, part.value, position)
    return packed


def _operation(emit: Callable[..., Number], parts: int, *kinds: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [_unpack(context, builder, *pair) for pair in zip(kinds, values, strict=True)]
        return _pack(builder, emit(*operands))

    return LanesType(parts)(*kinds), generate


def _unary(emit: Callable[[Number], Number], parts: int = 0) -> Any:
    return intrinsic(lambda _, a: _operation(emit, parts or _parts(a), a))


def _binary(emit: Callable[[Number, Number], Number]) -> Any:
    return intrinsic(lambda _, a, b: _operation(emit, _parts(a), a, b))


def _ternary(emit: Callable[[Number, Number, Number], Number]) -> Any:
    return intrinsic(lambda _, a, b, c: _operation(emit, _parts(a), a, b, c))


def _padded(a: Number, like: Number) -> Number:
    return [*a, *[a[0].constant(0.0)] * 3][: len(like)]


spread = _unary(lambda a: a)
like = _binary(lambda kind, a: _padded(a, kind))
negated = _unary(arithmetic.negate)
conjugate = _unary(lambda a: [a[0], -a[1]], parts=2)
reciprocal = _unary(arithmetic.reciprocal)
absolute = _unary(arithmetic.modulus, parts=1)
rounded = _unary(lambda a: _padded(a, [a[0]] * 2), parts=2)
size = _unary(lambda a: [abs(a[0]) + abs(a[1])], parts=1)  # between |a| and √2 |a|
extent = _unary(lambda a: [abs(a[0]).larger(abs(a[1]))], parts=1)  # between |a| / √2 and |a|
binade = _unary(lambda a: [a[0].binade()])  # the power of two at or below a
exponent = _unary(lambda a: [a[0].exponent()])
larger = _binary(lambda a, b: [a[0].larger(b[0])])
smaller = _binary(lambda a, b: [a[0].smaller(b[0])])
clamped = _binary(lambda a, limit: [part.smaller(limit[0]).larger(-limit[0]) for part in a])
plus_square = _binary(lambda total, a: [a[0].fma(a[0], a[1].fma(a[1], total[0]))])
multiply_add = _ternary(lambda a, b, c: arithmetic.multiply_add(a, _padded(b, a), _padded(c, a)))
minus_product = _ternary(lambda c, a, b: arithmetic.multiply_add(arithmetic.negate(a), b, c))
plus_scaled = _ternary(lambda c, a, scale: [p.fma(scale[0], q) for p, q in zip(a, c, strict=True)])


@intrinsic
def if_above(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    def emit(a: Number, b: Number, then: Number, otherwise: Number) -> Number:
        return [a[0].if_above(b[0], *pair) for pair in zip(then, otherwise, strict=True)]

    return _operation(emit, _parts(then), a, b, then, otherwise)


def _overload(symbol: Any, emit: Callable[[Number, Number], Number]) -> None:
    operation = _binary(emit)

    def select(a, b):  # type: ignore[no-untyped-def]  # numba compares the two signatures
        return (lambda a, b: operation(a, b)) if isinstance(a, LanesType) else None

    overload(symbol, jit_options=HELPER_FLAGS)(select)


# Sums are for real and complex lanes: double-double adds through multiply_add.
_overload(operator.add, lambda a, b: [p + q for p, q in zip(a, b, strict=True)])
_overload(operator.sub, lambda a, b: [p - q for p, q in zip(a, b, strict=True)])
_overload(operator.mul, arithmetic.multiply)
_overload(operator.truediv, lambda a, b: [part / b[0] for part in a])


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    parts = _parts(signature.args[2])
    start = builder.mul(values[1], context.get_constant(types.intp, parts))
    vectors = builder.gep(builder.bitcast(array.data, DOUBLES.as_pointer()), [start])
    return [builder.gep(vectors, [context.get_constant(types.intp, p)]) for p in range(parts)]


@intrinsic
def load(_: Any, array: Any, index: Any, kind: Any) -> Any:
    """Element `index` of an array of doubles that holds lanes of the same kind as `kind`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, signature, values)
        return _pack(builder, [Part(builder, builder.load(at, align=8)) for at in addresses])

    return LanesType(_parts(kind))(array, types.intp, kind), generate


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, signature, values)
        for part, at in zip(_unpack(context, builder, value, values[2]), addresses, strict=True):
            builder.store(part.value, at, align=8)

    return types.void(array, types.intp, value), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any, kind: Any) -> Any:
    """Ask for what `load` will soon need. The index may be outside the array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        declared = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, declared, "llvm.prefetch.p0")
        for at in _addresses(context, builder, signature, values):
            # To be read, kept in every cache, as data.
            builder.call(function, [builder.bitcast(at, pointer), word(0), word(3), word(1)])

    return types.void(array, types.intp, kind), generate


@intrinsic
def lane(_: Any, value: Any, index: Any) -> Any:
    """One lane, as a float or (rounded to double) as a complex."""
    result = types.float64 if value.parts == 1 else types.complex128

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts = _unpack(context, builder, value, values[0])[:2]
        scalars = [builder.extract_element(part.value, values[1]) for part in parts]
        if result == types.float64:
            return scalars[0]
        number = context.make_complex(builder, result)
        number.real, number.imag = scalars
        return number._getvalue()

    return result(value, types.intp), generate


@intrinsic
def is_zero(_: Any, value: Any) -> Any:
    """Whether the value is zero in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        found = ir.Constant(ir.IntType(WIDTH), 0)
        for part in _unpack(context, builder, value, values[0])[:2]:
            nonzero = builder.fcmp_unordered("!=", part.value, part.constant(0.0).value)
            found = builder.or_(found, builder.bitcast(nonzero, found.type))
        return builder.icmp_unsigned("==", found, ir.Constant(found.type, 0))

    return types.boolean(value), generate


@helper
def total(value: Lanes) -> Any:
    """The sum over the lanes."""
    result = lane(value, 0)
    for index in range(1, WIDTH):
        result += lane(value, index)
    return result


@helper
def put(array: np.ndarray, position: int, value: complex) -> None:
    """Write one number into an array of complex lanes."""
    at = position + position // WIDTH * WIDTH
    array[at], array[at + WIDTH] = value.real, value.imag


@allocating_helper
def workspace(vectors: int) -> np.ndarray:
    """Room for so many real lanes, aligned to the cache line."""
    room = np.empty((vectors + 1) * WIDTH)
    return room[-np.int64(room.ctypes.data) % 64 // 8 :]


def interleaved(points: np.ndarray) -> np.ndarray:
    """Complex numbers as an array of complex lanes, padded with zeros."""
    padded = np.zeros(-(-len(points) // WIDTH) * WIDTH, dtype=complex)
    padded[: len(points)] = points
    return padded.view(float).reshape(-1, WIDTH, 2).transpose(0, 2, 1).ravel()
