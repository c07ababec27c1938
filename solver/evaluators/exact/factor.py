"""A factor of det P without multiple roots, for evaluation in ball arithmetic."""

import math
from collections.abc import Callable
from typing import Any

from flint import acb, acb_poly, arb

from solver.evaluators.exact.gaussian import Gaussian
from solver.support.ball_precision import working_precision
from solver.support.lazy import lazy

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
    mantissa, exponent = ball.abs_upper().man_exp()
    exponent = int(exponent) + mantissa.bit_length()
    return complex(ball * arb((1, -exponent))), exponent


def accurately(function: Callable[[Any], Any], x: Any, bits: int) -> tuple[complex, int, int]:
    """Its value, as `split` gives it, and the precision that this needs. `bits` are tried first."""
    while True:
        with working_precision(bits):
            value = function(x)
            if (accuracy := value.rel_accuracy_bits()) >= VALUE_BITS:
                needed = bits if value.is_exact() else in_words(bits - accuracy + VALUE_BITS)
                return *split(value), needed
        bits = in_words(bits - accuracy + VALUE_BITS + 8 if accuracy > 2 else 2 * bits)


def _in_balls(real: Any, imag: Any) -> Any:
    return acb_poly([acb(real[j], imag[j]) for j in range(max(real.length(), imag.length()))])


class Factor:
    """`polynomial` has exact coefficients, and times `scale` it is monic."""

    def __init__(self, monic: Gaussian) -> None:
        real, imag, denominator = monic.whole()
        with working_precision(2 * FIRST_BITS):
            self.scale = 1 / acb(denominator)
        self.degree, self.is_real = monic.degree, not imag
        self._parts = real, imag
        # FLINT evaluates whole coefficients at a ball more quickly, and more tightly.
        self.polynomial = real if self.is_real else self.in_balls
        self.derivative = (
            real.derivative() if self.is_real else _in_balls(real.derivative(), imag.derivative())
        )

    @lazy
    def in_balls(self) -> Any:
        return _in_balls(*self._parts)

    def newton(self, x: Any) -> Any:
        """f/f', at the working precision."""
        return self.polynomial(x) / self.derivative(x)

    def changes_sign(self, left: Any, right: Any) -> bool:
        """Whether a real root between the two is proved, at the working precision."""
        return self.is_real and bool(
            self.polynomial(acb(left)).real * self.polynomial(acb(right)).real < 0
        )
