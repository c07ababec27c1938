"""Inclusion disks: their union holds the spectrum, and c connected disks hold c eigenvalues.

They rest on the Weierstrass corrections W_i = p(x_i) / (p_N Π (x_i − x_j)), with the rounding
error of p(x_i) added, and with the eigenvalues that are known exactly divided out of p.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from solver.evaluators.evaluator import Evaluator
from solver.kernels.aberth import DOUBLED
from solver.linalg.disks import (
    TOO_CLOSE,
    connected,
    group_reach,
    groups,
    log_distance_products,
    tightened_radii,
)
from solver.model.mobius import Mobius
from solver.planning.plan import Plan
from solver.planning.status import Status, is_proved
from solver.support.precision import DOUBLE_DOUBLE, EPSILON, HUGE, TINY

PARTNER_ROUNDING = 3 * EPSILON  # relative: the spacing of doubles, and the rounding of f
_SAFETY = 1.01  # covers the rounding of the logarithms, and a p_N that is right to three digits
_ONE_DOUBLE = EPSILON / 5  # relative: disks of this radius about neighbouring doubles do not meet
_OFF_THE_AXES = 0.37  # of the spacing on a ring
_SNAPPED = 2.0**-79  # relative: a smaller part of a point is dropped
_RING_ATTEMPTS = 3  # the first estimate of a ring's size is nearly always the last
_WORTH_GROWING = 1.5  # a ring within this factor of its best size is left alone
_GOOD_SHARE = 0.9  # a bound on p_N this close to its estimate saves a solve
# Where to try an extra point: in no special direction, among the points and far beyond them.
_DIRECTION, _AMONG = np.exp(1.1j), 0.77
_FAR_OCTAVES = (1, 2, 4, 7, 11, 16, 24, 36, 54, 80, 120, 200)


@dataclass(kw_only=True)
class Nodes:
    """The centres of the disks, with p reduced to the polynomial that has one root for each."""

    indices: np.ndarray
    points: np.ndarray
    divided_out: np.ndarray  # the eigenvalues that are known exactly
    misses: dict[complex, float]  # how far some of those may be from their doubles
    precise: Evaluator  # for values far from the points
    root: int  # 2 if det P is a square and each node stands for two eigenvalues
    upper: np.ndarray  # log |p| at each, bounded from above
    paired: bool

    def numerators(self) -> np.ndarray:
        """log |p_N W_i|, bounded from above."""
        products, gaps = log_distance_products(self.points)
        logs = self.reduced(self.points, self.upper) - products
        # A partner's value belongs to f(x) before rounding.
        return logs + np.log1p(2 * EPSILON * abs(self.points) / gaps) if self.paired else logs

    def reduced(self, x: np.ndarray, log_p: np.ndarray) -> np.ndarray:
        for value, count in Counter(self.divided_out.tolist()).items():
            log_p = log_p - count * np.log(
                np.maximum(abs(x - value) - self.misses.get(value, 0), 0)
            )
        return log_p / self.root


def _upper_log(values: np.ndarray) -> np.ndarray:
    return values["log_det"].real + np.log1p(values["noise"])


def _misses(plan: Plan, multiples: np.ndarray, others: np.ndarray) -> dict[complex, float]:
    """A multiple eigenvalue need not be a double. That is only asked where it matters."""
    misses = {}
    for x in set(multiples.tolist()):
        miss = math.hypot(math.ulp(x.real), math.ulp(x.imag)) / 2 + _SNAPPED * abs(x)
        is_crowded = abs(others - x).min(initial=np.inf) < TOO_CLOSE * abs(x)
        misses[x] = 0.0 if is_crowded and plan.problem.modular.multiplicity(x) else miss
    return misses


def _divided_out(plan: Plan, points: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """Which points are eigenvalues for sure, up to their rounding."""
    proved = is_proved(codes)
    if plan.imposes_pairs:  # nothing follows from the pairing for sure
        return (codes == Status.MULTIPLE) | (proved & (points == 0) & bool(plan.zeros))
    return proved


def _nodes(
    plan: Plan, points: np.ndarray, values: np.ndarray, codes: np.ndarray, evaluator: Evaluator
) -> Nodes:
    proved = _divided_out(plan, points, codes)
    upper = _upper_log(evaluator(points) if plan.imposes_pairs else values)
    indices = np.flatnonzero(~proved[: plan.leaders] if plan.mode == DOUBLED else ~proved)
    nodes = Nodes(
        indices=indices,
        points=points[indices],
        divided_out=points[proved],
        misses=_misses(plan, points[codes == Status.MULTIPLE], points[indices]),
        precise=max(plan.problem.evaluator(DOUBLE_DOUBLE), evaluator, key=lambda each: each.bits),
        root=plan.root,
        upper=upper[indices],
        paired=bool(plan.pairing),
    )
    if crowds := _crowds(nodes):
        _spread(plan, nodes, crowds, evaluator)
    return nodes


def _crowds(nodes: Nodes) -> list[np.ndarray]:
    """The groups of points that are too close together for their W to be of use."""
    x = nodes.points
    if nodes.precise.bits < math.inf:
        return groups(connected(x, TOO_CLOSE * abs(x)))
    # With exact values, neighbouring doubles will do. Rings that would collide are joined.
    reach = (TOO_CLOSE if nodes.paired else _ONE_DOUBLE) * abs(x)
    labels = connected(x, reach)
    while crowds := groups(labels):
        firsts, spread = np.array([crowd[0] for crowd in crowds]), x.copy()
        rings = np.array([_ring(x, crowd) for crowd in crowds])
        for crowd, ring in zip(crowds, rings, strict=True):
            spread[crowd] = x[crowd[0]] + ring * _turns(len(crowd), nodes)
        touching = [firsts[group] for group in groups(connected(x[firsts], rings))]
        count = len(set(labels))
        for group in touching + groups(connected(spread, reach)):
            labels[np.isin(labels, labels[group])] = labels[group[0]]
        if len(set(labels)) == count:
            break
    return crowds


def _turns(count: int, nodes: Nodes) -> np.ndarray:
    """Where neighbours may lie within a ring's reach, it keeps off the axes, as they do not."""
    offset = _OFF_THE_AXES if nodes.precise.bits == math.inf else 0
    return np.exp(2j * np.pi * (np.arange(count) + offset) / count)


