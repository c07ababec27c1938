"""The loops of the diagonal form: residuals in double-double, and p as a product of factors."""

import math

import numpy as np

from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import kernel
from solver.kernels.toolkit.lanes import (
    absolute,
    binade,
    exponent,
    extent,
    if_above,
    lane,
    like,
    load,
    multiply_add,
    reciprocal,
    rounded,
    size,
    spread,
    store,
)
from solver.kernels.toolkit.scalars import inverse
from solver.support.precision import EPSILON, LN2

_ROUNDOFF = 4 * EPSILON**2  # of one multiply-add in double-double, relative to its two terms
_PER_FACTOR = 4 * EPSILON  # two subtractions and a complex product


@kernel
def residuals(
    starts: np.ndarray,
    columns: np.ndarray,
    entries: np.ndarray,
    points: np.ndarray,
    vectors: np.ndarray,
    found: np.ndarray,
    errors: np.ndarray,
    first: int,
    last: int,
) -> None:
    """P(λ) x for blocks of eight pairs (λ, x), with a running bound on its error before rounding.

    Row i of the coefficient that is j below the top has the nonzeros from starts[i, j] up to
    starts[i, j + 1]. Each of the `entries` is a complex double-double.
    """
    zero = spread((0.0, 0.0, 0.0, 0.0))
    for block in range(first, last):
        point, vector = like(zero, load(points, block, 0j)), vectors[block]
        modulus = absolute(point)
        for i in range(len(starts)):
            value, passed = zero, spread(0.0)
            for j in range(starts.shape[1] - 1):
                value = value * point
                passed = multiply_add(passed, modulus, size(value))
                for at in range(starts[i, j], starts[i, j + 1]):
                    x = load(vector, columns[at], 0j)
                    entry = entries[at, 0], entries[at, 1], entries[at, 2], entries[at, 3]
                    passed = multiply_add(size(x), abs(entry[0]) + abs(entry[1]), passed)
                    value = multiply_add(like(zero, x), entry, value)
                    passed = passed + size(value)
            for slot in range(WIDTH):
                found[i, block * WIDTH + slot] = lane(rounded(value), slot)
                errors[i, block * WIDTH + slot] = lane(passed, slot) * _ROUNDOFF


@kernel
def products(
    positions: np.ndarray,
    centres: np.ndarray,
    rests: np.ndarray,
    radii: np.ndarray,
    residues: np.ndarray,
    newton: np.ndarray,
    logs: np.ndarray,
    noise: np.ndarray,
    sums: np.ndarray,
    first: int,
    last: int,
) -> None:
    """q/q' and log q, for q(x) = Π (x − centre − rest) and blocks of eight points.

    `noise` bounds the relative change of q when each root moves within its radius. `sums`
    are Σ residue / distance.
    """
    for block in range(first, last):
        x = load(positions, block, 0j)
        slope, product, power = spread(0j), spread(1.0 + 0j), spread(0.0)
        change, weighted = spread(_PER_FACTOR * len(centres)), spread(0.0)
        for j in range(len(centres)):
            factor = (x - centres[j]) - rests[j]
            # On a centre itself, the radius stands in, so that |q| still has an upper bound.
            factor = if_above(extent(factor), 0.0, factor, spread(complex(radii[j])))
            pole = reciprocal(factor)
            slope, share = slope + pole, size(pole) * radii[j]
            change = multiply_add(change, share, change + share)
            weighted = multiply_add(size(pole), residues[j], weighted)
            product = product * factor
            power = power + exponent(extent(product))
            product = product / binade(extent(product))
        store(sums, block, weighted)
        for slot in range(WIDTH):
            at, mantissa = block * WIDTH + slot, lane(product, slot)
            newton[at], noise[at] = inverse(lane(slope, slot)), lane(change, slot)
            log_size = math.log(abs(mantissa)) + LN2 * lane(power, slot)
            logs[at] = complex(log_size, math.atan2(mantissa.imag, mantissa.real))
