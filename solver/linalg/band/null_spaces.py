"""The least singular vectors of a band matrix whose entries are about 1, by inverse iteration."""

from typing import Any, NamedTuple

import numpy as np

from solver.linalg.layouts import Band
from solver.support.lazy import lazy
from solver.support.precision import EPSILON

_LEAST_PIVOT = EPSILON**2  # stands in for a smaller one, which changes nothing that doubles show
_DAMPING = 16 * EPSILON  # singular values below this count as equal


class Least(NamedTuple):
    """Descending, with the vectors as columns."""

    left: np.ndarray
    values: np.ndarray
    right: np.ndarray


def _orthonormal(vectors: np.ndarray) -> np.ndarray:
    vectors = vectors / abs(vectors).max(0)
    return np.linalg.qr(vectors)[0] if vectors.shape[1] > 1 else vectors / np.linalg.norm(vectors)


class NearlySingular:
    def __init__(self, matrix: np.ndarray, band: Band) -> None:
        from scipy.linalg.lapack import zgbtrf

        self._matrix, self._band = matrix, band
        self.size = band.size
        stored = np.zeros((band.lower + band.width, band.size), complex, order="F")
        stored[band.lower :] = band.down(matrix, 0)
        self._factors, self._order, _ = zgbtrf(stored, band.lower, band.upper, overwrite_ab=True)
        pivots = self._factors[band.width - 1]
        pivots[abs(pivots) < _LEAST_PIVOT] = _LEAST_PIVOT

    def _solved(self, vectors: np.ndarray, adjoint: bool) -> np.ndarray:
        from scipy.linalg.lapack import zgbtrs

        widths = self._band.lower, self._band.upper
        return _orthonormal(zgbtrs(self._factors, *widths, vectors, self._order, 2 * adjoint)[0])

    @lazy
    def _damped(self) -> Any:
        """Factors of [[δ, A], [A*, −δ]], whose inverse is bounded however singular A is."""
        from scipy.sparse import block_array, eye_array
        from scipy.sparse.linalg import splu

        a, shift = self._band.sparse(self._matrix + 0j), _DAMPING * eye_array(self._band.size)
        return splu(block_array([[shift, a], [a.conj().T, -shift]], format="csc"))

    def _start(self, count: int, seed: int) -> np.ndarray:
        return np.random.default_rng(seed).random((self._band.size, count)) - (0.4 + 0j)

    def projected(self, count: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """Left and right null vectors that favour no direction. Other seeds give other ones."""
        n, found = self._band.size, []
        for own in (slice(n), slice(n, None)):
            both = np.zeros((2 * n, count), complex)
            both[own] = self._start(count, seed)
            for _ in range(3):
                both[own] = _orthonormal(self._damped.solve(both)[own])
            found.append(both[own])
        return found[0], found[1]

    def least(self, count: int) -> Least:
        with np.errstate(all="ignore"):
            right = self._solved(self._solved(self._start(count, 0), True), False)
            left = self._solved(right, True)
        # Solving amplifies one direction so much that it can drown the others, or overflow.
        if count > 1 or not np.isfinite(left).all():
            left, right = self.projected(count)
        images = self._band.times(self._matrix, right.T).T
        if count == 1:
            return Least(left, np.linalg.norm(images, axis=0), right)
        _, values, turn = np.linalg.svd(images, full_matrices=False)
        images = self._band.adjoint_times(self._matrix, left.T).T
        left = left @ np.linalg.svd(images, full_matrices=False)[2].conj().T
        return Least(left, values, right @ turn.conj().T)
