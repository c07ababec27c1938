"""Scalar complex arithmetic that neither raises nor overflows on the way."""

import math

from solver.kernels.toolkit.compile import helper
from solver.kernels.toolkit.lanes import binade, lane, reciprocal, spread


@helper
def inverse(x: complex) -> complex:
    """1 / x, with 1 / 0 = ∞ and 1 / ∞ = 0."""
    if x == 0:
        return complex(math.inf, 0.0)
    if math.isinf(x.real) or math.isinf(x.imag):
        return 0j
    return lane(reciprocal(spread(x)), 0)


@helper
def is_finite(x: complex) -> bool:
    return math.isfinite(x.real) and math.isfinite(x.imag)


@helper
def unit_of(x: complex) -> float:
    """A power of two near |x|, to work relative to. It is 1 at the origin."""
    return 1.0 if x == 0 else lane(binade(max(abs(x.real), abs(x.imag))), 0)
