"""Single numbers of any library, as exact fractions. No library is imported to recognise them."""

import math
import numbers
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from solver.support.errors import InputError
from solver.support.limits import NUMBER_BITS, NUMBER_DIGITS, LimitError

_EVALUATED_DIGITS = 30  # of an irrational number, so that its double is the nearest one


@dataclass(frozen=True, init=False, repr=False)
class ComplexFraction:
    """An exact complex coefficient. It only holds its parts, and does no arithmetic.

    Parameters
    ----------
    real, imag : int, Fraction or any other real number
        The parts, which are kept as `Fraction`.

    Examples
    --------
    >>> from fractions import Fraction
    >>> complex(ComplexFraction(Fraction(1, 4), 2))
    (0.25+2j)
    """

    real: Fraction
    imag: Fraction

    def __init__(self, real: Any, imag: Any = 0) -> None:
        roundings: list[Any] = []
        for name, part in (("real", real), ("imag", imag)):
            value = exact_number(part, f"The part `{name}`", roundings)
            if roundings or isinstance(value, ComplexFraction):
                raise InputError(f"The part `{name}` must be a real, rational number.")
            object.__setattr__(self, name, Fraction(value))

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __repr__(self) -> str:
        return f"ComplexFraction({self.real!r}, {self.imag!r})"


Exact = int | Fraction | ComplexFraction


class NotFinite(InputError):
    """An infinity or a NaN, which the caller can place."""

    def __init__(self, what: str, double: complex = math.nan) -> None:
        super().__init__(f"{what} is NaN or infinite, and must be a finite number.")
        self.double = double


def library(value: Any) -> str:
    """The top package that defines the class, or a base of it."""
    packages = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    return next((name for name in packages if name in ("sympy", "mpmath", "flint", "pandas")), "")


def from_parts(real: int | Fraction, imag: int | Fraction = 0) -> Exact:
    """In the simplest type that holds it, so that equal numbers compare equal."""
    if imag:
        return ComplexFraction(real, imag)
    return real.numerator if real.denominator == 1 else real


def bit_count(value: Exact) -> int:
    parts = (value.real, value.imag) if isinstance(value, ComplexFraction) else (value,)
    return sum(part.numerator.bit_length() + part.denominator.bit_length() for part in parts)


def binary_exponent(value: Exact) -> int:
    """log₂ of the larger part of a number other than 0, to within 1."""
    return max(
        part.numerator.bit_length() - part.denominator.bit_length()
        for part in (value.real, value.imag)
        if part
    )


def scaled(value: Exact, exponent: int) -> Exact:
    factor = Fraction(2) ** exponent
    return from_parts(value.real * factor, value.imag * factor)


def _too_long(what: str) -> LimitError:
    return LimitError(
        f"{what} holds a number of more than {NUMBER_DIGITS:,} digits when written out as a "
        "fraction, which is the limit. Scale the polynomial or its variable."
    )


def _ratio(numerator: Any, denominator: Any, what: str) -> int | Fraction:
    if max(numerator.bit_length(), denominator.bit_length()) > NUMBER_BITS:
        raise _too_long(what)
    return int(numerator) if denominator == 1 else Fraction(int(numerator), int(denominator))


def _binary(parts: tuple[Any, Any], what: str) -> int | Fraction:
    mantissa, exponent = parts
    if abs(exponent) > NUMBER_BITS:
        raise _too_long(what)
    return _ratio(int(mantissa) << max(int(exponent), 0), 1 << max(-int(exponent), 0), what)


def _from_mpf(parts: tuple[Any, ...], what: str) -> int | Fraction:
    sign, mantissa, exponent, _ = parts
    if exponent and not mantissa:
        raise NotFinite(what)
    return _binary((-mantissa if sign else mantissa, exponent), what)


