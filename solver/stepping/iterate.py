"""Iterate: the immutable state of a run after one vector iteration."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.evaluators.direct import Direct, copied
from solver.kernels.aberth import sweep
from solver.kernels.toolkit.scalars import EPSILON
from solver.linalg.disks import connected
from solver.planning.plan import Plan
from solver.planning.status import Status, statuses
from solver.stepping.inclusion import inclusion_radii
from solver.support.display import counted, html_facts
from solver.support.lazy import KeepsFrozen, lazy


@dataclass(frozen=True, eq=False, repr=False)
class Iterate(KeepsFrozen):
    """The approximations and what is known about them. Position j is one point throughout a run."""

    index: int
    kind: str  # "start", "sweep", "restart", "merge" or "edit"
    points: np.ndarray
    mirrored: np.ndarray  # the points that are only carried along, as images of their partners
    evaluations: int  # of p'/p, in the run so far
    _previous: np.ndarray
    _values: np.ndarray
    _state: np.ndarray
    _stage: int
    _plan: Plan
    _merges: tuple[Any, ...] = ()  # the clusters that the last step of polishing will close

    @property
    def stage(self) -> str:
        """How p'/p is evaluated: "hessenberg", "double", "double-double" or "exact"."""
        return self._plan.stages[self._stage].evaluator.name

    @property
    def polishing(self) -> bool:
        return self._stage > self._plan.double_stage

    @property
    def partner(self) -> np.ndarray:
        """The index of each point's f(x) partner, or −1."""
        return self._plan.partner

    @lazy
    def codes(self) -> np.ndarray:
        """`status` as small integers."""
        return self._state["code"].copy()

    @lazy
    def status(self) -> np.ndarray:
        return statuses(self.codes)

    @lazy
    def moving(self) -> np.ndarray:
        return self.codes == Status.MOVING.value

    @lazy
    def move(self) -> np.ndarray:
        """How far each point came since the previous iterate."""
        return self.points - self._previous

    @lazy
    def newton(self) -> np.ndarray:
        """The Newton correction p/p'."""
        return self._all_values["newton"].copy()

    @lazy
    def backward_errors(self) -> np.ndarray:
        """1 / (‖P(x)⁻¹‖ Σ ‖P_j‖ |x|ʲ), in Frobenius norms."""
        return self._all_values["backward_error"].copy()

    @property
    def correction(self) -> np.ndarray:
        """What a sweep in Jacobi order would subtract from each point, were it moving."""
        return self._jacobi[0]

    @property
    def aberth_sum(self) -> np.ndarray:
        """Σ 1 / (x − x_l) over the other points. In z, a point's own partner is left out."""
        return self._jacobi[1]

    @lazy
    def radii(self) -> np.ndarray:
        """Inclusion radii: each connected group of c disks holds exactly c eigenvalues."""
        return inclusion_radii(self._plan, self.points, self._all_values, self.codes, self._direct)

    @lazy
    def newton_radii(self) -> np.ndarray:
        """N |p/p'|, allowing for rounding. Each holds an eigenvalue, but two may hold the same."""
        values, points = self._all_values, self.points
        with np.errstate(all="ignore"):
            radii = len(points) * abs(values["newton"]) * (1 + values["noise"])
        # At rounding level p' can be noise as well. The group of inclusion disks is still sure.
        doubtful = ~(values["noise"] < 0.1) | (values["newton"] == 0)
        if doubtful.any():
            reach = 2 * np.bincount(self.clusters, self.radii)[self.clusters]
            radii = np.where(doubtful, reach, radii)
        return radii + 3 * EPSILON * abs(points)

    @lazy
    def clusters(self) -> np.ndarray:
        """A label from 0 up, shared by the points whose disks are connected."""
        return np.unique(connected(self.points.copy(), self.radii.copy()), return_inverse=True)[1]

    @lazy
    def cluster_sizes(self) -> np.ndarray:
        return np.bincount(self.clusters)[self.clusters]

    @lazy
    def z(self) -> np.ndarray | None:
        """The points in the variable of a structure or a Möbius map, if the run has one."""
        variable = self._plan.pairing or self._plan.mobius
        return variable.z(self.points) if variable else None

    @lazy
    def pairing_defect(self) -> np.ndarray:
        """|partner − f(x)|, and 0 for a point without a partner."""
        pairing = self._plan.pairing
        images = pairing(self.points) if pairing else self.points
        return np.where(self.partner < 0, 0, abs(self.points[self.partner] - images))

    @property
    def _direct(self) -> Direct:
        return self._plan.problem.precise if self.polishing else self._plan.problem.double

    @lazy
    def _unrounded(self) -> np.ndarray:
        """Simple eigenvalues that double-double left short of the last bit, if they are few."""
        plan = self._plan
        doubtful = (self.codes == Status.STAGNATED.value) | (self.codes == Status.EXACT.value)
        if self.stage == "double-double" and doubtful.any() and plan.is_exact:
            moduli = abs(self.points)
            doubtful &= (self.radii > 5 * EPSILON * moduli) & (self.radii < 1e-3 * moduli)
            found = np.flatnonzero(doubtful & (self.cluster_sizes == 1))
            if len(found) and plan.problem.integers.affordable(len(found)):
                return np.union1d(found, self.partner[found]) if plan.structure else found
        return np.zeros(0, int)

    @lazy
    def _all_values(self) -> np.ndarray:
        """The record of every point, partners too."""
        plan, values = self._plan, self._values
        if self.stage == "hessenberg":
            values = copied(values)
            values[: plan.free] = self._direct(self.points[: plan.free])
        elif plan.structure:
            values, leaders = copied(values), self.partner[self.mirrored]
            values[self.mirrored] = _mirror(plan, self.points[leaders], values[leaders])
        return values

    @lazy
    def _jacobi(self) -> tuple[np.ndarray, np.ndarray]:
        plan, count = self._plan, len(self.points)
        corrections, sums = np.zeros((2, count), complex)
        free, values = np.arange(plan.free), copied(self._all_values)
        corrections[free], sums[free] = jacobi_corrections(
            plan, self.points, values, free, plan.mode
        )
        corrections.flags.writeable = sums.flags.writeable = False
        return corrections, sums

    def __repr__(self) -> str:
        moving = np.count_nonzero(self.moving)
        return f"<Iterate {self.index}: {counted(len(self.points), 'point')}, {moving} moving>"

    def _repr_html_(self) -> str:
        counts = np.bincount(self.codes)
        facts = {Status(code).label: count for code, count in enumerate(counts) if count}
        isolated = np.count_nonzero(self.cluster_sizes == 1)
        title = f"Iterate {self.index}" + " (polishing)" * self.polishing
        return html_facts(title, {**facts, "isolated disks": isolated})


def jacobi_corrections(
    plan: Plan, points: np.ndarray, values: np.ndarray, indices: np.ndarray, mode: int
) -> tuple[np.ndarray, np.ndarray]:
    """The corrections and Aberth sums of a sweep in Jacobi order, which is not carried out."""
    scratch = points.copy(), np.zeros(len(points), bool)
    context = plan.partner, plan.everyone, mode, plan.abc
    return sweep(*scratch, indices, values, *context, False, False)[:2]


def _mirror(plan: Plan, x: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The values at f(x), from p(f(x)) = ± p(x) (√(a² + bc) / (cx − a))ⁿᵏ."""
    if pairing := plan.pairing:
        total, line = plan.problem.total, pairing.c * x - pairing.a
        with np.errstate(all="ignore"):
            stretch, newton = pairing.root / line, values["newton"]
            values["newton"] = -newton * stretch * stretch / (1 - total * pairing.c * newton / line)
            values["log_det"] += total * np.log(stretch)
    return values
