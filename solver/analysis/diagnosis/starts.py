"""Trouble that comes from where the points were put."""

from collections.abc import Callable, Iterator

import numpy as np

from solver.analysis.convergence import ModulusCounts, nearest_distances
from solver.analysis.diagnosis.findings import AS_GIVEN, Evidence, Finding
from solver.linalg.matching import on_cylinder
from solver.running.stepper import EhrlichAberth
from solver.stepping.iterate import Iterate
from solver.support.display import counted, number
from solver.support.precision import DOUBLE_DOUBLE, EPSILON

# Relative distances from a line or circle: for points put on it, and for computed ones.
ON_LINE, NEAR_LINE = 1e-9, 1e-4
# A symmetry that ends sooner than this did no harm.
HARMLESS_SWEEPS = 6
# Without eigenvalues to compare with, a symmetry has to last this long to count as a trap.
SUSPICIOUS_SWEEPS = 25
MAX_FOLLOWED_SWEEPS = 200  # bounds the time, since dropped iterates are recomputed
ESCAPE = 0.1  # of the points' spacing: a nudge that breaks a symmetry at once

COLLISION = 1e-4  # of the room around a point: tripling such a gap away takes eight sweeps
SAME_ROOT = 1e-9  # relative; Newton's points end far closer than this to a root that they share
# Multiplicity is probed from this many times the uncertainty away, and rounds to 1 below 1.5.
PROBE_DISTANCE, SIMPLE = 100, 1.5

# The sweeps looked at, how many in a row make a creep, and the share of points that matters.
CREEP_WINDOW, CREEP_STREAK, CREEP_SHARE = 12, 4, 0.15
# A creeping point's path is this much radial, and it keeps this much of its speed.
RADIAL, STEADY = 0.7, 0.25
# Iterations of travel that are worth a finding: always, and when the moduli are far off.
LONG_TRAVEL, SHORT_TRAVEL, FAR_FACTOR = 40, 12, 20
NEARLY_ALL = 0.85  # of a finished run: then the short travel is worth a finding too


