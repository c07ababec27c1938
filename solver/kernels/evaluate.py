"""The evaluation kernel: points in, one record of `VALUES` each out."""

import math

import numpy as np

from solver.kernels.horner import horner, real_polynomial
from solver.kernels.lu import PANEL, factorise, growth
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import helper, kernel
from solver.kernels.toolkit.lanes import (
    Lanes,
    absolute,
    if_above,
    lane,
    like,
    load,
    put,
    reciprocal,
    rounded,
    size,
    spread,
    store,
    workspace,
)
from solver.kernels.toolkit.scalars import inverse, is_finite, unit_of
from solver.kernels.trace import beyond_first_order, contract, determinant, equilibrate
from solver.support.precision import LN2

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


@helper
def next_block(
    points: np.ndarray,
    indices: np.ndarray,
    position: int,
    outside: bool,
    x_unit: float,
    members: np.ndarray,
    block: np.ndarray,
) -> tuple[int, int]:
    """Put the next eight points of this side in the block. Returns how many, and where to go on."""
    count = 0
    while count < WIDTH and position < len(indices):
        members[count] = indices[position]
        x = points[indices[position]]
        count += ((x.real / x_unit) ** 2 + (x.imag / x_unit) ** 2 > 1) == outside
        position += 1
    for slot in range(WIDTH if count else 0):
        x = points[members[min(slot, count - 1)]]
        put(block, slot, x * (1.0 / x_unit) if is_finite(x) else 0j)
    return count, position


@helper
def _set_weights(
    modulus: Lanes, scales: np.ndarray, bound: np.ndarray, weights: np.ndarray, n: int, stride: int
) -> None:
    """Record how the table's rows and columns are scaled where |t| has this value."""
    for i in range(2 * n):
        weight = spread(scales[i, 0])
        for _ in range(int(scales[i, 1])):
            weight = weight / modulus
        if i < n:
            store(bound, i * stride + n, weight)
        else:
            store(weights, i - n, weight)


@helper
def _newton(
    y: complex, t: complex, modulus: float, trace: complex, outside: bool, power: int
) -> complex:
    """p/p' for p(y) = y^power det R(t), given R's trace in units of the binade of |t|."""
    unit = unit_of(complex(modulus))
    if not is_finite(trace):
        return 0j
    if power == 0 and not outside:
        return inverse(trace) * unit
    relative = trace * (t * (1.0 / unit))
    return y * inverse(power - relative if outside else power + relative)


@helper
def _log_det(
    y: complex, modulus: float, mantissa: complex, outside: bool, power: int, x_unit: float
) -> complex:
    size = 0.5 * math.log(mantissa.real**2 + mantissa.imag**2)
    angle = math.atan2(mantissa.imag, mantissa.real)
    if outside and y == 0:  # x = ∞
        size -= power * math.log(x_unit)
    elif power:
        size += (-power if outside else power) * math.log(modulus)
        angle += power * math.atan2(y.imag, y.real)
    return complex(size, angle)


@helper
def write(
    value: np.ndarray,
    slot: int,
    at: tuple[Lanes, Lanes, Lanes, bool, int, float],
    det: tuple[Lanes, Lanes, Lanes, Lanes],
    sums: tuple[Lanes, Lanes, Lanes, Lanes],
    norms: tuple[Lanes, Lanes],
) -> None:
    y, t, modulus, outside, power, x_unit = at
    mantissa, log_scale, noise, regular = det
    trace, from_horner, _, inverse_square = sums
    newton = _newton(
        lane(y, slot), lane(t, slot), lane(modulus, slot), lane(trace, slot), outside, power
    )
    record = value[0]
    record.newton = newton * x_unit if is_finite(newton) else complex(math.inf, 0.0)
    record.log_det = _log_det(
        lane(y, slot), lane(modulus, slot), lane(mantissa, slot), outside, power, x_unit
    )
    record.log_det += lane(log_scale, slot)
    record.noise = lane(noise, slot)
    if lane(regular, slot) == 0:
        record.newton, record.noise = 0j, max(record.noise, 1.0)
    record.componentwise = 1.0 / lane(from_horner, slot)
    inverse_norm = math.sqrt(lane(inverse_square, slot))
    record.backward_error = record.rcond = 0.0
    if inverse_norm < math.inf:
        record.backward_error = min(1.0 / (inverse_norm * lane(norms[0], slot)), 1.0)
        record.rcond = min(1.0 / (inverse_norm * math.sqrt(lane(norms[1], slot))), 1.0)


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
) -> None:
    """Fill values[i] for those indices whose y = x / x_unit is outside the unit circle, or not.

    Inside, `table` is a polynomial R in t = y; outside, in t = 1/y. It is laid out
    for `horner`. det P(x) is y^power det R(t) times
    exp(log_scale), and at x = ∞ the factor x^power is left out. `norms` are ‖P_j‖ in the same
    order. Row i of R is that of P times scales[i, 0] / t^scales[i, 1]; columns follow the rows.
    scales[i, 2] is the exponent of that scale, which may be beyond the range of doubles.
    `precision` is a tuple of two zeros for double, or of four for double-double.
    """
    zero = spread(precision)
    n, terms, parts = table.shape[0], table.shape[3], len(precision)
    stride = (n + 1) | 1  # odd, so that a column does not fall into one cache set
    room = workspace((2 * parts + 3) * n * stride + (PANEL * parts + 2) * n + 2)
    plane = n * stride * WIDTH
    matrix, slope, bound = room, room[parts * plane :], room[2 * parts * plane :]
    sizes, grown, weights = bound[plane:], bound[2 * plane :], bound[3 * plane :]
    panel = weights[2 * n * WIDTH :]
    members = np.empty(WIDTH, np.int64)

    position = np.intp(0)
    while position < len(indices):
        count, position = next_block(points, indices, position, outside, x_unit, members, panel)
        if count == 0:
            return
        y = load(panel, 0, 0j)
        t = if_above(size(y), 0.0, reciprocal(like(zero, y)), zero) if outside else like(zero, y)
        modulus = absolute(t)
        _set_weights(modulus, scales, bound, weights, n, stride)

        horner(table, t, modulus, matrix, slope, bound, stride, parts == 2)
        taken, square = equilibrate(matrix, slope, bound, weights, n, stride, zero)
        sign, regular = factorise(matrix, slope, bound, panel, n, stride, roundoff, zero)
        mantissa, binary_power = determinant(matrix, sizes, n, stride, zero)
        growth(sizes, panel, grown, n, stride)
        # Not from factors rounded to doubles: near a double root the trace then has no digit.
        sums = contract(matrix, slope, bound, grown, weights, panel, n, stride, zero)

        # First-order bounds: two roundings a term of Horner's rule, and 1.5 n for the factors.
        noise = (sums[1] * (2.0 * terms) + sums[2] * (1.5 * n)) * roundoff
        noise = noise * beyond_first_order(sizes, bound, grown, n, stride, roundoff)
        at = y, rounded(t), modulus, outside, power, x_unit
        det = mantissa * sign, (binary_power + taken) * LN2 + log_scale, noise, regular
        scale = real_polynomial(norms, modulus), square
        for slot in range(count):
            write(values[members[slot] :], slot, at, det, sums, scale)
