"""LU factors of eight band matrices at once, each with its own pivots, in either precision.

Step k works on a window: the `lower` + 1 rows that can have an entry in column k, from that column
on. The pivot row is swapped to the last place and leaves, and the next row of P takes that place.
Beside each entry the window has the sum of the moduli of all that went into it, which bounds its
rounding error.

A row may be passed over for thousands of steps, and shrink at each. So every row is rescaled at
every step, and pivots are chosen relative to the size of their row.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.horner import horner
from solver.kernels.lu import AS_GOOD_AS_ZERO, swap
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import allocating_helper, helper
from solver.kernels.toolkit.lanes import (
    Lanes,
    absolute,
    binade,
    exponent,
    extent,
    if_above,
    is_zero,
    larger,
    like,
    load,
    minus_product,
    multiply_add,
    negated,
    reciprocal,
    rounded,
    size,
    smaller,
    spread,
    store,
)

# Rows that are never chosen would become parallel, so one that has waited is preferred a little.
_AGEING, _OLDEST = 1.25, 8.0
_BATCH = 12  # rows of P that are evaluated ahead, and are still in the cache when needed
_SMALLEST_SIZE = 1e-290  # its reciprocal is still a double


class Factors(NamedTuple):
    """Arrays of lanes, with a fixed number for each row of P or each step."""

    matrix: np.ndarray  # the rows of P, which become those of U, with reciprocal pivots
    slope: np.ndarray  # P'
    bound: np.ndarray  # Σ |P_j| |t|ʲ
    multipliers: np.ndarray
    scales: np.ndarray  # of the rows that stay
    pivots: np.ndarray  # the place in the window from which each pivot row came
    row_sums: np.ndarray  # the sums of moduli for U
    column_sums: np.ndarray  # and for the entries that were eliminated
    units: np.ndarray  # for each column, the reciprocal of its largest bound


@helper
def exchange(
    window: np.ndarray, stride: int, length: int, chosen: Lanes, last: int, zero: Lanes
) -> None:
    """Swap the chosen row of each lane with the last."""
    for i in range(last):
        distance = (chosen - i) * (chosen - i)
        if not is_zero(if_above(distance, 0.0, spread(0.0), spread(1.0))):
            swap(window, i * stride, last * stride, length, distance, zero)


@allocating_helper
def carved(room: np.ndarray, n: int, lower: int, width: int, parts: int) -> Factors:
    """From one block, which the allocator keeps: several would be mapped anew at each call."""
    row, column = n * width * WIDTH, n * lower * WIDTH
    multipliers, reals = room[2 * parts * row :], room[parts * (2 * row + column) :]
    scales, pivots = reals[2 * row :], reals[2 * (row + column) :]
    return Factors(
        room,
        room[parts * row :],
        reals,
        multipliers,
        scales,
        pivots,
        reals[row:],
        scales[column:],
        pivots[n * WIDTH :],
    )


@helper
def _prepare(
    f: Factors, table: np.ndarray, t: Lanes, parts: int, lower: int, first: int, last: int
) -> None:
    """The units of these columns, and the rows of P that they are the first to meet."""
    n, width = table.shape[0], table.shape[1]
    top = min(first + lower, n) if first else 0
    at = top * width * WIDTH
    matrix, slope, bound = f.matrix[parts * at :], f.slope[parts * at :], f.bound[at:]
    horner(table[top : last + lower], t, absolute(t), matrix, slope, bound, width, parts == 2)
    for j in range(first, min(last, n + width)):
        largest = spread(_SMALLEST_SIZE if j < n else 1.0)
        for i in range(max(j + lower - width + 1, 0), min(j + lower + 1, n)):
            largest = larger(largest, load(f.bound, i * width + j - i + lower, 0.0))
        store(f.units, j, reciprocal(largest))


@helper
def factorise(
    f: Factors,
    window: np.ndarray,
    sums: np.ndarray,
    table: np.ndarray,
    t: Lanes,
    parts: int,
    lower: int,
    roundoff: float,
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Evaluate P at t and factorise it. Returns the determinant as mantissa and exponent, 0 where
    the matrix is singular, and the factor of `trace.beyond_first_order`.

    After its entries, a row of `sums` has its size and its age. A zero pivot or a zero row is
    replaced by one at rounding level, so that the determinant still has an upper bound.
    """
    n, width, zero = table.shape[0], table.shape[1], like(t, 0.0)
    stride, prepared = width + 2, np.intp(0)
    mantissa, power, regular = spread(1.0 + 0j), spread(0.0), spread(1.0)
    shortfalls = worst = spread(1.0)
    for k in range(n):
        if prepared < k + width:
            _prepare(f, table, t, parts, lower, prepared, k + width + _BATCH)
            prepared = k + width + _BATCH
        last = min(lower, n - 1 - k)
        for i in range(lower if k else 0, last + 1):
            first, top = (k + i) * width + lower - i, spread(_SMALLEST_SIZE)
            for j in range(width):
                entry, total = zero, spread(0.0)
                if j + lower - i < width:
                    entry, total = load(f.matrix, first + j, zero), load(f.bound, first + j, 0.0)
                store(window, i * width + j, entry)
                store(sums, i * stride + j, total)
                top = larger(top, total * load(f.units, k + j, 0.0))
            store(sums, i * stride + width, reciprocal(top))
            store(sums, i * stride + width + 1, spread(1.0))

        best, chosen = spread(0.0), spread(0.0)
        for i in range(last + 1):
            weight = load(sums, i * stride + width, 0.0) * load(sums, i * stride + width + 1, 0.0)
            candidate = size(load(window, i * width, zero)) * weight
            chosen = if_above(candidate, best, spread(i), chosen)
            best = larger(candidate, best)
        exchange(window, width, width, chosen, last, zero)
        exchange(sums, stride, stride, chosen, last, power)
        store(f.pivots, k, chosen)

        unit = load(f.units, k, 0.0)
        pivot, error = load(window, last * width, zero), load(sums, last * stride, 0.0)
        row_size = reciprocal(load(sums, last * stride + width, 0.0) * unit)
        stand_in = like(zero, if_above(error, 0.0, error, row_size) * roundoff)
        regular = if_above(best * unit, AS_GOOD_AS_ZERO, regular, spread(0.0))
        pivot = if_above(best * unit, AS_GOOD_AS_ZERO, pivot, stand_in)
        shortfall = larger(error * roundoff / size(pivot), 1.0)
        shortfalls, worst = shortfalls * smaller(shortfall, worst), larger(shortfall, worst)
        mantissa = mantissa * rounded(pivot) * (-1.0 if last % 2 else 1.0)
        mantissa = if_above(last, chosen, negated(mantissa), mantissa)
        power = power + exponent(extent(mantissa))
        mantissa = mantissa * reciprocal(binade(extent(mantissa)))

        pivot = reciprocal(pivot)
        store(window, last * width, pivot)
        for j in range(width):
            store(f.matrix, k * width + j, load(window, last * width + j, zero))
            store(f.row_sums, k * width + j, load(sums, last * stride + j, 0.0))
        for i in range(last):
            factor, at = load(window, i * width, zero) * pivot, i * stride
            scale, top, reach = binade(load(sums, at + width, 0.0)), spread(0.0), size(factor)
            store(f.multipliers, k * lower + i, factor)
            store(f.scales, k * lower + i, scale)
            store(f.column_sums, k * lower + i, load(sums, at, 0.0))
            power = power - exponent(scale)
            for j in range(1, width):
                above = load(window, last * width + j, zero)
                entry = minus_product(load(window, i * width + j, zero), factor, above)
                total = multiply_add(reach, size(above), load(sums, at + j, 0.0)) * scale
                store(window, i * width + j - 1, entry * scale)
                store(sums, at + j - 1, total)
                top = larger(top, total * load(f.units, k + j, 0.0))
            store(window, i * width + width - 1, zero)
            store(sums, at + width - 1, spread(0.0))
            is_empty = if_above(top, _SMALLEST_SIZE, spread(0.0), spread(1.0))
            if not is_zero(is_empty):
                total = reciprocal(load(f.units, k + 1, 0.0))
                entry = load(window, i * width, zero)
                store(
                    window, i * width, if_above(is_empty, 0.0, like(zero, total * roundoff), entry)
                )
                store(sums, at, if_above(is_empty, 0.0, total, load(sums, at, 0.0)))
                regular, top = smaller(regular, spread(1.0) - is_empty), larger(top, is_empty)
            store(sums, at + width, reciprocal(top))
            store(sums, at + width + 1, smaller(load(sums, at + width + 1, 0.0) * _AGEING, _OLDEST))
    return mantissa, power, regular, shortfalls
