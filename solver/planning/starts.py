"""Starting points: on circles, from QZ, or the user's own."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.evaluators.qz import qz_eigenvalues
from solver.facts.polygon import Circle, newton_polygon
from solver.kernels.toolkit.scalars import EPSILON
from solver.model.pairing import NEGATION, Pairing, short
from solver.planning.jensen import jensen_circles
from solver.planning.plan import Plan
from solver.support.errors import InputError

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_CUT = 0.37  # the direction of the line that separates partners: any, but not an axis


class Starts(NamedTuple):
    """One point for each of the plan's leaders."""

    points: np.ndarray
    circles: tuple[Circle, ...] = ()
    evaluations: int = 0


Circles = tuple[list[Circle], int]  # for the eigenvalues other than 0 and ∞; evaluations spent


def nudged(points: np.ndarray, distances: np.ndarray | float) -> np.ndarray:
    """Each point moved in a direction of its own, which breaks every symmetry and every tie."""
    return points + distances * np.exp(1j * (1 + _GOLDEN_ANGLE * np.arange(len(points))))


def _count(plan: Plan) -> int:
    return plan.problem.total - plan.zeros - plan.infinite


def _polygon(plan: Plan) -> Circles:
    if plan.options.deflate:
        return list(plan.problem.polygon.circles), 0
    # Zero coefficients at either end have no edge: their points join the nearest circle.
    polygon, n = newton_polygon(plan.problem.coefficients, 0, 0), plan.problem.polynomial.size
    counts = [count for _, count in polygon.circles] or [0]
    counts[0] += n * polygon.vertices[0]
    counts[-1] += plan.problem.total - n * polygon.vertices[-1]
    return [Circle(*circle) for circle in zip(plan.problem.radii, counts, strict=True)], 0


def _estimated_moduli(plan: Plan) -> np.ndarray:
    radii, counts = zip(*_polygon(plan)[0], strict=True)
    return np.repeat(radii, counts)


def _one_circle(plan: Plan) -> Circles:
    return [Circle(plan.options.radius or 1.0, _count(plan))], 0


def _rouche(plan: Plan) -> Circles:
    """One circle in each of Pellet's rings, as near the polygon's estimate as the ring allows."""
    from solver.facts.bounds import pellet_rings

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
    return circles, 0


def _jensen(plan: Plan) -> Circles:
    return jensen_circles(plan.problem, plan.zeros, _count(plan))


_CIRCLES: dict[str, Callable[[Plan], Circles]] = {
    "polygon": _polygon,
    "circle": _one_circle,
    "rouche": _rouche,
    "jensen": _jensen,
}


def _without_known(circles: list[Circle], known: np.ndarray) -> tuple[Circle, ...]:
    circles = [circle for circle in circles if circle.count]
    for modulus in abs(known[known != 0]) if len(known) else ():
        distances = [abs(math.log(radius) - math.log(modulus)) for radius, _ in circles]
        nearest = distances.index(min(distances))
        radius, count = circles[nearest]
        circles[nearest : nearest + 1] = [Circle(radius, count - 1)] * (count > 1)
    return tuple(circles)


def _on_circles(radii: np.ndarray, counts: np.ndarray, arc: float) -> np.ndarray:
    """Evenly spaced, with each circle turned so that no two share a ray or a line of symmetry."""
    circle = np.repeat(np.arange(len(counts)), counts)
    position = np.arange(len(circle)) - (counts.cumsum() - counts)[circle]
    angles = arc * (position + 0.27) / counts[circle] + _GOLDEN_ANGLE * circle
    return radii[circle] * np.exp(1j * angles)


