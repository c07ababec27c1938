"""Eigenvectors of given eigenvalues, with backward errors and condition numbers.

Every function takes any subset of the eigenvalues, 0 and infinity included. Vectors are columns;
a right one has P(x)v = 0 and a left one u*P(x) = 0.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from solver.linalg import mantissas
from solver.linalg.balancing import equilibrium
from solver.linalg.scaling import exponents, times_power_of_two
from solver.model.polynomial import MatrixPolynomial
from solver.support.blas import one_thread
from solver.support.errors import InputError
from solver.support.precision import EPSILON

# Singular values below this many roundings of the terms of P(x) belong to its null space.
NULL_ROUNDINGS = 4
# Values this close, relatively, share a null space when it has several dimensions.
SAME_VALUE = 1e-10
# Unit vectors whose inner product is this large are two computations of one eigenvector.
SAME_DIRECTION = 0.99
# Stands for log₂ of ∞, beyond any double. Terms this many bits below the largest add nothing.
LOG_OF_INFINITY, NEGLIGIBLE_BITS = 5000, 100


def eigenvectors(
    polynomial: Any, eigenvalues: Any, clusters: Any = None
) -> tuple[np.ndarray, np.ndarray]:
    """Unit right and left eigenvectors, each of shape (n, len(eigenvalues)).

    Copies of a multiple eigenvalue (equal values, or equal labels in `clusters`) get independent
    vectors as far as the null space has them, and then repeat. The null space is found after
    balancing rows and columns, so it does not depend on their units. Each vector's largest entry
    is real and positive.
    """
    stack, points = _checked(polynomial, eigenvalues)
    if clusters is not None and np.shape(clusters) != points.shape:
        raise InputError(f"clusters must hold one label for each of the {len(points)} eigenvalues.")
    right, left = np.empty((2, len(points), stack.shape[1]), dtype=complex)
    spaces = _SharedSpaces(points, clusters)
    log_norms = mantissas.log2_norms(stack)
    for terms in mantissas.terms(stack, points):
        with one_thread(stack.shape[1]):
            v, u, nullity = _null_vectors(terms, spaces)
        scale = _log2_sum(log_norms, points[terms.index])
        at_end = (points[terms.index] == 0) | np.isinf(points[terms.index])
        _mend(terms, v, u, scale, candidates=nullity <= 1, unreliable=at_end & (nullity == 0))
        right[terms.index], left[terms.index] = v, u
    return _real_at_largest(right).T, _real_at_largest(left).T


def backward_errors(polynomial: Any, eigenvalues: Any, right: Any) -> np.ndarray:
    """‖P(x)v‖ / (‖v‖ Σ‖P_j‖|x|^j): the least relative change of P that makes each pair exact."""
    stack, points = _checked(polynomial, eigenvalues)
    vectors = _checked_vectors(right, "right", stack, points)
    residuals = np.empty(len(points))
    for terms in mantissas.terms(stack, points):
        residuals[terms.index] = terms.exponent + _log2_residuals(
            terms.values(), terms.rows, terms.columns, vectors[terms.index]
        )
    return _ratio(residuals, _log2_sum(mantissas.log2_norms(stack), points))


def condition_numbers(polynomial: Any, eigenvalues: Any, right: Any, left: Any) -> np.ndarray:
    """The relative condition numbers Σ‖P_j‖|x|^j / (|x| |u*P′(x)v|).

    They are infinite at 0 and at infinity, which have no relative error, and infinite or huge at
    a defective eigenvalue.
    """
    stack, points = _checked(polynomial, eigenvalues)
    slopes = _log2_slopes(stack, points, right, left)
    numbers = _ratio(_log2_sum(mantissas.log2_norms(stack), points), slopes)
    return np.where((points == 0) | np.isinf(points), np.inf, numbers)


def chordal_condition_numbers(
    polynomial: Any, eigenvalues: Any, right: Any, left: Any
) -> np.ndarray:
    """MATLAB's sqrt(Σ|x|^2j ‖P_j‖_F²) / ((1 + |x|²) |u*P′(x)v|), and its limit at infinity."""
    stack, points = _checked(polynomial, eigenvalues)
    slopes = _log2_slopes(stack, points, right, left)
    regular = (points != 0) & ~np.isinf(points)
    log_modulus = mantissas.log2_modulus(points[regular])
    slopes[regular] += np.logaddexp2(log_modulus, -log_modulus)
    return _ratio(_log2_sum(mantissas.log2_norms(stack, "fro"), points, power=2), slopes)


