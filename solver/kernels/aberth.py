"""The Ehrlich-Aberth correction and the sweep that applies it, in x or in a structure's z.

Read `solver.textbook.sweep` first: this is that step, h = ν / (1 − ν·A), on eight points at a time
and in units of |x|, so that nothing overflows.
"""

import cmath

import numpy as np

from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import allocating_helper, helper, kernel
from solver.kernels.toolkit.lanes import (
    clamped,
    lane,
    like,
    load,
    multiply_add,
    plus_scaled,
    plus_square,
    put,
    reciprocal,
    spread,
    total,
    workspace,
)
from solver.kernels.toolkit.scalars import inverse, is_finite, unit_of
from solver.support.precision import EPSILON

Field = tuple[np.ndarray, np.ndarray, bool]

# How a point's partner enters its correction.
UNPAIRED, IN_Z, NAIVE, DOUBLED = range(4)

_FAR = 1e150  # relative distances beyond this would overflow when squared, and push with 0 anyway
_MODERATE = 1e30  # within this factor of 1, a product of two squared distances stays in range
_NEAR = 1e-150  # makes a coincident point push with 0 instead of NaN
_BELOW_PRECISION = 2.0**-80  # of |x|: double-double, less what a modest condition number takes
_BELOW_LAST_BIT = 2.0**-60  # of |x|: dropping this much cannot change the modulus
_SWAP_ROLES_ABOVE = 2.0  # f magnifies errors by this; above 1, so that roles do not flicker


