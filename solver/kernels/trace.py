"""p'/p = tr(P⁻¹P') for eight points at a time, with the determinant and its rounding error."""

import cmath
import math

import numpy as np

from solver.kernels.arithmetic import WIDTH
from solver.kernels.compile import helper, kernel
from solver.kernels.lanes import (
    Lanes,
    binade,
    exponent,
    extent,
    if_above,
    lane,
    larger,
    like,
    load,
    multiply_add,
    negated,
    plus_square,
    put,
    reciprocal,
    rounded,
    size,
    spread,
    store,
)
from solver.kernels.lu import PANEL, factorise, growth_columns, inverse_columns
from solver.kernels.scalars import inverse, is_finite, unit_of

VALUES = np.dtype(
    [
        ("newton", complex),  # p / p', and 0 where P(x) is singular
        ("log_det", complex),  # log p
        ("noise", float),  # bound on the rounding error of p, relative to p
        ("componentwise", float),  # 1 / tr(|P⁻¹| Σ |P_j| |x|^j)
        ("backward_error", float),  # 1 / (‖P⁻¹‖ Σ ‖P_j‖ |x|^j), in Frobenius norms
        ("rcond", float),  # 1 / (‖P⁻¹‖ ‖P‖)
    ]
)
_LN2 = math.log(2.0)


def room_needed(n: int, parts: int) -> int:
    """How many real lanes `evaluate_side` works in."""
    return (2 * parts + 3) * n * ((n + 1) | 1) + (PANEL * parts + 2) * n + 3


@helper
def _horner(
    table: np.ndarray,
    t: Lanes,
    modulus: Lanes,
    matrix: np.ndarray,
    slope: np.ndarray,
    bound: np.ndarray,
    stride: int,
) -> None:
    """P(t), P'(t) in units of t's binade, and Σ |P_j| |t|^j."""
    unit = if_above(modulus, 0.0, binade(modulus), spread(1.0))
    for i in range(table.shape[0]):
        for j in range(table.shape[1]):
            value = like(t, (table[i, j, 0, 0], table[i, j, 0, 1]))
            derivative, total = like(t, 0.0), spread(table[i, j, 0, 2])
            for power in range(1, table.shape[2]):
                derivative = multiply_add(t, derivative, value)
                value = multiply_add(t, value, (table[i, j, power, 0], table[i, j, power, 1]))
                total = multiply_add(total, modulus, table[i, j, power, 2])
            store(matrix, i * stride + j, value)
            store(slope, i * stride + j, derivative * unit)
            store(bound, i * stride + j, total)