class _SharedSpaces:
    """Hands each copy of a multiple eigenvalue a direction that no other copy has had."""

    def __init__(self, points: np.ndarray, clusters: Any) -> None:
        self._points, self._clusters = points, clusters
        self._labels: np.ndarray | None = None
        self._taken: dict[int, list[np.ndarray]] = defaultdict(list)

    def direction(self, index: int, basis: np.ndarray, units: np.ndarray) -> np.ndarray:
        """Coordinates in `basis`, whose rows are to be multiplied by 2^units."""
        if self._labels is None:
            self._labels = _copies(self._points, self._clusters)
        taken = self._taken[self._labels[index]]
        if len(taken) >= basis.shape[1]:
            taken.clear()
        earlier = _unit(np.reshape(taken, (-1, len(basis))), -units).T
        direction = np.linalg.qr(basis.conj().T @ earlier, "complete")[0][:, len(taken)]
        taken.append(_unit(basis @ direction, units))
        return direction


def _copies(points: np.ndarray, clusters: Any) -> np.ndarray:
    """A label for each point, equal for those that are close or in one cluster."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    values, position = np.unique(points, return_inverse=True)
    height = mantissas.log2_modulus(np.where(np.isinf(values), 1, values)).clip(-LOG_OF_INFINITY)
    angle = np.angle(values)
    places = np.column_stack(
        [np.where(np.isinf(values), LOG_OF_INFINITY, height), np.cos(angle), np.sin(angle)]
    )
    links = KDTree(places).query_pairs(SAME_VALUE, output_type="ndarray")
    if clusters is not None:
        _, first, label = np.unique(clusters, return_index=True, return_inverse=True)
        links = np.vstack([links, np.column_stack([position, position[first[label]]])])
    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(values),) * 2)
    return connected_components(graph, directed=False)[1][position]


def _null_vectors(
    terms: mantissas.Terms, spaces: _SharedSpaces
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Right and left singular vectors of the balanced P(x), in P's units, and the nullities."""
    magnitudes = terms.magnitudes()
    rows, columns = equilibrium(exponents(magnitudes))
    shift = -rows[:, :, None] - columns[:, None, :]
    u, singular, vh = np.linalg.svd(times_power_of_two(terms.values(), shift))
    noise = EPSILON * np.linalg.norm(times_power_of_two(magnitudes, shift), axis=(1, 2))
    # Rounding x itself disturbs the term of degree j by j roundings.
    roundings = NULL_ROUNDINGS + len(terms.stack) / 2
    limit = np.minimum(roundings * noise, NULL_ROUNDINGS * (noise + singular[:, -1]))
    nullity = np.sum(singular <= limit[:, None], axis=1)
    right, left = vh[:, -1].conj(), u[:, :, -1].copy()
    right_units, left_units = -columns - terms.columns, -rows - terms.rows
    multiple = np.flatnonzero(nullity > 1)
    slopes = mantissas.normalised(terms.slopes(), shift)[0] if len(multiple) else np.empty(0)
    for i in multiple:
        rights, lefts = vh[i, -nullity[i] :].conj().T, u[i, :, -nullity[i] :]
        direction = spaces.direction(terms.index[i], rights, right_units[i])
        # The polar factor pairs each v with a u for which u*P′v is not zero by accident.
        a, _, b = np.linalg.svd(lefts.conj().T @ slopes[i] @ rights)
        right[i], left[i] = rights @ direction, lefts @ (a @ (b @ direction))
    return _unit(right, right_units), _unit(left, left_units), nullity


def _mend(
    terms: mantissas.Terms,
    right: np.ndarray,
    left: np.ndarray,
    scale: np.ndarray,
    candidates: np.ndarray,
    unreliable: np.ndarray,
) -> None:
    """Where balancing cost backward error, take the singular vector of P(x) as it stands.

    In mismatched units that vector may mean nothing, so it has to agree with the balanced one,
    unless that is `unreliable` because the matrix is singular only by its norm.
    """
    values, size = terms.values(), right.shape[1]
    residuals = np.maximum(
        _log2_residuals(values, terms.rows, terms.columns, right),
        _log2_residuals(values.conj().mT, terms.columns, terms.rows, left),
    )
    errors = _ratio(residuals + terms.exponent, scale)
    poor = np.flatnonzero(candidates & (errors > NULL_ROUNDINGS * size * EPSILON))
    plain, _ = mantissas.normalised(values[poor], terms.rows[:, None] + terms.columns)
    u, _, vh = np.linalg.svd(plain)
    for vectors, others in ((right, vh[:, -1].conj()), (left, u[:, :, -1])):
        better = unreliable[poor] | (abs(np.vecdot(vectors[poor], others)) > SAME_DIRECTION)
        vectors[poor[better]] = others[better]


