"""EhrlichAberth: a run that is stepped, rewound and branched."""

import copy
import operator
import threading
from collections.abc import Iterator, Mapping
from typing import Any, Unpack

import numpy as np

from solver.facts.deflation import Deflation
from solver.facts.polygon import Circle, NewtonPolygon
from solver.facts.structure import Structure
from solver.model.mobius import Mobius
from solver.model.pairing import Pairing, finite_number
from solver.model.polynomial import MatrixPolynomial
from solver.planning.estimates.halves import NEITHER
from solver.planning.forecast import long_wait
from solver.planning.options import OptionKeywords, Options, takes_options
from solver.planning.rules import Rule
from solver.planning.starts import starting_points
from solver.running.history import History
from solver.running.solution import Solution, warn_if_unconverged
from solver.running.solve import make_plan
from solver.stepping.iterate import Iterate
from solver.stepping.iteration import advance, first_state, with_point_moved
from solver.stepping.scalar_steps import ScalarStep, scalar_steps
from solver.support.display import html_facts
from solver.support.errors import InputError


@takes_options()
class EhrlichAberth:
    """The Ehrlich-Aberth iteration on det P(x), one vector iteration at a time.

    A loop over a run steps it until it is `done`. `history` keeps every iterate.

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        P, or its coefficients in ascending order.
    **options
        See Other Parameters.

    Raises
    ------
    InputError
        If the coefficients or an option cannot be used, or det P is identically zero.

    References
    ----------
    .. [1] D. A. Bini and V. Noferini, Solving polynomial eigenvalue problems by means of the
       Ehrlich-Aberth method, Linear Algebra Appl. 439 (2013).

    Examples
    --------
    >>> run = EhrlichAberth([-6, 11, -6, 1], update="jacobi")
    >>> run.step()
    <Iterate 1: 3 points, 3 moving>
    >>> moved = run.branch(1, {0: 5j})
    >>> sorted(moved.solution().eigenvalues.real.tolist())
    [1.0, 2.0, 3.0]
    """

    def __init__(self, polynomial: Any, **options: Unpack[OptionKeywords]) -> None:
        self._plan = make_plan(polynomial, Options.checked(**options), is_watched=True)
        starts = starting_points(self._plan)
        self._circles, self._halves = starts.circles, starts.halves
        self._history = History(Iterate(first_state(self._plan, starts)))
        self._edits: tuple[tuple[int, int, complex], ...] = ()
        self._stepping = threading.Lock()

    def step(self) -> Iterate:
        """Take one vector iteration. A run that is done stays at its last iterate.

        Returns
        -------
        Iterate
            The new `current`.
        """
        with self._stepping:
            if not self.done:
                self._history._append(Iterate(advance(self.current._state)[0]))
            return self.current

    def __iter__(self) -> Iterator[Iterate]:
        while not self.done:
            yield self.step()

    @property
    def done(self) -> bool:
        """Whether every point has stopped for good, or `max_iterations` is reached."""
        return self.current.index >= self.max_iterations or self.current._state.is_final

    def solution(self) -> Solution:
        """Step to the end. Warns if some eigenvalue has not converged.

        Returns
        -------
        Solution
            That of the last iterate.
        """
        while not self.done:
            self.step()
        return warn_if_unconverged(Solution(self.current))

    def branch(self, index: int, moves: Mapping[int, complex] | None = None) -> "EhrlichAberth":
        """A new run that goes on from iterate `index`, with point j put at moves[j] first.

        Parameters
        ----------
        index : int
            An iterate of this run, which stays as it is. Negative ones count from the end.
        moves : mapping of int to complex, optional
            The new place of each point to move.

        Returns
        -------
        EhrlichAberth
            The new run.
        """
        iterate = self._iterate(index)
        checked = {
            self._movable(j): complex(finite_number("A point", x)) for j, x in (moves or {}).items()
        }
        index = iterate.index
        branch = copy.copy(self)  # with a lock of its own
        branch._history = self._history._until(index)
        branch._edits = tuple(edit for edit in self._edits if edit[0] < max(index, 1))
        for j, x in checked.items():  # one at a time, so that `edits` replays exactly
            branch._edits += ((branch.current.index, j, x),)
            edited = Iterate(with_point_moved(branch.current._state, j, x))
            if edited.index:
                branch._history._append(edited)
            else:
                branch._history = History(edited)
        return branch

    def scalar_steps(self, index: int) -> list[ScalarStep]:
        """The sweep that leaves iterate `index`, point by point. Empty if none does.

        Parameters
        ----------
        index : int
            An iterate of this run.

        Returns
        -------
        list of ScalarStep
            Each has its `point`, its `old` and `new` place, `newton` and `aberth_sum`.
        """
        iterate = self._iterate(index)
        edited = iterate.index and any(edit[0] == iterate.index for edit in self._edits)
        return [] if edited else scalar_steps(iterate._state)

    def _iterate(self, index: int) -> Iterate:
        try:
            return self._history[operator.index(index)]
        except (IndexError, TypeError):
            last = self.current.index
            raise InputError(f"There is no iterate {index!r}: this run has 0 to {last}.") from None

    def _movable(self, j: Any) -> int:
        count = len(self.current.points)
        if not hasattr(j, "__index__") or not 0 <= j < count:
            raise InputError(f"There is no point {j!r}: this run has 0 to {count - 1}.")
        if j >= self._plan.free:
            raise InputError(f"Point {j} is an eigenvalue known in advance, so it cannot be moved.")
        return int(j)

    @property
    def history(self) -> History:
        """Every iterate so far. history[0] holds the starting points."""
        return self._history

    @property
    def current(self) -> Iterate:
        """The latest iterate."""
        return self._history._last

    @property
    def edits(self) -> tuple[tuple[int, int, complex], ...]:
        """(index, j, x) for each point that was moved by `branch`, in order."""
        return self._edits

    @property
    def polynomial(self) -> MatrixPolynomial:
        """The problem."""
        return self._plan.problem.polynomial

    @property
    def options(self) -> Options:
        """Every option, with the defaults filled in."""
        return self._plan.options

    @property
    def max_iterations(self) -> int:
        """The iterate at which the run gives up."""
        return self._plan.max_iterations

    @property
    def start(self) -> str:
        """The start in use: what "auto" chose, or "points"."""
        return self._plan.start.name

    @property
    def rule(self) -> Rule:
        """The update rule, with its `name` and `label`."""
        return self._plan.rule

    @property
    def start_count(self) -> int:
        """How many points are iterated: one for each pair, in a structured run."""
        return self._plan.leaders

    @property
    def circles(self) -> tuple[Circle, ...]:
        """The circles on which the starts were put."""
        return self._circles

    @property
    def halves(self) -> np.ndarray | None:
        """With start="halves", the half that each point came from: 0, 1, or −1 for neither."""
        if self._halves is None:
            return None
        halves = np.tile(self._halves, 2 if self.structure else 1)
        return np.pad(halves, (0, len(self._plan.known.points)), constant_values=NEITHER)

    @property
    def polygon(self) -> NewtonPolygon:
        """The Newton polygon of the norms of the coefficients."""
        return self._plan.problem.polygon

    @property
    def deflation(self) -> Deflation:
        """The exact numbers of zero and infinite eigenvalues, also with deflate=False."""
        return self._plan.problem.deflation

    @property
    def structure(self) -> Structure | None:
        """The pairs that the run uses, or None."""
        return self._plan.structure

    @property
    def variable(self) -> Pairing | Mobius | None:
        """What defines z, if the run has a z."""
        return self._plan.pairing or self._plan.mobius

    @property
    def notices(self) -> tuple[str, ...]:
        """What to know about the problem and the options, as plain sentences."""
        wait = long_wait(self._plan.seconds, self.polynomial.size)
        if wait and self._circles and self.polynomial.bandwidths:
            wait += " From the two halves of its band (start='halves') it would be far quicker."
        return (*self._plan.notices, wait) if wait else self._plan.notices

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_stepping"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _stepping=threading.Lock())

    def __repr__(self) -> str:
        shape = f"{self.polynomial.size}×{self.polynomial.size}, degree {self.polynomial.degree}"
        return f"<EhrlichAberth: {shape}, at iterate {self.current.index}{', done' * self.done}>"

    def _repr_html_(self) -> str:
        structure, size = self.structure, self.polynomial.size
        facts = {
            "problem": f"{size}×{size}, degree {self.polynomial.degree}",
            "structure": f"{structure.name}: pairs {structure.pairs}" if structure else "none used",
            "start": self.start,
            "order": self.options.update,
            "iterate": f"{self.current.index}{' (done)' * self.done}",
            "moving": f"{self.current.moving.sum()} of {len(self.current.points)}",
            "evaluations": self.current.evaluations,
        }
        return html_facts("Ehrlich-Aberth run", facts, self.notices)
