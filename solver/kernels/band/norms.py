"""The Frobenius norm of the whole inverse of a band matrix, in O(n b²) and in the user's units.

Two small Gram matrices follow the window backwards. One is of the columns of the inverse that are
in the window, from the present row down. The other is of the window's rows of the inverse, over
the columns that have left it. Both are in the unit of the present column of P. Their new diagonal
entries are made real, since an imaginary rounding error there would grow exponentially.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.band.factors import Factors, exchange
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import helper
from solver.kernels.toolkit.lanes import (
    Lanes,
    conjugate,
    like,
    load,
    minus_product,
    multiply_add,
    plus_square,
    reciprocal,
    rounded,
    size,
    spread,
    store,
)


class Grams(NamedTuple):
    """Arrays of complex lanes, and how the table is scaled."""

    inside: np.ndarray
    left: np.ndarray
    row: np.ndarray  # these three pass a step's numbers, rounded
    heads: np.ndarray
    factors: np.ndarray
    modulus: np.ndarray  # of t
    scales: np.ndarray  # see `evaluate_side`


@helper
def _weight(g: Grams, first: int, second: int, sign: int) -> Lanes:
    """The scale of one row or column times that of another, or over it."""
    weight = spread(math.ldexp(1.0, int(g.scales[first, 2] + sign * g.scales[second, 2])))
    modulus, shift = load(g.modulus, 0, 0.0), int(g.scales[first, 1] + sign * g.scales[second, 1])
    for _ in range(abs(shift)):
        weight = weight / modulus if shift > 0 else weight * modulus
    return weight


@helper
def of_matrix(g: Grams, f: Factors, n: int, lower: int, width: int, zero: Lanes) -> Lanes:
    """‖P‖², before it is factorised."""
    square = spread(0.0)
    for i in range(n):
        for j in range(max(i - lower, 0), min(i - lower + width, n)):
            entry = rounded(load(f.matrix, i * width + j - i + lower, zero))
            square = plus_square(square, entry / _weight(g, i, n + j, np.intp(1)))
    for at in range(width * width):
        store(g.left, at, spread(0j))
    return square


@helper
def step_back(g: Grams, f: Factors, k: int, n: int, lower: int, width: int) -> Lanes:
    """Returns the squares in row k of the inverse, over the columns that have left."""
    zero, last, stride = spread(0j), min(lower, n - 1 - k), lower + 1
    ratio = _weight(g, n + min(k + 1, n - 1), n + k, np.intp(-1))
    corner = zero
    for a in range(last):
        cross, scale = zero, load(f.scales, k * lower + a, 0.0) * ratio
        for b in range(last):
            entry = load(g.inside, a * stride + b, 0j) * scale
            entry = entry * (load(f.scales, k * lower + b, 0.0) * ratio)
            store(g.inside, a * stride + b, entry)
            cross = minus_product(cross, entry, load(g.factors, b, 0j))
        store(g.inside, a * stride + last, cross)
        store(g.inside, last * stride + a, conjugate(cross))
        corner = minus_product(corner, conjugate(load(g.factors, a, 0j)), cross)
    store(g.inside, last * stride + last, like(zero, size(corner)))
    chosen = load(f.pivots, k, 0.0)
    for a in range(last + 1):
        head = conjugate(load(g.heads, a, 0j))
        for b in range(last + 1):
            entry = multiply_add(head, load(g.heads, b, 0j), load(g.inside, a * stride + b, 0j))
            store(g.inside, a * stride + b, entry)
        exchange(g.inside[2 * WIDTH * a * stride :], np.intp(1), np.intp(1), chosen, last, zero)
    exchange(g.inside, stride, last + 1, chosen, last, zero)

    ratio, corner = reciprocal(ratio), zero
    for b in range(width - 1, 0, -1):
        cross = zero
        for a in range(1, width):
            entry = load(g.left, (a - 1) * width + b - 1, 0j) * ratio * ratio
            store(g.left, a * width + b, entry)
            cross = minus_product(cross, load(g.row, a, 0j), entry)
        store(g.left, b, cross)
        corner = minus_product(corner, load(g.row, b, 0j), conjugate(cross))
    for b in range(1, width):
        store(g.left, b * width, conjugate(load(g.left, b, 0j)))
    store(g.left, 0, like(zero, size(corner)))
    return size(corner)


@helper
def leave(g: Grams, k: int, i: int, n: int, lower: int, width: int) -> Lanes:
    """Column i of the window leaves it. Returns its squares from row k down."""
    weight = _weight(g, k + i, n + k, np.intp(1))
    for a in range(width):
        entry = load(g.row, a, 0j) * weight
        for b in range(width):
            other = conjugate(load(g.row, b, 0j)) * weight
            store(
                g.left, a * width + b, multiply_add(entry, other, load(g.left, a * width + b, 0j))
            )
    return size(load(g.inside, i * (lower + 2), 0j)) * weight * weight
