"""The arithmetic of typed text. Every operation is priced before it is done."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from solver.formats.typed.scalars import ONE, Scalar, scalar_sum, word_count
from solver.formats.variables import Budget
from solver.support.errors import InputError
from solver.support.limits import LimitError

# A matrix is a stack of shape (degree + 1, rows, columns).
Value: TypeAlias = "Scalar | np.ndarray | list[Value]"

MAX_DEGREE = 100_000  # A few characters, as in x^999999999, could ask for any amount of memory.
MAX_WORK = 4_000_000  # about one product of small integers each: a few seconds in all
# What else takes about as long as one unit of that work.
ENTRIES_PER_UNIT, FLOPS_PER_UNIT, WORD_PRODUCTS_PER_UNIT, CHARACTERS_PER_UNIT = 20, 2000, 30, 16
CALL_WORK = 5  # one call of NumPy, however small the array


class Algebra:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.rounded = 0
        self._work = 0

    def charge(self, work: int) -> None:
        self._work += work
        if self._work > MAX_WORK:
            raise LimitError(
                "Expanding this is over the limit of work for typed text. Compute the coefficients "
                "elsewhere and save them in a file."
            )

    def check_degree(self, degree: int) -> None:
        if degree > MAX_DEGREE:
            raise LimitError(f"The degree is over {MAX_DEGREE:,}, the limit for typed text.")
        self.budget.limits.check(1, degree)

    def zeros(self, degree: int, rows: int, columns: int, is_complex: bool = False) -> np.ndarray:
        self.check_degree(degree)
        self.budget.limits.check(min(rows, columns), degree)
        entries = (degree + 1) * max(rows, 1) * max(columns, 1) * (1 + is_complex)
        self.charge(CALL_WORK + entries // ENTRIES_PER_UNIT)
        self.budget.check(8 * (degree + 1) * rows * columns * (1 + is_complex))
        return np.zeros((degree + 1, rows, columns), complex if is_complex else float)

    def doubles(self, scalar: Scalar) -> dict[int, complex]:
        self.charge(len(scalar.terms) * (1 + scalar.words))
        values, rounded = scalar.doubles()
        self.rounded += rounded
        return values

    def matrix(self, value: Value) -> np.ndarray:
        if isinstance(value, list):
            raise InputError("A list of matrices cannot be used in arithmetic or inside brackets.")
        return self.blocks([[value]]) if isinstance(value, Scalar) else value

    def blocks(self, rows: list[list[Value]]) -> np.ndarray:
        """One matrix from rows of entries or of smaller matrices."""
        placed: list[tuple[int, int, dict[int, complex] | np.ndarray]] = []
        top = width = degree = 0
        is_complex = False
        for number, row in enumerate(rows, 1):
            left, heights = 0, set()
            for value in row:
                if isinstance(value, Scalar):
                    terms = self.doubles(value)
                    placed.append((top, left, terms))
                    shape = value.degree + 1, 1, 1
                    is_complex |= any(term.imag for term in terms.values())
                else:
                    block = self.matrix(value)
                    placed.append((top, left, block))
                    shape = len(block), block.shape[1], block.shape[2]
                    is_complex |= block.dtype.kind == "c"
                degree, left = max(degree, shape[0] - 1), left + shape[2]
                heights.add(shape[1])
            if len(heights) > 1:
                raise RowError(number, f"The blocks in row {number} have different heights.")
            if number > 1 and left != width:
                reason = f"Row {number} has {left} entries, and row 1 has {width}."
                raise RowError(number, f"{reason} Note that [1 -2] has two, and [1 - 2] has one.")
            top, width = top + heights.pop(), left
        result = self.zeros(degree, top, width, is_complex)
        for top, left, entry in placed:
            if isinstance(entry, dict):
                for power, term in entry.items():
                    result[power, top, left] = term
            else:
                count, height, width = entry.shape
                result[:count, top : top + height, left : left + width] = entry
        return result

    def negate(self, value: Value) -> Value:
        if isinstance(value, Scalar):
            self.charge(len(value.terms) * _price(value.words, 1))
            return -value
        return -self._priced(value)

    def transpose(self, value: Value, conjugate: bool) -> Value:
        if conjugate and degree_of(value):
            raise InputError("' would conjugate the variable too. Use .' to transpose.")
        if isinstance(value, Scalar):
            return value.conjugate() if conjugate else value
        matrix = self._priced(value).transpose(0, 2, 1)
        return matrix.conj() if conjugate else matrix

    def add(self, values: list[Value]) -> Value:
        scalars = [value for value in values if isinstance(value, Scalar)]
        if len(scalars) == len(values):
            denominator = 1
            for scalar in scalars:
                self.charge(_price(scalar.words, word_count(denominator)))
                denominator = math.lcm(denominator, scalar.denominator)
            words = word_count(denominator)
            self.charge(sum((1 + len(s.terms)) * _price(s.words, words) for s in scalars))
            return scalar_sum(scalars, denominator)
        matrices = [self._priced(value) for value in values]
        shapes = {matrix.shape[1:] for matrix in matrices} - {(1, 1)} or {(1, 1)}
        if len(shapes) > 1:
            sizes = " and ".join(f"{rows}×{columns}" for rows, columns in sorted(shapes)[:2])
            raise InputError(f"Matrices of sizes {sizes} cannot be added.")
        rows, columns = shapes.pop()
        degree = max(map(len, matrices)) - 1
        result = self.zeros(degree, rows, columns, any(m.dtype.kind == "c" for m in matrices))
        for matrix in matrices:
            if degree and matrix.shape[1:] != (rows, columns) and matrix.any():
                raise InputError(
                    f"A scalar is added to a matrix. Multiply it by eye({rows}) or ones({rows})."
                )
            self.charge(len(matrix) * rows * columns // ENTRIES_PER_UNIT)
            result[: len(matrix)] += matrix
        return result

    def multiply(self, left: Value, right: Value, entrywise: bool = False) -> Value:
        if isinstance(left, Scalar) and isinstance(right, Scalar):
            self.check_degree(left.degree + right.degree)
            self.charge(
                (1 + len(left.terms)) * (1 + len(right.terms)) * _price(left.words, right.words)
            )
            return left * right
        a, b = self.matrix(left), self.matrix(right)
        (_, m, n), (_, p, q) = a.shape, b.shape
        if (m, n) == (1, 1) or (p, q) == (1, 1) or (entrywise and (m, n) == (p, q)):
            return self.convolve(a, b, np.multiply, (p, q) if (m, n) == (1, 1) else (m, n))
        if entrywise or n != p:
            raise InputError(f"Matrices of sizes {m}×{n} and {p}×{q} cannot be multiplied.")
        self.charge(len(a) * len(b) * m * n * q // FLOPS_PER_UNIT)
        return self.convolve(a, b, np.matmul, (m, q))

    def convolve(
        self,
        a: np.ndarray,
        b: np.ndarray,
        product: Callable[[np.ndarray, np.ndarray], np.ndarray],
        shape: tuple[int, int],
    ) -> np.ndarray:
        """The product of two matrix polynomials, for any product of matrices."""
        result = self.zeros(len(a) + len(b) - 2, *shape, "c" in (a.dtype.kind, b.dtype.kind))
        left, right = (np.flatnonzero(self._priced(m).any(axis=(1, 2))) for m in (a, b))
        self.charge(len(left) * len(right) * (2 * CALL_WORK + math.prod(shape) // ENTRIES_PER_UNIT))
        for i in left:
            for j in right:
                result[i + j] += product(a[i], b[j])
        return result

    def divide(self, left: Value, right: Value) -> Value:
        if not isinstance(right, Scalar):
            raise InputError("Division by a matrix is not supported.")
        self.charge(_price(right.words, right.words))
        reciprocal = right.reciprocal()
        if isinstance(left, Scalar):
            return self.multiply(left, reciprocal)
        return self._priced(left) / self.doubles(right)[0]

    def power(self, base: Value, exponent: Value, entrywise: bool) -> Value:
        if not isinstance(exponent, Scalar) or exponent.degree:
            raise InputError("An exponent must be a constant number.")
        count = exponent.integer()
        if isinstance(base, Scalar) and not base.degree:
            if count is None:
                return self._real_power(base, exponent)
            if count < 0:
                base, count = self.divide(ONE, base), -count
        if count is None or count < 0:
            raise InputError("This exponent must be a whole number, 0 or more, in a polynomial.")
        self.check_degree(degree_of(base) * count)
        self.charge(count.bit_length())
        result: Value = ONE
        if not isinstance(base, Scalar):
            _, rows, columns = self.matrix(base).shape
            if not entrywise and rows != columns:
                raise InputError("Only a square matrix has powers. Use .^ for each entry.")
            result = self.zeros(0, rows, columns) + (1 if entrywise else np.eye(rows))
        for bit in bin(count)[2:]:
            result = self.multiply(result, result, entrywise)
            if bit == "1":
                result = self.multiply(result, base, entrywise)
        return result

    def constant(self, scalar: Scalar) -> complex:
        return scalar.doubles()[0].get(0, 0.0)

    def _real_power(self, base: Scalar, exponent: Scalar) -> Scalar:
        try:
            return Scalar.from_double(self.constant(base) ** self.constant(exponent))
        except (OverflowError, ZeroDivisionError):
            raise InputError("This power is not a finite number.") from None

    def _priced(self, value: Value) -> np.ndarray:
        matrix = self.matrix(value)
        self.charge(CALL_WORK + matrix.size // ENTRIES_PER_UNIT)
        return matrix


class RowError(InputError):
    """A mistake in the row of a bracket with this `number`, counted from 1."""

    def __init__(self, number: int, reason: str) -> None:
        super().__init__(reason)
        self.number = number


def degree_of(value: Value) -> int:
    if isinstance(value, Scalar):
        return value.degree
    return 0 if isinstance(value, list) else len(value) - 1


def _price(words: int, other_words: int) -> int:
    return 1 + words * other_words // WORD_PRODUCTS_PER_UNIT