def symmetry_trap(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    """The iteration keeps any mirror symmetry that the starts share with the spectrum."""
    origin = evidence.origin
    if origin.moving.sum() < 2:
        return
    trap = _curve_trap(evidence) or _conjugate_trap(evidence)
    if trap is None:
        return
    holds, cause, proved = trap
    sweeps = -1
    for iterate in evidence.since_origin(MAX_FOLLOWED_SWEEPS):
        if iterate.polishing or not holds(iterate):
            break
        sweeps += 1
    ongoing = not evidence.done and origin.index + sweeps == evidence.last.index
    if sweeps < (SUSPICIOUS_SWEEPS if not proved else 0 if ongoing else HARMLESS_SWEEPS):
        return
    least = "at least " if sweeps == MAX_FOLLOWED_SWEEPS else ""
    lasted = f"; this has lasted {least}{counted(sweeps, 'iteration')}" if sweeps else ""
    yield evidence.finding(
        "symmetry-trap",
        origin.moving,
        f"{cause}{lasted}.",
        "Nudge the starts out of the symmetry, which otherwise only rounding errors can break.",
        evidence.restart(origin, ESCAPE * _spacing(origin.points) * origin.moving),
    )


_Trap = tuple[Callable[[Iterate], bool], str, bool]


_OnCurve = Callable[[np.ndarray, float], np.ndarray]


def _curve_trap(evidence: Evidence) -> _Trap | None:
    """The moving points lie on a line or a circle, and their corrections keep them on it."""
    origin = evidence.origin
    for on_curve, name in _curves(evidence):
        if not on_curve(origin.points[origin.moving], ON_LINE).all():
            continue
        following = (origin.points - origin.correction)[origin.moving]
        if not on_curve(following[np.isfinite(following)], ON_LINE).all():
            continue
        count, expected = on_curve(origin.points, ON_LINE).sum(), evidence.rough_eigenvalues
        cause = f"{count} points can only move along {name}"
        if expected is not None:
            room = on_curve(expected, NEAR_LINE).sum()
            if room >= count:
                continue
            cause += f", which has {counted(room, 'eigenvalue')}"

        def holds(iterate: Iterate, on_curve: _OnCurve = on_curve) -> bool:
            return bool(on_curve(iterate.points[origin.moving], NEAR_LINE).all())

        return holds, cause, expected is not None
    return None


def _curves(evidence: Evidence) -> Iterator[tuple[_OnCurve, str]]:
    """The line, in the variable iterated, and the circle about 0 that might hold the points."""
    variable, moving = evidence.run.variable, evidence.origin.points[evidence.origin.moving]
    place = np.asarray if variable is None else variable.z
    with np.errstate(invalid="ignore", over="ignore"):
        anchor = place(moving)[0]
        span = max(place(moving) - anchor, key=abs)

    def on_line(points: np.ndarray, tolerance: float) -> np.ndarray:
        with np.errstate(invalid="ignore", over="ignore"):
            offsets = (place(points) - anchor) / span
            return abs(offsets.imag) <= tolerance * (abs(offsets) + 1)

    def on_circle(points: np.ndarray, tolerance: float) -> np.ndarray:
        return abs(abs(points) - abs(moving[0])) <= tolerance * abs(moving[0])

    if np.isfinite(span) and abs(span) > NEAR_LINE * abs(anchor):
        yield on_line, _line_name(anchor, span / abs(span), "x" if variable is None else "z")
    yield on_circle, f"the circle |x| = {number(abs(moving[0]))}"


def _line_name(anchor: complex, direction: complex, variable: str) -> str:
    if abs(direction.imag) < ON_LINE:
        return f"the line Im {variable} = {number(anchor.imag)}" if anchor.imag else "the real axis"
    if abs(direction.real) < ON_LINE:
        return f"the line Re {variable} = {number(anchor.real)}"
    return f"the line through {number(anchor)} at {np.angle(direction, deg=True) % 180:.0f}°"


def _conjugate_trap(evidence: Evidence) -> _Trap | None:
    """In Jacobi order conjugate points stay conjugate, so the number of real ones cannot change."""
    from scipy.spatial import KDTree

    def mirrored(iterate: Iterate, tolerance: float = NEAR_LINE) -> bool:
        tree = KDTree(on_cylinder(iterate.points))
        return bool(tree.query(on_cylinder(iterate.points.conj()))[0].max() <= tolerance)

    def real(points: np.ndarray) -> int:
        return int(np.sum(abs(points.imag) <= NEAR_LINE * abs(points)))

    if (
        evidence.options.update != "jacobi"
        or evidence.run.polynomial._stack.is_complex
        or not mirrored(evidence.origin, ON_LINE)
    ):
        return None
    count, expected = real(evidence.origin.points), evidence.rough_eigenvalues
    cause = f"Jacobi order keeps the points symmetric about the real axis, with {count} on it"
    if expected is not None:
        if real(expected) == count:
            return None
        cause += f" for {counted(real(expected), 'real eigenvalue')}"
    return mirrored, cause, expected is not None


def _spacing(points: np.ndarray) -> np.ndarray:
    """About how far apart well-spread points of these moduli would be."""
    moduli = abs(points)
    typical = np.median(moduli[moduli > 0]) if moduli.any() else 1.0
    return np.where(moduli > 0, moduli, typical) * min(1, 2 * np.pi / len(points))


def collisions(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    """Points far closer to each other than to any eigenvalue feel only each other."""
    if evidence.free.sum() < 2:
        return
    if not evidence.run.rule.keeps_points_apart:
        yield from _shared_roots(evidence)
        return
    for iterate in (evidence.origin, evidence.last):
        gaps = nearest_distances(iterate)
        spacing = _spacing(iterate.points)
        room = np.minimum(abs(iterate.newton), spacing)
        close = iterate.moving & (gaps < COLLISION * room) & ~explained
        if close.any():
            worst = np.flatnonzero(close)[np.argmin(gaps[close] / room[close])]
            yield evidence.finding(
                "collision",
                close,
                f"At iterate {iterate.index}, point {worst} is {gaps[worst]:.1e} from its "
                f"neighbour while its Newton correction is {abs(iterate.newton[worst]):.2g}, so "
                "their repulsion swamps the pull of the eigenvalues and the gap only triples "
                "at each step.",
                "Move these points apart, and start again from there.",
                evidence.restart(iterate, np.where(close, room / 2, 0)),
            )
            return


def _shared_roots(evidence: Evidence) -> Iterator[Finding]:
    last = evidence.last
    gaps = nearest_distances(last)
    close = evidence.free & (gaps <= SAME_ROOT * abs(last.points)) & (last.points != 0)
    # Beside a root of multiplicity m, the Newton correction is 1/m of the distance.
    offsets = PROBE_DISTANCE * (gaps + abs(last.newton) + EPSILON * abs(last.points))[close]
    newton = evidence.values(last.points[close] + offsets, DOUBLE_DOUBLE)["newton"]
    close[close] = abs(offsets) < SIMPLE * abs(newton)
    if close.any():
        yield evidence.finding(
            "collision",
            close,
            f"{counted(close.sum(), 'point')} share a simple eigenvalue with another, for instance "
            f"{number(last.points[close][0])}, so other eigenvalues are missed.",
            "Use the Aberth rule, whose repulsion keeps two points off one eigenvalue.",
            {"rule": "aberth"},
        )


def poor_start(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    """A ring of m points at the wrong radius changes it by only about 2/m a step."""
    origin = evidence.origin
    if evidence.run.rule.for_comparison or (evidence.run.start == "jensen" and not origin.index):
        return
    creeping, speed = _creeping(evidence)
    if explained.any() or creeping.sum() < max(2, CREEP_SHARE * evidence.free.sum()):
        return
    jensen = EhrlichAberth(evidence.run.polynomial, start="jensen", structure=None).current
    starts, moduli = (np.sort(abs(x[x != 0])) for x in (origin.points, jensen.points))
    if len(starts) != len(moduli):
        return
    travel = ModulusCounts(starts, moduli).travel
    finished = evidence.done and not evidence.last.moving.any()
    length = evidence.unpolished.index - origin.index if finished else np.inf
    travel = min(travel, length)
    gaps = np.log(starts) - np.log(moduli)
    glaring = np.median(abs(gaps)) > np.log(FAR_FACTOR) or travel >= NEARLY_ALL * length
    if travel < (SHORT_TRAVEL if glaring and creeping.sum() > 2 else LONG_TRAVEL):
        return
    typical = np.percentile(speed[creeping], 50, method="nearest")
    worst = np.argmax(-gaps * typical)
    yield evidence.finding(
        "poor-start",
        creeping,
        f"{creeping.sum()} points creep {'inward' if typical < 0 else 'outward'} by about "
        f"{abs(np.expm1(typical)):.1%} a step, "
        f"some from modulus {starts[worst]:.2g} to about {moduli[worst]:.2g}, which costs "
        f"roughly {travel:.0f} iterations.",
        "Use Jensen starts, which measure how many eigenvalues each radius holds.",
        {"start": "jensen", **AS_GIVEN},
    )


def _creeping(evidence: Evidence) -> tuple[np.ndarray, np.ndarray]:
    """Which points went steadily in or out soon after the origin, and their change of log|x|."""
    paths = np.array([iterate.points for iterate in evidence.since_origin(CREEP_WINDOW)])
    creeping, speed = np.zeros(paths.shape[1], dtype=bool), np.zeros(paths.shape[1])
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        steps = np.log(paths[1:] / paths[:-1])
        for first in range(len(steps) - CREEP_STREAK + 1):
            window = steps[first : first + CREEP_STREAK]
            radial = abs(window.real.sum(axis=0)) > RADIAL * abs(window).sum(axis=0)
            # A point that slows down, or is far slower than any ring, is converging.
            found = radial & (abs(window[-1]) > STEADY * np.maximum(abs(window[0]), 1 / len(speed)))
            speed[found] = window.real.mean(axis=0)[found]
            creeping |= found
    return creeping, speed