def _ring(x: np.ndarray, crowd: np.ndarray) -> float:
    """The least radius of a ring around a crowd's first point."""
    width = abs(x[crowd] - x[crowd[0]]).max()
    return max(TOO_CLOSE, len(crowd) * EPSILON) * abs(x[crowd[0]]) + 2 * width + TINY


def _spread(plan: Plan, nodes: Nodes, crowds: list[np.ndarray], evaluator: Evaluator) -> None:
    """Coincident points have no W. Replace them by a ring, as small as rounding allows."""
    x, moved = nodes.points, np.concatenate(crowds)
    sizes, centres = np.array([len(c) for c in crowds]), x[[c[0] for c in crowds]]
    rings = np.array([_ring(x, crowd) for crowd in crowds])
    turns = np.concatenate([_turns(size, nodes) for size in sizes])
    for _ in range(_RING_ATTEMPTS):
        x[moved] = centres.repeat(sizes) + rings.repeat(sizes) * turns
        nodes.upper[moved] = _upper_log(evaluator(x[moved]))
        # On a ring of m points |W| is about (ring^m + noise) / (m ring^(m−1)).
        logs = nodes.numerators() - _leading_at(nodes, np.array([_pole(plan)]))[0]
        growth = np.exp((np.array([logs[c].max() for c in crowds]) + np.log(sizes / rings)) / sizes)
        too_small = (growth > _WORTH_GROWING) & (growth < np.inf)
        if not too_small.any():
            return
        rings[too_small] *= growth[too_small]


