"""Printing a value with only the digits that its radius supports."""

import cmath
import math
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

_MOST_DIGITS = 16  # that a double holds
_PLAIN_EXPONENTS = range(-4, 7)  # numbers of these sizes read better without an exponent
_CONTEXT = Context(prec=40)


def _text(number: Decimal, leading: int) -> str:
    if number == 0:
        return "0"
    return format(number, "f" if leading in _PLAIN_EXPONENTS and number.as_tuple()[2] <= 0 else "e")  # type: ignore[operator]


def supported(value: complex, radius: float) -> str:
    """The value, rounded so that the radius is at most half a unit of its last digit.

    >>> supported(3.14159265 - 2.5j, 4e-4)
    '3.142 − 2.500i'
    """
    value = complex(value)
    if cmath.isinf(value):
        return "∞"
    largest = max(abs(value.real), abs(value.imag))
    if radius == 0 == largest:
        return "0"
    if not 2 * radius < largest:
        return "no digit is certain"
    leading = Decimal(largest).adjusted()
    last = leading + 1 - _MOST_DIGITS
    if radius:
        last = max(last, math.ceil(math.log10(2 * radius)))
    if last > leading:
        return "no digit is certain"
    unit = Decimal(1).scaleb(last)
    real, imaginary = (
        Decimal(part).quantize(unit, context=_CONTEXT) for part in (value.real, value.imag)
    )
    return _joined(real, imaginary, leading)


def _fraction(exact_ball: Any) -> Fraction:
    mantissa, exponent = exact_ball.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _leading(number: Fraction) -> int:
    """The power of ten of its first digit."""
    power = math.floor(math.log10(number.numerator) - math.log10(number.denominator)) + 1
    while Fraction(10) ** power > number:
        power -= 1
    return power


def _proved(ball: Any, digits: int) -> tuple[Decimal, Decimal, int] | None:
    """Both parts to one last place, in which the ball's width is at most one unit."""
    if not ball.is_finite():
        return None
    parts = [_fraction(part.mid()) for part in (ball.real, ball.imag)]
    width = 2 * max(_fraction(part.rad()) for part in (ball.real, ball.imag))
    if not any(parts):
        return None if width else (Decimal(0), Decimal(0), 0)
    leading = _leading(max(map(abs, parts)) + width)  # 0.0999… may be 0.1
    last = max(leading + 1 - digits, _leading(width) + 1) if width else leading + 1 - digits
    if last > leading:
        return None
    counts = (Decimal(round(part / Fraction(10) ** last)).as_tuple() for part in parts)
    real, imaginary = (Decimal((sign, figures, last)) for sign, figures, _ in counts)
    return real, imaginary, leading


def proved(ball: Any, digits: int) -> str:
    """A `flint.acb` to at most these digits, and within one unit of the last that is shown.

    >>> from flint import acb
    >>> proved(acb("3.14159265 +/- 4e-4", -2.5), 30)
    '3.142 − 2.500i'
    """
    found = _proved(ball, digits)
    return _joined(*found) if found else "no digit is certain"


def proved_parts(ball: Any, digits: int) -> tuple[str, str]:
    """The same digits, as a real and an imaginary part that programs can read."""
    found = _proved(ball, digits)
    return (_text(found[0], found[2]), _text(found[1], found[2])) if found else ("nan", "nan")


def _joined(real: Decimal, imaginary: Decimal, leading: int) -> str:
    text = _text(real, leading)
    if imaginary:
        tail = f"{_text(imaginary.copy_abs(), leading)}i"
        sign = "−" if imaginary < 0 else "+"
        text = f"{text} {sign} {tail}" if real else sign.strip("+") + tail
    return text.replace("-", "−", 1) if text.startswith("-") else text
