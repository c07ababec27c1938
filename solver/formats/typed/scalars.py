"""Scalar polynomials in exact arithmetic, so that (x-1)(x-2)…(x-20) is rounded only once."""

import math
import re
from dataclasses import dataclass

from solver.formats.numerals import MAX_DIGITS, parse_rational
from solver.support.errors import InputError

WORD_BITS = 64
OUT_OF_RANGE = "A number is outside the range of double precision (about 1e-308 to 1e308)."


@dataclass(frozen=True)
class Scalar:
    """Σ (a + bi) xʲ / denominator, for each nonzero term j: (a, b).

    `from_decimal` marks what came from a decimal or a double, whose rounding surprises nobody.
    """

    terms: dict[int, tuple[int, int]]
    denominator: int = 1
    from_decimal: bool = False

    @classmethod
    def from_text(cls, text: str) -> "Scalar":
        if len(text) > MAX_DIGITS or re.search(r"[eEdD][-+]?0*+\d{5}", text):
            raise InputError(OUT_OF_RANGE)
        imaginary = text[-1] in "ijJ"
        digits = text[:-1] if imaginary else text
        value = parse_rational(digits)
        term = (0, value.numerator) if imaginary else (value.numerator, 0)
        return cls({0: term} if value else {}, value.denominator, not digits.isdigit())

    @classmethod
    def from_double(cls, value: complex) -> "Scalar":
        if not (math.isfinite(value.real) and math.isfinite(value.imag)):
            raise InputError(OUT_OF_RANGE)
        (a, p), (b, q) = float(value.real).as_integer_ratio(), float(value.imag).as_integer_ratio()
        common = max(p, q)
        return cls({0: (a * common // p, b * common // q)} if value else {}, common, True)

    @property
    def degree(self) -> int:
        return max(self.terms, default=0)

    @property
    def words(self) -> int:
        """The length of the longest integer in machine words: the measure of work."""
        longest = max((abs(a) | abs(b) for a, b in self.terms.values()), default=0)
        return word_count(longest | self.denominator)

    def __neg__(self) -> "Scalar":
        terms = {power: (-a, -b) for power, (a, b) in self.terms.items()}
        return Scalar(terms, self.denominator, self.from_decimal)

    def conjugate(self) -> "Scalar":
        terms = {power: (a, -b) for power, (a, b) in self.terms.items()}
        return Scalar(terms, self.denominator, self.from_decimal)

    def __mul__(self, other: "Scalar") -> "Scalar":
        terms: dict[int, tuple[int, int]] = {}
        for i, (a, b) in self.terms.items():
            for j, (c, d) in other.terms.items():
                real, imaginary = terms.get(i + j, (0, 0))
                terms[i + j] = real + a * c - b * d, imaginary + a * d + b * c
        denominator = self.denominator * other.denominator
        return Scalar(_nonzero(terms), denominator, self.from_decimal or other.from_decimal)

    def reciprocal(self) -> "Scalar":
        if self.degree:
            raise InputError(
                "Dividing by the variable gives no polynomial. Multiply through by it."
            )
        if not self.terms:
            raise InputError("This divides by zero.")
        a, b = self.terms[0]
        if b == 0:
            return Scalar(
                {0: (self.denominator if a > 0 else -self.denominator, 0)},
                abs(a),
                self.from_decimal,
            )
        return Scalar(
            {0: (a * self.denominator, -b * self.denominator)}, a * a + b * b, self.from_decimal
        )

    def integer(self) -> int | None:
        a, b = self.terms.get(0, (0, 0))
        return None if self.degree or b or a % self.denominator else a // self.denominator

    def doubles(self) -> tuple[dict[int, complex], int]:
        """The terms, correctly rounded, and how many exact numbers that changed."""
        values: dict[int, complex] = {}
        rounded = 0
        for power, parts in self.terms.items():
            try:
                real, imaginary = (part / self.denominator for part in parts)
            except OverflowError:
                raise InputError(OUT_OF_RANGE) from None
            if not real and not imaginary:
                raise InputError(OUT_OF_RANGE)
            values[power] = complex(real, imaginary) if imaginary else real
            if not self.from_decimal:
                ratios = real.as_integer_ratio(), imaginary.as_integer_ratio()
                pairs = zip(ratios, parts, strict=True)
                rounded += any(p * self.denominator != part * q for (p, q), part in pairs)
        return values, rounded


def word_count(integer: int) -> int:
    return 1 + integer.bit_length() // WORD_BITS


def scalar_sum(scalars: list[Scalar], denominator: int) -> Scalar:
    """The sum, over a common multiple of the denominators."""
    terms: dict[int, tuple[int, int]] = {}
    for scalar in scalars:
        factor = denominator // scalar.denominator
        for power, (a, b) in scalar.terms.items():
            real, imaginary = terms.get(power, (0, 0))
            terms[power] = real + a * factor, imaginary + b * factor
    return Scalar(_nonzero(terms), denominator, any(scalar.from_decimal for scalar in scalars))


def _nonzero(terms: dict[int, tuple[int, int]]) -> dict[int, tuple[int, int]]:
    return {power: term for power, term in terms.items() if term != (0, 0)}


ONE = Scalar({0: (1, 0)})
IMAGINARY_UNIT = Scalar({0: (0, 1)})
VARIABLE = Scalar({1: (1, 0)})
