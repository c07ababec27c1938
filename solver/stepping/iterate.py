"""Iterate: what a user sees of a run after one vector iteration."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.evaluators.evaluator import copied
from solver.planning.rules import ABERTH, Rule, Swarm, SweepRecord
from solver.planning.status import Status, statuses
from solver.stepping.inclusion import PARTNER_ROUNDING, error_bounds
from solver.stepping.state import State, trial_sweep
from solver.support.display import counted, html_facts
from solver.support.lazy import KeepsFrozen, lazy
from solver.support.precision import DOUBLE, DOUBLE_DOUBLE

_TRUSTED_NOISE = 0.1  # where rounding is a larger share of p, p' can be noise as well


@dataclass(frozen=True, eq=False, repr=False)
class Iterate(KeepsFrozen):
    """The approximations after one vector iteration, and what is known about them.

    A run makes these. They are immutable, and costly fields are computed on first use. Each array
    has one entry a point, and position j is the same point throughout the run.

    Attributes
    ----------
    index, evaluations : int
        The vector iterations so far, and the evaluations of p'/p.
    points, radii, status : ndarray
        The approximations, their inclusion radii, and why each has stopped.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> start = EhrlichAberth([-2, 1], start=[5]).current
    >>> start.points, start.correction
    (array([5.+0.j]), array([3.+0.j]))
    """

    _state: State

    @property
    def index(self) -> int:
        """How many vector iterations led here."""
        return self._state.index

    @property
    def kind(self) -> str:
        """What made it: "start", "sweep", "restart", "merge" or "edit"."""
        return self._state.kind

    @property
    def evaluations(self) -> int:
        """Of p'/p, in the run so far."""
        return self._state.evaluations

    @property
    def stage(self) -> str:
        """How p'/p is evaluated: "hessenberg", "diagonal", "diagonal-polishing", "double",
        "double-double" or "exact"."""
        return self._state.stage.name

    @property
    def stage_label(self) -> str:
        """The stage, in words for a reader."""
        return self._state.stage.label

    @property
    def bits(self) -> int:
        """The precision in use: 53, 106, or the most that a value has needed so far."""
        return self._state.stage.bits

    @property
    def polishing(self) -> bool:
        """Whether the stage is beyond double precision."""
        return self._state.stage.polishes

    @property
    def points(self) -> np.ndarray:
        """Every approximation to a finite eigenvalue, with partners and known eigenvalues."""
        return self._state.points

    @property
    def mirrored(self) -> np.ndarray:
        """Whether a point is only carried along, as the image of its partner."""
        return self._state.mirrored

    @property
    def partner(self) -> np.ndarray:
        """The index of each point's f(x) partner, or −1."""
        return self._state.plan.partner

    @property
    def codes(self) -> np.ndarray:
        """`status` as small integers."""
        return self._state.codes

    @lazy
    def status(self) -> np.ndarray:
        """A `Status` for each point."""
        return statuses(self.codes)

    @property
    def moving(self) -> np.ndarray:
        """Whether a point has met no stopping test yet."""
        return self._state.moving

    @lazy
    def move(self) -> np.ndarray:
        """How far each point came since the previous iterate."""
        return self.points - self._state.previous_points

    @lazy
    def newton(self) -> np.ndarray:
        """Newton's correction ν = p/p'."""
        return self._state.all_values["newton"].copy()

    @lazy
    def backward_errors(self) -> np.ndarray:
        """1 / (‖P(x)⁻¹‖ Σ ‖P_j‖ |x|ʲ), in Frobenius norms."""
        return self._complete_values(np.arange(len(self.points)))["backward_error"].copy()

    def _complete_values(self, indices: np.ndarray) -> np.ndarray:
        """These records, with the backward errors that the diagonal form and a band leave out."""
        values, plan = self._state.all_values[indices], self._state.plan
        is_partial = plan.diagonal_evaluator or plan.problem.polynomial.bandwidths
        if is_partial and (missing := np.isnan(values["rcond"])).any():
            direct = plan.problem.evaluator(DOUBLE_DOUBLE if self.polishing else DOUBLE)
            values[missing] = direct.with_norms(self.points[indices[missing]])
        return values

    @lazy
    def correction(self) -> np.ndarray:
        """What the run's rule would subtract from each point in Jacobi order, were it moving."""
        return self._with_known(self._trial(self._state.plan.rule).corrections)

    @lazy
    def aberth_sum(self) -> np.ndarray:
        """Σ 1 / (x − x_l) over the other points. In z, a point's own partner is left out."""
        return self._with_known(self._trial(ABERTH).sums)

    @property
    def radii(self) -> np.ndarray:
        """Inclusion radii: each connected group of c disks holds exactly c eigenvalues."""
        return self._state.radii

    @lazy
    def error_bounds(self) -> np.ndarray:
        """Each point has an eigenvalue of its own within this distance: the reach of its group."""
        return error_bounds(self._state.plan, self.points, self.radii, self.codes, self.clusters)

    @lazy
    def newton_radii(self) -> np.ndarray:
        """N |p/p'|, allowing for rounding. Each holds an eigenvalue, but two may hold the same."""
        values, points = self._state.all_values, self.points
        with np.errstate(all="ignore"):
            radii = len(points) * abs(values["newton"]) * (1 + values["noise"])
        doubtful = ~(values["noise"] < _TRUSTED_NOISE) | (values["newton"] == 0)
        if doubtful.any():  # the group of inclusion disks is still sure
            reach = 2 * np.bincount(self.clusters, self.radii)[self.clusters]
            radii = np.where(doubtful, reach, radii)
        return radii + PARTNER_ROUNDING * abs(points)

    @property
    def clusters(self) -> np.ndarray:
        """A label from 0 up, shared by the points whose disks are connected."""
        return self._state.clusters

    @property
    def cluster_sizes(self) -> np.ndarray:
        """How many points each point's cluster has."""
        return self._state.cluster_sizes

    @lazy
    def z(self) -> np.ndarray | None:
        """The points in the variable of a structure or a Möbius map, if the run has one."""
        variable = self._state.plan.pairing or self._state.plan.mobius
        return variable.z(self.points) if variable else None

    @lazy
    def pairing_defect(self) -> np.ndarray:
        """|partner − f(x)|, and 0 for a point without a partner."""
        pairing = self._state.plan.pairing
        images = pairing(self.points) if pairing else self.points
        return np.where(self.partner < 0, 0, abs(self.points[self.partner] - images))

    def refined(
        self,
        digits: int,
        indices: Iterable[int] | None = None,
        *,
        progress: bool | Callable[[int, int], None] = False,
    ) -> list[Any]:
        """The eigenvalues that the points stand for, to that many proved digits.

        Where the run has not converged, a default run is finished first and matched to the points.

        Parameters
        ----------
        digits : int
            From 1 to 10,000, counted on the modulus.
        indices : iterable of int, optional
            The points, if not all of them.
        progress : bool or callable
            Whether to show a bar, or a function of the steps done and their total.

        Returns
        -------
        list of flint.acb
            Each holds an eigenvalue, and a multiple eigenvalue is repeated.

        Raises
        ------
        InputError
            If the proof is beyond the limits on work.

        Examples
        --------
        >>> from solver import EhrlichAberth
        >>> EhrlichAberth([-1, 3]).current.refined(30)[0].real.str(30, radius=False)
        '0.333333333333333333333333333333'
        """
        from solver.stepping.refinement import refined

        return refined(self._state, digits, indices, progress)

    def _trial(self, rule: Rule) -> SweepRecord:
        plan = self._state.plan
        swarm = Swarm(self.points, self.mirrored, copied(self._state.all_values), self.codes)
        return trial_sweep(rule, plan, swarm, np.arange(plan.free), plan.mode)

    def _with_known(self, of_free_points: np.ndarray) -> np.ndarray:
        return np.pad(of_free_points, (0, len(self.points) - len(of_free_points)))

    def __repr__(self) -> str:
        moving = np.count_nonzero(self.moving)
        return f"<Iterate {self.index}: {counted(len(self.points), 'point')}, {moving} moving>"

    def _repr_html_(self) -> str:
        counts = np.bincount(self.codes)
        facts = {Status(code).label: count for code, count in enumerate(counts) if count}
        isolated = np.count_nonzero(self.cluster_sizes == 1)
        title = f"Iterate {self.index}" + " (polishing)" * self.polishing
        return html_facts(title, {**facts, "isolated disks": isolated})
