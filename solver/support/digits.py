"""Printing a value with only the digits that its radius supports."""

import cmath
import math
from decimal import Context, Decimal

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
    text = _text(real, leading)
    if imaginary:
        tail = f"{_text(imaginary.copy_abs(), leading)}i"
        sign = "−" if imaginary < 0 else "+"
        text = f"{text} {sign} {tail}" if real else sign.strip("+") + tail
    return text.replace("-", "−", 1) if text.startswith("-") else text
