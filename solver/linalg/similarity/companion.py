"""A companion matrix of P, and the nearly diagonal matrix that is exactly similar to it.

Column c of P has the degree d_c, and H holds the columns' top coefficients. The companion matrix C
acts on v = (λⁱ x_c for i < d_c), and det P(λ) = det H · det(λ − C). So massless degrees of freedom,
which make P_k singular, take no room. If the columns of V have that form, then CV − VΛ is
−H⁻¹ P(λ) x in the rows where i = d_c − 1, and 0 elsewhere: only that residual needs extra digits.
"""

from functools import partial

import numpy as np

from solver.kernels.diagonal import residuals
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.linalg.bounded import FLOOR, Bounded, Inverse, product
from solver.linalg.lapack import eigenpairs
from solver.support.cancellation import checkpoint
from solver.support.precision import EPSILON
from solver.support.threads import in_parallel

_SLACK = 1.001  # covers the rounding of sums of positive terms
_ENTRY_COST = 50  # vector operations of a multiply-add in double-double


def column_degrees(coefficients: np.ndarray) -> np.ndarray:
    return len(coefficients) - 1 - coefficients.any(1)[::-1].argmax(0)


def _lanes(rows: np.ndarray) -> np.ndarray:
    """For each block of eight columns, its rows as an array of complex lanes."""
    padded = np.pad(rows.astype(complex), ((0, 0), (0, -rows.shape[1] % WIDTH)))
    blocks = padded.view(float).reshape(len(rows), -1, WIDTH, 2).transpose(1, 0, 3, 2)
    return np.ascontiguousarray(blocks).reshape(len(blocks), -1)


class _Conjugates:
    """A real problem keeps one of each conjugate pair of columns, and stores its two parts."""

    def __init__(self, values: np.ndarray, is_real: bool) -> None:
        self.is_real = is_real
        self.seconds = np.flatnonzero(is_real & (values.imag < 0))
        self.firsts = self.seconds - 1
        self.kept = np.delete(np.arange(len(values)), self.seconds)
        self.source = np.searchsorted(self.kept, np.arange(len(values)), side="right") - 1

    def unpacked(self, packed: np.ndarray) -> np.ndarray:
        """The kept columns."""
        columns = packed[:, self.kept].astype(complex)
        columns.imag[:, self.source[self.seconds]] = packed[:, self.seconds].real
        return columns

    def packed(self, kept: Bounded) -> Bounded:
        if not self.is_real:
            return kept
        value = kept.value.real[:, self.source]
        value[:, self.seconds] = kept.value.imag[:, self.source[self.seconds]]
        return Bounded(value, kept.error[:, self.source])

    def in_complex_basis(self, matrix: Bounded) -> Bounded:
        """A matrix in the basis of the packed columns, in that of the columns themselves."""
        if not len(self.seconds):
            return matrix
        a, b = self.firsts, self.seconds
        value = matrix.value.astype(complex)
        error = matrix.error + EPSILON * abs(matrix.value)
        value.imag[:, a] = matrix.value[:, b]
        value[:, b] = value[:, a].conj()
        error[:, a] = error[:, b] = error[:, a] + error[:, b]
        real, imaginary = value[a] / 2, value[b] * 0.5j
        value[a], value[b] = real - imaginary, real + imaginary
        error[a] = error[b] = (error[a] + error[b]) / 2
        return Bounded(value, error)


