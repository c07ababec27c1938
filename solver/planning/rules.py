"""The update rules: Aberth's, and the others that show what it buys."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.kernels import aberth
from solver.planning.status import Status, StatusTest, any_of, is_known

if TYPE_CHECKING:
    from solver.planning.plan import Plan

# m points need (m / 2) ln F sweeps to close in by a factor F, and F may be 1/ε.
_SWEEPS, _SWEEPS_PER_POINT, _LARGEST_CROWD = 300, 20, 250
_SWEEPS_ALONE = 100  # for each point that has to find its eigenvalue by itself


class Swarm(NamedTuple):
    """The arrays of a sweep, which changes `points` and `mirrored` in place."""

    points: np.ndarray
    mirrored: np.ndarray
    values: np.ndarray
    codes: np.ndarray


class SweepRecord(NamedTuple):
    """What a sweep did to each mover, in order, and which of all the points were in the sums."""

    movers: np.ndarray
    newton: np.ndarray
    sums: np.ndarray
    corrections: np.ndarray
    leaders: np.ndarray  # the point of each mover's pair that is iterated from now on
    repelling: np.ndarray


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A value of the option `rule`: what a sweep subtracts from each point."""

    name: str
    label: str
    meaning: str  # a sentence on the symbols of its formula
    # The step is ν / (1 − ν·A), compiled, and A sums over the points that `repels` picks ...
    repels: StatusTest = is_known
    # ... unless correction(j, points, values, plan) gives another, which is shown as `symbol`.
    correction: Callable[[int, np.ndarray, np.ndarray, Plan], complex] | None = None
    symbol: str = "h"
    # It runs bare: pairs, preliminary stages and the work on clusters rest on Aberth's formula.
    for_comparison: bool = True
    keeps_points_apart: bool = True
    one_at_a_time: bool = False
    needs_leading_coefficient: bool = False

    @property
    def order_matters(self) -> bool:
        """Whether a moving point feels the other moving points."""
        return bool(self.correction or self.repels(np.array(Status.MOVING)))

    def iteration_limit(self, count: int) -> int:
        if self.one_at_a_time:
            return _SWEEPS + _SWEEPS_ALONE * count
        return _SWEEPS + _SWEEPS_PER_POINT * min(count, _LARGEST_CROWD)

    def sweep(
        self,
        plan: Plan,
        swarm: Swarm,
        movers: np.ndarray,
        *,
        mode: int,
        gauss_seidel: bool,
        polishing: bool,
    ) -> SweepRecord:
        """Correct each mover in turn. `mode` says how its partner enters its correction."""
        points, mirrored, values, codes = swarm
        newton = values["newton"][movers]
        if self.correction is None:
            repelling = self.repels(codes)
            corrections, sums, leaders = aberth.sweep(
                points,
                mirrored,
                movers,
                values,
                partner=plan.partner,
                repelling=repelling,
                mode=mode,
                pairing=plan.pairing_coefficients,
                gauss_seidel=gauss_seidel,
                polishing=polishing,
            )
            return SweepRecord(movers, newton, sums, corrections, leaders, repelling)
        seen = points if gauss_seidel else points.copy()
        sums, corrections = np.zeros((2, len(movers)), complex)
        with np.errstate(all="ignore"):
            for turn, j in enumerate(movers):
                corrections[turn] = self.correction(j, seen, values, plan)
                new = seen[j] - corrections[turn]
                points[j] = new if np.isfinite(new) else points[j]
        return SweepRecord(movers, newton, sums, corrections, movers, np.zeros(len(points), bool))


def _weierstrass(j: int, points: np.ndarray, values: np.ndarray, plan: Plan) -> complex:
    gaps = points[j] - points
    gaps[j] = 1
    return np.exp(values["log_det"][j] - plan.log_leading - np.log(gaps).sum())


_SUM = "ν = p/p′ is Newton's correction, and A sums 1/(x − y) over"
ABERTH = Rule(
    name="aberth",
    label="Ehrlich-Aberth",
    meaning=f"{_SUM} all other points y.",
    repels=any_of(*Status),
    for_comparison=False,
)
NEWTON = Rule(
    name="newton",
    label="Plain Newton",
    meaning=f"{_SUM} the deflated eigenvalues y only.",
    keeps_points_apart=False,
)
DEFLATION = Rule(
    name="deflation",
    label="Newton with deflation",
    meaning=f"{_SUM} the points y that have already stopped.",
    repels=any_of(*set(Status) - {Status.MOVING, Status.WAITING}),
    one_at_a_time=True,
)
DURAND_KERNER = Rule(
    name="durand-kerner",
    label="Durand-Kerner",
    meaning="W is p(x) over its leading coefficient and the distances to all other points.",
    correction=_weierstrass,
    symbol="W",
    needs_leading_coefficient=True,
)
RULES = {rule.name: rule for rule in (ABERTH, NEWTON, DEFLATION, DURAND_KERNER)}