def _leading_at(nodes: Nodes, w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """log |p(w) / Π (w − x_j)|, and the share of it that rounding leaves certain."""
    values = nodes.precise(w)
    logs = nodes.reduced(w, values["log_det"].real) - np.log(abs(w[:, None] - nodes.points)).sum(1)
    return logs, np.where(values["newton"] == 0, 0, 1 - values["noise"])


def _best_extra_point(nodes: Nodes) -> tuple[complex, float, float]:
    """A point w, log |p(w) / Π (w − x_j)|, and the least that |p_N| is as a share of that.

    By Lagrange interpolation, p_N = p(w) / Π (w − x_j) − Σ p_N W_i / (w − x_i).
    """
    moduli = np.sort(abs(nodes.points))
    spread = moduli[np.linspace(0, len(moduli) - 1, 4).astype(int)] * _AMONG
    radii = np.append(spread, np.ldexp(moduli[-1], _FAR_OCTAVES))
    w = np.clip(radii, TINY, HUGE) * _DIRECTION
    logs, shares = _leading_at(nodes, w)
    log_distances = np.log(abs(w[:, None] - nodes.points))
    shares -= np.exp(nodes.numerators() - logs[:, None] - log_distances).sum(1)
    best = np.nan_to_num(shares, nan=-np.inf).argmax()
    return w[best], logs[best], shares[best]


def _leading(plan: Plan, nodes: Nodes) -> float:
    """A lower bound on log |p_N|, for the reduced polynomial."""
    if (exact := nodes.precise.log_leading) is not None:
        return exact.real / nodes.root
    if plan.problem.deflation.evident_log_leading is None:
        _, log_estimate, share = _best_extra_point(nodes)
        if share > _GOOD_SHARE:
            return log_estimate + math.log(share)
    return plan.log_leading.real / nodes.root


def _pole(plan: Plan) -> complex:
    return (plan.mobius or Mobius.at_scale(plan.problem.typical_modulus)).pole


def _through_mobius(plan: Plan, nodes: Nodes) -> np.ndarray:
    """Disks in x around the images of the disks in z. One that holds x = ∞ is infinite."""
    pole = _pole(plan)
    (leading,), (share,) = _leading_at(nodes, np.array([pole]))
    radii = _SAFETY * len(nodes.points) * np.exp(nodes.numerators() - leading) / max(share, 0)
    return radii / np.maximum(1 - radii / abs(nodes.points - pole), 0)


def inclusion_radii(
    plan: Plan, points: np.ndarray, values: np.ndarray, codes: np.ndarray, evaluator: Evaluator
) -> np.ndarray:
    radii = np.zeros(len(points))
    with np.errstate(all="ignore"):
        if not is_proved(codes).all() or plan.imposes_pairs:
            nodes = _nodes(plan, points, values, codes, evaluator)
            if plan.mobius or plan.infinite != plan.problem.deflation.infinite:
                found = _through_mobius(plan, nodes)
            else:
                corrections = _SAFETY * np.exp(nodes.numerators() - _leading(plan, nodes))
                corrections[np.isnan(corrections)] = np.inf
                found = tightened_radii(nodes.points, corrections)
            radii[nodes.indices] = found + abs(nodes.points - points[nodes.indices])
            radii[np.isnan(radii)] = np.inf
            if plan.zeros == plan.problem.deflation.zeros:  # then 0 is only an underflow
                radii[nodes.indices] += math.ulp(0.0)
        if plan.mode == DOUBLED:
            radii[plan.leaders : plan.free] = radii[: plan.leaders]
        return radii + (PARTNER_ROUNDING if plan.pairing else EPSILON) * abs(points)


def error_bounds(
    plan: Plan, points: np.ndarray, radii: np.ndarray, codes: np.ndarray, clusters: np.ndarray
) -> np.ndarray:
    """How far each point can be from its eigenvalue, which may lie in any disk of its group."""
    return np.where(_divided_out(plan, points, codes), radii, group_reach(points, radii, clusters))


def leading_coefficient(
    plan: Plan, points: np.ndarray, values: np.ndarray, codes: np.ndarray
) -> complex:
    """log p_N from converged points, with a real part that errs on the low side."""
    with np.errstate(all="ignore"):
        w, share, evaluator = plan.problem.probes[0], 1.0, plan.problem.evaluator(DOUBLE_DOUBLE)
        if not is_proved(codes).all():
            nodes = _nodes(plan, points, values, codes, evaluator)
            w, _, share = _best_extra_point(nodes)
            points = np.append(nodes.points, nodes.divided_out)
        estimate = evaluator([w])["log_det"][0] - np.log(w - points).sum()
        return complex(estimate + np.log(share if share > 0 else 0))
