"""Numbers and counts as they read in a sentence."""

import math
import re
from collections.abc import Collection

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def raised(exponent: int) -> str:
    return str(exponent).translate(_SUPERSCRIPT)


def number(value: float, digits: int = 2) -> str:
    """0.31, 1,200 or 4.5×10⁻¹⁶."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -3 <= int(exponent) <= 4:
        return f"{float(f'{mantissa}e{exponent}'):,.15g}".replace("-", "−")
    power = f"10{raised(int(exponent))}"
    lead = f"{float(mantissa):.15g}".replace("-", "−")
    return power if lead == "1" else f"{lead}×{power}"


def telling_digits(values: Collection[float]) -> int:
    """How many digits, from 2 to 6, tell these values apart."""
    enough = (d for d in range(2, 6) if len({number(v, d) for v in values}) == len(set(values)))
    return next(enough, 6)


def complex_number(value: complex, digits: int = 4) -> str:
    if value.imag == 0:
        return number(value.real, digits)
    sign = "−" if value.imag < 0 else "+"
    return f"{number(value.real, digits)} {sign} {number(abs(value.imag), digits)}i"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def with_powers(text: str) -> str:
    """The text with 5.2e-12 written as 5.2×10⁻¹², which also never breaks at the end of a line."""
    return re.sub(r"\b\d(\.\d+)?e[-+]\d+\b", lambda match: number(float(match[0]), 4), text)
