"""Solution: the eigenvalues at the end of a run, and how far each can be trusted."""

import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from solver.facts.deflation import Deflation
from solver.facts.structure import Structure
from solver.model.polynomial import MatrixPolynomial
from solver.planning.idle_options import idle_options
from solver.planning.status import Status, is_proved, is_under_way, statuses
from solver.planning.stopping import promised_accuracy
from solver.stepping.iterate import Iterate
from solver.support.digits import certain, rounded_up
from solver.support.display import counted, html_facts, html_table, readable, times_ten, with_powers
from solver.support.errors import ConvergenceWarning
from solver.support.lazy import KeepsFrozen, frozen, lazy
from solver.support.precision import data_error

_ROWS_SHOWN = 12
_FRAGILE = 0.1  # of its modulus: how far rounding in the data can move such an eigenvalue


class Solution(KeepsFrozen):
    """n·k eigenvalues: the points of the last iterate, in their order, then the infinite ones.

    `solve` and `EhrlichAberth.solution` make these. Costly fields are computed on first use.

    Attributes
    ----------
    eigenvalues, radii, converged : ndarray, shape (n·k,)
        The values, and what each is worth.
    right_vectors, left_vectors : ndarray, shape (n, n·k)
        Unit columns.
    notices : tuple of str
        What to know about the problem and the options.

    Examples
    --------
    >>> from solver import solve
    >>> solution = solve([0, -2, 1, 0])  # x² − 2x, taken as a cubic
    >>> solution.eigenvalues.real, solution.converged
    (array([ 2.,  0., inf]), array([ True,  True,  True]))
    """

    def __init__(self, last: Iterate) -> None:
        self._last, self._plan = last, last._state.plan

    def _with_infinite(self, finite: np.ndarray, value: complex) -> np.ndarray:
        return np.concatenate([finite, np.full(self._plan.infinite, value, finite.dtype)])

    @lazy
    def eigenvalues(self) -> np.ndarray:
        """All n·k, with exact 0 and inf where they are known. Never NaN."""
        return self._with_infinite(self._last.points + 0.0, np.inf)

    @lazy
    def radii(self) -> np.ndarray:
        """Inclusion radii. They are 0 for the eigenvalues that are exactly 0 or ∞."""
        return self._with_infinite(self._last.radii, 0)

    @lazy
    def error_bounds(self) -> np.ndarray:
        """Each value has an eigenvalue of its own within this distance: the reach of its group."""
        return self._with_infinite(self._last.error_bounds, 0)

    @lazy
    def converged(self) -> np.ndarray:
        """Whether the point stopped, with a disk that proves 12 digits (6 if not polished)."""
        last = self._last
        reach = last.radii
        limit = promised_accuracy(self._plan.options) * abs(last.points)
        good = (reach <= limit) & ~is_under_way(last.codes)
        if not good.all():  # a small disk inside a large one proves nothing
            good &= np.bincount(last.clusters, reach > limit)[last.clusters] == 0
            good |= is_proved(last.codes) & (not self._plan.imposes_pairs)
        return self._with_infinite(good, True)

    @lazy
    def status(self) -> np.ndarray:
        """Why each point stopped, as a `Status`."""
        return statuses(self._with_infinite(self._last.codes, Status.KNOWN))

    @lazy
    def clusters(self) -> np.ndarray:
        """A label from 0 up, shared by the eigenvalues whose disks are connected."""
        return self._with_infinite(self._last.clusters, self._last.clusters.max(initial=-1) + 1)

    @lazy
    def cluster_sizes(self) -> np.ndarray:
        """How many eigenvalues each one's cluster has."""
        return np.bincount(self.clusters)[self.clusters]

    @property
    def iterations(self) -> int:
        """Vector iterations."""
        return self._last.index

    @property
    def evaluations(self) -> int:
        """Of p'/p, in any precision."""
        return self._last.evaluations

    @property
    def polynomial(self) -> MatrixPolynomial:
        """The problem."""
        return self._plan.problem.polynomial

    @property
    def structure(self) -> Structure | None:
        """The pairs that were used, or None."""
        return self._plan.structure

    @property
    def deflation(self) -> Deflation:
        """The exact numbers of zero and infinite eigenvalues."""
        return self._plan.problem.deflation

    @lazy
    def notices(self) -> tuple[str, ...]:
        """What the user should know about the problem, as plain sentences."""
        return self._plan.notices + self._artefacts()

    @property
    def _idle_options(self) -> list[str]:
        return idle_options(self._plan)

    def _artefacts(self) -> tuple[str, ...]:
        """Simple eigenvalues far out, which rounding errors in the data could remove."""
        if self.polynomial.exact_entries:  # the data has no last bit
            return ()
        last, limits = self._last, self._plan.drift_limits
        moduli = abs(last.points)
        extreme = (moduli < limits.near_zero) | (moduli > limits.near_infinity)
        suspects = np.flatnonzero(extreme & ~last.moving)
        values, moduli = last._complete_values(suspects), moduli[suspects]
        error = data_error(self.polynomial.size)
        found = moduli[error * abs(values["newton"]) > _FRAGILE * values["componentwise"] * moduli]
        if len(found) == 0:
            return ()
        return (
            f"{counted(len(found), 'eigenvalue')} of modulus {found.min():.1e}"
            + f" to {found.max():.1e}" * (len(found) > 1)
            + " may be 0 or ∞ in the exact model: rounding in the data decides the value.",
        )

    @lazy
    def _vectors(self) -> tuple[np.ndarray, np.ndarray]:
        from solver.running.eigenvectors import eigenvectors

        right, left = eigenvectors(self.polynomial, self.eigenvalues, self.clusters)
        return frozen(right), frozen(left)

    @property
    def right_vectors(self) -> np.ndarray:
        """Unit columns v with P(x) v = 0."""
        return self._vectors[0]

    @property
    def left_vectors(self) -> np.ndarray:
        """Unit columns u with u* P(x) = 0."""
        return self._vectors[1]

    @lazy
    def _measures(self) -> np.ndarray | None:
        """For a band whose vectors would take far more memory than the solve."""
        from solver.running.eigenvectors import ENTRIES_AT_ONCE, measures

        is_large = self.polynomial.size * len(self.eigenvalues) > ENTRIES_AT_ONCE
        if not (self.polynomial.bandwidths and is_large):
            return None
        return measures(self.polynomial, self.eigenvalues, self.clusters)

    @lazy
    def backward_errors(self) -> np.ndarray:
        """Of each right eigenpair: ‖P(x) v‖ / Σ ‖P_j‖ |x|ʲ."""
        from solver.running.eigenvectors import backward_errors

        if self._measures is not None:
            return self._measures[0]
        return backward_errors(self.polynomial, self.eigenvalues, self.right_vectors)

    @lazy
    def condition_numbers(self) -> np.ndarray:
        """Relative condition numbers."""
        from solver.running.eigenvectors import condition_numbers

        if self._measures is not None:
            return self._measures[1]
        return condition_numbers(self.polynomial, self.eigenvalues, *self._vectors)

    @lazy
    def chordal_condition_numbers(self) -> np.ndarray:
        """The condition numbers of MATLAB's polyeig."""
        from solver.running.eigenvectors import chordal_condition_numbers

        if self._measures is not None:
            return self._measures[2]
        return chordal_condition_numbers(self.polynomial, self.eigenvalues, *self._vectors)

    def refined(
        self,
        digits: int,
        indices: Iterable[int] | None = None,
        *,
        progress: bool | Callable[[int, int], None] = False,
    ) -> list[Any]:
        """A ball for each finite eigenvalue, in order, proved in ball arithmetic.

        Parameters
        ----------
        digits : int
            From 1 to 10,000. Each radius is below 10^−digits times the modulus.
        indices : iterable of int, optional
            The positions in `eigenvalues`, if not all the finite ones.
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
        >>> from solver import solve
        >>> solve([-1, 3]).refined(30)[0].real.str(30, radius=False)
        '0.333333333333333333333333333333'
        """
        return self._last.refined(digits, indices, progress=progress)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the solution to a file, which is either complete or untouched.

        Parameters
        ----------
        path : str or path-like
            Ending in .csv or .json for the eigenvalues, or .npz or .mat for the vectors too.
        """
        from solver.running.result_files import save

        save(self, path)

    def __repr__(self) -> str:
        return (
            f"<Solution: {counted(len(self.eigenvalues), 'eigenvalue')}, "
            f"{self.converged.sum():,} converged, {counted(self.iterations, 'iteration')}>"
        )

    def _repr_html_(self) -> str:
        total, structure = len(self.eigenvalues), self.structure
        facts = {
            "converged": f"{self.converged.sum()} of {total}",
            "work": f"{self.iterations} iterations, {self.evaluations} evaluations",
            **({"structure": f"{structure.name}: pairs {structure.pairs}"} if structure else {}),
        }
        rows = [
            (
                times_ten(certain(self.eigenvalues[j], self.error_bounds[j])),
                readable(rounded_up(self.error_bounds[j])),
                self.status[j],
            )
            for j in np.argsort(abs(self.eigenvalues), kind="stable")[:_ROWS_SHOWN]
        ]
        rows += [(f"… and {total - len(rows)} larger", "", "")] * (total > len(rows))
        head = html_facts(
            counted(total, "eigenvalue"), facts, tuple(map(with_powers, self.notices))
        )
        return head + html_table(
            "", ("eigenvalue, in certain digits", "point's error, at most", "status"), rows
        )


def shortfall(solution: Solution) -> str:
    """A sentence on the eigenvalues that did not converge, of which there must be some."""
    failed, last = ~solution.converged, solution._last
    with np.errstate(all="ignore"):
        widest = (solution.error_bounds[failed] / abs(solution.eigenvalues[failed])).max()
    if moving := np.count_nonzero(last.moving):
        cause = f"{moving:,} still moving after {counted(last.index, 'iteration')}"
    elif widest < 1:
        cause = (
            f"they stopped with relative errors of at most {rounded_up(widest):.1e}, and "
            f"converging takes {promised_accuracy(solution._plan.options):.0e}"
        )
    else:
        cause = "they stopped, but their disks are too large to prove them accurate"
    return f"{failed.sum():,} of {counted(len(failed), 'eigenvalue')} did not converge: {cause}."


def warn_if_unconverged(solution: Solution) -> Solution:
    """The same solution, after a warning at the line that called the caller, if it falls short."""
    if not solution.converged.all():
        advice = "See .radii and .converged."
        if solution._last.moving.any():
            advice += " Raise max_iterations or try another start; diagnose(run) can tell why."
        warnings.warn(f"{shortfall(solution)} {advice}", ConvergenceWarning, stacklevel=3)
    return solution
