"""p/p' in ball arithmetic from the matrix P(x) itself, where det P would take too long to find."""

import math
from typing import Any

from flint import acb, acb_mat

from solver.evaluators.exact.expansion import WholeMatrix
from solver.evaluators.exact.factor import WORD
from solver.model.polynomial import MatrixPolynomial
from solver.support.cancellation import checkpoint

_PER_PRODUCT, _PER_ENTRY = 3e-7, 2e-6  # seconds for two words, times n³ and times k n²
_STEPS = 4  # of Newton's method, counted at the full precision
_LONGEST_STEP = 15.0  # seconds: nothing can interrupt one


def seconds_a_root(polynomial: MatrixPolynomial, bits: int) -> float:
    n, length = polynomial.size, (1 + bits / (2 * WORD)) ** 1.2
    step = length * (_PER_PRODUCT * n**3 + _PER_ENTRY * polynomial.degree * n * n)
    return _STEPS * step if step <= _LONGEST_STEP else math.inf


class BallMatrix:
    def __init__(self, matrix: WholeMatrix) -> None:
        n, self.degree = matrix.size, matrix.total
        self._coefficients = [acb_mat(n, n) for _ in range(matrix.total // n + 1)]
        for row, column in {place[1:] for place in matrix.entries}:
            checkpoint()
            parts = [matrix.entries.get((part, row, column)) for part in (0, 1)]
            for power, coefficient in enumerate(self._coefficients):
                coefficient[row, column] = acb(*(part[power] if part else 0 for part in parts))

    def newton(self, x: Any) -> Any:
        """1 / trace(P⁻¹P'), at the working precision."""
        value, slope = self._coefficients[-1], self._coefficients[-1] * 0
        for coefficient in self._coefficients[-2::-1]:
            checkpoint()
            value, slope = value * x + coefficient, slope * x + value
        return 1 / value.solve(slope, nonstop=True).trace()

    def changes_sign(self, left: Any, right: Any) -> bool:
        """Whether a real root between the two is proved, at the working precision."""
        if any(not entry.imag.is_zero() for each in self._coefficients for entry in each.entries()):
            return False
        product: Any = 1
        for x in (left, right):
            value = self._coefficients[-1].real
            for coefficient in self._coefficients[-2::-1]:
                value = value * x + coefficient.real
            checkpoint()
            product *= value.det()
        return bool(product < 0)
