"""Complex and double-double arithmetic on LLVM vectors, from which `lanes` is built.

A number is a list of parts: [real], [re, im], or [re, im, low re, low im] for double-double.
These functions run while compiling. They emit instructions, with no fast-math flag, so the
error-free transformations survive optimisation.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

WIDTH = 8
DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_EXPONENT_BITS = 0x7FF << 52
_SMALLEST_NORMAL = 2.0**-1022


class Part:
    """One vector of doubles, with operators that emit instructions."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    def _emit(self, instruction: str, *others: "Part") -> "Part":
        operands = [other.value for other in others]
        return Part(self.builder, getattr(self.builder, instruction)(self.value, *operands))

    def _call(self, name: str, *others: "Part") -> "Part":
        operands = [self.value, *(other.value for other in others)]
        signature = ir.FunctionType(DOUBLES, [DOUBLES] * len(operands))
        function = cgutils.get_or_insert_function(
            self.builder.module, signature, f"llvm.{name}.v{WIDTH}f64"
        )
        return Part(self.builder, self.builder.call(function, operands))

    def __add__(self, other: "Part") -> "Part":
        return self._emit("fadd", other)

    def __sub__(self, other: "Part") -> "Part":
        return self._emit("fsub", other)

    def __mul__(self, other: "Part") -> "Part":
        return self._emit("fmul", other)

    def __truediv__(self, other: "Part") -> "Part":
        return self._emit("fdiv", other)

    def __neg__(self) -> "Part":
        return self._emit("fneg")

    def __abs__(self) -> "Part":
        return self._call("fabs")

    def sqrt(self) -> "Part":
        return self._call("sqrt")

    def fma(self, factor: "Part", addend: "Part") -> "Part":
        return self._call("fma", factor, addend)

    def constant(self, number: float) -> "Part":
        return Part(self.builder, ir.Constant(DOUBLES, [number] * WIDTH))

    def if_above(self, other: "Part", then: "Part", otherwise: "Part") -> "Part":
        above = self.builder.fcmp_ordered(">", self.value, other.value)
        return Part(self.builder, self.builder.select(above, then.value, otherwise.value))

    def larger(self, other: "Part") -> "Part":
        return self.if_above(other, self, other)

    def smaller(self, other: "Part") -> "Part":
        return other.if_above(self, self, other)

    def _exponent_bits(self) -> Any:
        bits = self.builder.bitcast(self.larger(self.constant(_SMALLEST_NORMAL)).value, INTEGERS)
        return self.builder.and_(bits, ir.Constant(INTEGERS, [_EXPONENT_BITS] * WIDTH))

    def binade(self) -> "Part":
        return Part(self.builder, self.builder.bitcast(self._exponent_bits(), DOUBLES))

    def exponent(self) -> "Part":
        # Set into the mantissa of 2^52, the bits become a double without a slow conversion.
        biased = self.builder.lshr(self._exponent_bits(), ir.Constant(INTEGERS, [52] * WIDTH))
        merged = self.builder.or_(biased, ir.Constant(INTEGERS, [1075 << 52] * WIDTH))
        shifted = Part(self.builder, self.builder.bitcast(merged, DOUBLES))
        return shifted - self.constant(2.0**52 + 1023)


Number = list[Part]


def _two_sum(a: Part, b: Part) -> tuple[Part, Part]:
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


def _add_products(high: Part, low: Part, *products: tuple[Part, Part, Part, Part]) -> Number:
    """(high + low) + Σ (a + a_low)(b + b_low), as a high and a low part."""
    for a, a_low, b, b_low in products:
        product = a * b
        high, lost = _two_sum(high, product)
        low = low + (a.fma(b_low, a_low.fma(b, a.fma(b, -product))) + lost)
    total = high + low
    return [total, low - (total - high)]


def multiply_add(a: Number, b: Number, c: Number) -> Number:
    if len(a) == 1:
        return [a[0].fma(b[0], c[0])]
    if len(a) == 2:
        return [
            a[0].fma(b[0], (-a[1]).fma(b[1], c[0])),
            a[0].fma(b[1], a[1].fma(b[0], c[1])),
        ]
    re = _add_products(c[0], c[2], (a[0], a[2], b[0], b[2]), (-a[1], -a[3], b[1], b[3]))
    im = _add_products(c[1], c[3], (a[0], a[2], b[1], b[3]), (a[1], a[3], b[0], b[2]))
    return [re[0], im[0], re[1], im[1]]


def negate(a: Number) -> Number:
    return [-part for part in a]


def multiply(a: Number, b: Number) -> Number:
    if len(b) == 1:  # exact in double-double only for a power of two
        return [part * b[0] for part in a]
    return multiply_add(a, b, [a[0].constant(0.0)] * len(a))


def modulus(a: Number) -> Number:
    unit = abs(a[0]).larger(abs(a[1])).binade()
    re, im = a[0] / unit, a[1] / unit
    return [re.fma(re, im * im).sqrt() * unit]


def reciprocal(a: Number) -> Number:
    zero, one = a[0].constant(0.0), a[0].constant(1.0)
    if len(a) == 1:
        return [one / a[0]]
    scale = [one / abs(a[0]).larger(abs(a[1])).binade()]
    a = multiply(a, scale)
    inverse_square = one / a[0].fma(a[0], a[1] * a[1])
    inverse = [a[0] * inverse_square, -a[1] * inverse_square]
    if len(a) == 4:  # one Newton step doubles the digits
        inverse += [zero, zero]
        residual = multiply_add(negate(a), inverse, [one, zero, zero, zero])
        inverse = multiply_add(inverse, residual, inverse)
    return multiply(inverse, scale)
