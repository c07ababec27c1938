"""p and p' anywhere, in double, from accurate values of p at N nodes b.

With the Weierstrass corrections W of the nodes, p(x) = p_N Π (x − b) · (1 + Σ W / (x − b)).
"""

import cmath
import math

import numpy as np

from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import helper, kernel
from solver.kernels.toolkit.lanes import (
    Lanes,
    binade,
    exponent,
    extent,
    if_above,
    lane,
    load,
    reciprocal,
    size,
    smaller,
    spread,
)
from solver.kernels.toolkit.scalars import inverse, is_finite
from solver.support.precision import EPSILON, LN2

_RENORMALISE_EVERY = 256  # each factor is between 1 and 3
_ROUNDINGS_A_NODE, _FURTHER_ROUNDINGS = 2.5, 24  # in ε: a weight's product, the sum, and the value
_UNDERFLOW = 1e-280  # bounds what the weights below the range of doubles add up to
_USABLE_SLOPE = 0.25  # the relative error of p' up to which p/p' means something


@helper
def _nearest(x: Lanes, nodes: np.ndarray) -> Lanes:
    least, which = spread(math.inf), spread(0.0)
    for at in range(len(nodes)):
        reach = extent(x - nodes[at])
        least, which = smaller(least, reach), if_above(least, reach, spread(float(at)), which)
    return which


@helper
def _factor(x: Lanes, node: complex, is_other: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """x − node as a mantissa, the scale that makes it one, and its exponent. 1 if left out."""
    difference = if_above(is_other, 0.0, x - node, spread(1.0 + 0j))
    reach = extent(difference)
    scale = reciprocal(binade(reach))
    return difference * scale, scale, exponent(reach)


@helper
def _renormalised(product: Lanes, power: Lanes) -> tuple[Lanes, Lanes]:
    reach = extent(product)
    return product * reciprocal(binade(reach)), power + exponent(reach)


@kernel
def node_products(
    positions: np.ndarray, nodes: np.ndarray, mantissas: np.ndarray, powers: np.ndarray
) -> None:
    """Π (b_i − b_j) over j ≠ i, as mantissa · 2^power. `positions` are the nodes as lanes."""
    for block in range(-(-len(nodes) // WIDTH)):
        x = load(positions, block, 0j)
        own, product, power = _nearest(x, nodes), spread(1.0 + 0j), spread(0.0)
        for at in range(len(nodes)):
            factor, _, binary_power = _factor(x, nodes[at], (own - float(at)) * (own - float(at)))
            product, power = product * factor, power + binary_power
            if at % _RENORMALISE_EVERY == 0:
                product, power = _renormalised(product, power)
        for slot in range(min(WIDTH, len(nodes) - block * WIDTH)):
            mantissas[block * WIDTH + slot] = lane(product, slot)
            powers[block * WIDTH + slot] = lane(power, slot)


@helper
def _write(
    value: np.ndarray,
    x: complex,
    unit: float,
    log_factor: complex,
    rest: tuple[complex, float],
    slope: tuple[complex, float],
    root: int,
) -> None:
    """Given p and unit · p' over a common factor, each with a bound on its error."""
    (g, error), (derivative, slope_error), record = rest, slope, value[0]
    newton = g * inverse(derivative)
    record.newton = newton * (unit / root) if is_finite(newton) else complex(math.inf, 0.0)
    record.log_det = root * (log_factor + cmath.log(g if g != 0 else complex(error)))
    noise = error / abs(g) if g != 0 else 1.0
    if slope_error < _USABLE_SLOPE * abs(derivative):
        noise += slope_error / abs(derivative)
    else:  # a correction that is small by accident must not pass for the last bit
        if not abs(record.newton) > 4 * EPSILON * abs(x):
            record.newton = 4 * EPSILON * x
        noise = max(noise, 1.0)
    record.noise = (noise if root == 1 else noise * (2 + noise)) if noise >= 0 else math.inf
    record.componentwise = record.backward_error = record.rcond = math.nan


@kernel
def secular_values(
    positions: np.ndarray,
    indices: np.ndarray,
    values: np.ndarray,
    nodes: np.ndarray,
    units: np.ndarray,
    weights: np.ndarray,
    constant: float,
    log_scale: complex,
    zeros: int,
    root: int,
    first: int,
    last: int,
) -> None:
    """Fill values[indices] for these blocks of `positions`.

    det P is the power `root` of exp(log_scale) x^zeros Π (x − b) · (constant + Σ W / (x − b)), and
    W is weights · units. The nearest node is multiplied out, so that x may be a node itself.
    """
    roundoff = (_ROUNDINGS_A_NODE * len(nodes) + _FURTHER_ROUNDINGS) * EPSILON
    for block in range(first, last):
        x = load(positions, block, 0j)
        own, unit = _nearest(x, nodes), if_above(extent(x), 0.0, binade(extent(x)), spread(1.0))
        total, bend, push = spread(0j), spread(0j), spread(0j)
        total_size, bend_size = spread(0.0), spread(0.0)
        product, power = spread(1.0 + 0j), spread(0.0)
        for at in range(len(nodes)):
            is_other = (own - float(at)) * (own - float(at))
            factor, scale, binary_power = _factor(x, nodes[at], is_other)
            inverted = if_above(is_other, 0.0, reciprocal(factor), spread(0j))
            term, near = inverted * weights[at] * (scale * units[at]), inverted * (scale * unit)
            total, bend, push = total + term, bend + term * near, push + near
            total_size, bend_size = total_size + size(term), bend_size + size(term) * size(near)
            product, power = product * factor, power + binary_power
            if at % _RENORMALISE_EVERY == 0:
                product, power = _renormalised(product, power)

        for slot in range(min(WIDTH, len(indices) - block * WIDTH)):
            at, here, step = int(lane(own, slot)), lane(x, slot), lane(unit, slot)
            offset, weight = (here - nodes[at]) * (1 / step), weights[at] * (units[at] / step)
            others, others_size = constant + lane(total, slot), constant + lane(total_size, slot)
            g = offset * others + weight
            error = roundoff * (abs(offset) * others_size + abs(weight))
            error += _UNDERFLOW * (abs(offset) + units[at] / step)
            pushed, log_factor = lane(push, slot), log_scale + cmath.log(lane(product, slot))
            if zeros:
                pushed += zeros * step * inverse(here)
                log_factor += zeros * cmath.log(here)
            derivative = others - offset * lane(bend, slot) + g * pushed
            slope_error = roundoff * (others_size + abs(offset) * lane(bend_size, slot))
            log_factor += lane(power, slot) * LN2 + math.log(step)
            slope = derivative, slope_error + error * abs(pushed) + _UNDERFLOW
            record = values[indices[block * WIDTH + slot] :]
            _write(record, here, step, log_factor, (g, error), slope, root)
