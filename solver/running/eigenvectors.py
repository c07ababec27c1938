"""Eigenvectors of given eigenvalues, with backward errors and condition numbers.

Every function takes any subset of the eigenvalues, 0 and infinity included. Vectors are columns;
a right one has P(x)v = 0 and a left one u*P(x) = 0.
"""

from collections import defaultdict
from functools import lru_cache
from typing import Any

import numpy as np

from solver.linalg import mantissas
from solver.linalg.balancing import equilibrium
from solver.linalg.band.null_spaces import Least, NearlySingular
from solver.linalg.layouts import Band, Layout
from solver.linalg.scaling import exponents, times_power_of_two
from solver.model.polynomial import MatrixPolynomial
from solver.model.stack import Stack
from solver.support.blas import one_thread
from solver.support.cancellation import checkpoint
from solver.support.errors import InputError
from solver.support.lazy import lazy
from solver.support.limits import require_room
from solver.support.precision import EPSILON

# Singular values below this many roundings of the terms of P(x) belong to its null space.
NULL_ROUNDINGS = 4
# Values this close, relatively, share a null space when it has several dimensions.
SAME_VALUE = 1e-10
# Unit vectors whose inner product is this large are two computations of one eigenvector.
SAME_DIRECTION = 0.99
# Stands for log₂ of ∞, beyond any double. Terms this many bits below the largest add nothing.
LOG_OF_INFINITY, NEGLIGIBLE_BITS = 5000, 100
# Of a band's null space, up to which its vectors are made orthogonal, and not only independent.
LARGEST_BASIS = 64
# A backward error from which a vector is worse than any that a matrix in mismatched units gives.
USELESS = 1e-10
ENTRIES_AT_ONCE = 2**20  # of the vectors from which `measures` are taken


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
    require_room(48 * len(points) * stack.size, "These eigenvectors", "Ask for fewer.")
    if clusters is not None and np.shape(clusters) != points.shape:
        raise InputError(f"clusters must hold one label for each of the {len(points)} eigenvalues.")
    right, left = np.empty((2, len(points), stack.size), dtype=complex)
    spaces, band = _SharedSpaces(points, clusters), stack.band
    log_norms = _log2_norms(polynomial)
    for terms in mantissas.terms(stack.doubles, points, stack.layout):
        with one_thread(stack.size):
            v, u, nullity = (
                _along_band(terms, spaces, band) if band else _null_vectors(terms, spaces)
            )
        scale = _log2_sum(log_norms, points[terms.index])
        at_end = (points[terms.index] == 0) | np.isinf(points[terms.index])
        _mend(terms, stack.layout, v, u, scale, nullity <= 1, unreliable=at_end & (nullity == 0))
        if band:
            v, u = v[:, np.argsort(band.columns)], u[:, np.argsort(band.rows)]
        right[terms.index], left[terms.index] = _real_at_largest(v), _real_at_largest(u)
    return right.T, left.T


