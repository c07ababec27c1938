"""Circles from Jensen's formula, which sees the moduli that the norms of the coefficients hide.

The mean of log|p| over the circle of radius e^t is convex in t, and its slope is the number of
eigenvalues inside. So a change of slope is a number of eigenvalues with about that modulus.
"""

import math

import numpy as np

from solver.facts.polygon import LOG10_RANGE, Circle
from solver.facts.problem import PreparedProblem
from solver.linalg.hull import upper_hull
from solver.support.precision import DOUBLE

_PER_CIRCLE = 4  # determinants: a rough mean will do, since only its slope is used
_OFFSET = 0.29  # of their spacing, to keep them off the axes
_LIMIT = LOG10_RANGE * math.log(10)
_RESOLUTION = 2.0  # eigenvalues times width in t, up to which an interval is left whole
_ROUNDS = 60  # of halving intervals, which reaches the spacing of doubles
_SOME = 0.3  # of an eigenvalue: more than the error of the means explains


class _Samples:
    def __init__(self, problem: PreparedProblem, zeros: int) -> None:
        self._evaluate, self._zeros = problem.evaluator(DOUBLE), zeros
        self.t, self.means = np.zeros(0), np.zeros(0)
        self.evaluations = 0

    def add(self, t: np.ndarray) -> None:
        t = np.setdiff1d(np.clip(t, -_LIMIT, _LIMIT), self.t)
        # The same angles on every circle, so that the errors of neighbouring means cancel.
        angles = (np.arange(_PER_CIRCLE) + _OFFSET) * (2 * np.pi / _PER_CIRCLE)
        logs = self._evaluate(np.exp(np.add.outer(t, 1j * angles)))["log_det"].real
        self.evaluations += len(logs)
        means = logs.reshape(-1, _PER_CIRCLE).mean(1) - self._zeros * t
        usable = np.isfinite(means)
        self.t, self.means = np.append(self.t, t[usable]), np.append(self.means, means[usable])
        order = self.t.argsort()
        self.t, self.means = self.t[order], self.means[order]

    def inside(self, count: int) -> np.ndarray:
        """The number of eigenvalues inside, on each interval, from the convex minorant."""
        hull = upper_hull(self.t.tolist(), (-self.means).tolist())
        slopes = np.diff(self.means[hull]) / np.diff(self.t[hull])
        return np.clip(np.repeat(slopes, np.diff(hull)), 0, count)


def jensen_circles(problem: PreparedProblem, zeros: int, count: int) -> tuple[list[Circle], int]:
    """Circles for the `count` eigenvalues beyond the `zeros`, and the evaluations this took."""
    samples = _Samples(problem, zeros)
    low, high = math.log(problem.radii[0]), math.log(problem.radii[-1])
    samples.add(np.array([low - 1, low, (low + high) / 2, high, high + 1]))
    for _ in range(_ROUNDS):
        t, inside = samples.t, samples.inside(count)
        widths, masses = np.diff(t), np.diff(inside, prepend=0, append=count)
        coarse = widths * np.maximum(masses[:-1], masses[1:]) > _RESOLUTION
        # An end that still holds eigenvalues may hide more beyond it.
        beyond = [t[0] - (low - t[0])] * bool(masses[0] > _SOME)
        beyond += [t[-1] + (t[-1] - high)] * bool(masses[-1] > _SOME)
        samples.add(np.append((t[:-1] + widths / 2)[coarse], beyond))
        if len(samples.t) == len(t):
            break
    counts = np.diff(np.rint(samples.inside(count)), prepend=0, append=count)
    circles = [Circle(math.exp(t), int(m)) for t, m in zip(samples.t, counts, strict=True) if m]
    return circles, samples.evaluations
