"""The starts: where the points are before the first sweep."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solver.evaluators.qz import qz_eigenvalues
from solver.facts.bounds import pellet_rings
from solver.facts.polygon import Circle, newton_polygon
from solver.linalg.nudging import nudged, parted
from solver.planning.estimates.halves import from_halves
from solver.planning.estimates.jensen import jensen_circles
from solver.planning.placement import Placement, on_circles, one_of_each_pair
from solver.support.errors import InputError
from solver.support.precision import HUGE

if TYPE_CHECKING:
    from solver.planning.plan import Plan


@dataclass(frozen=True, kw_only=True)
class Start:
    """A value of the option `start`."""

    name: str
    label: str
    adjective: str  # completes "… starts"
    origin: str  # completes "12 starting points …"
    place: Callable[[Plan], Placement]
    takes_radius: bool = False  # the points then lie on that very circle, in z if there is a map
    near_eigenvalues: bool = False  # so that a preliminary stage would gain nothing
    may_coincide: bool = False


def _polygon_circles(plan: Plan) -> list[Circle]:
    if plan.options.deflate:
        return list(plan.problem.polygon.circles)
    # Zero coefficients at either end have no edge: their points join the nearest circle.
    polynomial = plan.problem.polynomial
    polygon, n = newton_polygon(polynomial._stack, 0, 0), polynomial.size
    counts = [count for _, count in polygon.circles] or [0]
    counts[0] += n * polygon.vertices[0]
    counts[-1] += plan.problem.total - n * polygon.vertices[-1]
    return [Circle(*circle) for circle in zip(plan.problem.radii, counts, strict=True)]


def _estimated_moduli(plan: Plan) -> np.ndarray:
    radii, counts = zip(*_polygon_circles(plan), strict=True)
    return np.repeat(radii, counts)


def _polygon(plan: Plan) -> Placement:
    return on_circles(plan, _polygon_circles(plan))


def _one_circle(plan: Plan) -> Placement:
    return on_circles(plan, [Circle(plan.options.radius or 1.0, plan.sought)])


def _rouche(plan: Plan) -> Placement:
    """One circle in each of Pellet's rings, as near the polygon's estimate as the ring allows."""
    estimates = np.log(_estimated_moduli(plan))
    circles, below = [], -plan.zeros
    for ring in pellet_rings(plan.problem.polynomial):
        members = estimates[max(below, 0) : max(below + ring.count, 0)]
        below += ring.count
        if len(members):
            radius = math.exp(members.mean())
            if ring.outer > 0 and ring.inner < math.inf:
                radius = min(max(radius, ring.inner), ring.outer)
            circles.append(Circle(radius, len(members)))
    return on_circles(plan, circles)


def _jensen(plan: Plan) -> Placement:
    return on_circles(plan, *jensen_circles(plan.problem, plan.zeros, plan.sought))


def _without_nearest(points: np.ndarray, known: np.ndarray) -> np.ndarray:
    for x in known:
        points = np.delete(points, abs(points - x).argmin())
    return points


def _near(plan: Plan, values: np.ndarray) -> Placement:
    """From computed eigenvalues, among which the infinite ones may be missing."""
    values = values[np.argsort(abs(values))][plan.zeros : plan.problem.total - plan.infinite]
    values = np.pad(values, (0, plan.sought - len(values)))

    # Beyond the exact counts, what LAPACK takes for 0 or ∞ is an eigenvalue that it has lost.
    lost = (values == 0) | (abs(values) > HUGE)
    if lost.any():
        values = np.where(lost, nudged(np.zeros(len(values)), _estimated_moduli(plan)), values)
    values = _without_nearest(parted(values), plan.known.points[plan.known.points != 0])
    return Placement(one_of_each_pair(values, plan.pairing) if plan.structure else values)


def _qz(plan: Plan) -> Placement:
    return _near(plan, qz_eigenvalues(plan.problem.polynomial))


def _eig(plan: Plan) -> Placement:
    form = plan.problem.diagonal
    return _near(plan, form.estimates) if form else _qz(plan)


def _halves(plan: Plan) -> Placement:
    if plan.problem.polynomial.size == 1 or plan.problem.offer.only_balls:  # nothing to cut
        return _polygon(plan)
    values, halves, evaluations = from_halves(plan.problem, plan.sought)
    points = _without_nearest(values, plan.known.points[plan.known.points != 0])
    points = one_of_each_pair(points, plan.pairing) if plan.structure else points
    order = np.argsort(values)
    return Placement(points, (), evaluations, halves[order[values[order].searchsorted(points)]])


def _given(plan: Plan) -> Placement:
    points, known = plan.options.start, plan.known.points
    if len(points) == plan.problem.total and np.isinf(points).sum() == plan.infinite:
        points = points[np.isfinite(points)]  # the eigenvalues of a solution will do
    if (bad := np.flatnonzero(np.isinf(points))).size:
        raise InputError(f"Starting point {bad[0]} is infinite. Give a finite number for each.")
    if len(points) != plan.leaders:
        if len(points) == plan.free + len(known):
            points = _without_nearest(points, known)
        if plan.structure and len(points) == plan.free:
            points = one_of_each_pair(points, plan.pairing)
    if len(points) != plan.leaders:
        deflated = plan.problem.total - plan.free
        reason = f"n·k = {plan.problem.total}" + f", less {deflated} known" * bool(deflated)
        needed = f"{plan.free} ({reason})"
        if plan.structure:
            needed = f"{plan.leaders}, one for each pair, or {plan.sought} to ignore the pairs"
        amount = "few" if len(points) < plan.free else "many"
        raise InputError(f"Too {amount} starting points: {len(points)} given. It needs {needed}.")
    return Placement(points)


POLYGON = Start(
    name="polygon",
    label="Newton polygon",
    adjective="polygon",
    origin="from the Newton polygon",
    place=_polygon,
)
CIRCLE = Start(
    name="circle",
    label="One circle",
    adjective="one circle",
    origin="",
    place=_one_circle,
    takes_radius=True,
)
ROUCHE = Start(
    name="rouche",
    label="Rouché and Pellet rings",
    adjective="Rouché",
    origin="within the Rouché and Pellet bounds",
    place=_rouche,
)
JENSEN = Start(
    name="jensen",
    label="Jensen's formula",
    adjective="Jensen",
    origin="from Jensen's formula",
    place=_jensen,
)
QZ = Start(
    name="qz",
    label="QZ",
    adjective="QZ",
    origin="from the QZ algorithm",
    place=_qz,
    near_eigenvalues=True,
)
EIG = Start(
    name="eig",
    label="Eigendecomposition",
    adjective="eigendecomposition",
    origin="from the eigenvalues of a companion form",
    place=_eig,
    near_eigenvalues=True,
)
HALVES = Start(
    name="halves",
    label="Divide and conquer",
    adjective="divide-and-conquer",
    origin="from the two halves of the matrix",
    place=_halves,
)
# The cost model puts a better one in its place.
AUTOMATIC = Start(name="auto", label="Automatic", adjective="automatic", origin="", place=_polygon)
STARTS = {
    start.name: start for start in (POLYGON, CIRCLE, ROUCHE, JENSEN, QZ, EIG, HALVES, AUTOMATIC)
}
# An array of points chooses this one, so it is not among the names.
GIVEN = Start(
    name="points",
    label="Given points",
    adjective="given",
    origin="as given",
    place=_given,
    near_eigenvalues=True,
    may_coincide=True,
)


def starting_points(plan: Plan) -> Placement:
    options = plan.options
    if plan.leaders == 0 and isinstance(options.start, str):
        return Placement(np.zeros(0, complex))
    starts = plan.start.place(plan)
    points = starts.points * np.exp(1j * options.rotation) if options.rotation else starts.points
    if options.jitter:
        noise = np.random.default_rng(options.seed).standard_normal((len(points), 2))
        points = points * np.exp(options.jitter * noise.view(complex)[:, 0])
    return starts._replace(points=points)
