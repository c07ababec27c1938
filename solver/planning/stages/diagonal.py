"""The stages on the diagonal form, which leave direct evaluations only what they cannot settle."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.evaluators.diagonal import KIND
from solver.planning.stages.stage import Stage
from solver.planning.status import Status
from solver.planning.stopping import SMALL_CORRECTION, correction_tolerance, stopping_tests
from solver.support.precision import DOUBLE_DOUBLE

if TYPE_CHECKING:
    from solver.planning.plan import Plan

_SWEEPS = 50  # and one a point, as for any first stage on a linearization
_POLISHING_SWEEPS = 10
_PATIENCE = 2


@dataclass(frozen=True, eq=False, kw_only=True)
class RemainderStage(Stage):
    """Takes the points that the diagonal form does not place within the tolerance."""

    def takes(self, before: Any) -> np.ndarray:
        plan, values = before.plan, before.all_values
        limit = max(correction_tolerance(plan.options), SMALL_CORRECTION) * abs(before.points)
        with np.errstate(all="ignore"):
            is_placed = values["noise"] * abs(values["newton"]) <= limit
        is_placed &= before.codes == Status.SMALL_CORRECTION
        if plan.structure:
            is_placed &= is_placed[plan.partner]
        found = super().takes(before)
        return found[~is_placed[found]]


def diagonal_stage(plan: Plan) -> Stage | None:
    if (form := plan.diagonal_evaluator) is None:
        return None
    correction = correction_tolerance(plan.options)
    return Stage(
        name=KIND.name,
        label=KIND.label,
        evaluator=form,
        tests=stopping_tests(plan.drift_limits, correction=correction, patience=_PATIENCE),
        judge=form,
        last_index=_SWEEPS + plan.leaders,
    )


def diagonal_polishing(plan: Plan) -> Stage | None:
    if (form := plan.diagonal_evaluator) is None or not plan.options.polish:
        return None
    return Stage(
        name="diagonal-polishing",
        label=f"{KIND.label}, last bits",
        bits=DOUBLE_DOUBLE,
        evaluator=form,
        tests=stopping_tests(plan.drift_limits, correction=SMALL_CORRECTION, patience=_PATIENCE),
        judge=form,
        polishes=True,
        last_index=_SWEEPS + plan.leaders + _POLISHING_SWEEPS,
    )
