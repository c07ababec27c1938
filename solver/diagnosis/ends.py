"""Trouble in how points arrive: slowly, never, too early, or only as far as rounding allows."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.convergence import rates
from solver.diagnosis.findings import AS_GIVEN, Evidence, Finding
from solver.display import counted, number
from solver.evaluation import Direct, Frames
from solver.iterate import Iterate
from solver.matching import on_cylinder
from solver.status import Status
from solver.structure import detect

DRIFT_FACTOR = 100
LINEAR_ORDERS = (0.8, 1.2)
# A linear rate says something only once the corrections are this small, relatively.
CLOSE = 1e-3
# Points that share an eigenvalue are within this many Newton corrections of a neighbour.
GROUP_REACH = 30
MAX_QZ_START_ORDER = 1000
# A relative error above this is worth a finding.
INACCURATE = 1e-9
# Where rounding is more than this share of det P, double precision has nothing more to give.
NOISY = 0.01
STOPPED_BY_TEST = (Status.SMALL_CORRECTION, Status.BACKWARD_ERROR, Status.CONDITION)
DEFAULT_STOP = {"stop": "auto", "tolerance": None, "correction_tolerance": None}


def drift(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    """Eigenvalues at 0 and ∞ that were not deflated draw points that never settle."""
    if evidence.options.deflate:
        return
    hidden = evidence.run.deflation
    before, after = abs(evidence.run.history[0].points), abs(evidence.last.points)
    rank = np.argsort(np.argsort(after))
    sinking = (rank < hidden.zeros) & (after <= before.min() / DRIFT_FACTOR)
    fleeing = (rank >= len(rank) - hidden.infinite) & (after >= before.max() * DRIFT_FACTOR)
    for chosen, target, count in ((sinking, "0", hidden.zeros), (fleeing, "∞", hidden.infinite)):
        if chosen.any():
            reached = after[chosen].min() if target == "0" else after[chosen].max()
            yield evidence.finding(
                "drift",
                chosen,
                f"{counted(chosen.sum(), 'point')} went towards {target}, as far as modulus "
                f"{reached:.1e}, because P has {counted(count, 'eigenvalue')} there.",
                "Switch deflation on, so that they are counted exactly and never iterated.",
                {"deflate": True, **evidence.fresh()},
            )


def multiple_eigenvalues(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    """m points around an eigenvalue of multiplicity m close in by a constant factor a step."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    last = evidence.unpolished
    candidates = evidence.free & ~explained
    places = on_cylinder(last.points)
    if candidates.sum() < 2 or KDTree(places).query(places, k=[2])[0].min() > 0.3:
        return
    order, factor, correction = rates(evidence.run, last.index)
    linear = candidates & (LINEAR_ORDERS[0] < order) & (order < LINEAR_ORDERS[1])
    linear &= (factor < 0.95) & (correction < CLOSE * abs(last.points))
    members = np.flatnonzero(linear)
    if len(members) < 2:
        return
    reach = GROUP_REACH * correction[members] / abs(last.points[members])
    distances, others = KDTree(places[members]).query(places[members], k=min(6, len(members)))
    first, which = np.nonzero(distances <= reach[:, None])
    links = coo_array((np.ones(len(first)), (first, others[first, which])), (len(members),) * 2)
    labels = connected_components(links, directed=False)[1]
    # A point and its coincident partner are one unknown, and no group.
    unknowns = np.bincount(labels, ~last.mirrored[members] | _apart_from_partner(evidence)[members])
    linear[members] = unknowns[labels] > 1
    if not linear.any():
        return
    largest = members[labels == np.argmax(unknowns)]
    groups = np.sum(unknowns > 1)
    where = f"{number(last.points[largest].mean(), 3)}, with multiplicity {len(largest)}"
    if groups > 1:
        where = f"{groups} multiple eigenvalues (such as {where})"
    yield evidence.finding(
        "multiple-eigenvalue",
        linear,
        f"{linear.sum()} points converge with order {np.median(order[linear]):.1f}, shrinking "
        f"their errors only by the factor {np.median(factor[linear]):.2f} a step, towards {where}.",
        *_cure_for_multiple(evidence),
    )


def _apart_from_partner(evidence: Evidence) -> np.ndarray:
    structure = evidence.run.structure
    return np.full(len(evidence.free), structure is None or structure.pairing is not None)


