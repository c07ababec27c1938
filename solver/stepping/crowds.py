"""What ball arithmetic does for a crowd of points, into which sweeps converge only linearly.

It proves a multiple eigenvalue, rounds the eigenvalues that doubles cannot part, and restarts
a wider crowd at the scale of its eigenvalues.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from flint import acb

from solver.evaluators.exact.determinant import Factored
from solver.facts.enclosures import Root, all_roots, shape, single_root
from solver.kernels.aberth import snapped_to_axes
from solver.linalg.disks import connected, groups, isolated_groups
from solver.planning.placement import one_of_each_pair
from solver.planning.plan import Plan
from solver.planning.status import Status
from solver.support.ball_precision import OutOfReach, working_precision
from solver.support.precision import EPSILON, TINY

_TIGHT = 64 * EPSILON  # relative: doubles are too coarse for points this close to find their way
_LINK = 4  # on a ring around a multiple root, neighbours are π corrections apart
_ISOLATION = 2  # times a crowd's extent: the least distance of other points from its centre
_WORTH_RESTARTING = 1  # binary orders by which a crowd must shrink
_ONE_POINT = 84  # binary orders below their modulus: roots this close need not be parted
_BITS = 120  # of a root that is to be rounded
_NEGLIGIBLE = 2.0**-62  # of the modulus: the uncertainty of a much smaller part


class Placed(NamedTuple):
    """A point that is put at x. Unless it moves on, `mate` is where its partner belongs."""

    point: int
    x: complex
    status: Status = Status.MOVING
    mate: complex = 0j


class Crowds:
    """`corrections` are how far the doubtful points have yet to go, and 0 for the others."""

    def __init__(
        self,
        plan: Plan,
        factored: Factored,
        points: np.ndarray,
        corrections: np.ndarray,
        doubtful: np.ndarray,
    ) -> None:
        self._plan, self._factors, self._points = plan, factored.factors, points
        self._sizes, self._doubtful = corrections, doubtful
        self._seen = np.zeros(len(points), bool)

    def placements(self) -> Iterator[Placed]:
        nodes = self._plan.nodes
        x = self._points[nodes]
        floor = _TIGHT * abs(x) + TINY
        for members, centre, radius in isolated_groups(x, floor):
            if len(members) > 1 and (self._sizes[nodes[members]] <= floor[members]).all():
                yield from self._treated(nodes[members], centre, radius, is_tight=True)
        for members in groups(connected(x, _LINK * self._sizes[nodes] + floor)):
            centre = x[members[0]] + (x[members] - x[members[0]]).mean()
            extent = (abs(x[members] - centre) + floor[members]).max()
            if abs(np.delete(x, members) - centre).min(initial=np.inf) > _ISOLATION * extent:
                yield from self._treated(nodes[members], centre, extent, is_tight=False)

    def _treated(
        self, crowd: np.ndarray, centre: complex, radius: float, is_tight: bool
    ) -> list[Placed]:
        placed: list[Placed] = []
        if self._doubtful[crowd].any() and not self._seen[crowd].any() and radius < math.inf:
            with suppress(OutOfReach):
                treat = self._resolved if is_tight else self._restarted
                placed = treat(crowd, complex(centre), float(radius))
        if placed:
            mates = self._plan.partner[crowd]
            self._seen[crowd] = self._seen[mates[mates >= 0]] = True
        return placed

    def _resolved(self, crowd: np.ndarray, centre: complex, radius: float) -> list[Placed]:
        count, pointlike = len(crowd), math.log2(abs(centre) + TINY) - _ONE_POINT
        if count not in self._factors:  # else they may be one multiple root
            found = shape(self._factors, acb(centre), math.log2(radius), count, enough=pointlike)
            if found and found.distances[-1] <= pointlike:
                return self._rounded(crowd, [Root(found.centre, 1)] * count)
        roots = all_roots(self._factors, centre, radius, self._points[crowd], _BITS)
        return self._rounded(crowd, roots) if roots else []

    def _restarted(self, crowd: np.ndarray, centre: complex, extent: float) -> list[Placed]:
        count = len(crowd)
        if root := single_root(self._factors, centre, extent, count, _BITS):
            return self._rounded(crowd, [root])
        # Points that double-double put at their mean may belong anywhere around it.
        is_collapsed = extent < 2 * _TIGHT * abs(centre)
        reach = math.log2(abs(centre) if is_collapsed else extent)
        tight = math.log2(_TIGHT * max(abs(centre), extent))
        found = shape(self._factors, acb(centre), reach, count, enough=tight - 1)
        if found and found.distances[-1] <= tight:
            centre = complex(found.centre)
            if placed := self._resolved(crowd, centre, 2 ** (tight + 1)):
                return placed
        if not found or self._pairs_with_itself(crowd) or (crowd >= self._plan.free).any():
            return []
        if not (
            is_collapsed
            or max(found.distances[-1], tight + math.log2(count)) < reach - _WORTH_RESTARTING
        ):
            return []
        targets = complex(found.centre) + found.offsets(0, tight + math.log2(count))
        return (
            list(map(Placed, crowd.tolist(), targets.tolist()))
            if np.isfinite(targets).all()
            else []
        )

    def _pairs_with_itself(self, crowd: np.ndarray) -> bool:
        return bool(self._plan.pairing and np.isin(self._plan.partner[crowd], crowd).any())

    def _rounded(self, crowd: np.ndarray, roots: list[Root]) -> list[Placed]:
        """Each free point of the crowd, or one of each pair in it, at the double of a root."""
        plan = self._plan
        roots = [root for root in roots for _ in range(root.multiplicity)]
        doubles = [_nearest_double(root.ball) for root in roots]
        x = np.array([double for double, _ in doubles])
        # Roots that share a double, or all but do, need one disk for them all.
        touching = abs(x - x[:, None]) <= 4 * EPSILON * abs(x)
        left = list(range(len(roots)))
        for known in self._points[crowd[crowd >= plan.free]]:
            left.remove(min(left, key=lambda at: abs(x[at] - known)))
        crowd = crowd[crowd < plan.free]
        if self._pairs_with_itself(crowd):
            crowd = crowd[crowd < plan.leaders]
            half = one_of_each_pair(x[left], plan.pairing)
            left = [min(left, key=lambda at: abs(x[at] - wanted)) for wanted in half]
            if len(left) != len(crowd):
                return []
        placed, free = [], crowd.tolist()
        for at in left:
            (ball, multiplicity), (double, is_sure) = roots[at], doubles[at]
            mate, mate_is_sure = _nearest_double(self._image(ball))
            status = Status.ROUNDED if is_sure and mate_is_sure else Status.SMALL_CORRECTION
            if multiplicity > 1 and touching[at].sum() == multiplicity:
                status = Status.MULTIPLE
            elif multiplicity > 1 or np.count_nonzero(x == double) > 1:
                status = Status.CLUSTER
            free.remove(j := free[abs(self._points[free] - double).argmin()])
            placed.append(Placed(j, double, status, mate))
        return placed

    def _image(self, ball: Any) -> Any:
        if (f := self._plan.pairing) is None:
            return ball
        with working_precision(2 * _BITS):
            return (acb(f.a) * ball + acb(f.b)) / (acb(f.c) * ball - acb(f.a))


def _nearest_double(ball: Any) -> tuple[complex, bool]:
    """Also whether the whole ball rounds to it."""
    with working_precision(2 * _BITS):
        double, parts = complex(ball), (ball.real, ball.imag)
        width = max(float(part.upper()) - float(part.lower()) for part in parts)
    return snapped_to_axes(double, 0.0), width <= _NEGLIGIBLE * abs(double)
