"""From the bases of `numpy.polynomial` to powers of x, without rounding."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from solver.model.numbers import Exact, bit_count, exact_number, from_parts
from solver.model.stack import Place, Stack, check_exact_size
from solver.support.cancellation import checkpoint
from solver.support.errors import InputError
from solver.support.limits import BASIS_DEGREE, NUMBER_BITS, NUMBER_DIGITS, LimitError

# d φ_{j+1}(t) = (a t + b) φ_j(t) − c φ_{j−1}(t) with φ₀ = 1, as (a, b, c, d) for each j.
_RECURRENCES: dict[str, Callable[[int], tuple[int, int, int, int]]] = {
    "monomial": lambda j: (1, 0, 0, 1),
    "chebyshev": lambda j: (2 if j else 1, 0, 1, 1),
    "legendre": lambda j: (2 * j + 1, 0, j, j + 1),
    "laguerre": lambda j: (-1, 2 * j + 1, j, j + 1),
    "hermite": lambda j: (2, 0, 2 * j, 1),
    "hermite_e": lambda j: (1, 0, j, 1),
}
_OTHER_NAMES = {"polynomial": "monomial", "power": "monomial", "hermitee": "hermite_e"}
Pair = tuple[Any, Any]  # the real and the imaginary part


def checked_basis(basis: Any) -> str:
    name = _OTHER_NAMES.get(basis.lower(), basis.lower()) if isinstance(basis, str) else None
    if name not in _RECURRENCES:
        raise InputError(f"basis must be one of {', '.join(map(repr, _RECURRENCES))}: {basis!r}.")
    return str(name)


def _times(u: Pair, v: Pair) -> Pair:
    return u[0] * v[0] - u[1] * v[1], u[0] * v[1] + u[1] * v[0]


def _interval(given: Any, name: str) -> tuple[Pair, Pair]:
    """Its first end, and its length."""
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 2:
        raise InputError(f"{name} must be two numbers, such as (0, 10), not {given!r}.")
    roundings: list[Any] = []
    a, b = (exact_number(end, f"The {name}", roundings) for end in given)
    if roundings or a == b:
        raise InputError(f"The ends of the {name} must differ, and be rational or floats.")
    return (a.real, a.imag), (Fraction(b.real - a.real), Fraction(b.imag - a.imag))


def _map(domain: Any, window: Any) -> tuple[Pair, Pair]:
    """t = offset + scale · x takes the domain to the window."""
    (start, (re, im)), (target, width) = _interval(domain, "domain"), _interval(window, "window")
    scale = _times(width, (re / (re * re + im * im), -im / (re * re + im * im)))
    moved = _times(scale, start)
    return (target[0] - moved[0], target[1] - moved[1]), scale


def _clenshaw(series: Sequence[Any], basis: str) -> Any:
    from flint import fmpq, fmpq_poly

    recurrence, current, above = _RECURRENCES[basis], fmpq_poly(), fmpq_poly()
    if basis == "monomial" or not any(series):
        return fmpq_poly(series)
    for j in reversed(range(len(series))):
        checkpoint()
        (a, b, _, d), (_, _, c, next_d) = recurrence(j), recurrence(j + 1)
        step = fmpq_poly([b, a], d) * current - fmpq(c, next_d) * above
        current, above = step + series[j], current
    return current


def _composed(parts: Pair, line: Pair) -> Pair:
    if not line[1]:
        return parts[0](line[0]), parts[1](line[0])
    total = (0 * line[0], 0 * line[0])
    for power in reversed(range(max(part.length() for part in parts))):
        checkpoint()
        real, imaginary = _times(total, line)
        total = real + parts[0][power], imaginary + parts[1][power]
    return total


def in_powers(stack: Stack, basis: str, domain: Any, window: Any = None) -> dict[Place, Exact]:
    """The nonzero entries of Σ A_j φ_j(t), where t runs over the window as x does the domain."""
    from flint import fmpq, fmpq_poly

    def rational(part: int | Fraction) -> Any:
        return fmpq(part.numerator, part.denominator)

    if window is None:
        window = (0, 1) if basis == "laguerre" else (-1, 1)
    offset, scale = _map(window if domain is None else domain, window)
    line = fmpq_poly([rational(offset[0]), rational(scale[0])])
    imaginary_line = fmpq_poly([rational(offset[1]), rational(scale[1])])
    terms = len(stack.doubles)
    series: dict[tuple[int, int], list[Exact]] = {}
    for (power, row, column), value in stack.nonzero_entries():
        series.setdefault((row, column), [0] * terms)[power] = value
    length = terms * (math.log2(terms) + bit_count(from_parts(*offset)) / 2)
    length += terms * bit_count(from_parts(*scale)) / 2
    if terms > BASIS_DEGREE + 1 or length > NUMBER_BITS:
        raise LimitError(
            f"A series is converted to powers of x up to degree {BASIS_DEGREE:,}, and to numbers "
            f"of {NUMBER_DIGITS:,} digits. This one, of degree {terms - 1:,}, needs more."
        )
    check_exact_size(len(series) * terms, len(series) * terms * length)
    entries = {}
    for (row, column), values in series.items():
        real = _clenshaw([rational(value.real) for value in values], basis)
        imaginary = _clenshaw([rational(value.imag) for value in values], basis)
        parts = _composed((real, imaginary), (line, imaginary_line))
        for power in range(terms):
            fractions = (Fraction(int(part[power].p), int(part[power].q)) for part in parts)
            if value := from_parts(*fractions):
                entries[power, row, column] = value
    return entries
