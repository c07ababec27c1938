"""Geometry of a set of disks: distance products, connected groups, and tighter radii."""

from functools import partial

import numpy as np

from solver.kernels.disks import components, distance_products, outside_pressure
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.lanes import interleaved
from solver.support.precision import EPSILON, TINY
from solver.support.threads import in_parallel

_PRODUCT_COST, _PRESSURE_COST = 20, 15  # vector operations for a block and one other point
_TIGHTENINGS = 3  # each may split a group; more rounds gain next to nothing
_SHADOW_ERROR = 4 * EPSILON  # relative, of a centre's projection on a line
_SUM_ERROR = 4 * EPSILON  # relative, of a sum of two distances and a radius
TOO_CLOSE = 4 * EPSILON  # relative: the distance between such points is all rounding
_ISOLATION = 8  # times its radius: the room that an isolated group has around its centre
_GENERIC_DIRECTION = np.exp(0.7j) / 2


def _padded(values: np.ndarray) -> np.ndarray:
    padded = np.zeros(-(-len(values) // WIDTH) * WIDTH)
    padded[: len(values)] = values
    return padded


def log_distance_products(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """log Π_{j≠i} |x_i − x_j|, and a lower bound on each point's distance to the others."""
    positions = interleaved(points)
    logs, gaps = np.empty((2, len(positions) // 2))
    task = partial(distance_products, positions, points, logs, gaps)
    in_parallel(task, len(logs) // WIDTH, _PRODUCT_COST * len(points))
    return logs[: len(points)], gaps[: len(points)]


def _pressure(
    points: np.ndarray, corrections: np.ndarray, radii: np.ndarray, labels: np.ndarray
) -> np.ndarray:
    positions = interleaved(points)
    pressure = np.empty(len(positions) // 2)
    radii, labels = _padded(radii), _padded(labels)
    task = partial(outside_pressure, positions, points, corrections, radii, labels, pressure)
    in_parallel(task, len(pressure) // WIDTH, _PRESSURE_COST * len(points))
    return pressure[: len(points)]


def connected(points: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """For each disk, the index of one disk that stands for its connected group."""
    # Disks can only meet if their shadows on a line do, and sorting finds those.
    centres = (points * _GENERIC_DIRECTION).real
    reach = radii + _SHADOW_ERROR * abs(points)
    order = np.argsort(centres - reach)
    left, right = (centres - reach)[order], np.maximum.accumulate((centres + reach)[order])
    meets = left[1:] <= right[:-1]
    labels = np.arange(len(points))
    if meets.any():
        suspects = np.sort(order[np.append(meets, False) | np.append(False, meets)])
        components(points[suspects], radii[suspects], found := np.empty(len(suspects), np.int64))
        labels[suspects] = suspects[found]
    return labels


def linked(links: np.ndarray, count: int) -> np.ndarray:
    """A label for each of `count` indices, shared by those that a chain of these pairs joins."""
    if not len(links):
        return np.arange(count)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def groups(labels: np.ndarray) -> list[np.ndarray]:
    """The indices of each label that occurs more than once."""
    shared = np.flatnonzero(np.bincount(labels) > 1)
    return [np.flatnonzero(labels == label) for label in shared]


def group_reach(points: np.ndarray, radii: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """For each disk, a distance from its centre within which its whole group lies.

    The way is through the centre of the group's largest disk, which keeps the work linear.
    """
    sizes = np.bincount(labels)
    by_radius = np.lexsort((radii, labels))
    hubs = by_radius[np.cumsum(sizes)[labels] - 1]
    extents = np.zeros(len(sizes))
    with np.errstate(over="ignore"):
        to_hub = abs(points - points[hubs])
        np.maximum.at(extents, labels, to_hub + radii)
        return np.where(sizes[labels] > 1, (to_hub + extents[labels]) * (1 + _SUM_ERROR), radii)


def distinct(points: np.ndarray) -> np.ndarray:
    """The points, with those that nearly coincide spread on a small ring."""
    nodes = points.copy()
    while crowds := groups(connected(nodes, TOO_CLOSE * abs(nodes))):
        for crowd in crowds:
            centre = nodes[crowd[0]]
            ring = len(crowd) * TOO_CLOSE * abs(centre) + abs(nodes[crowd] - centre).max() + TINY
            nodes[crowd] = centre + ring * np.exp(2j * np.pi * np.arange(len(crowd)) / len(crowd))
    return nodes


def isolated_groups(
    points: np.ndarray, radii: np.ndarray
) -> list[tuple[np.ndarray, complex, float]]:
    """Groups of disks, each within a disk of its own that is far from all the others."""
    members = [np.array([j]) for j in range(len(points))]
    centres, extents = points.copy(), radii.copy()
    while joined := groups(labels := connected(centres, _ISOLATION * extents)):
        for group in joined:
            first = labels[group[0]]
            members[first] = inside = np.sort(np.concatenate([members[j] for j in group]))
            centres[first] = points[inside[0]] + (points[inside] - points[inside[0]]).mean()
            extents[first] = (abs(points[inside] - centres[first]) + radii[inside]).max()
        kept = np.unique(labels)
        members, centres, extents = [members[j] for j in kept], centres[kept], extents[kept]
    return list(zip(members, centres.tolist(), extents.tolist(), strict=True))


def tightened_radii(points: np.ndarray, corrections: np.ndarray) -> np.ndarray:
    """Radii N |W_i|, with the factor N cut down wherever a group of c disks stands apart.

    An eigenvalue solves Σ W_j / (x_j − λ) = 1. If the other groups add at most σ < 1 to that sum,
    the factor c / (1 − σ) is enough.
    """
    count = len(points)
    radii = count * corrections
    for _ in range(_TIGHTENINGS):
        labels = connected(points, radii)
        sizes = np.bincount(labels)
        if sizes.max() == count:
            break
        pressure = _pressure(points, corrections, radii, labels)
        if sizes.max() > 1:
            worst = np.zeros(count)
            np.maximum.at(worst, labels, pressure)
            pressure = worst[labels]
        radii = np.fmin(radii, sizes[labels] * corrections / np.maximum(1 - pressure, 0))
        if sizes.max() == 1:
            break
    return radii
