"""The ladder of stages. A run stays in each until every point has met its tests."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.evaluators.evaluator import Evaluator
from solver.evaluators.padded import Padded
from solver.evaluators.whole_numbers import WholeNumbers
from solver.planning.status import Status, any_of
from solver.planning.stopping import (
    SMALL_CORRECTION,
    chosen_tests,
    correction_tolerance,
    stopping_tests,
)
from solver.support.precision import DOUBLE, DOUBLE_DOUBLE, EPSILON

if TYPE_CHECKING:
    from solver.planning.plan import Plan

_HANDOVER = 1e-7  # one more cubic step, by the next evaluator, then reaches rounding level
_PRELIMINARY_SWEEPS = 50  # and one a point: it may have lost an eigenvalue, and would look forever
# Sweeps without progress before a point gives up: more where noise is only guessed at, or where
# no later stage will try again.
_PRELIMINARY_PATIENCE, _POLISHING_PATIENCE = 4, 3
_ROUNDED_WITHIN = 5 * EPSILON  # the relative radius of a point that has its last bit, or a partner
_ONE_STEP_AWAY = 1e-3  # a relative radius up to which a few exact values finish the work
_can_improve = any_of(
    Status.MOVING,
    Status.SMALL_CORRECTION,
    Status.BACKWARD_ERROR,
    Status.CONDITION,
    Status.EXACT,
    Status.STAGNATED,
)
_is_lost_in_noise = any_of(Status.STAGNATED, Status.EXACT)


@dataclass(frozen=True, eq=False, kw_only=True)
class Stage:
    name: str
    label: str
    evaluator: Evaluator
    tests: np.ndarray
    judge: Evaluator  # for the further values, with their rounding, that disks and clusters need
    polishes: bool = False
    preliminary: bool = False  # its own values bound nothing, so the judge is asked for all
    closes_clusters: bool = False
    last_index: float = math.inf  # from this iterate on, it hands over points that still move

    def takes(self, before: Any) -> np.ndarray:
        """The points that it moves again, of the last `State` of the stage before."""
        return np.flatnonzero(_can_improve(before.codes))


@dataclass(frozen=True, eq=False, kw_only=True)
class _LastResort(Stage):
    evaluator: WholeNumbers

    def takes(self, before: Any) -> np.ndarray:
        """Simple eigenvalues that are still short of the last bit, if they are few."""
        doubtful, plan = _is_lost_in_noise(before.codes), before.plan
        if doubtful.any() and not plan.imposes_pairs:
            radii, moduli = before.radii, abs(before.points)
            doubtful &= (radii > _ROUNDED_WITHIN * moduli) & (radii < _ONE_STEP_AWAY * moduli)
            found = np.flatnonzero(doubtful & (before.cluster_sizes == 1))
            if len(found) and self.evaluator.affordable(len(found)):
                return np.union1d(found, plan.partner[found]) if plan.structure else found
        return np.zeros(0, int)


def _preliminary(plan: Plan) -> Stage | None:
    kind = plan.preliminary_kind
    if kind is None or not (evaluators := kind.build(plan.problem.polynomial)):
        return None
    correction = max(correction_tolerance(plan.options), _HANDOVER)
    return Stage(
        name=kind.name,
        label=kind.label,
        evaluator=evaluators[0],
        tests=stopping_tests(
            plan.drift_limits, correction=correction, patience=_PRELIMINARY_PATIENCE
        ),
        judge=plan.problem.evaluator(DOUBLE),
        preliminary=True,
        last_index=_PRELIMINARY_SWEEPS + plan.leaders,
    )


def _double(plan: Plan) -> Stage:
    evaluator = judge = plan.problem.evaluator(DOUBLE)
    if plan.pairing and plan.options.odd == "multiply" and plan.problem.total % 2:
        finite = [x for x in plan.pairing.fixed_points if cmath.isfinite(x)]
        forced = max(finite, key=lambda x: np.count_nonzero(plan.known.points == x) % 2)
        evaluator = Padded(plan.problem.coefficients, forced)
    tests = chosen_tests(plan.drift_limits, plan.options)
    return Stage(
        name="double", label="Double precision", evaluator=evaluator, tests=tests, judge=judge
    )


def _polishing_tests(plan: Plan) -> np.ndarray:
    return stopping_tests(
        plan.drift_limits, correction=SMALL_CORRECTION, patience=_POLISHING_PATIENCE
    )


def _double_double(plan: Plan) -> Stage | None:
    if not plan.options.polish:
        return None
    evaluator = plan.problem.evaluator(DOUBLE_DOUBLE)
    return Stage(
        name="double-double",
        label="Double-double",
        evaluator=evaluator,
        tests=_polishing_tests(plan),
        judge=evaluator,
        polishes=True,
        closes_clusters=not plan.rule.for_comparison,
    )


def _whole_numbers(plan: Plan) -> Stage | None:
    if not plan.options.polish:
        return None
    judge = plan.problem.evaluator(DOUBLE_DOUBLE)
    return _LastResort(
        name="exact",
        label="Whole numbers",
        evaluator=WholeNumbers(plan.problem.coefficients, judge),
        tests=_polishing_tests(plan),
        judge=judge,
        polishes=True,
    )


LADDER = (_preliminary, _double, _double_double, _whole_numbers)