def _from_sympy(value: Any, what: str, roundings: list[Any]) -> Exact:
    if not getattr(value, "is_number", False):
        raise InputError(f"{what} holds {value}, where a number is needed.")
    parts: list[int | Fraction] = []
    for part in value.as_real_imag():
        if part.is_Rational:
            parts.append(_ratio(part.p, part.q, what))
        elif part.is_Float:
            parts.append(_from_mpf(part._mpf_, what))
        elif (close := part.evalf(_EVALUATED_DIGITS)).is_Float:
            roundings.append(part)
            parts.append(_nearest_53_bits(_from_mpf(close._mpf_, what)))
        elif close.is_zero:
            parts.append(0)
        else:
            raise NotFinite(what)
    return from_parts(*parts)


def _nearest_53_bits(value: int | Fraction) -> Fraction:
    unit = Fraction(2) ** binary_exponent(value)
    return Fraction(float(value / unit)) * unit


def _from_ball(ball: Any, what: str, roundings: list[Any]) -> int | Fraction:
    if not ball.is_finite():
        raise NotFinite(what)
    if not ball.is_exact():
        roundings.append(ball)
    return _binary(ball.mid().man_exp(), what)


def _from_flint(value: Any, what: str, roundings: list[Any]) -> Exact | None:
    kind = type(value).__name__
    if kind in ("fmpz", "fmpq"):
        return _ratio(value.numerator, value.denominator, what)
    if kind in ("arb", "acb"):
        return from_parts(*(_from_ball(part, what, roundings) for part in (value.real, value.imag)))
    return _binary(value.man_exp(), what) if kind == "arf" and value.is_finite() else None


def _from_real(value: Any, what: str) -> int | Fraction:
    if isinstance(value, Decimal) and value.is_finite():
        _, digits, exponent = value.as_tuple()
        if value and max(len(digits), abs(int(exponent))) > NUMBER_DIGITS:
            raise _too_long(what)
        return _ratio(*value.as_integer_ratio(), what) if value else 0
    try:
        numerator, denominator = value.as_integer_ratio()
    except OverflowError:
        raise NotFinite(what, math.inf) from None
    except ValueError:
        raise NotFinite(what) from None
    return _ratio(numerator, denominator, what)


def exact_number(value: Any, what: str, roundings: list[Any]) -> Exact:
    """The same number. One that no fraction equals is rounded, and added to `roundings`."""
    if type(value) is int or type(value) is Fraction:
        if max(value.numerator.bit_length(), value.denominator.bit_length()) > NUMBER_BITS:
            raise _too_long(what)
        return from_parts(value)
    if isinstance(value, ComplexFraction):
        return value if value.imag else from_parts(value.real)
    if isinstance(value, str | bytes):
        raise InputError(f"{what} holds text, where numbers are needed.")
    if isinstance(value, np.bool_ | np.integer) and not isinstance(value, np.timedelta64):
        return int(value)
    source = library(value)
    if source == "sympy":
        return _from_sympy(value, what, roundings)
    if source == "flint" and (found := _from_flint(value, what, roundings)) is not None:
        return found
    if source == "mpmath" and (hasattr(value, "_mpc_") or hasattr(value, "_mpf_")):
        if type(value).__name__ == "constant":  # such as pi, at the working precision
            roundings.append(value)
        parts = value._mpc_ if hasattr(value, "_mpc_") else [value._mpf_]
        return from_parts(*(_from_mpf(part, what) for part in parts))
    if hasattr(value, "as_integer_ratio"):
        return _from_real(value, what)
    if isinstance(value, numbers.Rational) and not isinstance(value, np.timedelta64):
        return _ratio(int(value.numerator), int(value.denominator), what)
    if isinstance(value, numbers.Complex) and hasattr(value.real, "as_integer_ratio"):
        return from_parts(_from_real(value.real, what), _from_real(value.imag, what))
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return exact_number(value[()], what, roundings)
    name = "None" if value is None else f"a {type(value).__name__}"
    raise InputError(f"{what} holds {name}, where a number is needed.")
