"""Restarting a crowd of points at its own scale, while polishing.

Into a cluster of m eigenvalues the iteration converges linearly, by (m − 1) / (m + 1) a sweep.
"""

import numpy as np

from solver.linalg.disks import connected, groups
from solver.planning.plan import Plan
from solver.support.blas import one_thread
from solver.support.precision import EPSILON

_LINK = 4  # on a ring around a multiple root, neighbours are π corrections apart
_LARGEST_RESTART = 500  # it solves a dense eigenvalue problem of the cluster's size
_PLAUSIBLE = 4  # times the crowd's size and its corrections: a root beyond is no member
_TOUCHING = 8 * EPSILON  # relative: points this close are one crowd whatever their corrections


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
        with one_thread(len(x)):
            root = np.sqrt(np.linalg.solve(system, h / scale))
            roots = np.linalg.eigvals(np.diag(z) - np.outer(root, root))
    except np.linalg.LinAlgError:  # points that coincide, or values out of range
        return None
    if not abs(roots).max() < _PLAUSIBLE * (1 + abs(h).max() / scale):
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
        reach = _LINK * abs(chart.minus(chart.x - corrections, corrections)) + _TOUCHING * abs(z)
        for crowd in groups(connected(z, reach)):
            if len(crowd) <= _LARGEST_RESTART:
                found = _restart(_Chart(plan, chart.x[crowd]), corrections[crowd])
                if found is not None:
                    steps.update(zip(movers[crowd].tolist(), found, strict=True))
    return steps