class Companion:
    """Of P = coefficients + rests, scaled so that no entry is much above 1."""

    def __init__(self, coefficients: np.ndarray, rests: np.ndarray | None) -> None:
        self._coefficients, self._rests = coefficients, rests
        self._degrees = degrees = column_degrees(coefficients)
        self.top = coefficients[degrees, :, np.arange(len(degrees))].T
        self._columns = np.repeat(np.arange(len(degrees)), degrees)
        self._varying = np.flatnonzero(degrees)
        self._last = degrees.cumsum()[self._varying] - 1
        self._first = self._last + 1 - degrees[self._varying]
        self._powers = np.arange(degrees.sum()) - self._first.repeat(degrees[self._varying])
        self._lower = -np.linalg.solve(self.top, coefficients[self._powers, :, self._columns].T)

    def eigenpairs(self, scatter: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
        """Of C, after a change of this relative size, which splits its Jordan blocks."""
        matrix = np.eye(len(self._powers), k=1, dtype=self._lower.dtype, order="F")
        matrix[self._last] = rows = self._lower[self._varying]
        if scatter:
            directions = np.random.default_rng(0).uniform(-1, 1, rows.shape)
            matrix[self._last] += scatter * np.maximum(abs(rows).max(), 1) * directions
        if not np.isfinite(matrix).all():
            raise np.linalg.LinAlgError("The companion matrix overflows.")
        checkpoint()
        return eigenpairs(matrix)

    def change(self, values: np.ndarray, vectors: np.ndarray) -> tuple[Bounded, np.ndarray]:
        """F such that C is similar to diag(values) + F. Raises LinAlgError if none is proved.

        Also how far, at most and to first order, a relative change of 1 in the entries moves each.
        """
        pairs = _Conjugates(values, not np.iscomplexobj(vectors))
        points = values[pairs.kept]
        x, basis = self._rebuilt(points, pairs.unpacked(vectors))
        residual, inverse = pairs.packed(self._residuals(points, x)), Inverse(pairs.packed(basis))
        top = Bounded(self.top, EPSILON * abs(self.top) * (self._rests is not None))
        divider = Inverse(top).whole()
        left = inverse.times(Bounded(*(each[self._varying] for each in divider)), self._last)
        # What H⁻¹R misses is bounded as a change of R, so that the condition of H does not enter.
        quotient = divider.value @ residual.value
        back = product(top, Bounded(quotient, np.zeros(quotient.shape)))
        missed = abs(residual.value - back.value) + back.error + residual.error
        right = -quotient[self._varying]
        value, error = inverse.times(Bounded(right, np.zeros(right.shape)), self._last)
        left_sizes = abs(left.value)
        error += (left_sizes + left.error) @ (_SLACK * missed)
        found = pairs.in_complex_basis(Bounded(value, error))
        if not np.isfinite(found.error.sum()):
            raise np.linalg.LinAlgError("The residuals overflow.")

        terms, sizes = np.zeros(x.shape), abs(x)
        for coefficient in self._coefficients[::-1]:
            terms = terms * abs(points) + abs(coefficient) @ sizes
        left_sizes[pairs.firsts] = np.hypot(left_sizes[pairs.firsts], left_sizes[pairs.seconds]) / 2
        moves = np.einsum("ji,ij->j", left_sizes[pairs.kept], terms)[pairs.source]
        return found, moves

    def corrected(self, values: np.ndarray, vectors: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The eigenvectors V · weights, in the form in which LAPACK gave them."""
        pairs = _Conjugates(values, not np.iscomplexobj(vectors))
        kept = self._rebuilt(values[pairs.kept], pairs.unpacked(vectors))[1].value
        basis = kept[:, pairs.source]
        basis[:, pairs.seconds] = basis[:, pairs.seconds].conj()
        kept = basis @ weights[:, pairs.kept]
        return pairs.packed(Bounded(kept, np.zeros(kept.shape))).value

    def _rebuilt(self, points: np.ndarray, vectors: np.ndarray) -> tuple[np.ndarray, Bounded]:
        """x from the largest part of each eigenvector, and the V that is made of it."""
        degrees, varying = self._degrees, self._varying
        factors = np.vstack([np.ones_like(points), *[points] * (degrees.max() - 1)])
        powers = factors.cumprod(0)
        x = np.empty((len(degrees), len(points)), complex)
        x[varying] = np.where(
            abs(points) > 1,
            vectors[self._last] / powers[degrees[varying] - 1],
            vectors[self._first],
        )
        basis = x[self._columns] * powers[self._powers]
        x[degrees == 0] = self._lower[degrees == 0] @ basis
        return x, Bounded(basis, 2 * EPSILON * self._powers[:, None] * abs(basis))

    def _residuals(self, points: np.ndarray, x: np.ndarray) -> Bounded:
        by_rows = self._coefficients[::-1].transpose(1, 0, 2)
        present = by_rows != 0
        ends = np.append(0, present.sum(2).cumsum())
        terms = len(self._coefficients)
        starts = ends[terms * np.arange(len(x))[:, None] + np.arange(terms + 1)]
        entries = np.zeros((ends[-1], 2), complex)
        entries[:, 0] = by_rows[present]
        if self._rests is not None:
            entries[:, 1] = self._rests[::-1].transpose(1, 0, 2)[present]
        vectors = _lanes(x)
        value = np.empty((len(x), len(vectors) * WIDTH), complex)
        error = np.empty(value.shape)
        table = starts, present.nonzero()[2].copy(), entries.view(float)
        task = partial(residuals, *table, _lanes(points[None]).ravel(), vectors, value, error)
        in_parallel(task, len(vectors), _ENTRY_COST * len(entries))
        value, error = value[:, : len(points)], error[:, : len(points)]
        underflow = FLOOR * np.maximum(abs(points), 1) ** (terms - 1)
        return Bounded(value, error + EPSILON * abs(value) + underflow)
