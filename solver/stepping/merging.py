"""Closing the clusters that a stage cannot split, at the end of polishing."""

from typing import NamedTuple

import numpy as np

from solver.evaluators.evaluator import Evaluator
from solver.kernels.aberth import DOUBLED
from solver.linalg.disks import connected, groups
from solver.planning.plan import Plan
from solver.planning.status import Status
from solver.support.limits import DETERMINANT_SECONDS
from solver.support.precision import EPSILON

_LARGEST_SEARCH = 2000  # points, for the spanning tree
_CROWDS = (64 * EPSILON, EPSILON)  # relative reaches at which points may be one eigenvalue
_NARROW = 1e-13  # a cluster this narrow does not disturb the means of the others
_TOO_WIDE = 1e-11  # relative: at its mean, such a cluster would not count as converged
_LARGE = 4  # beyond this many members, a mean may miss the last bit
_BETWEEN = 0.382  # not the midpoint, where equally spaced spectra have another eigenvalue
_ONE_SPOT = EPSILON / 8  # relative: steps that end this close together have the same target
# A ring for a mean stays this many times nearer than other points, and than 0, and wider than the
# cluster. The error of the mean falls like those ratios to the power of the number of samples.
_FROM_OTHERS, _FROM_ORIGIN, _AROUND = 16, 8, 4
_POINTLIKE = 1e-6  # of the ring's radius: such a cluster needs few samples
_FEW_SAMPLES, _MANY_SAMPLES, _OFF_THE_AXES = 4, 32, 0.3
_RELIABLE = 0.01  # the error allowed in a ring's count of eigenvalues, and in its values of p
_MEAN_ERROR = 4 * EPSILON  # of the ring's radius: a smaller part of a mean is rounding
_SHORTER_BITS = (36, 18)  # two thirds and one third of a double


class Merge(NamedTuple):
    members: np.ndarray
    centre: complex
    status: Status


def _spanning_tree(x: np.ndarray) -> np.ndarray:
    """Prim's algorithm: for each point but the first, its neighbour in the shortest tree."""
    parents, distances = np.zeros(len(x), int), abs(x - x[0])
    outside = np.arange(len(x)) > 0
    for _ in range(len(x) - 1):
        joined = np.where(outside, distances, np.inf).argmin()
        outside[joined] = False
        to_joined = abs(x - x[joined])
        closer = outside & (to_joined < distances)
        parents[closer], distances[closer] = joined, to_joined[closer]
    return parents[1:]


def _is_one_eigenvalue(
    evaluate: Evaluator, points: np.ndarray, members: np.ndarray
) -> tuple[bool, int]:
    """Whether Newton's step for a root of this multiplicity ends in one spot from all sides.

    Around a root of high multiplicity the points come to rest many doubles away from it.
    """
    centre, samples = _mean(evaluate, points[members], np.delete(points, members))
    if centre is None:
        return False, samples
    beside = centre * (1 + 2 * EPSILON * np.array([1, 1j, -1 - 1j]))
    misses = (beside - centre) - len(members) * evaluate(beside)["newton"]
    return bool(abs(misses - misses[0]).max() <= _ONE_SPOT * abs(centre)), samples + len(beside)


def _unresolved(
    plan: Plan, evaluate: Evaluator, points: np.ndarray, codes: np.ndarray
) -> tuple[list[np.ndarray], int]:
    """Groups that are one double, or that have nothing but rounding noise between them."""
    count = plan.leaders if plan.mode == DOUBLED else plan.free
    x, codes = points[:count], codes[:count]
    labels, evaluations = connected(x, np.zeros(count)), 0
    doubtful = np.flatnonzero((codes != Status.ROUNDED) & (codes != Status.MULTIPLE))
    for reach in _CROWDS:
        for crowd in groups(connected(x, reach * abs(x))):
            if len(set(labels[crowd])) > 1:
                members = np.append(crowd, plan.partner[crowd]) if plan.mode == DOUBLED else crowd
                is_one, samples = _is_one_eigenvalue(evaluate, points, members)
                evaluations += samples
                if is_one:
                    labels[crowd] = labels[crowd[0]]
    if 1 < len(doubtful) <= _LARGEST_SEARCH:
        ends, others = doubtful[1:], doubtful[_spanning_tree(x[doubtful])]
        between = evaluate(x[ends] + _BETWEEN * (x[others] - x[ends]))
        evaluations += len(between)
        for end, other in np.column_stack([ends, others])[~(between["noise"] < 1)]:
            labels[labels == labels[end]] = labels[other]
    found = [members for members in groups(labels) if (codes[members] != Status.MULTIPLE).any()]
    if plan.mode == DOUBLED:
        found = [np.append(members, plan.partner[members]) for members in found]
    return found, evaluations


