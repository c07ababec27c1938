"""The O(N²) loops behind the inclusion disks. None of them forms an N×N array.

The plain form is `solver.textbook.inclusion_radii`.
"""

import math

import numpy as np

from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import kernel
from solver.kernels.toolkit.lanes import (
    binade,
    exponent,
    extent,
    if_above,
    lane,
    larger,
    load,
    plus_square,
    reciprocal,
    smaller,
    spread,
    store,
)

_RENORMALISE_EVERY = 256  # each factor is below 8, and 8^256 is still a double


@kernel
def distance_products(
    positions: np.ndarray,
    points: np.ndarray,
    logs: np.ndarray,
    gaps: np.ndarray,
    first: int,
    last: int,
) -> None:
    """Σ log|x_i − x_j| over j ≠ i, and a lower bound on the smallest distance, for blocks of i."""
    for slot in range(WIDTH):
        logs[first * WIDTH + slot] = slot
    slots = load(logs, first, 0.0)
    for block in range(first, last):
        x, index = load(positions, block, 0j), slots + block * WIDTH
        product, power, gap = spread(1.0), spread(0.0), spread(math.inf)
        for j in range(len(points)):
            difference = x - points[j]
            reach = extent(difference)
            if j // WIDTH == block:
                other = (index - j) * (index - j)
                gap = smaller(gap, if_above(other, 0.0, reach, gap))
                difference = if_above(other, 0.0, difference, spread(1.0 + 0j))
                reach = extent(difference)
            else:
                gap = smaller(gap, reach)
            product = product * plus_square(0.0, difference * reciprocal(binade(reach)))
            power = power + exponent(reach)
            if j % _RENORMALISE_EVERY == 0:
                power = power + exponent(product) * 0.5
                product = product / binade(product)
        store(gaps, block, gap)
        for slot in range(WIDTH):
            logarithm = 0.5 * math.log(lane(product, slot)) + math.log(2.0) * lane(power, slot)
            logs[block * WIDTH + slot] = logarithm


@kernel
def outside_pressure(
    positions: np.ndarray,
    points: np.ndarray,
    corrections: np.ndarray,
    radii: np.ndarray,
    labels: np.ndarray,
    pressure: np.ndarray,
    first: int,
    last: int,
) -> None:
    """Σ |W_j| / (distance − r_i) over the points j of other clusters, for blocks of i.

    Distances are bounded from below, by at most a factor √2.
    """
    for block in range(first, last):
        x, radius = load(positions, block, 0j), load(radii, block, 0.0)
        label = load(labels, block, 0.0)
        pushed = spread(0.0)
        for j in range(len(points)):
            other = (label - labels[j]) * (label - labels[j])
            room = if_above(other, 0.0, extent(x - points[j]) - radius, spread(math.inf))
            pushed = pushed + spread(corrections[j]) / larger(room, 0.0)
        store(pressure, block, pushed)


@kernel
def components(points: np.ndarray, radii: np.ndarray, labels: np.ndarray) -> None:
    """Label each disk with the index of one disk that stands for its connected group."""
    queue = np.empty(len(points), np.int64)
    for j in range(len(points)):
        queue[j] = j
    reached = 0
    for head in range(len(points)):
        i = queue[head]
        if head == reached:
            labels[i] = i
            reached += 1
        for position in range(reached, len(points)):
            j = queue[position]
            gap, reach = points[i] - points[j], radii[i] + radii[j]
            if abs(gap.real) <= reach and abs(gap.imag) <= reach and abs(gap) <= reach:
                labels[j] = labels[i]
                queue[position], queue[reached] = queue[reached], j
                reached += 1
