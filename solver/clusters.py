"""Clusters in double-double: restarting them at their own scale, and closing those that remain.

Into a cluster of m eigenvalues the iteration converges linearly, by (m − 1) / (m + 1) a sweep.
"""

from typing import NamedTuple

import numpy as np

from solver.disks import connected, groups
from solver.kernels.aberth import DOUBLED
from solver.kernels.scalars import EPSILON
from solver.plan import Plan
from solver.status import Status

_LINK = 4  # on a ring around a multiple root, neighbours are π corrections apart
_LARGEST_RESTART = 500  # it solves a dense eigenvalue problem of the cluster's size
_LARGEST_SEARCH = 2000
_LARGE = 4
_CROWDS = (64 * EPSILON, EPSILON)
_NARROW = 1e-13
_BETWEEN = 0.382  # not the midpoint, where equally spaced spectra have another eigenvalue


class _Chart:
    """Differences in the iterated variable, without the cancellation of forming z itself."""

    def __init__(self, plan: Plan, x: np.ndarray) -> None:
        self.x, self._pairing = x, plan.pairing
        if pairing := plan.pairing:
            self._line, self._mate = pairing.c * x - pairing.a, pairing(x)

    def coordinates(self) -> np.ndarray:
        if pairing := self._pairing:
            return (
                (self.x + self._mate) / pairing.c if pairing.c else self.x * self._mate / pairing.a
            )
        return self.x

    def minus(self, y: np.ndarray, difference: np.ndarray) -> np.ndarray:
        """z(x) − z(y), given x − y."""
        return (
            difference * (self.x - self._pairing(y)) / self._line if self._pairing else difference
        )

    def step(self, change: np.ndarray) -> np.ndarray:
        """The smaller h with z(x) − z(x − h) = change."""
        if not self._pairing:
            return change
        product = change * self._line
        total = self.x - self._mate + self._pairing.c * change
        return 2 * product / total / (1 + np.sqrt(1 - 4 * product / total / total))


def _restart(chart: _Chart, corrections: np.ndarray) -> np.ndarray | None:
    """Steps to the roots of the one polynomial of degree m that has these m corrections.

    Its Weierstrass corrections solve W_i / h_i − Σ W_j / (z_i − z_j) = 1, and its roots are the
    eigenvalues of diag(z) − W 1ᵀ. Shifted to the cluster's centre, that is accurate at its scale.
    """
    x = chart.x
    gaps = chart.minus(x[:, None], x - x[:, None]).T
    h = chart.minus(x - corrections, corrections)
    scale = abs(gaps).max()
    z = (gaps[:, 0] - gaps[:, 0].mean()) / scale
    np.fill_diagonal(gaps, np.inf)
    system = np.eye(len(x)) - h[:, None] / gaps
    try:
        root = np.sqrt(np.linalg.solve(system, h / scale))
        roots = np.linalg.eigvals(np.diag(z) - np.outer(root, root))
    except np.linalg.LinAlgError:  # points that coincide, or values out of range
        return None
    if not abs(roots).max() < 4 * (1 + abs(h).max() / scale):
        return None
    targets = np.empty_like(z)
    targets[np.argsort(np.angle(z))] = roots[np.argsort(np.angle(roots - roots.mean()))]
    steps = chart.step((z - targets) * scale)
    return steps if np.isfinite(steps).all() else None


def restart_steps(
    plan: Plan, points: np.ndarray, movers: np.ndarray, corrections: np.ndarray
) -> dict[int, complex]:
    """What to subtract from each mover that is one of a crowd. Empty if there is none."""
    steps: dict[int, complex] = {}
    with np.errstate(all="ignore"):
        chart = _Chart(plan, points[movers])
        z = chart.coordinates()
        reach = _LINK * abs(chart.minus(chart.x - corrections, corrections)) + 8 * EPSILON * abs(z)
        for crowd in groups(connected(z, reach)):
            if len(crowd) <= _LARGEST_RESTART:
                found = _restart(_Chart(plan, chart.x[crowd]), corrections[crowd])
                if found is not None:
                    steps.update(zip(movers[crowd].tolist(), found, strict=True))
    return steps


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


def _is_one_eigenvalue(plan: Plan, points: np.ndarray, members: np.ndarray) -> tuple[bool, int]:
    """Whether Newton's step for a root of this multiplicity ends in one spot from all sides.

    Around a root of high multiplicity the points come to rest many doubles away from it.
    """
    centre, samples = _mean(plan, points[members], np.delete(points, members))
    if centre is None:
        return False, samples
    beside = centre * (1 + 2 * EPSILON * np.array([1, 1j, -1 - 1j]))
    misses = (beside - centre) - len(members) * plan.problem.precise(beside)["newton"]
    return bool(abs(misses - misses[0]).max() <= EPSILON / 8 * abs(centre)), samples + len(beside)


