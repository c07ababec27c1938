"""The entries of P⁻¹ that meet the band, from the steps of the factorisation in reverse.

They are the derivatives of log det P by the entries of each window, so this is reverse-mode
differentiation. It amplifies an error exactly as the elimination does, and no inverse of a factor
is ever bounded by moduli, which would grow exponentially with n.
"""

import numpy as np

from solver.kernels.band import norms
from solver.kernels.band.factors import Factors, exchange
from solver.kernels.lu import LARGEST_ENTRY
from solver.kernels.toolkit.compile import helper
from solver.kernels.toolkit.lanes import (
    Lanes,
    clamped,
    load,
    minus_product,
    multiply_add,
    prefetch,
    rounded,
    size,
    spread,
    store,
)

_AHEAD = 4  # steps. The processor does not foresee rows that are read upwards, each forwards


@helper
def contract(
    f: Factors,
    window: np.ndarray,
    grams: norms.Grams,
    block_starts: np.ndarray,
    lower: int,
    width: int,
    roundoff: float,
    zero: Lanes,
) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """tr(P⁻¹P'), the trace of |P⁻¹| against the bound, two bounds on the relative error of
    det P, and ‖P⁻¹‖² if `grams` has room.

    The first of those bounds is of first order. The second multiplies the errors of the diagonal
    blocks of a block triangular matrix. Row i of the window is the column of the inverse for row i
    of the step.
    """
    n, with_norms = len(block_starts), len(grams.left) > 0
    trace = zero
    from_horner = first_order = of_block = of_blocks = square = spread(0.0)
    for k in range(n - 1, -1, -1):
        last = min(lower, n - 1 - k)
        soon = k - _AHEAD
        for at in range(soon * width, (soon + 1) * width):
            prefetch(f.matrix, at, zero)
            prefetch(f.row_sums, at, 0.0)
        pivot, own = load(f.matrix, k * width, zero), last * width
        store(window, own, pivot)
        for j in range(1, width):
            store(window, own + j, zero)
        error = spread(0.0)
        for i in range(last):
            prefetch(f.multipliers, soon * lower + i, zero)
            prefetch(f.scales, soon * lower + i, 0.0)
            prefetch(f.column_sums, soon * lower + i, 0.0)
            factor = load(f.multipliers, k * lower + i, zero)
            scale, head = load(f.scales, k * lower + i, 0.0), zero
            for j in range(width - 1, 0, -1):
                entry = load(window, i * width + j - 1, zero) * scale
                store(window, i * width + j, entry)
                head = minus_product(head, load(f.matrix, k * width + j, zero), entry)
                store(window, own + j, minus_product(load(window, own + j, zero), factor, entry))
            head = clamped(head * pivot, LARGEST_ENTRY)
            store(window, i * width, head)
            store(window, own, minus_product(load(window, own, zero), factor, head))
            error = multiply_add(size(head), load(f.column_sums, k * lower + i, 0.0), error)
        for j in range(width):
            total = load(f.row_sums, k * width + j, 0.0)
            error = multiply_add(size(load(window, own + j, zero)), total, error)
        of_block = multiply_add(error, roundoff, of_block)
        if block_starts[k]:
            first_order = first_order + of_block
            of_blocks = multiply_add(of_blocks, of_block, of_blocks + of_block)
            of_block = spread(0.0)

        if with_norms:
            for j in range(1, width):
                store(grams.row, j, rounded(load(f.matrix, k * width + j, zero) * pivot))
            for i in range(last + 1):
                store(grams.heads, i, rounded(load(window, i * width, zero)))
            for i in range(last):
                store(grams.factors, i, rounded(load(f.multipliers, k * lower + i, zero)))
            square = square + norms.step_back(grams, f, k, n, lower, width)
        exchange(window, width, width, load(f.pivots, k, 0.0), last, zero)

        for i in range(lower if k else 0, last + 1):  # the rows that entered at this step
            first = (k + i) * width + lower - i
            for j in range(width - lower + i):
                prefetch(f.slope, first + j - _AHEAD * width, zero)
                prefetch(f.bound, first + j - _AHEAD * width, 0.0)
                entry, derivative = (
                    load(window, i * width + j, zero),
                    load(f.slope, first + j, zero),
                )
                trace = multiply_add(entry, derivative, trace)
                from_horner = multiply_add(size(entry), load(f.bound, first + j, 0.0), from_horner)
            if with_norms:
                for j in range(width):
                    store(grams.row, j, rounded(load(window, i * width + j, zero)))
                square = square + norms.leave(grams, k, i, n, lower, width)
    return rounded(trace), from_horner, first_order, of_blocks, square
