"""Putting points on circles, apart from each other and out of every symmetry."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.facts.polygon import Circle
from solver.linalg.nudging import GOLDEN_ANGLE
from solver.model.pairing import NEGATION, Pairing, short
from solver.support.errors import InputError

if TYPE_CHECKING:
    from solver.planning.plan import Plan

_CUT = 0.37  # the direction of the line that separates partners: any, but not an axis
_OFFSET = 0.27  # of the spacing on a circle: any share that is no simple fraction
_EQUAL = 1e-9  # norms, or moduli, that differ by rounding alone
_NEARLY_CONJUGATE = 1e-6  # relative; from this near, leaving the symmetry takes many sweeps
_OFF_MIRROR, _OFF_REAL_Z = 0.01, 0.05  # relative steps out of a symmetry, at most


class Placement(NamedTuple):
    """One point for each of the plan's leaders."""

    points: np.ndarray
    circles: tuple[Circle, ...] = ()
    evaluations: int = 0
    halves: np.ndarray | None = (
        None  # of a band, from which each point came; see `planning.estimates.halves`
    )


def _without_known(circles: Sequence[Circle], known: np.ndarray) -> tuple[Circle, ...]:
    circles = [circle for circle in circles if circle.count]
    for modulus in abs(known[known != 0]) if len(known) else ():
        distances = [abs(math.log(radius) - math.log(modulus)) for radius, _ in circles]
        nearest = distances.index(min(distances))
        radius, count = circles[nearest]
        circles[nearest : nearest + 1] = [Circle(radius, count - 1)] * (count > 1)
    return tuple(circles)


def _spaced(radii: np.ndarray, counts: np.ndarray, arc: float) -> np.ndarray:
    """Evenly spaced, with each circle turned so that no two share a ray or a line of symmetry."""
    circle = np.repeat(np.arange(len(counts)), counts)
    position = np.arange(len(circle)) - (counts.cumsum() - counts)[circle]
    angles = arc * (position + _OFFSET) / counts[circle] + GOLDEN_ANGLE * circle
    return radii[circle] * np.exp(1j * angles)


def one_of_each_pair(points: np.ndarray, pairing: Pairing | None) -> np.ndarray:
    """The half of the points that lies on one side of a circle through the fixed points."""
    if pairing is None:  # every eigenvalue is double: neighbours in any generic order are twins
        return points[np.argsort((points * np.exp(1j * _CUT)).real)[::2]]
    first, second = pairing.fixed_points  # in (x − first) / (x − second), f is a half turn
    angles = np.angle(points - first) - (np.angle(points - second) if pairing.c else 0)
    return points[np.sort(np.argsort((angles - _CUT) % (2 * np.pi))[: len(points) // 2])]


def _may_be_self_inversive(plan: Plan) -> bool:
    """Whether x ↦ 1/x̄ may keep the spectrum: points on the unit circle would then stay on it."""
    logs = plan.problem.polygon.log_norms
    if not math.isclose(logs[0], logs[-1], abs_tol=_EQUAL) or np.isfinite(logs).sum() <= 2:
        return False
    return np.allclose(logs, logs[::-1], rtol=0, atol=_EQUAL)


def on_circles(plan: Plan, found: Sequence[Circle], evaluations: int = 0) -> Placement:
    """The starts, from circles whose counts add up to `plan.sought`."""
    circles = _without_known(found, plan.known.points)
    radii, counts = (np.array(column) for column in zip(*circles, strict=True))
    pairing = plan.pairing
    if plan.structure is None:
        points = _spaced(radii, counts, 2 * np.pi)
        if not plan.start.takes_radius and _may_be_self_inversive(plan):
            on_mirror = np.flatnonzero(abs(abs(points) - 1) < _EQUAL)
            points[on_mirror] *= 1 + min(_OFF_MIRROR, 1 / len(points)) * (-1) ** on_mirror
    elif pairing is None or (pairing.b, pairing.c) == (NEGATION.b, NEGATION.c):
        halves = np.diff(counts.cumsum() // 2, prepend=0)  # partners share a circle
        points = _spaced(radii, halves, np.pi if pairing else 2 * np.pi)
        kept = zip(radii.tolist(), (2 * halves).tolist(), strict=True)
        circles = tuple(Circle(radius, count) for radius, count in kept if count)
    else:
        points = one_of_each_pair(_spaced(radii, counts, 2 * np.pi), pairing)
        # Where f(x) is the conjugate of x, z is real, and on a real problem would stay real.
        trapped = abs(pairing(points) - points.conj()) < _NEARLY_CONJUGATE * abs(points)
        points[trapped] *= 1 + min(_OFF_REAL_Z, 1 / (1 + trapped.sum()))
    if plan.mobius and plan.start.takes_radius:
        return Placement(plan.mobius.x(points))
    return Placement(points, circles, evaluations)


def require_apart(points: np.ndarray, placed: np.ndarray, twins: np.ndarray | None) -> None:
    """Refuse a placed point that lies on another one, other than its twin."""
    if not np.isfinite(points).all():
        raise InputError("A point lies on the pole of f, so its partner is infinite. Move it.")
    spots, spot, counts = np.unique(points, return_inverse=True, return_counts=True)
    for j in placed[counts[spot[placed]] > (1 if twins is None else 2)][:1]:
        others = np.setdiff1d(
            np.flatnonzero(spot == spot[j]), [j, j if twins is None else twins[j]]
        )
        raise InputError(
            f"Points {j} and {others[0]} coincide, at {short(spots[spot[j]])}. The iteration "
            "divides by their distance: move one of them. Partners and known eigenvalues count too."
        )
