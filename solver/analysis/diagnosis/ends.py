"""Trouble in how points arrive: slowly, never, too early, or only as far as rounding allows."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.analysis.convergence import rates
from solver.analysis.diagnosis.findings import AS_GIVEN, Evidence, Finding
from solver.facts.structure import detect
from solver.linalg.matching import on_cylinder
from solver.planning.status import Status, is_under_way
from solver.planning.stopping import promised_accuracy
from solver.stepping.iterate import Iterate
from solver.support.display import counted, number

# A point has drifted once it is this many times inside, or outside, all the starts.
DRIFT_FACTOR = 100
# Towards a true eigenvalue, only a journey this long, in modulus and in iterations, is drift.
FAR_DRIFT, SLOW_DRIFT = 1e8, 20
# Observed orders that count as 1, and the factor a step beyond which a point makes no progress.
LINEAR_ORDERS = (0.8, 1.2)
SLOWEST_FACTOR = 0.99
# Without two points this close, relatively, no eigenvalue is being shared.
NEIGHBOURING = 0.3
# A linear rate says something only once the corrections are this small, relatively.
CLOSE = 1e-3
# Points that share an eigenvalue are within this many Newton corrections of a neighbour.
GROUP_REACH = 30
# Nearest points tried, itself included: on a ring, two on each side connect it.
LINKS = 6
# Beyond this order, QZ takes longer than the slow approach that it would skip.
MAX_QZ_START_ORDER = 1000
# A limit below this was set for a glance, so the remedy is the default; a larger one is raised.
BRIEF_LIMIT, MORE_ITERATIONS = 50, 4
# A relative error above this is worth a finding.
INACCURATE = 1e-9
# Where rounding is more than this share of det P, double precision has nothing more to give.
NOISY = 0.01
# The default tests give up on a point in rounding noise well within this many sweeps.
PATIENCE = 20
STOPPED_BY_TEST = (Status.SMALL_CORRECTION, Status.BACKWARD_ERROR, Status.CONDITION)
DEFAULT_STOP = {"stop": "auto", "tolerance": None, "correction_tolerance": None}


def drift(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    """Eigenvalues at 0 and ∞ that were not deflated draw points that never settle."""
    if evidence.options.deflate:
        yield from _drift_by_rounding(evidence)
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


def _drift_by_rounding(evidence: Evidence) -> Iterator[Finding]:
    """An end coefficient that is singular only up to rounding has eigenvalues nearly at 0 or ∞."""
    run, after = evidence.run, abs(evidence.last.points)
    before = abs(run.history[0].points[evidence.free])
    if not len(before) or evidence.unpolished.index < SLOW_DRIFT:
        return
    ends = (
        (after * FAR_DRIFT < before.min(), run.deflation.clear_at_zero, "0", "first", np.min),
        (after / FAR_DRIFT > before.max(), run.deflation.clear_at_infinity, "∞", "last", np.max),
    )
    for far, clear, target, which, extreme in ends:
        chosen = evidence.free & far
        if chosen.any() and not clear and run.start != "jensen":
            yield evidence.finding(
                "drift",
                chosen,
                f"{counted(chosen.sum(), 'point')} went towards {target}, as far as modulus "
                f"{extreme(after[chosen]):.1e}: the {which} coefficient is singular to working "
                f"precision, but their eigenvalues are not exactly {target}, so are not deflated.",
                "Use Jensen starts, which begin at that scale.",
                {"start": "jensen", **AS_GIVEN},
            )


def multiple_eigenvalues(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    """m points around an eigenvalue of multiplicity m close in by a constant factor a step."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    last = evidence.unpolished
    candidates = evidence.free & ~explained
    places = on_cylinder(last.points)
    if candidates.sum() < 2 or KDTree(places).query(places, k=[2])[0].min() > NEIGHBOURING:
        return
    order, factor, correction = rates(evidence.run, last.index)
    linear = candidates & (LINEAR_ORDERS[0] < order) & (order < LINEAR_ORDERS[1])
    linear &= (factor < SLOWEST_FACTOR) & (correction < CLOSE * abs(last.points))
    members = np.flatnonzero(linear)
    if len(members) < 2:
        return
    reach = GROUP_REACH * correction[members] / abs(last.points[members])
    distances, others = KDTree(places[members]).query(places[members], k=min(LINKS, len(members)))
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
    where = f"{number(last.points[largest].mean(), 3)}, of apparent multiplicity {len(largest)}"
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
            f"Use the {structure.name} structure, where a double eigenvalue is a simple root.",
            {"structure": "auto", "rule": "aberth", "mobius": None, **evidence.fresh()},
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
    noisy[suspect] = evidence.values(plain.points[suspect])["noise"] > NOISY
    early = stopped & ~noisy
    if early.any() and not _stops_by_default(evidence):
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
    noisy &= ~plain.moving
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


def _stops_by_default(evidence: Evidence) -> bool:
    return all(getattr(evidence.options, name) == value for name, value in DEFAULT_STOP.items())


def wandering(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    """Points that reached rounding noise a while ago, and that no stopping test catches."""
    last = evidence.last
    if last.polishing or last.index - evidence.origin.index < PATIENCE:
        return
    if _stops_by_default(evidence) and not last._state.stage.preliminary:
        return
    chosen = last.moving.copy()
    for iterate in (last, evidence.run.history[last.index - PATIENCE]):
        chosen[chosen] = evidence.values(iterate.points[chosen])["noise"] > NOISY
    if chosen.any():
        yield evidence.finding(
            "stagnation",
            chosen,
            f"{counted(chosen.sum(), 'point')} reached rounding noise at least {PATIENCE} "
            "iterations ago, and the stopping test has still not fired.",
            "Use the default stopping tests, which notice stagnation, and polish.",
            {**DEFAULT_STOP, "evaluator": "direct", "polish": True},
        )


def _polishing_stagnated(evidence: Evidence, explained: np.ndarray) -> Iterator[Finding]:
    last = evidence.last
    stuck = np.isin(last.codes, (Status.STAGNATED, Status.CLUSTER)) & ~explained
    if not (last.polishing and stuck.any()):
        return
    stuck &= last.radii > promised_accuracy(evidence.options) * abs(last.points)
    if stuck.any():
        yield evidence.finding(
            "stagnation",
            stuck,
            f"Even at {last.bits:,} bits, {counted(stuck.sum(), 'point')} stalled in rounding "
            f"noise, with disks of radius up to {last.radii[stuck].max():.1e}.",
            "Trust only the digits that the disks support, or restate the problem in a variable "
            "centred on these eigenvalues.",
            {},
        )


def _relative(iterate: Iterate, chosen: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore", over="ignore"):
        return abs(iterate.newton[chosen]) / abs(iterate.points[chosen])


def iteration_limit(evidence: Evidence) -> Iterator[Finding]:
    """The run ended with points still on their way, and nothing else explains it."""
    unfinished = is_under_way(evidence.last.codes)
    if not (evidence.done and unfinished.any()):
        return
    limit = evidence.run.max_iterations
    cure: tuple[str, dict[str, Any]] = (
        "Allow more iterations.",
        {"max_iterations": None if limit < BRIEF_LIMIT else MORE_ITERATIONS * limit},
    )
    if evidence.run.rule.for_comparison:
        cure = "Use the Aberth rule, which converges from far more starts.", {"rule": "aberth"}
    yield evidence.finding(
        "iteration-limit",
        unfinished,
        f"The limit of {counted(limit, 'iteration')} was reached with "
        f"{counted(int(unfinished.sum()), 'point')} still on the way.",
        *cure,
    )
