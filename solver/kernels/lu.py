"""LU factors of eight matrices at once, each with its own pivots, in either precision.

Matrices are row-major arrays of lanes. `zero` carries the precision. Work is done on a panel of
four columns, so that each entry fetched from the factors is used four times.
"""

import numpy as np

from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import helper
from solver.kernels.toolkit.lanes import (
    Lanes,
    clamped,
    if_above,
    is_zero,
    lane,
    like,
    load,
    minus_product,
    negated,
    reciprocal,
    size,
    spread,
    store,
)

PANEL = 4
LARGEST_ENTRY = 1e250  # an overflowing inverse must still give 0 against a structural zero
AS_GOOD_AS_ZERO = 1e-245  # a smaller pivot would take the inverse beyond that
_SMALLEST_PIVOT = 1e-200  # stands in for 0, so that the inverse stays finite


@helper
def _subtract_rows(
    panel: np.ndarray, row: int, factors: np.ndarray, at: int, first: int, last: int, zero: Lanes
) -> None:
    """panel[row] -= Σ factors[at + m] · panel[m] over first ≤ m < last."""
    a = load(panel, PANEL * row, zero)
    b = load(panel, PANEL * row + 1, zero)
    c = load(panel, PANEL * row + 2, zero)
    d = load(panel, PANEL * row + 3, zero)
    for m in range(first, last):
        factor = load(factors, at + m, zero)
        if is_zero(factor):  # banded and sparse problems are mostly this
            continue
        a = minus_product(a, factor, load(panel, PANEL * m, zero))
        b = minus_product(b, factor, load(panel, PANEL * m + 1, zero))
        c = minus_product(c, factor, load(panel, PANEL * m + 2, zero))
        d = minus_product(d, factor, load(panel, PANEL * m + 3, zero))
    store(panel, PANEL * row, a)
    store(panel, PANEL * row + 1, b)
    store(panel, PANEL * row + 2, c)
    store(panel, PANEL * row + 3, d)


@helper
def swap(
    matrix: np.ndarray, upper: int, lower: int, length: int, distance: Lanes, zero: Lanes
) -> None:
    """Exchange two rows in the lanes where `distance` is zero."""
    for column in range(length):
        a, b = load(matrix, upper + column, zero), load(matrix, lower + column, zero)
        store(matrix, upper + column, if_above(distance, 0.0, a, b))
        store(matrix, lower + column, if_above(distance, 0.0, b, a))


@helper
def factorise(
    matrix: np.ndarray,
    slope: np.ndarray,
    bound: np.ndarray,
    panel: np.ndarray,
    n: int,
    stride: int,
    roundoff: float,
    zero: Lanes,
) -> tuple[Lanes, Lanes]:
    """Overwrite `matrix` with L and U, with the reciprocal pivots on the diagonal.

    The rows of `slope`, and of the real `bound` with its one extra column, are permuted alike.
    Returns the permutation's sign, and 0 where the matrix is singular. A zero pivot is replaced
    by one at rounding level, so that the determinant still has an upper bound.
    """
    sign, regular = spread(1.0), spread(1.0)
    for first in range(0, n, PANEL):
        last = min(first + PANEL, n)
        if first:
            for i in range(n):
                for j in range(first, first + PANEL):
                    entry = load(matrix, i * stride + min(j, n - 1), zero)
                    store(panel, PANEL * i + j - first, entry)
                _subtract_rows(panel, i, matrix, i * stride, np.intp(0), min(i, first), zero)
                for j in range(first, last):
                    store(matrix, i * stride + j, load(panel, PANEL * i + j - first, zero))
        for c in range(first, last):
            best, best_row = spread(0.0), spread(c)
            for i in range(c, n):
                candidate = size(load(matrix, i * stride + c, zero))
                best_row = if_above(candidate, best, spread(i), best_row)
                best = if_above(candidate, best, candidate, best)
            sign = if_above(best_row, c, negated(sign), sign)
            for position in range(WIDTH):
                i = int(lane(best_row, position))
                if i != c:
                    distance = (best_row - i) * (best_row - i)
                    swap(matrix, c * stride, i * stride, n, distance, zero)
                    swap(slope, c * stride, i * stride, n, distance, zero)
                    swap(bound, c * stride, i * stride, n + 1, distance, sign)
                    best_row = if_above(distance, 0.0, best_row, spread(c))

            noise = load(bound, c * stride + c, 0.0) * roundoff
            best = if_above(best, AS_GOOD_AS_ZERO, best, spread(0.0))
            regular = if_above(best, 0.0, regular, spread(0.0))
            stand_in = like(zero, if_above(noise, 0.0, noise, spread(_SMALLEST_PIVOT)))
            pivot = reciprocal(if_above(best, 0.0, load(matrix, c * stride + c, zero), stand_in))
            store(matrix, c * stride + c, pivot)
            for i in range(c + 1, n):
                factor = load(matrix, i * stride + c, zero) * pivot
                store(matrix, i * stride + c, factor)
                for j in range(c + 1, last):
                    entry, above = load(matrix, i * stride + j, zero), c * stride + j
                    entry = minus_product(entry, factor, load(matrix, above, zero))
                    store(matrix, i * stride + j, entry)
    return sign, regular


@helper
def growth(sizes: np.ndarray, panel: np.ndarray, out: np.ndarray, n: int, stride: int) -> None:
    """|L||U|, which bounds the error of the factors, from −|L| and |U| in `sizes`."""
    zero = spread(0.0)
    for first in range(0, n, PANEL):
        last = min(first + PANEL, n)
        for i in range(n):
            for j in range(first, first + PANEL):
                upper = load(sizes, i * stride + j, zero) if i <= j < n else zero
                store(panel, PANEL * i + j - first, upper)
        for i in range(n - 1, -1, -1):  # upwards, so that the rows above still hold |U|
            _subtract_rows(panel, i, sizes, i * stride, np.intp(0), min(i, last), zero)
            for j in range(first, last):
                store(out, i * stride + j, load(panel, PANEL * i + j - first, zero))


@helper
def inverse_columns(
    factors: np.ndarray, panel: np.ndarray, first: int, n: int, stride: int, zero: Lanes
) -> None:
    """Put four columns of (LU)⁻¹ in the panel."""
    for i in range(n):
        for j in range(PANEL):
            store(panel, PANEL * i + j, like(zero, 1.0 if i == first + j else 0.0))
        _subtract_rows(panel, i, factors, i * stride, first, i, zero)
    for i in range(n - 1, -1, -1):
        _subtract_rows(panel, i, factors, i * stride, i + 1, n, zero)
        pivot = load(factors, i * stride + i, zero)
        for j in range(PANEL * i, PANEL * (i + 1)):
            store(panel, j, clamped(load(panel, j, zero) * pivot, LARGEST_ENTRY))