@helper
def _equilibrate(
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
def _determinant(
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
def _newton(y: complex, t: complex, trace: complex, outside: bool, power: int) -> complex:
    """p/p' for p(y) = y^power det R(t), given R's trace in units of t's binade."""
    unit = unit_of(complex(abs(t)))
    if not is_finite(trace):
        return 0j
    if power == 0 and not outside:
        return inverse(trace) * unit
    relative = trace * (t * (1.0 / unit))
    return y * inverse(power - relative if outside else power + relative)


@kernel
def evaluate_side(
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
    room: np.ndarray,
) -> None:
    """Fill values[i] for those indices whose y = x / x_unit is outside the unit circle, or not.

    Inside, `table` is a polynomial R in t = y; outside, in t = 1/y. It has shape (n, n, terms, 3):
    real part, imaginary part and modulus, in Horner's order. det P(x) is y^power det R(t) times
    exp(log_scale), and at x = ∞ the factor x^power is left out. `norms` are ‖P_j‖ in the same
    order. Row i of R is that of P times scales[i, 0] / t^scales[i, 1]; columns follow the rows.
    `precision` is a tuple of two zeros for double, or of four for double-double.
    """
    zero = spread(precision)
    n, terms = table.shape[0], table.shape[2]
    stride = (n + 1) | 1  # odd, so that a column does not fall into one cache set
    real_matrix = n * stride * WIDTH
    full_matrix = real_matrix * len(precision)
    matrix, slope, bound = room[0:], room[full_matrix:], room[2 * full_matrix :]
    sizes, growth = bound[real_matrix:], bound[2 * real_matrix :]
    weights = bound[3 * real_matrix :]
    block = weights[2 * n * WIDTH :]
    panel = block[3 * WIDTH :]

    members = np.empty(WIDTH, np.int64)
    position = 0
    while position < len(indices):
        count = 0
        while count < WIDTH and position < len(indices):
            members[count] = indices[position]
            count += (abs(points[indices[position]]) > x_unit) == outside
            position += 1
        if count == 0:
            return
        for slot in range(WIDTH):
            x = points[members[min(slot, count - 1)]]
            put(block, slot, x * (1.0 / x_unit) if is_finite(x) else 0j)
        y = load(block, 0, 0j)
        t = like(zero, y)
        if outside:
            t = if_above(size(y), 0.0, reciprocal(t), zero)
        for slot in range(WIDTH):
            block[2 * WIDTH + slot] = abs(lane(t, slot))
        modulus = load(block, 2, 0.0)

        norm_sum = spread(0.0)
        for norm in norms:
            norm_sum = multiply_add(norm_sum, modulus, norm)
        for i in range(2 * n):
            weight = spread(scales[i, 0])
            for _ in range(int(scales[i, 1])):
                weight = weight / modulus
            if i < n:
                store(bound, i * stride + n, weight)
            else:
                store(weights, i - n, weight)

        _horner(table, t, modulus, matrix, slope, bound, stride)
        taken, square = _equilibrate(matrix, slope, bound, weights, n, stride, zero)
        sign, regular = factorise(matrix, slope, bound, panel, n, stride, roundoff, zero)
        mantissa, binary_power = _determinant(matrix, sizes, n, stride, zero)
        for first in range(0, n, PANEL):
            growth_columns(sizes, panel, growth, first, n, stride)

        # Each column of the inverse meets a row of P' and of the two error bounds.
        trace, from_horner, from_lu, inverse_square = zero, spread(0.0), spread(0.0), spread(0.0)
        for first in range(0, n, PANEL):
            inverse_columns(matrix, panel, first, n, stride, zero)
            for i in range(first, min(first + PANEL, n)):
                for j in range(n):
                    entry, at = load(panel, PANEL * j + i - first, zero), i * stride + j
                    trace = multiply_add(entry, load(slope, at, zero), trace)
                    from_horner = multiply_add(size(entry), load(bound, at, 0.0), from_horner)
                    from_lu = multiply_add(size(entry), load(growth, at, 0.0), from_lu)
                    weight = load(bound, i * stride + n, 0.0) * load(weights, j, 0.0)
                    inverse_square = plus_square(inverse_square, rounded(entry) * weight)

        noise = (from_horner * (2.0 * terms) + from_lu * (1.5 * n)) * roundoff
        mantissa, binary_power = mantissa * sign, binary_power + taken
        for slot in range(count):
            value, here = values[members[slot]], lane(y, slot)
            newton = _newton(here, lane(t, slot), lane(trace, slot), outside, power)
            value.newton = newton * x_unit if is_finite(newton) else complex(math.inf, 0.0)
            value.log_det = cmath.log(lane(mantissa, slot))
            value.log_det += lane(binary_power, slot) * _LN2 + log_scale
            if power and here != 0:
                value.log_det += power * cmath.log(here)
            elif power and not outside:
                value.log_det = -math.inf
            else:
                value.log_det -= power * math.log(x_unit)
            value.noise = lane(noise, slot)
            if lane(regular, slot) == 0:
                value.newton, value.noise = 0j, max(value.noise, 1.0)
            value.componentwise = 1.0 / lane(from_horner, slot)
            inverse_norm = math.sqrt(lane(inverse_square, slot))
            representable = inverse_norm < math.inf
            error = 1.0 / (inverse_norm * lane(norm_sum, slot))
            rcond = 1.0 / (inverse_norm * math.sqrt(lane(square, slot)))
            value.backward_error = min(error, 1.0) if representable else 0.0
            value.rcond = min(rcond, 1.0) if representable else 0.0