def _cure_for_multiple(evidence: Evidence) -> tuple[str, dict[str, Any]]:
    run = evidence.run
    structure = detect(run.polynomial) if run.structure is None else None
    if structure is not None and structure.exact and structure.pairing is None:
        return (
            f"Use the {structure.name} structure, which makes each double eigenvalue a simple root.",
            {"structure": "auto", "rule": "aberth", **evidence.fresh()},
        )
    if not evidence.options.polish:
        return (
            "Switch polishing on, which carries the cluster beyond the reach of double precision.",
            {"polish": True},
        )
    if run.start != "qz" and len(evidence.free) <= MAX_QZ_START_ORDER:
        return (
            "Start from QZ's values, which skips most of the slow approach.",
            {"start": "qz", **AS_GIVEN},
        )
    return "Let it run: the rate belongs to the eigenvalue, and the cluster's disks hold it.", {}


def stops(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    """Points that are inaccurate though they have stopped, or cannot get any better."""
    plain = evidence.unpolished
    suspect = evidence.free & ~explained & (abs(plain.newton) > INACCURATE * abs(plain.points))
    stopped = suspect & np.isin(plain.codes, STOPPED_BY_TEST)
    noisy = np.zeros_like(suspect)
    if suspect.any():
        evaluator = Direct(Frames(evidence.run.polynomial.coefficients))
        noisy[suspect] = evaluator(plain.points[suspect])["noise"] > NOISY
    default_stop = all(getattr(evidence.options, key) == to for key, to in DEFAULT_STOP.items())
    early = stopped & ~noisy
    if early.any() and not default_stop:
        worst = np.flatnonzero(early)[np.argmax(_relative(plain, early))]
        yield evidence.finding(
            "premature-stop",
            early,
            f"{counted(early.sum(), 'point')} stopped ({plain.status[worst].label}) with relative "
            f"Newton corrections of up to {_relative(plain, early).max():.1e}, well above rounding "
            f"noise{', and left the rest to polishing' if evidence.options.polish else ''}.",
            "Use the default stopping tests, which do not depend on how P is scaled.",
            DEFAULT_STOP,
        )
    if evidence.options.polish:
        yield from _polishing_stagnated(evidence, explained)
    elif noisy.any():
        yield evidence.finding(
            "stagnation",
            noisy,
            f"At {counted(noisy.sum(), 'point')} det P is lost in rounding errors, while the "
            f"relative Newton corrections are still up to {_relative(plain, noisy).max():.1e}.",
            "Switch polishing on, which continues the same iteration in double-double.",
            {"polish": True},
        )


def _polishing_stagnated(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    last = evidence.last
    stuck = np.isin(last.codes, (Status.STAGNATED, Status.CLUSTER)) & ~explained
    if not (last.polishing and stuck.any()):
        return
    stuck &= last.radii > INACCURATE * abs(last.points)
    if stuck.any():
        yield evidence.finding(
            "stagnation",
            stuck,
            f"Even in double-double, {counted(stuck.sum(), 'point')} stalled in rounding noise, "
            f"with disks of radius up to {last.radii[stuck].max():.1e}.",
            "Trust only the digits that the disks support, or restate the problem in a variable "
            "centred on these eigenvalues.",
            {},
        )


def _relative(iterate: Iterate, chosen: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore", over="ignore"):
        return abs(iterate.newton[chosen]) / abs(iterate.points[chosen])


def iteration_limit(evidence: Evidence) -> Iterator[Finding]:
    """The run ended with points still on their way, and nothing else explains it."""
    unfinished = np.isin(evidence.last.codes, (Status.MOVING, Status.WAITING))
    if not (evidence.done and unfinished.any()):
        return
    limit = evidence.run.max_iterations
    cure: tuple[str, dict[str, Any]] = (
        "Allow more iterations.",
        {"max_iterations": None if evidence.options.max_iterations and limit < 50 else 4 * limit},
    )
    if evidence.options.rule != "aberth":
        cure = "Use the Aberth rule, which converges from far more starts.", {"rule": "aberth"}
    yield evidence.finding(
        "iteration-limit",
        unfinished,
        f"The limit of {counted(limit, 'iteration')} was reached with "
        f"{counted(unfinished.sum(), 'point')} still on the way.",
        *cure,
    )
