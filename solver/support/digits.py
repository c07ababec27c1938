"""Certain digits: those on which every number within an error bound agrees, once it is rounded.

Both parts are rounded at one place. So what is printed is the true value, correctly rounded there.
"""

import cmath
import math
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from solver.support.precision import EPSILON

_MOST_DIGITS = 16  # that a double holds
_PLAIN_EXPONENTS = range(-4, 7)  # numbers of these sizes read better without an exponent
_SPARE_PLACES = 3  # a proved ball is narrow enough for these, should it lie across a tie
_SCALING_ERROR = 8 * EPSILON  # relative, of a power of ten and a division by it
_LOWEST_PLACE = -300  # powers of ten lose their precision near underflow

Parts = tuple[Decimal, Decimal]


def _rounded(parts: Any, bound: Any, unit: Any) -> tuple[Any, Any]:
    """The parts in whole units, and whether all within the bound round alike, and not to 0.

    It serves exact fractions, and doubles with a row for each part.
    """
    low, high = ((2 * (parts + side * bound) / unit + 1) // 2 for side in (-1, 1))
    return low, (low == high).all(0) & (low != 0).any(0)


def _leading(size: Fraction) -> int:
    """The place of the first digit."""
    place = math.floor(math.log10(size.numerator) - math.log10(size.denominator)) + 1
    while Fraction(10) ** place > size:
        place -= 1
    return place


def _certain(
    real: Fraction, imaginary: Fraction, bound: Fraction, digits: int, spare: int = 0
) -> Parts | None:
    """To that many digits of the larger part, or else to a few spare ones, or else to fewer."""
    largest = max(abs(real), abs(imaginary))
    if not bound < largest:
        return None if bound else (Decimal(0), Decimal(0))
    leading = _leading(largest + bound)
    last = leading + 1 - digits
    places = (*range(last, last - spare - 1, -1), *range(last + 1, leading + 1))
    for place in places:
        counts, is_certain = _rounded(np.array([real, imaginary]), bound, Fraction(10) ** place)
        if is_certain:
            first, second = (Decimal((n < 0, Decimal(n).as_tuple().digits, place)) for n in counts)
            return first, second
    return None


def _of_double(value: complex, bound: float, digits: int) -> Parts | None:
    if not (cmath.isfinite(value) and math.isfinite(bound)):
        return None
    return _certain(Fraction(value.real), Fraction(value.imag), Fraction(bound), digits)


def as_fraction(exact_ball: Any) -> Fraction:
    """Of a midpoint or a radius. Without arithmetic, whose precision is a global of FLINT's."""
    mantissa, exponent = exact_ball.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _of_ball(ball: Any, digits: int) -> Parts | None:
    if not ball.is_finite():
        return None
    parts = ball.real.mid(), ball.imag.mid(), ball.real.rad(), ball.imag.rad()
    real, imaginary, *radii = map(as_fraction, parts)
    return _certain(real, imaginary, max(radii), digits, _SPARE_PLACES)


def _texts(parts: Parts) -> tuple[str, str]:
    """Trailing zeros are kept, since they tell the place. A part that rounds to 0 is just 0."""
    leading = max(part.copy_abs() for part in parts).adjusted()
    is_plain = leading in _PLAIN_EXPONENTS and int(parts[0].as_tuple().exponent) <= 0
    real, imaginary = (format(part, "f" if is_plain else "e") if part else "0" for part in parts)
    return real, imaginary


def _sentence(parts: Parts | None) -> str:
    if parts is None:
        return "no digit is certain"
    real, imaginary = (text.removeprefix("-") for text in _texts(parts))
    real, sign = "−" * (parts[0] < 0) + real, "−" if parts[1] < 0 else "+"
    if not parts[1]:
        return real
    return f"{real} {sign} {imaginary}i" if parts[0] else f"{sign.strip('+')}{imaginary}i"


def certain(value: complex, bound: float, digits: int = _MOST_DIGITS) -> str:
    """The certain digits of a number within `bound` of the value. A part that is 0 is left out.

    >>> certain(3.14159265 - 2.5j, 4e-5)
    '3.1416 − 2.5000i'
    """
    return "∞" if cmath.isinf(value) else _sentence(_of_double(complex(value), bound, digits))


def certain_parts(value: complex, bound: float) -> tuple[str, str] | None:
    """The same as two numbers that a program can read, if there are any."""
    parts = _of_double(complex(value), bound, _MOST_DIGITS)
    return parts and _texts(parts)


def certain_units(
    values: np.ndarray, bounds: np.ndarray, digits: int
) -> tuple[np.ndarray, np.ndarray]:
    """The same for many values at once, and for a few digits: two rows of counts of 10^place.

    Returns the counts and the places. The place is NaN where no digit is certain.
    """
    parts = np.array([values.real, values.imag])
    largest = abs(parts).max(0)
    counts, places = np.zeros(parts.shape), np.where((largest == 0) & (bounds == 0), 0, np.nan)
    with np.errstate(all="ignore"):
        bounds = bounds + _SCALING_ERROR * largest
        leading = np.floor(np.log10(largest + bounds))
        for place in (leading - shown for shown in range(digits)):
            found, is_certain = _rounded(parts, bounds, 10**place)
            is_certain &= (bounds < largest) & (place > _LOWEST_PLACE) & np.isfinite(found).all(0)
            counts[:, is_certain], places[is_certain] = found[:, is_certain], place[is_certain]
    return counts, places


def proved(ball: Any, digits: int) -> str:
    """The certain digits of a `flint.acb` that was refined to that many."""
    return _sentence(_of_ball(ball, digits))


def proved_parts(ball: Any, digits: int) -> tuple[str, str]:
    """The same as two numbers that a program can read."""
    parts = _of_ball(ball, digits)
    return _texts(parts) if parts else ("nan", "nan")


def rounded_up(bound: float) -> float:
    """A bound to two digits, which is still a bound."""
    return float(Context(prec=2, rounding=ROUND_CEILING).create_decimal(repr(float(bound))))
