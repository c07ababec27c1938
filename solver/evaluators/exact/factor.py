"""A factor of det P without multiple roots, for evaluation in ball arithmetic."""

import math
from typing import Any

from flint import acb, acb_poly, arb

from solver.evaluators.exact.gaussian import Gaussian
from solver.support.ball_precision import working_precision

WORD = 64  # bits
FIRST_BITS = 128
VALUE_BITS = 50  # the accuracy of a value that is to be rounded to a double


def in_words(bits: float) -> int:
    return max(FIRST_BITS, WORD * math.ceil(bits / WORD))


def log2_size(number: Any) -> float:
    """log₂ of an exact real ball, such as a bound or a radius, beyond the range of doubles too."""
    if not number.is_finite():
        return math.inf
    mantissa, exponent = number.man_exp()
    return math.log2(abs(int(mantissa))) + int(exponent) if mantissa else -math.inf


def power_of_two(exponent: float) -> Any:
    return arb((1, math.floor(exponent)))


def split(ball: Any) -> tuple[complex, int]:
    """Its midpoint as mantissa · 2^exponent. Call it under a working precision."""
    size = log2_size(ball.abs_upper())
    if size == -math.inf:
        return 0j, 0
    return complex(ball * power_of_two(-math.floor(size))), math.floor(size)


def accurately(polynomial: Any, x: Any, bits: int) -> tuple[Any, int]:
    """Its value to `VALUE_BITS`, trying this precision first, and the precision that it needs."""
    while True:
        with working_precision(bits):
            value = polynomial(x)
        if value.is_exact():
            return value, bits
        if (accuracy := value.rel_accuracy_bits()) >= VALUE_BITS:
            return value, min(bits, in_words(bits - accuracy + VALUE_BITS))
        bits = in_words(bits - accuracy + VALUE_BITS + 8 if accuracy > 2 else 2 * bits)


class Factor:
    """`polynomial` is the monic factor times `denominator`, and its coefficients are exact."""

    def __init__(self, monic: Gaussian) -> None:
        real, imag, self.denominator = monic.whole()
        self.degree, self.is_real = monic.degree, not imag
        self.polynomial = acb_poly([acb(real[j], imag[j]) for j in range(self.degree + 1)])
        real, imag = real.derivative(), imag.derivative()
        self.derivative = acb_poly([acb(real[j], imag[j]) for j in range(self.degree)])

    def newton(self, x: Any) -> Any:
        """f/f', at the working precision."""
        return self.polynomial(x) / self.derivative(x)

    def changes_sign(self, left: Any, right: Any) -> bool:
        """Whether a real root between the two is proved, at the working precision."""
        return self.is_real and bool(
            self.polynomial(acb(left)).real * self.polynomial(acb(right)).real < 0
        )
