"""Scalar polynomials in exact arithmetic, so that (x-1)(x-2)…(x-20) is never rounded."""

import math
from dataclasses import dataclass
from fractions import Fraction

from solver.formats.numerals import parse_rational
from solver.support.errors import InputError

WORD_BITS = 64
OUT_OF_RANGE = (
    "This has to be rounded, and is outside the range of double precision (about 1e-308 to 1e308)."
)


@dataclass(frozen=True)
class Scalar:
    """Σ (a + bi) xʲ / denominator, for each nonzero term j: (a, b)."""

    terms: dict[int, tuple[int, int]]
    denominator: int = 1

    @classmethod
    def from_text(cls, text: str) -> "Scalar":
        imaginary = text[-1] in "ijJ"
        digits = text[:-1] if imaginary else text
        value = parse_rational(digits)
        term = (0, value.numerator) if imaginary else (value.numerator, 0)
        return cls({0: term} if value else {}, value.denominator)

    @classmethod
    def from_double(cls, value: complex) -> "Scalar":
        if not (math.isfinite(value.real) and math.isfinite(value.imag)):
            raise InputError(OUT_OF_RANGE)
        (a, p), (b, q) = float(value.real).as_integer_ratio(), float(value.imag).as_integer_ratio()
        common = max(p, q)
        return cls({0: (a * common // p, b * common // q)} if value else {}, common)

    @property
    def degree(self) -> int:
        return max(self.terms, default=0)

    @property
    def is_complex(self) -> bool:
        return any(b for _, b in self.terms.values())

    @property
    def words(self) -> int:
        """The length of the longest integer in machine words: the measure of work."""
        longest = max((abs(a) | abs(b) for a, b in self.terms.values()), default=0)
        return word_count(longest | self.denominator)

    def __neg__(self) -> "Scalar":
        terms = {power: (-a, -b) for power, (a, b) in self.terms.items()}
        return Scalar(terms, self.denominator)

    def conjugate(self) -> "Scalar":
        terms = {power: (a, -b) for power, (a, b) in self.terms.items()}
        return Scalar(terms, self.denominator)

    def __mul__(self, other: "Scalar") -> "Scalar":
        terms: dict[int, tuple[int, int]] = {}
        for i, (a, b) in self.terms.items():
            for j, (c, d) in other.terms.items():
                real, imaginary = terms.get(i + j, (0, 0))
                terms[i + j] = real + a * c - b * d, imaginary + a * d + b * c
        denominator = self.denominator * other.denominator
        return Scalar(_nonzero(terms), denominator)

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
            )
        return Scalar({0: (a * self.denominator, -b * self.denominator)}, a * a + b * b)

    def integer(self) -> int | None:
        a, b = self.terms.get(0, (0, 0))
        return None if self.degree or b or a % self.denominator else a // self.denominator

    def rational(self) -> Fraction | None:
        """The value, if it is a real constant."""
        a, b = self.terms.get(0, (0, 0))
        return None if self.degree or b else Fraction(a, self.denominator)

    def double(self) -> complex:
        """The constant term, correctly rounded."""
        try:
            real, imaginary = (part / self.denominator for part in self.terms.get(0, (0, 0)))
        except OverflowError:
            raise InputError(OUT_OF_RANGE) from None
        if 0 in self.terms and not real and not imaginary:
            raise InputError(OUT_OF_RANGE)
        return complex(real, imaginary) if imaginary else real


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
    return Scalar(_nonzero(terms), denominator)


def _nonzero(terms: dict[int, tuple[int, int]]) -> dict[int, tuple[int, int]]:
    return {power: term for power, term in terms.items() if term != (0, 0)}


ONE = Scalar({0: (1, 0)})
IMAGINARY_UNIT = Scalar({0: (0, 1)})
VARIABLE = Scalar({1: (1, 0)})
