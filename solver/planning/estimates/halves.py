"""Starts by divide and conquer: the eigenvalues of the two halves of a band, found in the same way.

Cutting a band in the middle drops only a few entries, so most eigenvalues move little. See Bini,
Gemignani and Tisseur, SIAM J. Matrix Anal. Appl. 27 (2005). These are only starts: whatever a half
has too many or too few of, or cannot find, is made up for by the count that the whole must have.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from solver.evaluators.direct import Banded, block_starts
from solver.evaluators.frames import Frames
from solver.evaluators.qz import scaled_eigenvalues
from solver.facts.polygon import newton_polygon
from solver.facts.problem import PreparedProblem
from solver.kernels import aberth
from solver.kernels.evaluate import VALUES
from solver.linalg.disks import connected, groups
from solver.linalg.layouts import Band
from solver.linalg.nudging import nudged, parted
from solver.model.sparse import along_band
from solver.model.stack import Stack
from solver.support.precision import EPSILON, HUGE, TINY

NEITHER = -1  # the half of a point that had to be added
_LARGEST_LEAF = 70  # n·k, up to which QZ is quicker than another cut
_SWEEPS = 25  # at most, for a half: a few points that are still on their way do no harm
_LOOSE = 0.1  # of the distance to its neighbours: the last step of a point in a half
_NEIGHBOURS = 6
_TIED, _APART, _ASIDE = 0.1, 0.4, 0.02  # shares of the spacing: a tie, its cure, any other nudge
_SAME = 1e-11  # relative: values this close are one
_LONELY = 1e-3  # relative: the spacing of a point without neighbours other than its copies


class Estimates(NamedTuple):
    """Finite eigenvalues other than 0, how far off each may be, and which half it came from."""

    points: np.ndarray
    errors: np.ndarray
    halves: np.ndarray

    def taken(self, chosen: np.ndarray) -> "Estimates":
        return Estimates(*(column[chosen] for column in self))


def _usable(points: np.ndarray, errors: np.ndarray) -> Estimates:
    found = Estimates(points, errors, np.full(len(points), NEITHER))
    return found.taken((abs(points) > TINY) & (abs(points) < HUGE))


def _on_circles(moduli: np.ndarray) -> Estimates:
    return Estimates(nudged(0 * moduli, moduli), moduli, np.full(len(moduli), NEITHER))


def _counted(found: Estimates, count: int, scale: float) -> Estimates:
    """Without the most extreme points, or with more among the others."""
    logs = np.log(abs(found.points))
    if len(logs) > count:
        return found.taken(np.sort(np.argsort(abs(logs - np.median(logs)), kind="stable")[:count]))
    if len(logs) == count:
        return found
    shares = (np.arange(count - len(logs)) + 0.5) / (count - len(logs))
    moduli = np.exp(np.quantile(logs, shares)) if len(logs) else np.full(count, scale)
    return Estimates(*map(np.append, found, _on_circles(moduli)))


def _parted(points: np.ndarray, band: Band) -> tuple[np.ndarray, np.ndarray]:
    """How far to nudge each point, and how far it is from the nearest that is no twin of it.

    A cut changes a multiplicity by less than the band's width. The other copies of a value stay
    where they are, since it takes m points some 20 m sweeps to come back.
    """
    from scipy.spatial import KDTree

    plane, moduli = points.view(float).reshape(-1, 2), abs(points)
    distances = KDTree(plane).query(plane, k=_NEIGHBOURS + 1, p=np.inf)[0][:, 1:]
    same = np.maximum(_SAME * moduli, _TIED * np.minimum(distances[:, 1], moduli))
    spacings = np.where(distances > same[:, None], distances, np.inf).min(1)
    spacings = np.where(spacings < np.inf, np.minimum(spacings, moduli), _LONELY * moduli)
    nudges = spacings * np.where(distances[:, 0] <= same, _APART, _ASIDE)
    if len(crowded := np.flatnonzero(distances[:, -1] <= _SAME * moduli)):
        for crowd in groups(connected(points[crowded], _SAME * moduli[crowded])):
            nudges[crowded[crowd[band.width :]]] = 0
    return nudges, spacings


class _Tree:
    def __init__(self, problem: PreparedProblem) -> None:
        stack = problem.polynomial._stack
        stack = stack if stack.band else along_band(stack)
        self._doubles, self.band, self._scale = (
            stack.doubles,
            stack.layout,
            problem.typical_modulus,
        )
        self._pattern = np.asarray(stack.doubles.any(0))
        self.work = 0  # evaluations, each times the size of its matrix

    def joined(self, first: int, last: int, count: int | None) -> tuple[Estimates, bool]:
        """The estimates of both halves of these rows and columns, and whether the cut matters."""
        middle, is_coupled = self._cut(first, last)
        parts = self._solved(first, middle), self._solved(middle, last)
        halves = np.repeat([0, 1], [len(part.points) for part in parts])
        found = Estimates(*map(np.append, *parts))._replace(halves=halves)
        if count in (None, len(halves)):
            return found, is_coupled
        return _counted(found, count, self._scale), True

    def _cut(self, first: int, last: int) -> tuple[int, bool]:
        """The middle, or better a place near it at which the matrix is block triangular."""
        n = last - first
        pattern, band = self.band.block(self._pattern, first, last)
        turned = band.down(pattern, False).T  # the band of the transpose
        is_free = block_starts(pattern, band.lower) | block_starts(turned, band.upper)
        offsets = np.where(is_free, abs(np.arange(n) - n // 2), n)
        best = int(offsets.argmin())
        is_near = best > 0 and offsets[best] <= n // 4
        return first + (best if is_near else n // 2), not is_near

    def _solved(self, first: int, last: int) -> Estimates:
        doubles, band = self.band.block(self._doubles, first, last)
        if not doubles.any():
            return _usable(np.zeros(0, complex), np.zeros(0))
        frames = Frames(doubles, layout=band)
        count = None if frames.has_empty_line else max(frames.powers[1] - frames.powers[0], 0)
        if band.size * (len(doubles) - 1) <= _LARGEST_LEAF:
            return self._leaf(doubles, band, count)
        if band.size == 1:
            circles = newton_polygon(Stack(doubles, {}, band), 0, 0).circles
            moduli = [radius for radius, share in circles for _ in range(share)]
            found, is_coupled = _on_circles(np.array(moduli)), True
        else:
            found, is_coupled = self.joined(first, last, count)
        return self._improved(frames, found) if count and is_coupled else found

    def _leaf(self, doubles: np.ndarray, band: Band, count: int | None) -> Estimates:
        points = np.zeros(0, complex)
        with suppress(np.linalg.LinAlgError):
            points = scaled_eigenvalues(Stack(doubles, {}, band).full().doubles)
        found = _usable(points, EPSILON * abs(points))
        return found if count is None else _counted(found, count, self._scale)

    def _improved(self, frames: Frames, found: Estimates) -> Estimates:
        """Sweeps of the iteration on a half. A singular half leaves its points where they are."""
        nudges, spacings = _parted(found.points, self.band)
        points, errors = nudged(found.points, nudges), np.where(nudges, spacings, found.errors)
        evaluator, count = Banded(frames), len(points)
        values, movers = np.zeros(count, VALUES), np.flatnonzero(nudges)
        unpaired = np.full(count, -1), np.ones(count, bool), aberth.UNPAIRED, np.zeros(3, complex)
        for _ in range(_SWEEPS):
            evaluator.fill(points, movers, values)
            self.work += len(movers) * frames.size
            movers = movers[values["noise"][movers] < 1]
            steps = aberth.sweep(
                points, np.zeros(count, bool), movers, values, *unpaired, True, False
            )[0]
            errors[movers] = np.maximum(abs(steps), abs(values["newton"][movers]))
            if not len(movers := movers[errors[movers] > _LOOSE * spacings[movers]]):
                break
        return _usable(points, np.fmin(errors, spacings))


@np.errstate(all="ignore")
def from_halves(problem: PreparedProblem, count: int) -> tuple[np.ndarray, np.ndarray, int]:
    """So many distinct points, the half of each, and the work in evaluations of the whole."""
    tree, size = _Tree(problem), problem.polynomial.size
    found, is_coupled = tree.joined(0, size, count)
    nudges = _parted(found.points, tree.band)[0]
    if not is_coupled:  # the points are eigenvalues already, as far as they were found
        nudges = np.minimum(nudges, found.errors)
    return parted(nudged(found.points, nudges)), found.halves, tree.work // size
