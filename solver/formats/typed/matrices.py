"""Matrices of polynomials in exact arithmetic: whole numbers over one denominator."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from solver.formats.typed.scalars import word_count
from solver.model.coefficients import EXACT_INTEGERS
from solver.model.numbers import from_parts

SMALL_PRODUCT = 1000  # multiplications, below which converting for FLINT costs more than it saves


@dataclass(frozen=True, eq=False)
class Matrix:
    """`parts` holds Python integers, in the shape (1 or 2, degree + 1, rows, columns).

    Its first axis has the real parts and, if there are any, the imaginary ones.
    """

    parts: np.ndarray
    denominator: int = 1

    @property
    def degree(self) -> int:
        return self.parts.shape[1] - 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.parts.shape[2], self.parts.shape[3]

    @property
    def is_complex(self) -> bool:
        return len(self.parts) == 2

    @cached_property
    def support(self) -> np.ndarray:
        """Which numbers in `parts` are not zero."""
        return self.parts.astype(bool)

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(self.support))

    @cached_property
    def largest(self) -> int:
        numbers = self.parts[self.support]
        return max(numbers.max(initial=0), -numbers.min(initial=0))

    @property
    def words(self) -> int:
        """The length of the longest integer in machine words: the measure of work."""
        return word_count(self.largest | self.denominator)

    def rearranged(self, move: Callable[[np.ndarray], np.ndarray]) -> "Matrix":
        return Matrix(move(self.parts), self.denominator)

    def conjugate(self) -> "Matrix":
        return self.rearranged(lambda parts: np.concatenate([parts[:1], -parts[1:]]))

    def trimmed(self) -> "Matrix":
        """Without the zero coefficients at the top."""
        powers = np.flatnonzero(self.support.any(axis=(0, 2, 3)))
        degree = int(powers.max(initial=0))
        return self if degree == self.degree else self.rearranged(lambda p: p[:, : degree + 1])

    @property
    def is_doubles(self) -> bool:
        """Whether it is plain that a double equals every entry."""
        is_binary = self.denominator.bit_count() == 1
        return is_binary and max(self.largest, self.denominator) <= EXACT_INTEGERS

    def values(self) -> np.ndarray:
        """The stack of coefficients: doubles if they are exact, and otherwise objects."""
        if self.is_doubles:
            parts = self.parts.astype(float) / self.denominator
            return parts[0] + 1j * parts[1] if self.is_complex else parts[0]
        values = np.full(self.parts.shape[1:], 0.0, object)
        filled = self.support.any(axis=0)
        values[filled] = [
            from_parts(*(Fraction(part, self.denominator) for part in entry))
            for entry in self.parts[:, filled].T.tolist()
        ]
        return values


def matrix_product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    if left.size * right.shape[1] < SMALL_PRODUCT:
        return left @ right
    from flint import fmpz_mat

    product = fmpz_mat(left.tolist()) * fmpz_mat(right.tolist())
    return np.fromiter(map(int, product.entries()), object).reshape(len(left), -1)