@allocating_helper
def gather(points: np.ndarray, repelling: np.ndarray) -> Field:
    """The points as complex lanes, their weights as real lanes, and whether all are moderate."""
    padded = (len(points) + 2 * WIDTH - 1) // (2 * WIDTH) * (2 * WIDTH)
    positions, weights = workspace(padded // WIDTH * 2), workspace(padded // WIDTH)[:padded]
    moderate = True
    for j in range(padded):
        x = points[j] if j < len(points) else 0j
        put(positions, j, x)
        weights[j] = 1.0 if j < len(points) and repelling[j] else 0.0
        moderate &= x == 0 or 1 / _MODERATE < abs(x.real) + abs(x.imag) < _MODERATE
    return positions, weights, moderate


@helper
def _repulsion(x: complex, scale: float, field: Field) -> tuple[complex, float]:
    """Σ 1 / d and Σ 1 / |d|² over the distances d = (x − x_l) · scale."""
    positions, weights, moderate = field
    push, crowding = spread(0j), spread(0.0)
    if moderate:  # nothing can overflow, so two blocks share one division, the slow operation
        for block in range(0, len(weights) // WIDTH, 2):
            gap, other_gap = (
                spread(x) - load(positions, block, 0j),
                spread(x) - load(positions, block + 1, 0j),
            )
            square, other_square = plus_square(_NEAR, gap), plus_square(_NEAR, other_gap)
            both = reciprocal(square * other_square)
            strength = both * other_square * load(weights, block, 0.0)
            other_strength = both * square * load(weights, block + 1, 0.0)
            push = plus_scaled(plus_scaled(push, gap, strength), other_gap, other_strength)
            crowding = crowding + (strength + other_strength)
        return total(push).conjugate() * (1 / scale), total(crowding) / scale**2
    for block in range(len(weights) // WIDTH):
        gap = clamped((spread(x) - load(positions, block, 0j)) * scale, _FAR)
        strength = load(weights, block, 0.0) / plus_square(_NEAR, gap)
        push, crowding = plus_scaled(push, gap, strength), crowding + strength
    return total(push).conjugate(), total(crowding)


@helper
def correction(
    j: int,
    x: complex,
    newton: complex,
    mate: int,
    mate_at: complex,
    field: Field,
    mode: int,
    pairing: np.ndarray,
) -> tuple[complex, complex, float]:
    """The correction h of point j, its Aberth sum, and Σ (|x| / distance)² over the others.

    In z, the step is Newton's for a function with the roots λ and f(λ) left. Solving
    1/(x − λ) + 1/(x − f(λ)) = 1/e for h = x − λ gives that same step as a change of x, so z is
    never rounded and nothing is lost near the fixed points of f.
    """
    _, weights, _ = field
    left_out = mate if mode in (IN_Z, DOUBLED) else j
    own_weight, mate_weight = weights[j], weights[left_out]
    weights[j] = weights[left_out] = 0.0
    scale = 1.0 / unit_of(x)
    scaled_sum, crowding = _repulsion(x, scale, field)
    weights[j], weights[left_out] = own_weight, mate_weight

    relative = newton * scale
    if is_finite(relative):
        # Complete cancellation means that the root is too far away to see: head that way.
        remainder = 1.0 - relative * scaled_sum
        e = newton * inverse(remainder if remainder != 0 else complex(EPSILON))  # ν / (1 − ν·A)
    else:  # p' = 0
        e = -inverse(scaled_sum) * unit_of(x)
    h = 2.0 * e if mode == DOUBLED else e
    if mode == IN_Z:
        a, c = pairing[0], pairing[2]
        ratio = e * inverse(x - mate_at) * (1.0 - c * inverse(c * x - a) * e)
        if is_finite(ratio):
            h = 2.0 * e * inverse(1.0 + cmath.sqrt(1.0 - 4.0 * ratio))
    return h, scaled_sum * scale, crowding * ((x.real * scale) ** 2 + (x.imag * scale) ** 2)


@kernel
def snapped_to_axes(x: complex, noise_radius: float) -> complex:
    """x without a real or imaginary part that double-double cannot tell from zero."""
    floor = max(_BELOW_PRECISION * abs(x), min(noise_radius, _BELOW_LAST_BIT * abs(x)))
    return complex(x.real if abs(x.real) > floor else 0.0, x.imag if abs(x.imag) > floor else 0.0)


@kernel
def image(x: complex, h: complex, pairing: np.ndarray) -> complex:
    """f(x − h), rounded once, so that a partner is as accurate as the point itself."""
    a, b, c = pairing[0], pairing[1], pairing[2]
    unrounded = multiply_add(like((0.0, 0.0, 0.0, 0.0), h), -1.0, x)
    return lane(multiply_add(unrounded, a, b) * reciprocal(multiply_add(unrounded, c, -a)), 0)


def sweep(
    points: np.ndarray,
    mirrored: np.ndarray,
    movers: np.ndarray,
    values: np.ndarray,
    partner: np.ndarray,
    repelling: np.ndarray,
    mode: int,
    pairing: np.ndarray,
    gauss_seidel: bool,
    polishing: bool,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Correct each mover in turn, in place, and carry its partner along.

    Returns for each mover its correction, its Aberth sum, and the index of the point of its pair
    that leads from now on: the one from which f does not magnify rounding errors.
    """
    count = len(movers)
    found = np.empty(count, complex), np.empty(count, complex), np.empty(count, np.int64)
    _sweep(
        points,
        mirrored,
        movers,
        values,
        partner,
        repelling,
        mode,
        pairing,
        gauss_seidel,
        polishing,
        *found,
    )
    return found


@kernel
def _sweep(
    points: np.ndarray,
    mirrored: np.ndarray,
    movers: np.ndarray,
    values: np.ndarray,
    partner: np.ndarray,
    repelling: np.ndarray,
    mode: int,
    pairing: np.ndarray,
    gauss_seidel: bool,
    polishing: bool,
    corrections: np.ndarray,
    sums: np.ndarray,
    leaders: np.ndarray,
) -> None:
    field = gather(points, repelling)
    for turn in range(len(movers)):
        j = leaders[turn] = movers[turn]
        x, mate, value = points[j], j if mode == UNPAIRED else partner[j], values[j]
        h, sums[turn], _ = correction(j, x, value.newton, mate, points[mate], field, mode, pairing)
        corrections[turn] = h
        if h == x:  # likewise: the root is too small to see from here, and 0 may be taken
            x, h = x * EPSILON, 0j
        new = x - h
        new_mate = image(x, h, pairing) if mode in (IN_Z, NAIVE) else new
        if not (is_finite(new) and is_finite(new_mate)):
            continue
        if polishing:
            noise_radius = value.noise * abs(value.newton)
            new, new_mate = (
                snapped_to_axes(new, noise_radius),
                snapped_to_axes(new_mate, noise_radius),
            )
        points[mate], points[j] = new_mate, new
        if gauss_seidel:
            put(field[0], mate, new_mate)
            put(field[0], j, new)
        if mode in (IN_Z, NAIVE):
            a, b, c = pairing[0], pairing[1], pairing[2]
            magnification = abs(new) / abs(c * new - a) * abs(a * a + b * c) / abs(a * new + b)
            if magnification > _SWAP_ROLES_ABOVE:
                mirrored[j], mirrored[mate], leaders[turn] = True, False, mate