def _log2_residuals(
    values: np.ndarray, rows: np.ndarray, columns: np.ndarray, vectors: np.ndarray
) -> np.ndarray:
    inner, first = mantissas.normalised(vectors, columns, axis=1)
    outer, second = mantissas.normalised((values @ inner[:, :, None])[:, :, 0], rows, axis=1)
    with np.errstate(divide="ignore"):
        return np.log2(np.linalg.norm(outer, axis=1)) + first + second


def _log2_slopes(stack: np.ndarray, points: np.ndarray, right: Any, left: Any) -> np.ndarray:
    """log₂|x·u*P′(x)v|, with P₁ in place of x·P′(x) at 0, and P_{k−1} at infinity."""
    rights = _checked_vectors(right, "right", stack, points)
    lefts = _checked_vectors(left, "left", stack, points)
    logs = np.empty(len(points))
    for terms in mantissas.terms(stack, points):
        v, first = mantissas.normalised(rights[terms.index], terms.columns, axis=1)
        u, second = mantissas.normalised(lefts[terms.index], terms.rows, axis=1)
        form = np.vecdot(u, (terms.slopes() @ v[:, :, None])[:, :, 0])
        logs[terms.index] = mantissas.log2_modulus(form) + first + second + terms.slope_exponent
    return logs


def _log2_sum(log_norms: np.ndarray, points: np.ndarray, power: int = 1) -> np.ndarray:
    """log₂ of the `power`-norm of the terms ‖P_j‖|x|^j; at infinity, of ‖P_k‖."""
    sums = np.where(points == 0, log_norms[0], log_norms[-1])
    regular = np.flatnonzero((points != 0) & ~np.isinf(points))
    degrees = np.flatnonzero(np.isfinite(log_norms))
    chunk = max(1, mantissas.CHUNK_ENTRIES // len(log_norms))
    for first in range(0, len(regular) if len(degrees) else 0, chunk):
        index = regular[first : first + chunk]
        logs = mantissas.log2_modulus(points[index])[:, None] * degrees + log_norms[degrees]
        top = logs.max(axis=1)
        logs -= top[:, None]
        # Clipping keeps exp2 off its slow path for underflow.
        total = np.exp2(power * logs.clip(-NEGLIGIBLE_BITS)).sum(axis=1)
        sums[index] = top + np.log2(total) / power
    return sums


def _ratio(log_top: np.ndarray, log_bottom: np.ndarray) -> np.ndarray:
    """2^(top − bottom), and 0 wherever the numerator is."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(np.isneginf(log_top), 0, np.exp2(log_top - log_bottom))


def _unit(vectors: np.ndarray, shift: np.ndarray | int = 0) -> np.ndarray:
    mantissa, _ = mantissas.normalised(vectors, shift, axis=-1)
    return mantissa / np.linalg.norm(mantissa, axis=-1, keepdims=True)


def _real_at_largest(vectors: np.ndarray) -> np.ndarray:
    where = np.arange(len(vectors)), abs(vectors).argmax(axis=1)
    turned = vectors * (abs(vectors[where]) / vectors[where])[:, None]
    turned[where] = turned[where].real
    return turned


def _checked(polynomial: Any, eigenvalues: Any) -> tuple[np.ndarray, np.ndarray]:
    points = np.atleast_1d(_numbers(eigenvalues, "eigenvalues"))
    points = np.where(np.isinf(points), np.inf, points)
    if points.ndim != 1 or np.isnan(points).any():
        raise InputError("eigenvalues must be a flat list of numbers, none of them NaN.")
    return MatrixPolynomial(polynomial).coefficients, points


def _checked_vectors(given: Any, name: str, stack: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The given columns as unit rows."""
    vectors = _numbers(given, name)
    vectors = vectors[:, None] if vectors.ndim == 1 else vectors
    shape = stack.shape[1], len(points)
    if vectors.shape != shape or not (np.isfinite(vectors).all() and vectors.any(axis=0).all()):
        raise InputError(
            f"{name} must have shape {shape}: a finite, nonzero column for each eigenvalue."
        )
    return _unit(vectors.T)


def _numbers(given: Any, name: str) -> np.ndarray:
    try:
        return np.asarray(given, dtype=complex)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of numbers.") from error
