"""P(t), P'(t) and the error bound Σ |P_j| |t|^j, for eight points at a time."""

import numpy as np

from solver.kernels.toolkit.compile import helper
from solver.kernels.toolkit.lanes import (
    Lanes,
    binade,
    if_above,
    like,
    multiply_add,
    plus_scaled,
    rounded,
    spread,
    store,
)

# table[i, j, row] holds entry (i, j) from the top power down. A table with a DERIVATIVE row is
# real, and padded with leading zeros to a multiple of four terms. Two more rows at the end hold
# what the doubles leave out of exact coefficients, for double-double.
REAL, IMAGINARY, MODULUS, DERIVATIVE = range(4)
REAL_REST, IMAGINARY_REST = -2, -1


@helper
def real_polynomial(terms: np.ndarray, t: Lanes) -> Lanes:
    """Four terms a step, so that no step has to wait for the one before."""
    value, square = spread(0.0), t * t
    for at in range(len(terms) % 4):
        value = multiply_add(value, t, terms[at])
    for step in range(len(terms) // 4):
        at = len(terms) % 4 + 4 * step
        high, low = (
            multiply_add(t, terms[at], terms[at + 1]),
            multiply_add(t, terms[at + 2], terms[at + 3]),
        )
        value = multiply_add(value, square * square, multiply_add(high, square, low))
    return value


@helper
def _in_fours(entry: np.ndarray, t: Lanes, modulus: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Horner's rule in t⁴. Real terms then cost two operations each instead of four."""
    square = t * t
    cube, fourth = square * t, square * square
    modulus_square = modulus * modulus
    value, derivative, total = spread(0j), spread(0j), spread(0.0)
    for step in range(entry.shape[1] // 4):
        at = 4 * step
        block = plus_scaled(like(t, entry[REAL, at + 3]), t, entry[REAL, at + 2])
        block = plus_scaled(plus_scaled(block, square, entry[REAL, at + 1]), cube, entry[REAL, at])
        value = multiply_add(value, fourth, block)
        block = plus_scaled(like(t, entry[DERIVATIVE, at + 3]), t, entry[DERIVATIVE, at + 2])
        block = plus_scaled(block, square, entry[DERIVATIVE, at + 1])
        block = plus_scaled(block, cube, entry[DERIVATIVE, at])
        derivative = multiply_add(derivative, fourth, block)
        high = multiply_add(modulus, entry[MODULUS, at], entry[MODULUS, at + 1])
        low = multiply_add(modulus, entry[MODULUS, at + 2], entry[MODULUS, at + 3])
        total = multiply_add(multiply_add(total, modulus_square, high), modulus_square, low)
    return value, derivative, total


@helper
def _with_rests(entry: np.ndarray, t: Lanes, modulus: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    value, derivative, total = like(t, 0.0), like(t, 0.0), spread(0.0)
    for at in range(entry.shape[1]):
        real, imaginary = entry[REAL, at], entry[IMAGINARY, at]
        term = real, imaginary, entry[REAL_REST, at], entry[IMAGINARY_REST, at]
        derivative = multiply_add(t, derivative, value)
        value = multiply_add(t, value, term)
        total = multiply_add(total, modulus, entry[MODULUS, at])
    return value, derivative, total


@helper
def horner(
    table: np.ndarray,
    t: Lanes,
    modulus: Lanes,
    matrix: np.ndarray,
    slope: np.ndarray,
    bound: np.ndarray,
    stride: int,
    in_double: bool,
) -> None:
    """Fill the three matrices. P' is in units of t's binade, which keeps it in range."""
    unit = if_above(modulus, 0.0, binade(modulus), spread(1.0))
    for i in range(table.shape[0]):
        for j in range(table.shape[1]):
            entry = table[i, j]
            if in_double and len(entry) % 2 == 0:
                fast_value, fast_derivative, total = _in_fours(entry, rounded(t), modulus)
                value, derivative = like(t, fast_value), like(t, fast_derivative)
            elif not in_double and len(entry) > DERIVATIVE + 1:
                value, derivative, total = _with_rests(entry, t, modulus)
            else:
                value = like(t, (entry[REAL, 0], entry[IMAGINARY, 0]))
                derivative, total = like(t, 0.0), spread(entry[MODULUS, 0])
                for at in range(1, entry.shape[1]):
                    derivative = multiply_add(t, derivative, value)
                    value = multiply_add(t, value, (entry[REAL, at], entry[IMAGINARY, at]))
                    total = multiply_add(total, modulus, entry[MODULUS, at])
            store(matrix, i * stride + j, value)
            store(slope, i * stride + j, derivative * unit)
            store(bound, i * stride + j, total)