def measures(polynomial: MatrixPolynomial, points: np.ndarray, clusters: np.ndarray) -> np.ndarray:
    """Backward errors and both condition numbers, without ever holding all the vectors."""
    found, order = np.empty((3, len(points))), np.argsort(abs(points), kind="stable")
    for part in np.array_split(order, 1 + len(points) * polynomial.size // ENTRIES_AT_ONCE):
        x = points[part]
        with one_thread(polynomial.size):
            right, left = eigenvectors(polynomial, x, clusters[part])
            found[0, part] = backward_errors(polynomial, x, right)
            slopes = _log2_slopes(polynomial._stack, x, right, left)
        found[1:, part] = _relative(polynomial, x, slopes), _chordal(polynomial._stack, x, slopes)
    return found


def backward_errors(polynomial: Any, eigenvalues: Any, right: Any) -> np.ndarray:
    """‖P(x)v‖ / (‖v‖ Σ‖P_j‖|x|^j): the least relative change of P that makes each pair exact."""
    stack, points = _checked(polynomial, eigenvalues)
    vectors = _checked_vectors(right, "right", stack, points)
    residuals = np.empty(len(points))
    for terms in mantissas.terms(stack.doubles, points, stack.layout):
        residuals[terms.index] = terms.exponent + _log2_residuals(
            stack.layout.times, terms.values(), terms.rows, terms.columns, vectors[terms.index]
        )
    return _ratio(residuals, _log2_sum(_log2_norms(polynomial), points))


def condition_numbers(polynomial: Any, eigenvalues: Any, right: Any, left: Any) -> np.ndarray:
    """The relative condition numbers Σ‖P_j‖|x|^j / (|x| |u*P′(x)v|).

    They are infinite at 0 and at infinity, which have no relative error, and infinite or huge at
    a defective eigenvalue.
    """
    stack, points = _checked(polynomial, eigenvalues)
    return _relative(polynomial, points, _log2_slopes(stack, points, right, left))


def _relative(polynomial: Any, points: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    numbers = _ratio(_log2_sum(_log2_norms(polynomial), points), slopes)
    return np.where((points == 0) | np.isinf(points), np.inf, numbers)


def chordal_condition_numbers(
    polynomial: Any, eigenvalues: Any, right: Any, left: Any
) -> np.ndarray:
    """MATLAB's sqrt(Σ|x|^2j ‖P_j‖_F²) / ((1 + |x|²) |u*P′(x)v|), and its limit at infinity."""
    stack, points = _checked(polynomial, eigenvalues)
    return _chordal(stack, points, _log2_slopes(stack, points, right, left))


def _chordal(stack: Stack, points: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    regular, slopes = (points != 0) & ~np.isinf(points), slopes.copy()
    log_modulus = mantissas.log2_modulus(points[regular])
    slopes[regular] += np.logaddexp2(log_modulus, -log_modulus)
    return _ratio(_log2_sum(mantissas.log2_norms(stack.doubles, "fro"), points, power=2), slopes)


def _log2_norms(polynomial: Any) -> np.ndarray:
    polynomial = MatrixPolynomial(polynomial)
    if polynomial.bandwidths:
        return _log2_norms_of_band(polynomial)
    return mantissas.log2_norms(polynomial.coefficients)


@lru_cache(maxsize=2)
def _log2_norms_of_band(polynomial: MatrixPolynomial) -> np.ndarray:
    """They take O(n² b), which is far more than an eigenvector does."""
    return mantissas.log2_norms(polynomial._stack.doubles, 2, polynomial._stack.layout)


class _SharedSpaces:
    """Hands each copy of a multiple eigenvalue a direction that no other copy has had."""

    def __init__(self, points: np.ndarray, clusters: Any) -> None:
        self._points, self._clusters = points, clusters
        self._taken: dict[int, list[np.ndarray]] = defaultdict(list)

    @lazy
    def _labels(self) -> np.ndarray:
        return _copies(self._points, self._clusters)

    @lazy
    def copies(self) -> np.ndarray:
        """How many each point has, with itself."""
        return np.bincount(self._labels)[self._labels]

    def direction(self, index: int, basis: np.ndarray, units: np.ndarray) -> np.ndarray:
        """Coordinates in `basis`, whose rows are to be multiplied by 2^units."""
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
    nullity = _nullity(singular, noise, len(terms.stack))
    right, left = vh[:, -1].conj(), u[:, :, -1].copy()
    right_units, left_units = -columns - terms.columns, -rows - terms.rows
    multiple = np.flatnonzero(nullity > 1)
    slopes = mantissas.normalised(terms.slopes(), shift)[0] if len(multiple) else np.empty(0)
    for i in multiple:
        rights, lefts = vh[i, -nullity[i] :].conj().T, u[i, :, -nullity[i] :]
        direction = spaces.direction(terms.index[i], rights, right_units[i])
        right[i] = rights @ direction
        left[i] = _partner(lefts, lefts.conj().T @ slopes[i] @ rights, direction)
    return _unit(right, right_units), _unit(left, left_units), nullity


def _nullity(singular: np.ndarray, noise: Any, terms: int) -> Any:
    # Rounding x itself disturbs the term of degree j by j roundings.
    roundings = NULL_ROUNDINGS + terms / 2
    limit = np.minimum(roundings * noise, NULL_ROUNDINGS * (noise + singular[..., -1]))
    return np.sum(singular <= limit[..., None], axis=-1)


def _partner(lefts: np.ndarray, slope: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """The polar factor pairs each v with a u for which u*P′v is not zero by accident."""
    a, _, b = np.linalg.svd(slope)
    return lefts @ (a @ (b @ direction))


def _null_space(matrix: NearlySingular, copies: int, noise: float, terms: int) -> tuple[Least, int]:
    """With its dimension, which is sought no further than the copies can use."""
    count, most = 2, min(copies, LARGEST_BASIS + 1, matrix.size)
    while most > 1:
        least = matrix.least(count)
        if (nullity := _nullity(least.values, noise, terms)) <= 1:
            break
        if nullity < count or count == most:
            return least, nullity
        count = min(2 * count, most)
    least = matrix.least(1)
    return least, _nullity(least.values, noise, terms)


def _along_band(
    terms: mantissas.Terms, spaces: _SharedSpaces, band: Band
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`_null_vectors` for a band, in its order. The terms are balanced for their binade."""
    values, slopes, nullity = terms.values(), None, np.zeros(len(terms.index), int)
    noise = EPSILON * np.linalg.norm(terms.magnitudes(), axis=(1, 2))
    right, left = np.empty((2, len(values), band.size), complex)
    for i, index in enumerate(terms.index):
        checkpoint()
        if not (i and np.array_equal(values[i], values[i - 1])):
            matrix = NearlySingular(values[i], band)
            least, count = _null_space(matrix, spaces.copies[index], noise[i], len(terms.stack))
        nullity[i], right[i], left[i] = count, least.right[:, -1], least.left[:, -1]
        if count > LARGEST_BASIS:
            left[i], right[i] = np.squeeze(matrix.projected(1, seed=index), -1)
        elif count > 1:
            slopes = mantissas.normalised(terms.slopes())[0] if slopes is None else slopes
            rights, lefts = least.right[:, -count:], least.left[:, -count:]
            direction = spaces.direction(index, rights, -terms.columns)
            slope = lefts.conj().T @ band.times(slopes[i], rights.T).T
            right[i], left[i] = rights @ direction, _partner(lefts, slope, direction)
    return _unit(right, -terms.columns), _unit(left, -terms.rows), nullity


def _mend(
    terms: mantissas.Terms,
    layout: Layout,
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
        _log2_residuals(layout.times, values, terms.rows, terms.columns, right),
        _log2_residuals(layout.adjoint_times, values, terms.columns, terms.rows, left),
    )
    errors = _ratio(residuals + terms.exponent, scale)
    poor = np.flatnonzero(candidates & (errors > NULL_ROUNDINGS * values.shape[2] * EPSILON))
    plain, _ = mantissas.normalised(
        values[poor], terms.rows[:, None] + layout.across(terms.columns)
    )
    if isinstance(layout, Band):  # along which the balancing can drift by any factor
        found = [NearlySingular(matrix, layout).least(1) for matrix in plain]
        u, v = np.reshape([(each.left, each.right) for each in found], (-1, 2, size)).swapaxes(0, 1)
        unreliable = unreliable | (errors > USELESS)
    else:
        u, _, vh = np.linalg.svd(plain)
        u, v = u[:, :, -1], vh[:, -1].conj()
    for vectors, others in ((right, v), (left, u)):
        better = unreliable[poor] | (abs(np.vecdot(vectors[poor], others)) > SAME_DIRECTION)
        vectors[poor[better]] = others[better]


def _log2_residuals(
    times: Any, values: np.ndarray, rows: np.ndarray, columns: np.ndarray, vectors: np.ndarray
) -> np.ndarray:
    inner, first = mantissas.normalised(vectors, columns, axis=1)
    outer, second = mantissas.normalised(times(values, inner), rows, axis=1)
    with np.errstate(divide="ignore"):
        return np.log2(np.linalg.norm(outer, axis=1)) + first + second


def _log2_slopes(stack: Stack, points: np.ndarray, right: Any, left: Any) -> np.ndarray:
    """log₂|x·u*P′(x)v|, with P₁ in place of x·P′(x) at 0, and P_{k−1} at infinity."""
    rights = _checked_vectors(right, "right", stack, points)
    lefts = _checked_vectors(left, "left", stack, points)
    logs = np.empty(len(points))
    for terms in mantissas.terms(stack.doubles, points, stack.layout):
        v, first = mantissas.normalised(rights[terms.index], terms.columns, axis=1)
        u, second = mantissas.normalised(lefts[terms.index], terms.rows, axis=1)
        form = np.vecdot(u, stack.layout.times(terms.slopes(), v))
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


def _checked(polynomial: Any, eigenvalues: Any) -> tuple[Stack, np.ndarray]:
    points = np.atleast_1d(_numbers(eigenvalues, "eigenvalues"))
    points = np.where(np.isinf(points), np.inf, points)
    if points.ndim != 1 or np.isnan(points).any():
        raise InputError("eigenvalues must be a flat list of numbers, none of them NaN.")
    return MatrixPolynomial(polynomial)._stack, points


def _checked_vectors(given: Any, name: str, stack: Stack, points: np.ndarray) -> np.ndarray:
    """The given columns as unit rows, in the order of the stack."""
    vectors = _numbers(given, name)
    vectors = vectors[:, None] if vectors.ndim == 1 else vectors
    shape = stack.size, len(points)
    if vectors.shape != shape or not (np.isfinite(vectors).all() and vectors.any(axis=0).all()):
        raise InputError(
            f"{name} must have shape {shape}: a finite, nonzero column for each eigenvalue."
        )
    if band := stack.band:
        vectors = vectors[band.columns if name == "right" else band.rows]
    return _unit(vectors.T)


def _numbers(given: Any, name: str) -> np.ndarray:
    try:
        return np.asarray(given, dtype=complex)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of numbers.") from error
