"""Stage: an evaluator with its stopping tests. A run stays in one until every point has stopped."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.evaluators.evaluator import Evaluator
from solver.planning.status import Status, any_of
from solver.support.precision import DOUBLE

if TYPE_CHECKING:
    from solver.planning.plan import Plan

_can_improve = any_of(
    Status.MOVING,
    Status.SMALL_CORRECTION,
    Status.BACKWARD_ERROR,
    Status.CONDITION,
    Status.EXACT,
    Status.STAGNATED,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Stage:
    name: str
    label: str
    evaluator: Evaluator
    tests: np.ndarray
    judge: Evaluator  # for the further values, with their rounding, that disks and clusters need
    bits: int = DOUBLE
    polishes: bool = False
    preliminary: bool = False  # its own values bound nothing, so the judge is asked for all
    closes_clusters: bool = False
    last_index: float = math.inf  # from this iterate on, it hands over points that still move

    def following(self, plan: Plan) -> Stage | None:
        return plan.stage_after.get(self)

    def takes(self, before: Any) -> np.ndarray:
        """The points that it moves again, of the last `State` of the stage before."""
        return np.flatnonzero(_can_improve(before.codes))