def _mean(
    evaluate: Evaluator, cluster: np.ndarray, others: np.ndarray
) -> tuple[complex | None, int]:
    """The mean of a cluster's eigenvalues, which is well conditioned, from a ring around it."""
    count = len(cluster)
    centre = cluster[0] + (cluster - cluster[0]).mean()
    spread = abs(cluster - centre).max()
    gap = abs(others - centre).min(initial=np.inf)
    radius = max(min(gap / _FROM_OTHERS, abs(centre) / _FROM_ORIGIN), _AROUND * spread)
    if not 0 < 2 * radius <= gap:
        return None, 0
    samples = _FEW_SAMPLES if spread < _POINTLIKE * radius else _MANY_SAMPLES
    ring = centre + radius * np.exp(2j * np.pi * (np.arange(samples) + _OFF_THE_AXES) / samples)
    values = evaluate(ring)
    offsets = ring - centre
    inside = offsets / values["newton"] - (offsets[:, None] / (ring[:, None] - others)).sum(1)
    if not (abs(inside.mean() - count) < _RELIABLE and values["noise"].max() < _RELIABLE):
        return None, samples
    mean = centre + (offsets * (1 - count / inside)).mean()
    parts = np.array([mean.real, mean.imag])
    return complex(*np.where(abs(parts) > _MEAN_ERROR * radius, parts, 0.0)), samples


def _proved_if_possible(plan: Plan, members: np.ndarray, centre: complex) -> Merge:
    """Exact arithmetic can confirm a multiple eigenvalue that is a double itself.

    The mean of a large cluster is not good to the last bit, so shorter numbers are tried too.
    """
    unit = 2.0 ** np.frexp(abs(centre))[1]
    shorter = [
        complex(np.round(centre / unit * 2**bits)) / 2**bits * unit for bits in _SHORTER_BITS
    ]
    for x in dict.fromkeys([centre, *(shorter if len(members) > _LARGE else [])]):
        if (form := plan.diagonal_evaluator) and form([x])["noise"][0] < 1:
            continue  # p(x) is not 0, which exact arithmetic would take O(n³) to find
        if plan.problem.modular.multiplicity(x) == len(members):
            return Merge(members, x, Status.MULTIPLE)
    return Merge(members, centre, Status.CLUSTER)


def _is_hopeless(merge: Merge, points: np.ndarray) -> bool:
    spread = abs(points[merge.members] - merge.centre).max()
    return merge.status == Status.CLUSTER and spread > _TOO_WIDE * abs(merge.centre)


def _more_bits_follow(plan: Plan) -> bool:
    return plan.may_go_exact and plan.problem.determinant.takes_at_most(DETERMINANT_SECONDS)


def find_merges(
    plan: Plan, evaluate: Evaluator, points: np.ndarray, codes: np.ndarray
) -> tuple[tuple[Merge, ...], int]:
    """The clusters that this evaluator cannot split, and the evaluations it took to find them."""
    with np.errstate(all="ignore"):
        found, evaluations = _unresolved(plan, evaluate, points, codes)
        wide = [abs(points[m] / points[m[0]] - 1).max() > _NARROW for m in found]
        # The errors of a wide cluster disturb the other means, until it has been closed itself.
        queue = [m for m, is_wide in zip(found, wide, strict=True) if is_wide and len(found) > 1]
        closed, means = points.copy(), {}
        for members in queue + found:
            centre, samples = _mean(evaluate, points[members], np.delete(closed, members))
            evaluations += samples
            if centre is not None:
                closed[members], means[members[0]] = centre, (members, centre)
    merges = [_proved_if_possible(plan, members, centre) for members, centre in means.values()]
    if any(_is_hopeless(merge, points) for merge in merges) and _more_bits_follow(plan):
        merges = [merge for merge in merges if not _is_hopeless(merge, points)]
    if plan.pairing:  # partners merge together or not at all
        merged = {frozenset(merge.members.tolist()) for merge in merges}
        merges = [m for m in merges if frozenset(plan.partner[m.members].tolist()) in merged]
    return tuple(merges), evaluations
