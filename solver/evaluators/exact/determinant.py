"""det P, factored by the multiplicity of its roots, and what it costs to find.

FLINT is imported only when that work begins.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from solver.model.polynomial import MatrixPolynomial
from solver.support.lazy import lazy
from solver.support.precision import LN2

if TYPE_CHECKING:
    from solver.evaluators.exact.expansion import WholeMatrix
    from solver.evaluators.exact.factor import Factor

# Seconds. They are fixed, so that a problem always takes the same path to the same bits.
_PER_NUMBER, _PER_ENTRY, _PER_TERM, _PER_WORD = 8e-6, 5e-7, 1e-7, 6e-9
_PER_ELIMINATION, _PER_REDUCTION, _PER_COMPLEX_PRIME = 5e-10, 3e-8, 4e-5  # times n³, n², once
_PRIME_BITS = 60


class Factored(NamedTuple):
    """det P = exp(log_leading) x^zeros Π f^m, over the monic factors f by their multiplicity m."""

    log_leading: complex
    zeros: int
    factors: dict[int, Factor]

    def monic(self, x: Any) -> Any:
        """Π f^m, at the working precision."""
        return math.prod((f.polynomial(x) * f.scale) ** m for m, f in self.factors.items())

    def slope(self, x: Any) -> Any:
        """p'/p, at the working precision."""
        terms = (m * f.derivative(x) / f.polynomial(x) for m, f in self.factors.items())
        return sum(terms, self.zeros / x if self.zeros else 0 * x)

    def square_root(self) -> Factored:
        """Of a determinant that is a square."""
        halved = {multiplicity // 2: factor for multiplicity, factor in self.factors.items()}
        return Factored(self.log_leading / 2, self.zeros // 2, halved)


class ExactDeterminant:
    def __init__(self, polynomial: MatrixPolynomial) -> None:
        self.polynomial = polynomial
        self._factored: Factored | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {"polynomial": self.polynomial, "_factored": None}  # FLINT's balls do not pickle

    @lazy
    def matrix(self) -> WholeMatrix | None:
        """None if the whole numbers would not fit in memory."""
        from solver.evaluators.exact.expansion import WholeMatrix

        try:
            return WholeMatrix(self.polynomial._stack)
        except MemoryError:
            return None

    def takes_at_most(self, seconds: float) -> bool:
        """By an estimate, which is the same whether or not the work has been done."""
        if self._seconds(height=1) > seconds:
            return False
        return self.matrix is not None and self._seconds(self.matrix.height) <= seconds

    def _seconds(self, height: float) -> float:
        coefficients, n, k = (
            self.polynomial._stack.doubles,
            self.polynomial.size,
            self.polynomial.degree,
        )
        seconds = _PER_NUMBER * np.count_nonzero(coefficients)
        points = n * k + 1
        seconds += _PER_TERM * points**2  # it is of no use without its values at all the points
        if n == 1:
            return seconds
        words = 1 + (height + k * math.log2(points) + math.log2(n)) / _PRIME_BITS
        prime = _PER_ELIMINATION * n**3 + _PER_REDUCTION * n * n
        if np.iscomplexobj(coefficients):
            prime = 2 * prime + _PER_COMPLEX_PRIME
        entries = n * n * (_PER_ENTRY + _PER_WORD * k * words)
        return seconds + points * (entries + n * words * (prime + _PER_WORD * points))

    @property
    def is_known(self) -> bool:
        return self._factored is not None

    def factored(self, report: Callable[[float], None] = lambda share: None) -> Factored:
        """Only if it `takes_at_most` some finite time. It is kept."""
        if self._factored is None:
            self._factored = self._factor(report)
        return self._factored

    def _factor(self, report: Callable[[float], None]) -> Factored:
        from flint import acb

        from solver.evaluators.exact.expansion import expanded
        from solver.evaluators.exact.factor import FIRST_BITS, Factor, split
        from solver.evaluators.exact.gaussian import Gaussian, square_free
        from solver.support.ball_precision import working_precision

        assert self.matrix is not None
        p = expanded(self.matrix, report)
        zeros = next(j for j in range(p.degree + 1) if p.real[j] or p.imag[j])
        monic = Gaussian(*(part.right_shift(zeros) for part in p)).monic()
        factors = {m: Factor(factor) for m, factor in sorted(square_free(monic).items())}
        with working_precision(FIRST_BITS):
            mantissa, exponent = split(acb(p.real[p.degree], p.imag[p.degree]))
        return Factored(cmath.log(mantissa) + exponent * LN2, zeros, factors)