def _unresolved(plan: Plan, points: np.ndarray, codes: np.ndarray) -> tuple[list[np.ndarray], int]:
    """Groups that are one double, or that have nothing but rounding noise between them."""
    count = plan.leaders if plan.mode == DOUBLED else plan.free
    x, codes = points[:count], codes[:count]
    labels, evaluations = connected(x, np.zeros(count)), 0
    doubtful = np.flatnonzero((codes != Status.ROUNDED) & (codes != Status.MULTIPLE))
    for reach in _CROWDS:
        for crowd in groups(connected(x, reach * abs(x))):
            if len(set(labels[crowd])) > 1:
                members = np.append(crowd, plan.partner[crowd]) if plan.mode == DOUBLED else crowd
                is_one, samples = _is_one_eigenvalue(plan, points, members)
                evaluations += samples
                if is_one:
                    labels[crowd] = labels[crowd[0]]
    if 1 < len(doubtful) <= _LARGEST_SEARCH:
        ends, others = doubtful[1:], doubtful[_spanning_tree(x[doubtful])]
        between = plan.problem.precise(x[ends] + _BETWEEN * (x[others] - x[ends]))
        evaluations += len(between)
        for end, other in np.column_stack([ends, others])[~(between["noise"] < 1)]:
            labels[labels == labels[end]] = labels[other]
    found = [members for members in groups(labels) if (codes[members] != Status.MULTIPLE).any()]
    if plan.mode == DOUBLED:
        found = [np.append(members, plan.partner[members]) for members in found]
    return found, evaluations


def _mean(plan: Plan, cluster: np.ndarray, others: np.ndarray) -> tuple[complex | None, int]:
    """The mean of a cluster's eigenvalues, which is well conditioned, from a ring around it."""
    count = len(cluster)
    centre = cluster[0] + (cluster - cluster[0]).mean()
    spread = abs(cluster - centre).max()
    gap = abs(others - centre).min(initial=np.inf)
    radius = max(min(gap / 16, abs(centre) / 8), 4 * spread)
    if not 0 < 2 * radius <= gap:
        return None, 0
    samples = 4 if spread < 1e-6 * radius else 32
    ring = centre + radius * np.exp(2j * np.pi * (np.arange(samples) + 0.3) / samples)
    values = plan.problem.precise(ring)
    offsets = ring - centre
    inside = offsets / values["newton"] - (offsets[:, None] / (ring[:, None] - others)).sum(1)
    if not (abs(inside.mean() - count) < 0.01 and values["noise"].max() < 0.01):
        return None, samples
    mean = centre + (offsets * (1 - count / inside)).mean()
    parts = np.array([mean.real, mean.imag])  # each is known to about ε · radius
    return complex(*np.where(abs(parts) > 4 * EPSILON * radius, parts, 0.0)), samples


def _proved_if_possible(plan: Plan, members: np.ndarray, centre: complex) -> Merge:
    """Exact arithmetic can confirm a multiple eigenvalue that is a double itself.

    The mean of a large cluster is not good to the last bit, so shorter numbers are tried too.
    """
    unit = 2.0 ** np.frexp(abs(centre))[1]
    shorter = [complex(np.round(centre / unit * 2**bits)) / 2**bits * unit for bits in (36, 18)]
    for x in dict.fromkeys([centre, *(shorter if len(members) > _LARGE else [])]):
        if plan.problem.exact.multiplicity(x) == len(members):
            return Merge(members, x, Status.MULTIPLE)
    return Merge(members, centre, Status.CLUSTER)


def find_merges(plan: Plan, points: np.ndarray, codes: np.ndarray) -> tuple[tuple[Merge, ...], int]:
    """The clusters that double-double cannot split, and the evaluations it took to find them."""
    with np.errstate(all="ignore"):
        found, evaluations = _unresolved(plan, points, codes)
        wide = [abs(points[m] / points[m[0]] - 1).max() > _NARROW for m in found]
        # The errors of a wide cluster disturb the other means, until it has been closed itself.
        queue = [m for m, is_wide in zip(found, wide, strict=True) if is_wide and len(found) > 1]
        closed, means = points.copy(), {}
        for members in queue + found:
            centre, samples = _mean(plan, points[members], np.delete(closed, members))
            evaluations += samples
            if centre is not None:
                closed[members], means[members[0]] = centre, (members, centre)
    merges = [_proved_if_possible(plan, members, centre) for members, centre in means.values()]
    if plan.pairing:  # partners merge together or not at all
        merged = {frozenset(merge.members.tolist()) for merge in merges}
        merges = [m for m in merges if frozenset(plan.partner[m.members].tolist()) in merged]
    return tuple(merges), evaluations
