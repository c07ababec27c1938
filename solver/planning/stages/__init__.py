"""The ladder of stages. A run stays in each until every point has met its tests."""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING

import numpy as np

from solver.evaluators.diagonal import Spared
from solver.evaluators.padded import Padded
from solver.planning.stages.diagonal import RemainderStage, diagonal_polishing, diagonal_stage
from solver.planning.stages.exact import CHEAP_SECONDS, exact_stage
from solver.planning.stages.stage import Stage as Stage
from solver.planning.stopping import (
    SMALL_CORRECTION,
    chosen_tests,
    correction_tolerance,
    stopping_tests,
)
from solver.support.precision import DOUBLE, DOUBLE_DOUBLE

if TYPE_CHECKING:
    from solver.planning.plan import Plan

_HANDOVER = 1e-7  # one more cubic step, by the next evaluator, then reaches rounding level
_PRELIMINARY_SWEEPS = 50  # and one a point: it may have lost an eigenvalue, and would look forever
# Sweeps without progress before a point gives up: more where noise is only guessed at, or where
# no later stage will try again.
_PRELIMINARY_PATIENCE, _POLISHING_PATIENCE = 4, 3


def _preliminary(plan: Plan) -> Stage | None:
    kind = plan.preliminary_kind
    if kind is None or plan.diagonal_evaluator:
        return None
    if not (evaluators := kind.build(plan.problem.polynomial)):
        return None
    correction = max(correction_tolerance(plan.options), _HANDOVER)
    return Stage(
        name=kind.name,
        label=kind.label,
        evaluator=evaluators[0],
        tests=stopping_tests(
            plan.drift_limits, correction=correction, patience=_PRELIMINARY_PATIENCE
        ),
        judge=plan.evaluator(DOUBLE),
        preliminary=True,
        last_index=_PRELIMINARY_SWEEPS + plan.leaders,
    )


def _double(plan: Plan) -> Stage | None:
    if plan.diagonal_evaluator and plan.options.polish:  # what that leaves open needs more bits
        return None
    evaluator = judge = plan.evaluator(DOUBLE)
    tests = chosen_tests(plan.drift_limits, plan.options)
    if plan.problem.offer.only_balls:  # it only judges the start, if the rounds can take over
        return Stage(
            name="exact",
            label="128 bits or more",
            bits=128,
            evaluator=evaluator,
            tests=tests,
            judge=judge,
            last_index=0 if plan.may_go_exact and not plan.rule.for_comparison else math.inf,
        )
    if plan.pairing and plan.options.odd == "multiply" and plan.problem.total % 2:
        finite = [x for x in plan.pairing.fixed_points if cmath.isfinite(x)]
        forced = max(finite, key=lambda x: np.count_nonzero(plan.known.points == x) % 2)
        evaluator = Padded(plan.problem.polynomial._stack, forced)
    return (RemainderStage if plan.diagonal_evaluator else Stage)(
        name="double",
        label="Double precision",
        evaluator=evaluator,
        tests=tests,
        judge=judge,
        # Padding knows nothing of what the doubles leave out.
        preliminary=evaluator is not judge and bool(plan.problem.polynomial.exact_entries),
    )


def _double_double(plan: Plan) -> Stage | None:
    problem = plan.problem
    if not plan.options.polish or problem.offer.only_balls:
        return None
    evaluator = plan.evaluator(DOUBLE_DOUBLE)
    if plan.diagonal_evaluator:
        evaluator = Spared(evaluator, plan.diagonal_evaluator)
    # With exact data, a crowd is mostly one that needs more bits.
    leaves_crowds = bool(problem.polynomial.exact_entries) and plan.may_go_exact
    if leaves_crowds and problem.polynomial.size > 1:
        leaves_crowds = problem.determinant.takes_at_most(CHEAP_SECONDS)
    return Stage(
        name="double-double",
        label="Double-double",
        bits=DOUBLE_DOUBLE,
        evaluator=evaluator,
        tests=stopping_tests(
            plan.drift_limits, correction=SMALL_CORRECTION, patience=_POLISHING_PATIENCE
        ),
        judge=evaluator,
        polishes=True,
        closes_clusters=not (plan.rule.for_comparison or leaves_crowds),
    )


LADDER = (_preliminary, diagonal_stage, diagonal_polishing, _double, _double_double, exact_stage)
