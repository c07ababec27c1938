"""State: all that the next step needs. `Iterate` shows the public part of it."""

from dataclasses import dataclass

import numpy as np

from solver.evaluators.evaluator import copied
from solver.linalg.disks import connected
from solver.planning.plan import Plan
from solver.planning.rules import Rule, Swarm, SweepRecord
from solver.planning.stages import Stage
from solver.planning.status import Status
from solver.stepping.inclusion import inclusion_radii
from solver.stepping.merging import Merge
from solver.support.lazy import KeepsFrozen, lazy

MOVING = Status.MOVING.value  # NumPy compares with a plain integer several times faster


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class State(KeepsFrozen):
    plan: Plan
    stage: Stage
    index: int
    kind: str
    evaluations: int
    points: np.ndarray
    previous_points: np.ndarray
    mirrored: np.ndarray
    values: np.ndarray  # a record of `VALUES` for each point that is not mirrored
    progress: np.ndarray  # a record of `PROGRESS` for each point
    age: int = 0  # the earlier iterates of this stage
    merges: tuple[Merge, ...] = ()  # the clusters that the next step will close

    @lazy
    def codes(self) -> np.ndarray:
        return self.progress["code"].copy()

    @lazy
    def moving(self) -> np.ndarray:
        return self.codes == MOVING

    @lazy
    def handed_on(self) -> np.ndarray:
        """The points that the next stage would take up."""
        following = self.stage.following(self.plan)
        return following.takes(self) if following else np.zeros(0, int)

    @property
    def is_final(self) -> bool:
        if np.count_nonzero(self.progress["code"] == MOVING):
            return False
        return not (self.merges or len(self.handed_on))

    @lazy
    def all_values(self) -> np.ndarray:
        """The record of every point, partners too, with a bound on its rounding."""
        plan, values = self.plan, self.values
        if self.stage.preliminary:
            values = copied(values)
            values[: plan.free] = self.stage.judge(self.points[: plan.free])
        elif plan.structure:
            values, leaders = copied(values), plan.partner[self.mirrored]
            values[self.mirrored] = _mirror(plan, self.points[leaders], values[leaders])
        return self.stage.judge.completed(self.points, values)

    @lazy
    def radii(self) -> np.ndarray:
        return inclusion_radii(
            self.plan, self.points, self.all_values, self.codes, self.stage.judge
        )

    @lazy
    def clusters(self) -> np.ndarray:
        return np.unique(connected(self.points.copy(), self.radii.copy()), return_inverse=True)[1]

    @lazy
    def cluster_sizes(self) -> np.ndarray:
        return np.bincount(self.clusters)[self.clusters]


def trial_sweep(rule: Rule, plan: Plan, swarm: Swarm, movers: np.ndarray, mode: int) -> SweepRecord:
    """A sweep in Jacobi order that is not carried out."""
    scratch = swarm._replace(points=swarm.points.copy(), mirrored=swarm.mirrored.copy())
    return rule.sweep(plan, scratch, movers, mode=mode, gauss_seidel=False, polishing=False)


def _mirror(plan: Plan, x: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The values at f(x), from p(f(x)) = ± p(x) (√(a² + bc) / (cx − a))ⁿᵏ."""
    if pairing := plan.pairing:
        total, line = plan.problem.total, pairing.c * x - pairing.a
        with np.errstate(all="ignore"):
            stretch, newton = pairing.root / line, values["newton"]
            values["newton"] = -newton * stretch * stretch / (1 - total * pairing.c * newton / line)
            values["log_det"] += total * np.log(stretch)
    return values
