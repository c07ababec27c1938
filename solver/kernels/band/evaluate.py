"""The evaluation kernel for a band: points in, one record of `VALUES` each out."""

import math

import numpy as np

from solver.kernels.band.factors import carved, factorise
from solver.kernels.band.inverse import contract
from solver.kernels.band.norms import Grams, of_matrix
from solver.kernels.evaluate import next_block, write
from solver.kernels.horner import horner, real_polynomial
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import kernel
from solver.kernels.toolkit.lanes import (
    absolute,
    if_above,
    larger,
    like,
    load,
    reciprocal,
    rounded,
    size,
    spread,
    store,
    workspace,
)
from solver.support.precision import LN2


def workspace_bytes(n: int, lower: int, width: int) -> int:
    """Of one thread, in double-double."""
    return 8 * WIDTH * (n * (10 * width + 6 * lower + 2) + 10 * width * width)


@kernel
def evaluate_band(
    points: np.ndarray,
    indices: np.ndarray,
    values: np.ndarray,
    outside: bool,
    table: np.ndarray,
    norms: np.ndarray,
    scales: np.ndarray,
    power: int,
    log_scale: float,
    x_unit: float,
    roundoff: float,
    precision: tuple[float, ...],
    lower: int,
    sign: float,
    block_starts: np.ndarray,
    with_norms: bool,
) -> None:
    """`evaluate_side`, for a table along a band. `sign` is that of its reordering.

    Unless `with_norms`, which doubles the work, the two values that need ‖P⁻¹‖ are NaN.
    """
    zero = spread(precision)
    n, width, terms, parts = table.shape[0], table.shape[1], table.shape[3], len(precision)
    room = workspace(n * (2 * (parts + 1) * width + (parts + 2) * lower + 2) + width)
    f = carved(room, n, lower, width, parts)
    window, sums = workspace((lower + 1) * width * parts), workspace((lower + 1) * (width + 2))
    grams = Grams(
        workspace(2 * (lower + 1) ** 2),
        workspace(2 * width * width)[: 2 * WIDTH * width * width * with_norms],
        workspace(2 * width),
        workspace(2 * width),
        workspace(2 * width),
        workspace(np.intp(1)),
        scales,
    )
    members = np.empty(WIDTH, np.int64)
    # Two roundings a term of Horner's rule, one for each update of an entry, and the division.
    error = (2 * terms + width + 2) * roundoff

    position = np.intp(0)
    while position < len(indices):
        count, position = next_block(points, indices, position, outside, x_unit, members, window)
        if count == 0:
            break
        y = load(window, 0, 0j)
        t = if_above(size(y), 0.0, reciprocal(like(zero, y)), zero) if outside else like(zero, y)
        modulus = absolute(t)
        store(grams.modulus, 0, modulus)

        square = modulus
        if with_norms:
            horner(table, t, modulus, f.matrix, f.slope, f.bound, width, parts == 2)
            square = of_matrix(grams, f, n, lower, width, zero)
        mantissa, binary_power, regular, beyond = factorise(
            f, window, sums, table, t, parts, lower, roundoff
        )
        found = contract(f, window, grams, block_starts, lower, width, error, zero)
        trace, from_horner, first_order, of_blocks, inverse_square = found

        noise = larger(of_blocks, first_order * beyond)
        at = y, rounded(t), modulus, outside, power, x_unit
        det = mantissa * sign, binary_power * LN2 + log_scale, noise, regular
        traces = trace, from_horner, first_order, inverse_square
        scale = real_polynomial(norms, modulus), square
        for slot in range(count):
            write(values[members[slot] :], slot, at, det, traces, scale)
            if not with_norms:
                record = values[members[slot]]
                record.backward_error = record.rcond = math.nan
