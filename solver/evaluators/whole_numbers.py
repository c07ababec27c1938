"""det P(x) in whole numbers: the last resort for a simple eigenvalue that 106 bits cannot round."""

import cmath
import math

import numpy as np

from solver.evaluators.evaluator import Evaluator
from solver.linalg.balancing import balance
from solver.linalg.scaling import log_sizes, times_power_of_two
from solver.support.lazy import lazy
from solver.support.precision import DOUBLE, EPSILON, LN2

Gaussian = tuple[int, int]
_AFFORDABLE_SECONDS = 0.2  # for one evaluation of all the points, by the estimate below
_PER_OPERATION, _PER_WORD, _PER_WORD_PRODUCT = 1e-6, 2e-8, 2e-9  # seconds, of Python's integers
_WORD = 30  # bits


def _whole(numbers: list[complex]) -> tuple[list[Gaussian], int]:
    """The numbers times 2^shift, and the smallest shift that makes them whole."""
    ratios = [part.as_integer_ratio() for z in numbers for part in (z.real, z.imag)]
    common = max(denominator for _, denominator in ratios)
    parts = [numerator * (common // denominator) for numerator, denominator in ratios]
    return list(zip(parts[::2], parts[1::2], strict=True)), common.bit_length() - 1


def _times(u: Gaussian, v: Gaussian) -> Gaussian:
    return u[0] * v[0] - u[1] * v[1], u[0] * v[1] + u[1] * v[0]


def _determinant(rows: list[list[Gaussian]]) -> Gaussian:
    """Bareiss's elimination, in which every division is exact."""
    last, sign = (1, 0), 1
    while rows:
        chosen = next((i for i, row in enumerate(rows) if row[0] != (0, 0)), None)
        if chosen is None:
            return 0, 0
        pivot, *top = rows.pop(chosen)
        sign *= (-1) ** chosen
        conjugate, norm = (last[0], -last[1]), last[0] ** 2 + last[1] ** 2
        for row in rows:
            first = row.pop(0)
            for j, above in enumerate(top):
                kept, taken = _times(row[j], pivot), _times(first, above)
                real, imaginary = _times((kept[0] - taken[0], kept[1] - taken[1]), conjugate)
                row[j] = real // norm, imaginary // norm
        last = pivot
    return sign * last[0], sign * last[1]


class WholeNumbers(Evaluator):
    """p exactly, and p' from double-double, which is ample at a simple eigenvalue."""

    bits = cost = math.inf

    def __init__(self, coefficients: np.ndarray, precise: Evaluator) -> None:
        self._coefficients, self._precise = coefficients, precise

    def affordable(self, count: int) -> bool:
        terms, n = self._coefficients.shape[:2]
        if count * (n**3 + terms * n * n) * _PER_OPERATION > _AFFORDABLE_SECONDS:
            return False
        logs = log_sizes(self._balanced[0])
        words = (DOUBLE * terms + np.ptp(logs[np.isfinite(logs)])) / _WORD
        horner = _PER_WORD * terms * n * n * words
        elimination = _PER_WORD_PRODUCT * n**3 * (n * words) ** 2 * (n > 1)
        return count * (horner + elimination) <= _AFFORDABLE_SECONDS

    @lazy
    def _balanced(self) -> tuple[np.ndarray, int]:
        """Units would only lengthen the numbers. Also gives the power of two that det P gains."""
        rows, columns = balance(log_sizes(self._coefficients).max(0))
        scaled = times_power_of_two(self._coefficients, rows[:, None] + columns)
        if not np.array_equal(
            times_power_of_two(scaled, -rows[:, None] - columns), self._coefficients
        ):
            return self._coefficients, 0
        return scaled, int(rows.sum() + columns.sum())

    @lazy
    def _rows(self) -> list[tuple[list[Gaussian], int]]:
        """Each row's coefficients, entry by entry and from the top power down."""
        return [_whole(row.ravel().tolist()) for row in self._balanced[0][::-1].transpose(1, 2, 0)]

    def _log_det(self, x: complex) -> complex | None:
        terms, n = self._coefficients.shape[:2]
        (whole_x,), shift = _whole([x])
        matrix = []
        for numbers, _ in self._rows:
            entries = []
            for start in range(0, n * terms, terms):
                value = 0, 0
                for step, (real, imaginary) in enumerate(numbers[start : start + terms]):
                    value = _times(value, whole_x)
                    value = (
                        value[0] + (real << shift * step),
                        value[1] + (imaginary << shift * step),
                    )
                entries.append(value)
            matrix.append(entries)
        real, imaginary = _determinant(matrix)
        if real == imaginary == 0:
            return None
        excess = max(real.bit_length(), imaginary.bit_length())
        exponent = excess - sum(shift * (terms - 1) + row_shift for _, row_shift in self._rows)
        exponent -= self._balanced[1]
        return cmath.log(complex(real / 2**excess, imaginary / 2**excess)) + exponent * LN2

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        for j in indices:
            # A few doubles away p' is the same, and P is not singular by accident.
            nearby = self._precise(points[j] * (1 + EPSILON * np.array([0, 4, 64j])))
            value = nearby[(nearby["newton"] != 0).argmax()]
            log_p = self._log_det(complex(points[j]))
            ratio = 0 if log_p is None else np.exp(log_p - value["log_det"])
            value["newton"] *= ratio
            value["log_det"], value["noise"] = -math.inf if log_p is None else log_p, 0
            value["componentwise"] *= abs(ratio)
            value["backward_error"] *= abs(ratio)
            values[j] = value
