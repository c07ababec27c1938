"""p'/p in O(N), from one eigendecomposition whose errors are corrected and bounded in O(N³)."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from solver.evaluators.evaluator import Evaluator, EvaluatorKind
from solver.evaluators.qz import require_dense_order, scaling
from solver.kernels.diagonal import products
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.lanes import interleaved
from solver.linalg.bounded import FLOOR, log_determinant
from solver.linalg.companion import Companion, column_degrees
from solver.linalg.gershgorin import Enclosure, enclosure
from solver.linalg.nudging import parted
from solver.linalg.scaling import times_power_of_two
from solver.model.polynomial import MatrixPolynomial
from solver.support.blas import long_call
from solver.support.precision import DOUBLE, DOUBLE_DOUBLE, EPSILON, LN2, TINY
from solver.support.threads import in_parallel

_FACTOR_COST = 40  # vector operations for a block and one factor
# If the eigenvectors are too near to dependent, C is changed a little, and then some more.
_SCATTERS = (0.0, 2.0**-44, 2.0**-34)
_LEADING_NOISE = 1e-3  # the most for det H: beyond it, a first-order bound means little


class Diagonal(Evaluator):
    """p(x) = p_N Π (x − λ_j), where each λ_j is known to lie in a disk.

    The disks' radii make the noise. Around a cluster it is above 1, which leaves the points there
    to a later stage. The backward errors need P(x)⁻¹, so they are NaN.
    """

    def __init__(
        self, estimates: np.ndarray, disks: Enclosure, unit: float, leading: tuple[complex, float]
    ) -> None:
        self.estimates = estimates * unit  # as LAPACK gave them
        self.bits, self.cost = DOUBLE_DOUBLE, _FACTOR_COST * len(estimates)
        self._unit, (self._log_leading, self._leading_noise) = unit, leading
        # Points come to rest on the centres, from where the next stage must be able to go on.
        centres, rests, radii, is_open = disks
        moved = centres.astype(complex)
        moved[is_open] = parted(moved[is_open])
        self._factors = moved, rests.astype(complex), radii + 2 * abs(moved - centres) + FLOOR

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        with np.errstate(all="ignore"):  # what overflows here is left to a later stage
            positions = interleaved(points[indices] / self._unit)
            newton, logs = np.empty((2, len(positions) // 2), complex)
            noise = np.empty(len(newton))
            task = partial(products, positions, *self._factors, newton, logs, noise)
            in_parallel(task, len(noise) // WIDTH, self.cost)
            found = np.full((len(indices), 8), math.nan).view(values.dtype)[:, 0]
            count = len(indices)
            found["newton"] = newton[:count] * self._unit
            found["log_det"] = logs[:count] + self._log_leading
            found["noise"] = noise[:count] + self._leading_noise * (1 + noise[:count])
        values[indices] = found


def _turned(coefficients: np.ndarray) -> np.ndarray:
    return coefficients.transpose(0, 2, 1)


def companion_order(coefficients: np.ndarray) -> int:
    """N, if the form suits P: the sum of the degrees of its columns, or of its rows."""
    return min(int(column_degrees(each).sum()) for each in (coefficients, _turned(coefficients)))


def _diagonalised(polynomial: MatrixPolynomial) -> Diagonal:
    exponents, x_exponent = scaling(polynomial.coefficients)
    coefficients = times_power_of_two(polynomial.coefficients, exponents)
    if ((abs(coefficients) < TINY / EPSILON) & (polynomial.coefficients != 0)).any():
        raise np.linalg.LinAlgError("The entries span too wide a range.")
    rests = polynomial._stack.remainders()
    if rests is not None:
        rests = times_power_of_two(rests, exponents - DOUBLE)
    if column_degrees(coefficients).sum() > companion_order(coefficients):
        coefficients, rests = _turned(coefficients), None if rests is None else _turned(rests)
    companion = Companion(coefficients, rests)
    log_top, noise = log_determinant(companion.top)
    if not noise < _LEADING_NOISE:
        raise np.linalg.LinAlgError("The top coefficients are too close to singular.")
    leading = log_top - int(exponents[0].trace()) * LN2, noise
    for scatter in _SCATTERS:
        values, vectors = companion.eigenpairs(scatter)
        with suppress(np.linalg.LinAlgError):
            disks = enclosure(values, companion.change(values, vectors))
            return Diagonal(values, disks, 2.0**x_exponent, leading)
    raise np.linalg.LinAlgError("The eigenvectors are too close to dependent.")


def diagonal_form(polynomial: MatrixPolynomial) -> Diagonal | None:
    order = companion_order(polynomial.coefficients)
    if polynomial._stack.underflows or order == 0:
        return None
    require_dense_order(order)
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        return long_call(partial(_diagonalised, polynomial), max(order, polynomial.size))
    return None


def _build(polynomial: MatrixPolynomial) -> list[Diagonal]:
    return [form] if (form := diagonal_form(polynomial)) else []


KIND = EvaluatorKind(name="diagonal", label="Diagonal form", build=_build, preliminary=True)
