"""Singular values of a band matrix, in O(n² b) and without a full matrix."""

from bisect import bisect_right
from functools import partial

import numpy as np

from solver.linalg.lapack import bidiagonal
from solver.linalg.layouts import Band
from solver.linalg.scaling import exponents, times_power_of_two
from solver.support.blas import long_call


class SingularValues:
    """With their negatives, they are the eigenvalues of a tridiagonal matrix with zero diagonal."""

    def __init__(self, matrix: np.ndarray, band: Band) -> None:
        self._size, self._exponent = band.size, int(exponents(matrix).max())
        used = [band.lower, *np.flatnonzero(matrix.any(0)).tolist()]
        first, last = min(used), max(used)
        stored = band.down(times_power_of_two(matrix, -self._exponent), 0)[::-1][first : last + 1]
        on, above = long_call(partial(bidiagonal, stored[::-1], band.lower - first), band.size)
        self._links = np.insert(on, np.arange(1, band.size), above)

    def _at(self, index: int) -> float:
        """From the smallest, of the scaled matrix."""
        from scipy.linalg import eigvalsh_tridiagonal

        zeros, at = np.zeros(2 * self._size), self._size + index
        return abs(eigvalsh_tridiagonal(zeros, self._links, "i", (at, at))[0])

    def extremes(self) -> np.ndarray:
        """The largest and the smallest. Both are right to some roundings of the largest."""
        return times_power_of_two(np.array([self._at(self._size - 1), self._at(0)]), self._exponent)

    def count_below(self, share: float) -> int:
        """How many are at most this share of the largest."""
        limit = share * self._at(self._size - 1)
        return bisect_right(range(self._size), limit, key=self._at)
