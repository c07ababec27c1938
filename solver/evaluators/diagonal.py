"""p'/p in O(N), from one eigendecomposition whose errors are corrected and bounded in O(N³)."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from solver.evaluators.evaluator import Evaluator, EvaluatorKind
from solver.evaluators.frames import table_bytes
from solver.evaluators.qz import scaling
from solver.kernels.diagonal import products
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.lanes import interleaved
from solver.linalg.bounded import FLOOR, log_determinant
from solver.linalg.nudging import parted
from solver.linalg.scaling import times_power_of_two
from solver.linalg.similarity.companion import Companion, column_degrees
from solver.linalg.similarity.decoupling import decoupled, newton_step
from solver.linalg.similarity.gershgorin import Enclosure, enclosure
from solver.model.polynomial import MatrixPolynomial
from solver.model.stack import Stack
from solver.support.blas import long_call
from solver.support.limits import LimitError, byte_count, fits
from solver.support.precision import DOUBLE, DOUBLE_DOUBLE, EPSILON, LN2, TINY
from solver.support.threads import in_parallel

_BYTES = 200  # times N², at the peak
_FACTOR_COST = 40  # vector operations for a block and one factor
# If the eigenvectors are too near to dependent, C is changed a little.
_SCATTERS = (0.0, 2.0**-44)
_FINE = 2.0**-58  # relative: the radius that is enough in a crowd, whose last bits are open anyway
_CROWD = 2.0**-30  # relative: among closer eigenvalues, P(x) is nearly singular more than once
_BLUR = 1e-3  # the relative error of p that wide disks elsewhere may cause
_DIRECT_COST = 20  # times n³ for a point left open, where finding F once more costs N³
_LEADING_NOISE = 1e-3  # the most for det H: beyond it, a first-order bound means little


class Diagonal(Evaluator):
    """p(x) = p_N Π (x − λ_j), where each λ_j is known to lie in a disk.

    The disks' radii make the noise. Around a cluster it is above 1, which leaves the points there
    to a later stage. The componentwise backward error is an estimate from the eigenvectors,
    which is good near an eigenvalue. The normwise ones need P(x)⁻¹, so they are NaN.
    """

    def __init__(
        self,
        estimates: np.ndarray,
        disks: Enclosure,
        moves: np.ndarray,
        unit: float,
        leading: tuple[complex, float],
    ) -> None:
        self.estimates = estimates * unit  # as LAPACK gave them
        self.bits, self.cost = DOUBLE_DOUBLE, _FACTOR_COST * len(estimates)
        self.unit, (self._log_leading, self._leading_noise) = unit, leading
        centres, rests, radii, is_open = disks
        self._is_coarse = radii > _FINE * abs(centres)
        self._moves = moves  # under a relative change of 1 in the entries
        self.open_count = int(self._is_coarse.sum())
        # Points come to rest on the centres, from where direct evaluations must be able to go on.
        moved, is_moved = centres.astype(complex), is_open & self._is_coarse
        moved[is_moved] = parted(moved[is_moved])
        self.factors = moved, rests.astype(complex), radii + 2 * abs(moved - centres) + FLOOR

    def is_final_at(self, points: np.ndarray) -> np.ndarray:
        """Where direct evaluations would tell no more that shows in a double.

        That leaves out the surroundings of wide disks, and the last bit of a lone eigenvalue,
        which is only asked for again if it is all but a tie.
        """
        centres, _, radii = self.factors
        found = np.zeros(len(points), bool)
        for j, x in enumerate(points / self.unit):
            distances = abs(x - centres)
            blur = (radii[self._is_coarse] / distances[self._is_coarse]).sum()
            is_lone = np.count_nonzero(distances < _CROWD * abs(x)) == 1
            found[j] = blur < _BLUR and not (is_lone or self._is_coarse[distances.argmin()])
        return found

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        with np.errstate(all="ignore"):  # what overflows here is left to a later stage
            positions = interleaved(points[indices] / self.unit)
            newton, logs = np.empty((2, len(positions) // 2), complex)
            noise, inverse = np.empty((2, len(newton)))
            task = partial(
                products, positions, *self.factors, self._moves, newton, logs, noise, inverse
            )
            in_parallel(task, len(noise) // WIDTH, self.cost)
            found = np.full((len(indices), 8), math.nan).view(values.dtype)[:, 0]
            count = len(indices)
            found["newton"] = newton[:count] * self.unit
            found["log_det"] = logs[:count] + self._log_leading
            found["noise"] = noise[:count] + self._leading_noise * (1 + noise[:count])
            found["componentwise"] = 1 / inverse[:count]
        values[indices] = found


class Spared(Evaluator):
    """A costly evaluator, which is not asked where the diagonal form is as good."""

    def __init__(self, costly: Evaluator, form: Diagonal) -> None:
        self.bits, self.cost, self._costly, self._form = costly.bits, costly.cost, costly, form

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        with np.errstate(all="ignore"):
            is_spared = self._form.is_final_at(points[indices])
        self._form.fill(points, indices[is_spared], values)
        self._costly.fill(points, indices[~is_spared], values)


def _turned(coefficients: np.ndarray) -> np.ndarray:
    return coefficients.transpose(0, 2, 1)


def companion_order(stack: Stack) -> int:
    """N, if the form suits P: the sum of the degrees of its columns, or of its rows."""
    degrees = len(stack.doubles) - 1 - (stack.doubles[::-1] != 0).argmax(0)
    degrees *= stack.doubles.any(0)
    return int(min(degrees.max(1).sum(), stack.layout.down(degrees, 0).max(0).sum()))


def bytes_needed(stack: Stack, order: int) -> int:
    in_full = table_bytes(stack.doubles) * stack.size // stack.doubles.shape[2]
    return in_full + _BYTES * max(order, stack.size) ** 2


def _enclosed(
    companion: Companion, values: np.ndarray, vectors: np.ndarray
) -> tuple[Enclosure, np.ndarray]:
    """The error of F is in proportion to F, so better eigenpairs may save direct evaluations."""
    change, moves = companion.change(values, vectors)
    left_open = np.fmin(change.error.diagonal() / (_FINE * abs(values)), 1).sum()
    if left_open * _DIRECT_COST * len(companion.top) ** 3 > len(values) ** 3:
        with suppress(np.linalg.LinAlgError):
            better, weights = newton_step(values, change)
            change, moves = companion.change(better, companion.corrected(values, vectors, weights))
            values = better
    return enclosure(values, decoupled(values, change)), moves


def _diagonalised(polynomial: MatrixPolynomial) -> Diagonal:
    stack = polynomial._stack.full()
    exponents, x_exponent = scaling(stack.doubles)
    coefficients = times_power_of_two(stack.doubles, exponents)
    if ((abs(coefficients) < TINY / EPSILON) & (stack.doubles != 0)).any():
        raise np.linalg.LinAlgError("The entries span too wide a range.")
    rests = stack.remainders()
    if rests is not None:
        rests = times_power_of_two(rests, exponents - DOUBLE)
    if column_degrees(coefficients).sum() > companion_order(stack):
        coefficients, rests = _turned(coefficients), None if rests is None else _turned(rests)
    companion = Companion(coefficients, rests)
    log_top, noise = log_determinant(companion.top)
    if not noise < _LEADING_NOISE:
        raise np.linalg.LinAlgError("The top coefficients are too close to singular.")
    leading = log_top - int(exponents[0].trace()) * LN2, noise
    for scatter in _SCATTERS:
        values, vectors = companion.eigenpairs(scatter)
        with suppress(np.linalg.LinAlgError):
            disks, moves = _enclosed(companion, values, vectors)
            return Diagonal(values, disks, moves, 2.0**x_exponent, leading)
    raise np.linalg.LinAlgError("The eigenvectors are too close to dependent.")


def diagonal_form(polynomial: MatrixPolynomial) -> Diagonal | None:
    order = companion_order(polynomial._stack)
    if polynomial._stack.underflows or order == 0:
        return None
    if not fits(needed := bytes_needed(polynomial._stack, order)):
        raise LimitError(
            f"The eigendecomposition of order {order:,} needs about {byte_count(needed)}, which is "
            "more memory than there is. Use start='auto' and evaluator='auto'."
        )
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        return long_call(partial(_diagonalised, polynomial), max(order, polynomial.size))
    return None


def _build(polynomial: MatrixPolynomial) -> list[Diagonal]:
    return [form] if (form := diagonal_form(polynomial)) else []


KIND = EvaluatorKind(name="diagonal", label="Diagonal form", build=_build, preliminary=True)
