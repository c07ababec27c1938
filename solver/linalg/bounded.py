"""Linear algebra in double precision, with bounds on its errors."""

from typing import NamedTuple

import numpy as np

from solver.linalg.balancing import equilibrium
from solver.linalg.scaling import exponents, times_power_of_two
from solver.support.cancellation import checkpoint
from solver.support.precision import EPSILON, LN2

# Added to every bound. For data scaled to about 1, it covers all that underflows.
FLOOR = 2.0**-300
_CONTRACTS = 0.5  # the most that ‖I − YM‖ may be, for an approximate inverse Y


class Bounded(NamedTuple):
    """Each entry of the true matrix is within `error` of `value`."""

    value: np.ndarray
    error: np.ndarray


def _roundoff(terms: int) -> float:
    """Of an inner product, real or complex, summed in any order."""
    return (terms + 4) * EPSILON


def product(a: Bounded, b: Bounded) -> Bounded:
    roundoff, sizes = _roundoff(len(b.value)), abs(b.value)
    error = (a.error + roundoff * abs(a.value)) @ (sizes + b.error)
    if b.error.any():
        error += abs(a.value) @ b.error
    return Bounded(a.value @ b.value, error * (1 + roundoff) + FLOOR)


class Inverse:
    """Of M. For any Y, Z = M⁻¹R satisfies Z = YR + (I − YM) Z, which bounds the error of YR.

    Raises LinAlgError unless its Y proves M regular.
    """

    def __init__(self, matrix: Bounded) -> None:
        self._roundoff, sizes = _roundoff(len(matrix.value)), abs(matrix.value)
        units = np.ldexp(1.0, -np.frexp(sizes.max(0))[1])
        scaled, self._units = matrix.value * units, units[:, None]
        self._inverse = np.linalg.inv(scaled)
        checkpoint()
        self._sizes = abs(self._inverse)
        self._defect = abs(np.eye(len(scaled)) - self._inverse @ scaled)
        self._defect += self._sizes @ ((self._roundoff * sizes + matrix.error) * units + FLOOR)
        if not self._defect.sum(1).max() < _CONTRACTS:
            raise np.linalg.LinAlgError("The matrix is too close to singular.")

    def whole(self) -> Bounded:
        return self._bounded(self._inverse, np.zeros(self._sizes.shape))

    def times(self, right: Bounded, rows: np.ndarray | slice = slice(None)) -> Bounded:
        """M⁻¹R, where R is `right` in these rows and 0 in the others."""
        checkpoint()
        value = self._inverse[:, rows] @ right.value
        error = self._sizes[:, rows] @ (self._roundoff * abs(right.value) + right.error + FLOOR)
        return self._bounded(value, error)

    def _bounded(self, value: np.ndarray, error: np.ndarray) -> Bounded:
        """Z, from YR and its rounding error."""
        reach = abs(value) + error
        reach += np.outer(self._defect.sum(1), reach.max(0) / (1 - _CONTRACTS))
        error += self._defect @ reach
        return Bounded(value * self._units, error * ((1 + 4 * self._roundoff) * self._units))


def log_determinant(matrix: np.ndarray) -> tuple[complex, float]:
    """log det M, and a first-order bound on the relative error of det M, were M rounded too."""
    from scipy.linalg import lu

    rows, columns = equilibrium(exponents(matrix))
    matrix = times_power_of_two(matrix, -rows[:, None] - columns)
    sign = np.linalg.slogdet(matrix).sign
    if sign == 0:
        return complex(-np.inf), np.inf
    order, lower, upper = lu(matrix, p_indices=True, check_finite=False)
    checkpoint()
    with np.errstate(all="ignore"):
        growth = (abs(lower) @ abs(upper))[order]
        noise = 1.5 * (len(matrix) + 1) * EPSILON * (abs(np.linalg.inv(matrix)).T * growth).sum()
        log_size = np.log(abs(upper.diagonal())).sum() + (rows.sum() + columns.sum()) * LN2
    return complex(log_size, np.angle(sign)), float(noise)