def _one_of_each_pair(points: np.ndarray, pairing: Pairing | None) -> np.ndarray:
    """The half of the points that lies on one side of a circle through the fixed points."""
    if pairing is None:  # every eigenvalue is double: neighbours in any generic order are twins
        return points[np.argsort((points * np.exp(1j * _CUT)).real)[::2]]
    first, second = pairing.fixed_points  # in (x − first) / (x − second), f is a half turn
    angles = np.angle(points - first) - (np.angle(points - second) if pairing.c else 0)
    return points[np.sort(np.argsort((angles - _CUT) % (2 * np.pi))[: len(points) // 2])]


def _may_be_self_inversive(plan: Plan) -> bool:
    """Whether x ↦ 1/x̄ may keep the spectrum: points on the unit circle would then stay on it."""
    logs = plan.problem.polygon.log_norms
    if not math.isclose(logs[0], logs[-1], abs_tol=1e-9) or np.isfinite(logs).sum() <= 2:
        return False
    return np.allclose(logs, logs[::-1], rtol=0, atol=1e-9)


def _from_circles(plan: Plan) -> Starts:
    found, evaluations = _CIRCLES[plan.start](plan)
    circles = _without_known(found, plan.known.points)
    radii, counts = (np.array(column) for column in zip(*circles, strict=True))
    pairing = plan.pairing
    if plan.structure is None:
        points = _on_circles(radii, counts, 2 * np.pi)
        if plan.start != "circle" and _may_be_self_inversive(plan):
            on_mirror = np.flatnonzero(abs(abs(points) - 1) < 1e-9)
            points[on_mirror] *= 1 + min(0.01, 1 / len(points)) * (-1) ** on_mirror
    elif pairing is None or (pairing.b, pairing.c) == (NEGATION.b, NEGATION.c):
        halves = np.diff(counts.cumsum() // 2, prepend=0)  # partners share a circle
        points = _on_circles(radii, halves, np.pi if pairing else 2 * np.pi)
        kept = zip(radii.tolist(), (2 * halves).tolist(), strict=True)
        circles = tuple(Circle(radius, count) for radius, count in kept if count)
    else:
        points = _one_of_each_pair(_on_circles(radii, counts, 2 * np.pi), pairing)
        # Where f(x) is the conjugate of x, z is real, and on a real problem would stay real.
        trapped = abs(pairing(points) - points.conj()) < 1e-6 * abs(points)
        points[trapped] *= 1 + min(0.05, 1 / (1 + trapped.sum()))
    if plan.mobius and plan.start == "circle":
        return Starts(plan.mobius.x(points))
    return Starts(points, circles, evaluations)


def _without_nearest(points: np.ndarray, known: np.ndarray) -> np.ndarray:
    for x in known:
        points = np.delete(points, abs(points - x).argmin())
    return points


def _from_qz(plan: Plan) -> Starts:
    from scipy.spatial import KDTree

    values = qz_eigenvalues(plan.problem.polynomial)
    values = values[np.argsort(abs(values))][plan.zeros : len(values) - plan.infinite]

    # Beyond the exact counts, what QZ takes for 0 or ∞ is an eigenvalue that it has lost.
    lost = (values == 0) | (abs(values) > 1e305)
    if lost.any():
        values = np.where(lost, nudged(np.zeros(len(values)), _estimated_moduli(plan)), values)

    # Neighbours may coincide, or be two real values in the place of a conjugate pair.
    plane = np.column_stack([values.real, values.imag])
    gaps = KDTree(plane).query(plane, k=2, p=math.inf)[0][:, 1] / abs(values)
    shares = np.maximum(8 * EPSILON, np.where(gaps < 1e-4, 1e-2 * gaps, 0))
    values = nudged(values, values * shares)
    values = _without_nearest(values, plan.known.points[plan.known.points != 0])
    return Starts(_one_of_each_pair(values, plan.pairing) if plan.structure else values)


def _from_user(plan: Plan) -> Starts:
    points, known = plan.options.start, plan.known.points
    if len(points) == plan.problem.total and np.isinf(points).sum() == plan.infinite:
        points = points[np.isfinite(points)]  # the eigenvalues of a solution will do
    if (bad := np.flatnonzero(np.isinf(points))).size:
        raise InputError(f"Starting point {bad[0]} is infinite. Give a finite number for each.")
    if len(points) != plan.leaders:
        if len(points) == plan.free + len(known):
            points = _without_nearest(points, known)
        if plan.structure and len(points) == plan.free:
            points = _one_of_each_pair(points, plan.pairing)
    if len(points) != plan.leaders:
        deflated = plan.problem.total - plan.free
        reason = f"n·k = {plan.problem.total}" + f", less {deflated} known" * bool(deflated)
        needed = f"{plan.free} ({reason})"
        if plan.structure:
            needed = f"{plan.leaders}, one for each pair, or {_count(plan)} to ignore the pairs"
        amount = "few" if len(points) < plan.free else "many"
        raise InputError(f"Too {amount} starting points: {len(points)} given. It needs {needed}.")
    return Starts(points)


def starting_points(plan: Plan) -> Starts:
    options = plan.options
    if plan.start == "points":
        starts = _from_user(plan)
    elif plan.leaders == 0:
        return Starts(np.zeros(0, complex))
    else:
        starts = _from_qz(plan) if plan.start == "qz" else _from_circles(plan)
    points = starts.points * np.exp(1j * options.rotation) if options.rotation else starts.points
    if options.jitter:
        noise = np.random.default_rng(options.seed).standard_normal((len(points), 2))
        points = points * np.exp(options.jitter * noise.view(complex)[:, 0])
    return starts._replace(points=points)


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
