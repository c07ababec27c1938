"""From P and its factors to det P and tr(P⁻¹P'), with what bounds their rounding errors.

The plain form is `solver.textbook.newton_correction`.
"""

import numpy as np

from solver.kernels.lu import PANEL, inverse_columns
from solver.kernels.toolkit.compile import helper
from solver.kernels.toolkit.lanes import (
    Lanes,
    binade,
    exponent,
    extent,
    larger,
    load,
    multiply_add,
    negated,
    plus_square,
    reciprocal,
    rounded,
    size,
    smaller,
    spread,
    store,
)


@helper
def equilibrate(
    matrix: np.ndarray,
    slope: np.ndarray,
    bound: np.ndarray,
    weights: np.ndarray,
    n: int,
    stride: int,
    zero: Lanes,
) -> tuple[Lanes, Lanes]:
    """Scale columns, then rows, by powers of two, and keep the weights that undo all scaling.

    `weights` has n entries for the columns, and n more of room. The rows' weights are column n of
    `bound`. Returns the exponent taken out of the determinant, and ‖P‖² in the user's units.
    """
    taken, square = spread(0.0), spread(0.0)
    for j in range(n):
        largest = spread(0.0)
        for i in range(n):
            largest = larger(largest, load(bound, i * stride + j, 0.0))
        scale = reciprocal(binade(largest))
        taken = taken + exponent(largest)
        store(weights, n + j, scale)
        store(weights, j, load(weights, j, 0.0) * scale)
    for i in range(n):
        largest = spread(0.0)
        for j in range(n):
            largest = larger(largest, load(bound, i * stride + j, 0.0) * load(weights, n + j, 0.0))
        scale = reciprocal(binade(largest))
        taken = taken + exponent(largest)
        weight = load(bound, i * stride + n, 0.0) * scale
        store(bound, i * stride + n, weight)
        for j in range(n):
            at, column = i * stride + j, load(weights, n + j, 0.0)
            entry = load(matrix, at, zero) * column * scale
            store(matrix, at, entry)
            store(slope, at, load(slope, at, zero) * column * scale)
            store(bound, at, load(bound, at, 0.0) * column * scale)
            unscale = reciprocal(weight * load(weights, j, 0.0))
            square = plus_square(square, rounded(entry) * unscale)
    return taken, square


@helper
def determinant(
    factors: np.ndarray, sizes: np.ndarray, n: int, stride: int, zero: Lanes
) -> tuple[Lanes, Lanes]:
    """det U as mantissa and exponent. Also fills `sizes` with −|L| and |U|."""
    mantissa, power = spread(1.0 + 0j), spread(0.0)
    for i in range(n):
        for j in range(n):
            entry = size(load(factors, i * stride + j, zero))
            store(sizes, i * stride + j, negated(entry) if j < i else entry)
        pivot = reciprocal(rounded(load(factors, i * stride + i, zero)))
        store(sizes, i * stride + i, size(pivot))
        mantissa = mantissa * pivot
        power = power + exponent(extent(mantissa))
        mantissa = mantissa * reciprocal(binade(extent(mantissa)))
    return mantissa, power


@helper
def beyond_first_order(
    sizes: np.ndarray, bound: np.ndarray, growth: np.ndarray, n: int, stride: int, roundoff: float
) -> Lanes:
    """By how much the pivots are below their rounding errors, the worst one aside.

    A bound of first order allows for one such pivot. Two arise where P(x) has two null vectors.
    """
    product = worst = spread(1.0)
    for i in range(n):
        at = i * stride + i
        error = larger(load(bound, at, 0.0), load(growth, at, 0.0)) * roundoff
        shortfall = larger(error / load(sizes, at, 0.0), 1.0)
        product, worst = product * smaller(shortfall, worst), larger(shortfall, worst)
    return product


@helper
def contract(
    factors: np.ndarray,
    slope: np.ndarray,
    bound: np.ndarray,
    growth: np.ndarray,
    weights: np.ndarray,
    panel: np.ndarray,
    n: int,
    stride: int,
    zero: Lanes,
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """tr(P⁻¹P'), the traces of |P⁻¹| against the two error bounds, and ‖P⁻¹‖²."""
    trace = zero
    from_horner = from_lu = inverse_square = spread(0.0)
    for first in range(0, n, PANEL):
        inverse_columns(factors, panel, first, n, stride, zero)
        for i in range(first, min(first + PANEL, n)):
            for j in range(n):
                entry, at = load(panel, PANEL * j + i - first, zero), i * stride + j
                derivative, entry_size = load(slope, at, zero), size(entry)
                trace = multiply_add(entry, derivative, trace)
                from_horner = multiply_add(entry_size, load(bound, at, 0.0), from_horner)
                from_lu = multiply_add(entry_size, load(growth, at, 0.0), from_lu)
                weight = load(bound, i * stride + n, 0.0) * load(weights, j, 0.0)
                inverse_square = plus_square(inverse_square, rounded(entry) * weight)
    return rounded(trace), from_horner, from_lu, inverse_square
