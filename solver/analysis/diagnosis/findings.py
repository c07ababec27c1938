"""A finding, and the parts of a run that the checks look at."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.analysis.convergence import last_unpolished
from solver.evaluators.qz import qz_eigenvalues
from solver.linalg.nudging import nudged
from solver.planning.status import Status
from solver.running.stepper import EhrlichAberth
from solver.stepping.iterate import Iterate
from solver.support.display import counted, html_table, with_powers
from solver.support.errors import InputError
from solver.support.lazy import lazy
from solver.support.precision import DOUBLE

KINDS = {
    "symmetry-trap": "Trapped by symmetry",
    "collision": "Points nearly collide",
    "drift": "Drift to 0 or ∞",
    "poor-start": "Starts far from the moduli",
    "multiple-eigenvalue": "Linear convergence to a multiple eigenvalue or cluster",
    "premature-stop": "Stopped too early",
    "stagnation": "Stagnation at rounding level",
    "iteration-limit": "Out of iterations",
}
MAX_QUICK_QZ_ORDER = 160  # QZ then takes a few hundredths of a second
# The options that shape computed starts, as they must be for starts to be taken as given.
AS_GIVEN = {"radius": None, "rotation": 0.0, "jitter": 0.0}


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    """One cause of trouble.

    Attributes
    ----------
    kind : str
        Such as "symmetry-trap".
    points : tuple of int
        Positions in the run's iterates.
    evidence, remedy : str
        What was seen, and what to do.
    changes : mapping
        The options that the remedy alters. Empty where no option can help.

    Examples
    --------
    >>> from solver import EhrlichAberth, diagnose
    >>> stuck = EhrlichAberth([1, 0, 1], start=[0.3, 2.0], max_iterations=30)  # real starts
    >>> iterates = list(stuck)
    >>> diagnose(stuck)[0].try_remedy().solution().converged
    array([ True,  True])
    """

    kind: str
    points: tuple[int, ...]
    evidence: str
    remedy: str
    changes: Mapping[str, Any]
    _run: EhrlichAberth

    @property
    def title(self) -> str:
        """The kind, in words."""
        return KINDS[self.kind]

    def try_remedy(self) -> EhrlichAberth:
        """Apply the remedy. The old run is untouched.

        Returns
        -------
        EhrlichAberth
            A new run, not yet stepped.
        """
        if not self.changes:
            raise InputError(f"No option of the solver cures this. {self.remedy}")
        return EhrlichAberth(
            self._run.polynomial, **{**self._run.options.changed(), **self.changes}
        )

    def __repr__(self) -> str:
        return f"<Finding {self.kind}: {counted(len(self.points), 'point')}>"

    def __str__(self) -> str:
        return f"{self.title}. {self.evidence} {self.remedy}"

    def _repr_html_(self) -> str:
        return html_table(
            self.title, (), [("evidence", with_powers(self.evidence)), ("remedy", self.remedy)]
        )


class Findings(list[Finding]):
    """A plain list that shows as a table in a notebook."""

    def _repr_html_(self) -> str:
        title = counted(len(self), "finding") if self else "No findings: the run looks healthy"
        rows = ((each.title, with_powers(each.evidence), each.remedy) for each in self)
        return html_table(title, ("finding", "evidence", "remedy"), rows)


class Evidence:
    """A run up to a fixed iterate, so that another thread may go on stepping it."""

    def __init__(self, run: EhrlichAberth, index: int) -> None:
        self.run, self.options = run, run.options
        self.last = run.history[index]
        self.done = run.done and index == len(run.history) - 1
        self.free = self.last.codes != Status.KNOWN
        # Where the user last placed points: the starts, or the latest drag.
        edited = max((edit[0] for edit in run.edits), default=0)
        self.origin = run.history[min(edited + 1, index) if edited else 0]
        self.unpolished = last_unpolished(run, index)

    def since_origin(self, limit: int) -> Iterable[Iterate]:
        """The origin, and at most `limit` iterates after it."""
        end = min(self.origin.index + limit, self.last.index)
        return (self.run.history[i] for i in range(self.origin.index, end + 1))

    @lazy
    def rough_eigenvalues(self) -> np.ndarray | None:
        """The finite eigenvalues by QZ, if that is quick."""
        polynomial = self.run.polynomial
        if polynomial.size * polynomial.degree > MAX_QUICK_QZ_ORDER:
            return None
        values = qz_eigenvalues(polynomial)
        return values[np.argsort(abs(values))[: len(self.free)]]

    def values(self, points: np.ndarray, bits: int = DOUBLE) -> np.ndarray:
        """The evaluator's full record at these points."""
        return self.last._state.plan.problem.evaluator(bits)(points)

    def points_of(self, findings: Iterable[Finding]) -> np.ndarray:
        """Which points have had their ending explained. A slow start explains no ending."""
        chosen = np.zeros(len(self.free), dtype=bool)
        for finding in findings:
            chosen[list(finding.points)] |= finding.kind != "poor-start"
        return chosen

    def restart(self, iterate: Iterate, distances: np.ndarray) -> dict[str, Any]:
        """The options to start again from these points, each nudged by its distance."""
        iterated = (iterate.codes != Status.KNOWN) & ~iterate.mirrored
        return {"start": nudged(iterate.points, distances)[iterated], **AS_GIVEN}

    def fresh(self, start: str = "auto") -> dict[str, Any]:
        """New starts where a remedy changes how many are needed, which the user's would not fit."""
        return {} if isinstance(self.options.start, str) else {"start": start, **AS_GIVEN}

    def finding(
        self, kind: str, chosen: np.ndarray, evidence: str, remedy: str, changes: Mapping[str, Any]
    ) -> Finding:
        points = tuple(np.flatnonzero(chosen).tolist())
        return Finding(kind, points, evidence, remedy, changes, self.run)
