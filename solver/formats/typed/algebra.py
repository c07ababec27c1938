"""The arithmetic of typed text. Every operation is priced before it is done."""

import cmath
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from solver.formats.typed.matrices import Matrix, matrix_product
from solver.formats.typed.scalars import (
    IMAGINARY_UNIT,
    ONE,
    OUT_OF_RANGE,
    Scalar,
    scalar_sum,
    word_count,
)
from solver.formats.variables import Budget
from solver.model.stack import check_exact_size
from solver.support.errors import InputError
from solver.support.limits import LimitError

Value: TypeAlias = "Scalar | Matrix | list[Value]"

MAX_DEGREE = 100_000  # A few characters, as in x^999999999, could ask for any amount of memory.
MAX_WORK = 4_000_000  # about one product of small integers each: a few seconds in all
# What else takes about as long as one unit of that work.
ENTRIES_PER_UNIT, FLOPS_PER_UNIT, WORD_PRODUCTS_PER_UNIT, CHARACTERS_PER_UNIT = 20, 500, 30, 16
INTEGER_WORDS = 4  # what a Python integer takes besides its digits, in time and in memory
CALL_WORK = 5  # one call of NumPy, however small the array


class Algebra:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.rounded: dict[str, None] = {}  # what no fraction equals, by name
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
        """The `parts` of a new matrix."""
        self.check_degree(degree)
        self.budget.limits.check(min(rows, columns), degree)
        entries = (degree + 1) * max(rows, 1) * max(columns, 1) * (1 + is_complex)
        self.charge(CALL_WORK + entries // ENTRIES_PER_UNIT)
        self.budget.check(8 * (degree + 1) * rows * columns * (1 + is_complex))
        return np.zeros((1 + is_complex, degree + 1, rows, columns), object)

    def charge_products(self, count: int, words: int, other_words: int) -> None:
        """For so many new integers in an array, each the product of two."""
        self.charge(count * (INTEGER_WORDS + words + other_words) // ENTRIES_PER_UNIT)
        self.charge(count * words * other_words // (4 * WORD_PRODUCTS_PER_UNIT))

    def values(self, value: Value) -> np.ndarray:
        """The stack of coefficients, as the readers of files give them."""
        matrix = self.priced(value).trimmed()
        if not matrix.is_doubles:
            check_exact_size(matrix.count // len(matrix.parts), 0)
            words = word_count(matrix.denominator)
            self.charge(matrix.count * (_price(matrix.words, words) + matrix.words // 4))
        return matrix.values()

    def matrix(self, value: Value) -> Matrix:
        if isinstance(value, list):
            raise InputError("A list of matrices cannot be used in arithmetic or inside brackets.")
        return self.blocks([[value]]) if isinstance(value, Scalar) else value

    def priced(self, value: Value) -> Matrix:
        """The value as a matrix, with one pass over its entries paid for."""
        matrix = self.matrix(value)
        self.charge(CALL_WORK + matrix.parts.size // ENTRIES_PER_UNIT)
        return matrix

    def blocks(self, rows: list[list[Value]]) -> Matrix:
        """One matrix from rows of entries or of smaller matrices."""
        placed: list[tuple[int, int, Scalar | Matrix]] = []
        top = width = 0
        for number, row in enumerate(rows, 1):
            left, heights = 0, set()
            for value in row:
                entry = value if isinstance(value, Scalar) else self.matrix(value)
                shape = (1, 1) if isinstance(entry, Scalar) else entry.shape
                placed.append((top, left, entry))
                left += shape[1]
                heights.add(shape[0])
            if len(heights) > 1:
                raise RowError(number, f"The blocks in row {number} have different heights.")
            if number > 1 and left != width:
                reason = f"Row {number} has {left} entries, and row 1 has {width}."
                raise RowError(number, f"{reason} Note that [1 -2] has two, and [1 - 2] has one.")
            top, width = top + heights.pop(), left
        entries = [entry for _, _, entry in placed]
        denominator = self._common_denominator(entries)
        degree, is_complex = max(e.degree for e in entries), any(e.is_complex for e in entries)
        parts = self.zeros(degree, top, width, is_complex)
        for top, left, entry in placed:
            if isinstance(entry, Scalar):
                price = _price(entry.words, word_count(denominator)) + word_count(denominator) // 8
                self.charge((1 + len(entry.terms)) * price)
                factor = denominator // entry.denominator
                for power, term in entry.terms.items():
                    for part in range(len(parts)):
                        parts[part, power, top, left] = term[part] * factor
            else:
                block = self._over(entry, denominator)
                count, terms, height, width = block.shape
                parts[:count, :terms, top : top + height, left : left + width] = block
        return Matrix(parts, denominator)

    def negate(self, value: Value) -> Value:
        if isinstance(value, Scalar):
            self.charge(len(value.terms) * _price(value.words, 1))
            return -value
        matrix = self.priced(value)
        self.charge_products(matrix.count, matrix.words, 1)
        return matrix.rearranged(np.negative)

    def transpose(self, value: Value, conjugate: bool) -> Value:
        if conjugate and degree_of(value):
            raise InputError("' would conjugate the variable too. Use .' to transpose.")
        if isinstance(value, Scalar):
            return value.conjugate() if conjugate else value
        matrix = self.priced(value).rearranged(lambda parts: parts.swapaxes(2, 3))
        if not conjugate or not matrix.is_complex:
            return matrix
        self.charge_products(matrix.count, matrix.words, 1)
        return matrix.conjugate()

    def add(self, values: list[Value]) -> Value:
        scalars = [value for value in values if isinstance(value, Scalar)]
        if len(scalars) == len(values):
            denominator = self._common_denominator(scalars)
            words = word_count(denominator)
            self.charge(sum((1 + len(s.terms)) * _price(s.words, words) for s in scalars))
            return scalar_sum(scalars, denominator)
        matrices = [self.priced(value) for value in values]
        shapes = {matrix.shape for matrix in matrices} - {(1, 1)} or {(1, 1)}
        if len(shapes) > 1:
            sizes = " and ".join(f"{rows}×{columns}" for rows, columns in sorted(shapes)[:2])
            raise InputError(f"Matrices of sizes {sizes} cannot be added.")
        rows, columns = shapes.pop()
        degree = max(matrix.degree for matrix in matrices)
        denominator = self._common_denominator(matrices)
        parts = self.zeros(degree, rows, columns, any(matrix.is_complex for matrix in matrices))
        for matrix in matrices:
            if degree and matrix.shape != (rows, columns) and matrix.count:
                raise InputError(
                    f"A scalar is added to a matrix. Multiply it by eye({rows}) or ones({rows})."
                )
            target = parts[: len(matrix.parts), : matrix.degree + 1]
            copies = target.size // max(matrix.parts.size, 1)
            self.charge(target.size // ENTRIES_PER_UNIT)
            self.charge_products(copies * matrix.count, matrix.words + word_count(denominator), 1)
            np.add(target, self._over(matrix, denominator), out=target, where=matrix.support)
        return Matrix(parts, denominator)

    def multiply(self, left: Value, right: Value, entrywise: bool = False) -> Value:
        if isinstance(left, Scalar) and isinstance(right, Scalar):
            self.check_degree(left.degree + right.degree)
            self.charge(
                (1 + len(left.terms)) * (1 + len(right.terms)) * _price(left.words, right.words)
            )
            return left * right
        a, b = self.matrix(left), self.matrix(right)
        (m, n), (p, q) = a.shape, b.shape
        if (m, n) == (1, 1) or (p, q) == (1, 1) or (entrywise and (m, n) == (p, q)):
            return self.convolve(a, b, np.multiply, (p, q) if (m, n) == (1, 1) else (m, n))
        if entrywise or n != p:
            raise InputError(f"Matrices of sizes {m}×{n} and {p}×{q} cannot be multiplied.")
        return self.convolve(a, b, matrix_product, (m, q))

    def convolve(
        self,
        a: Matrix,
        b: Matrix,
        product: Callable[[np.ndarray, np.ndarray], np.ndarray],
        shape: tuple[int, int],
    ) -> Matrix:
        """The product of two matrix polynomials, for any product of matrices."""
        parts = self.zeros(a.degree + b.degree, *shape, a.is_complex or b.is_complex)
        left, right = (np.argwhere(self.priced(m).support.any(axis=(2, 3))) for m in (a, b))
        pairs, entries = len(left) * len(right), math.prod(shape)
        self.charge(
            pairs * (2 * CALL_WORK + entries // ENTRIES_PER_UNIT) + _price(a.words, b.words)
        )
        self.charge_products(min(pairs * entries, a.count * b.count), a.words, b.words)
        if product is matrix_product:
            converted = (math.prod(a.shape) * a.words + math.prod(b.shape) * b.words + entries) // 4
            flops = entries * a.shape[1] * (a.words + b.words) * _price(a.words, b.words)
            self.charge(pairs * (converted + flops // FLOPS_PER_UNIT))
        for one, i in left:
            for other, j in right:
                term = product(a.parts[one, i], b.parts[other, j])
                if one and other:
                    parts[0, i + j] -= term
                else:
                    parts[one + other, i + j] += term
        return Matrix(parts, a.denominator * b.denominator)

    def divide(self, left: Value, right: Value) -> Value:
        if not isinstance(right, Scalar):
            raise InputError("Division by a matrix is not supported.")
        self.charge(_price(right.words, right.words))
        return self.multiply(left, right.reciprocal())

    def power(self, base: Value, exponent: Value, entrywise: bool) -> Value:
        if not isinstance(exponent, Scalar) or exponent.degree:
            raise InputError("An exponent must be a constant number.")
        count = exponent.integer()
        if isinstance(base, Scalar) and not base.degree:
            if count is None:
                return self.root(base, exponent, "a fractional power")
            if count < 0:
                base, count = self.divide(ONE, base), -count
        if count is None or count < 0:
            raise InputError("This exponent must be a whole number, 0 or more, in a polynomial.")
        self.check_degree(degree_of(base) * count)
        self.charge(count.bit_length())
        result: Value = ONE
        if not isinstance(base, Scalar):
            rows, columns = self.matrix(base).shape
            if not entrywise and rows != columns:
                raise InputError("Only a square matrix has powers. Use .^ for each entry.")
            result = self.filled(rows, columns, everywhere=entrywise)
        for bit in bin(count)[2:]:
            result = self.multiply(result, result, entrywise)
            if bit == "1":
                result = self.multiply(result, base, entrywise)
        return result

    def filled(self, rows: int, columns: int, everywhere: bool) -> Matrix:
        """Ones everywhere, or on the diagonal."""
        parts = self.zeros(0, rows, columns)
        if everywhere:
            parts[...] = 1
        else:
            np.fill_diagonal(parts[0, 0], 1)
        return Matrix(parts)

    def root(self, base: Scalar, exponent: Scalar, name: str) -> Value:
        """A power that is no whole number: exact if a fraction equals it."""
        self.charge(_price(base.words, base.words) + _price(exponent.words, exponent.words))
        value, power = base.rational(), exponent.rational()
        if value is not None and power is not None and (value >= 0 or power.denominator == 2):
            exact = _whole_root(abs(value), power.denominator)
            if exact is not None:
                root = Scalar({0: (exact.numerator, 0)} if exact else {}, exact.denominator)
                root = root * IMAGINARY_UNIT if value < 0 else root
                return self.power(root, Scalar({0: (power.numerator, 0)}), entrywise=False)
        if power == Fraction(1, 2):
            return self.inexact(name, cmath.sqrt, base)
        return self.inexact(name, pow, base, exponent)

    def inexact(self, name: str, function: Callable[..., complex], *arguments: Scalar) -> Scalar:
        """A function of constants, in double precision. The rounding is noted under `name`."""
        try:
            value = function(*(argument.double() for argument in arguments))
        except InputError:
            raise
        except (OverflowError, ValueError, ZeroDivisionError):
            raise InputError("The result is not a finite number in double precision.") from None
        if not value:  # The callers know their exact zeros, so this one is an underflow.
            raise InputError(OUT_OF_RANGE)
        self.rounded[name] = None
        return Scalar.from_double(value)

    def _common_denominator(self, values: Sequence[Scalar | Matrix]) -> int:
        denominator = 1
        for other in dict.fromkeys(value.denominator for value in values):
            self.charge(_price(word_count(other), word_count(denominator)))
            denominator = math.lcm(denominator, other)
        return denominator

    def _over(self, matrix: Matrix, denominator: int) -> np.ndarray:
        """The parts over a multiple of their denominator."""
        if denominator == matrix.denominator:
            return matrix.parts
        self.charge(_price(word_count(matrix.denominator), word_count(denominator)))
        factor = denominator // matrix.denominator
        self.charge_products(self.priced(matrix).count, matrix.words, word_count(factor))
        return matrix.parts * factor


class RowError(InputError):
    """A mistake in the row of a bracket with this `number`, counted from 1."""

    def __init__(self, number: int, reason: str) -> None:
        super().__init__(reason)
        self.number = number


def degree_of(value: Value) -> int:
    return 0 if isinstance(value, list) else value.degree


def _whole_root(value: Fraction, order: int) -> Fraction | None:
    if value in (0, 1):
        return value
    if order > max(value.numerator, value.denominator).bit_length():
        return None
    from flint import fmpz

    root = Fraction(*(int(fmpz(part).root(order)) for part in value.as_integer_ratio()))
    return root if root**order == value else None


def _price(words: int, other_words: int) -> int:
    return 1 + words * other_words // WORD_PRODUCTS_PER_UNIT
