"""The numbers that describe floating-point arithmetic."""

import math

DOUBLE, DOUBLE_DOUBLE = 53, 106  # bits
EPSILON = 2.0**-52  # ε, the spacing of doubles at 1
LN2 = math.log(2.0)
# Between these moduli, a point can be scaled a little without underflow or overflow.
TINY, HUGE = 1e-305, 1e305


def data_error(size: int) -> float:
    """The relative error of a model's entries, which are sums, often printed to 15 digits."""
    return max(size * EPSILON, 1e-14)
