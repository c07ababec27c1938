"""solve and polyeig: the same iteration as the stepper's, run to the end without a history."""

import warnings
from collections import deque
from collections.abc import Iterator
from typing import Any, Unpack

import numpy as np

from solver.facts.problem import PreparedProblem
from solver.model.polynomial import MatrixPolynomial
from solver.planning.options import OptionKeywords, Options, takes_options
from solver.planning.plan import Plan
from solver.planning.starts import starting_points
from solver.running.solution import Solution, warn_if_unconverged
from solver.stepping.inclusion import leading_coefficient
from solver.stepping.iterate import Iterate
from solver.stepping.iteration import advance, first_state
from solver.stepping.state import State
from solver.support.errors import InputError

AUTOMATIC = {"start": "auto", "evaluator": "auto"}


def make_plan(polynomial: Any, options: Options) -> Plan:
    if not isinstance(polynomial, MatrixPolynomial):
        polynomial = MatrixPolynomial(polynomial)
    return Plan(PreparedProblem(polynomial, options.evaluator), options, _leading_by_solving)


def _states(plan: Plan) -> Iterator[State]:
    state = first_state(plan, starting_points(plan))
    yield state
    while state.index < plan.max_iterations and not state.is_final:
        state = advance(state)[0]
        yield state


def _last(states: Iterator[State]) -> State:
    return deque(states, maxlen=1)[0]


def _leading_by_solving(problem: PreparedProblem) -> complex:
    """When P_k is singular, p_N is well determined only by points near the eigenvalues."""
    plan = Plan(problem, Options.checked(structure=None, **AUTOMATIC), lambda _: complex(-np.inf))
    last = _last(_states(plan))
    return leading_coefficient(plan, last.points, last.all_values, last.codes)


def _with_bar(states: Iterator[State], total: int) -> Iterator[State]:
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=" points", leave=False) as bar:
        for state in states:
            bar.n = total - int(np.count_nonzero(state.moving))
            bar.set_description(f"{state.stage.label}, iteration {state.index}")
            yield state


@takes_options(**AUTOMATIC)
def solve(
    polynomial: Any, *, progress: bool = False, **options: Unpack[OptionKeywords]
) -> Solution:
    """All n·k eigenvalues of P, by default to the last bit, each with an inclusion radius.

    This is the iteration of `EhrlichAberth`, run to its end without a history.

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        P, or its coefficients in ascending order.
    progress : bool
        Whether to show a bar.
    **options
        See Other Parameters.

    Returns
    -------
    Solution
        The eigenvalues, what each is worth, and on demand the eigenvectors.

    Raises
    ------
    InputError
        If the coefficients or an option cannot be used, or det P is identically zero.

    Warns
    -----
    ConvergenceWarning
        If some eigenvalue has not converged.

    References
    ----------
    .. [1] D. A. Bini and V. Noferini, Solving polynomial eigenvalue problems by means of the
       Ehrlich-Aberth method, Linear Algebra Appl. 439 (2013).

    Examples
    --------
    >>> solution = solve([6, -5, 1])  # x² − 5x + 6
    >>> sorted(solution.eigenvalues.real.tolist())
    [2.0, 3.0]
    >>> bool(solution.converged.all())
    True
    """
    return warn_if_unconverged(solve_quietly(polynomial, progress=progress, **options))


def solve_quietly(polynomial: Any, *, progress: bool = False, **options: Any) -> Solution:
    """`solve` without its warning. A warning filter would silence every other thread too."""
    plan = make_plan(polynomial, Options.checked(**(AUTOMATIC | options)))
    states = _with_bar(_states(plan), len(plan.partner)) if progress else _states(plan)
    return Solution(Iterate(_last(states)))


@takes_options(**AUTOMATIC)
def polyeig(*coefficients: Any, **options: Unpack[OptionKeywords]) -> tuple[np.ndarray, np.ndarray]:
    """X, e = polyeig(A0, A1, …, Ak), as in MATLAB: right eigenvectors, then eigenvalues.

    Parameters
    ----------
    *coefficients : array_like
        The matrices of A0 + A1 x + … + Ak xᵏ, one by one.
    **options
        See Other Parameters.

    Returns
    -------
    X : ndarray, shape (n, n·k)
        Right eigenvectors, as unit columns.
    e : ndarray, shape (n·k,)
        The eigenvalues.

    Warns
    -----
    ConvergenceWarning
        If some eigenvalue has not converged.
    UserWarning
        If an option has no effect.

    Examples
    --------
    >>> X, e = polyeig([[-2, 0], [0, -3]], [[1, 0], [0, 1]])
    >>> X.shape, sorted(e.real.tolist())
    ((2, 2), [2.0, 3.0])
    """
    if len(coefficients) < 2:
        raise InputError("polyeig takes the coefficients one by one: polyeig(A0, A1, …, Ak).")
    solution = warn_if_unconverged(solve_quietly(list(coefficients), **options))
    for notice in solution._idle_options:  # the result has no place for notices
        warnings.warn(notice, stacklevel=2)
    return solution.right_vectors.copy(), solution.eigenvalues.copy()
