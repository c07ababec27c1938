"""The last stage: rounds of sweeps on the secular form of the exact det P, at rising precision."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.evaluators.exact.determinant import Factored
from solver.evaluators.exact.secular import Secular
from solver.planning.stages.stage import Stage
from solver.planning.status import Status, any_of
from solver.planning.stopping import SMALL_CORRECTION, promised_accuracy, stopping_tests
from solver.support.ball_precision import OutOfReach
from solver.support.limits import DETERMINANT_SECONDS
from solver.support.precision import EPSILON

if TYPE_CHECKING:
    from solver.planning.plan import Plan

# Estimated seconds: to find det P when only a last bit or a multiplicity is at stake, and the most
# that the values of all rounds may take.
CHEAP_SECONDS, _VALUES_SECONDS = 0.05, 120.0
_LAST_DIGITS_SECONDS = 0.5
_ROUNDED_WITHIN = 5 * EPSILON  # the relative radius of a point that has its last bit, or a partner
_PATIENCE = 3  # sweeps in the noise, whose bound is seldom reached, before a new round
_is_doubtful = any_of(Status.MOVING, Status.STAGNATED, Status.EXACT, Status.CLUSTER)
_is_unfinished = any_of(Status.MOVING, Status.STAGNATED, Status.EXACT)
_NONE = np.zeros(0, int)


@dataclass(frozen=True, eq=False, kw_only=True)
class ExactStage(Stage):
    """The ladder has one without a `form`. Each round is a copy with a form of its own."""

    form: Secular | None = None
    is_spent: bool = False  # the budget has ended

    def following(self, plan: Plan) -> Stage | None:
        return None if self.is_spent else self

    def takes(self, before: Any) -> np.ndarray:
        plan = before.plan
        if self.form is None:  # after itself, all was closed without a round
            found = _NONE if before.stage is self else _worth_taking(before)
        else:  # unless some point has left its node, a new round would be this one again
            found = np.flatnonzero(_is_unfinished(before.codes))
            nodes = self.form.points
            has_left = abs(before.points[plan.nodes] - nodes) > SMALL_CORRECTION * abs(nodes)
            if not (has_left & _is_unfinished(before.codes[plan.nodes])).any():
                return _NONE
        return np.union1d(found, plan.partner[found]) if plan.structure else found

    def round_at(self, plan: Plan, points: np.ndarray) -> ExactStage:
        """With nodes at these points. If that is beyond the budget, it `is_spent` instead."""
        try:
            form = Secular(
                factored(plan), plan.root, points[plan.nodes], self.form, _VALUES_SECONDS
            )
        except OutOfReach:
            return replace(self, is_spent=True)
        bits = max(int(form.bits), self.bits)
        return replace(self, evaluator=form, form=form, bits=bits, label=f"{bits:,} bits")


def factored(plan: Plan) -> Factored:
    """det P, or its square root where each point stands for two eigenvalues."""
    found = plan.problem.determinant.factored()
    return found.square_root() if plan.root == 2 else found


def _worth_taking(before: Any) -> np.ndarray:
    codes, plan = before.codes, before.plan
    if plan.problem.offer.only_balls and not plan.rule.for_comparison:
        return np.arange(plan.free)
    doubtful = _is_doubtful(codes)
    if not doubtful.any():
        return _NONE
    radii, moduli = before.radii, abs(before.points)
    is_short = radii > _ROUNDED_WITHIN * moduli
    doubtful &= is_short | (codes != Status.EXACT)
    if plan.rule.for_comparison:  # its points may share an eigenvalue, and leave another out
        doubtful &= before.cluster_sizes == 1
    seconds = CHEAP_SECONDS
    if (doubtful & (before.moving | (radii > promised_accuracy(plan.options) * moduli))).any():
        seconds = DETERMINANT_SECONDS
    elif (doubtful & is_short & (before.cluster_sizes == 1)).any():
        seconds = _LAST_DIGITS_SECONDS
    is_affordable = doubtful.any() and plan.problem.determinant.takes_at_most(seconds)
    return np.flatnonzero(doubtful) if is_affordable else _NONE


def exact_stage(plan: Plan) -> ExactStage | None:
    if not plan.may_go_exact:
        return None
    balls = plan.problem.offer.balls
    return ExactStage(
        name="exact",
        label="128 bits",
        bits=128,
        evaluator=balls,
        tests=stopping_tests(plan.drift_limits, correction=SMALL_CORRECTION, patience=_PATIENCE),
        judge=balls,
        polishes=True,
    )
