"""solve and polyeig: the same iteration as the stepper's, run to the end without a history."""

import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, Unpack

import numpy as np

from solver.facts.problem import PreparedProblem
from solver.model.coefficients import IRRATIONAL
from solver.model.polynomial import MatrixPolynomial, from_descending
from solver.planning.costs import least_seconds
from solver.planning.forecast import Forecast, require_memory
from solver.planning.options import OptionKeywords, Options, takes_options
from solver.planning.plan import Plan
from solver.running.solution import Solution, warn_if_unconverged
from solver.stepping.iterate import Iterate
from solver.stepping.state import State
from solver.stepping.to_the_end import AUTOMATIC as AUTOMATIC
from solver.stepping.to_the_end import all_states, leading_by_solving
from solver.support.blas import long_call
from solver.support.errors import InputError


def make_plan(
    polynomial: Any, options: Options, forecast: Forecast | None = None, is_watched: bool = False
) -> Plan:
    if not isinstance(polynomial, MatrixPolynomial):
        polynomial = MatrixPolynomial(polynomial)
    require_memory(polynomial)
    if forecast:
        forecast.expect(least_seconds(polynomial, options), polynomial.size)

    def planned() -> Plan:
        problem = PreparedProblem(polynomial, options.evaluator)
        return Plan(problem, options, leading_by_solving, is_watched)

    return long_call(planned, polynomial.size)


def _warn(sentence: str) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("solver."):
        frame, level = frame.f_back, level + 1
    warnings.warn(sentence, stacklevel=level)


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
        If the coefficients or an option cannot be used, det P is identically zero, or the
        problem cannot fit in memory.

    Warns
    -----
    ConvergenceWarning
        If some eigenvalue has not converged.
    UserWarning
        Beforehand, if the solve is expected to take over a minute.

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
    return warn_if_unconverged(solve_quietly(polynomial, _warn, progress=progress, **options))


def solve_quietly(
    polynomial: Any,
    announce: Callable[[str], None] | None = None,
    /,
    *,
    progress: bool = False,
    **options: Any,
) -> Solution:
    """`solve` without its warnings. A warning filter would silence every other thread too.

    `announce` is told beforehand if the solve is expected to be long.
    """
    forecast = Forecast(announce)
    plan = make_plan(polynomial, Options.checked(**(AUTOMATIC | options)), forecast)
    forecast.expect(plan.seconds, plan.problem.polynomial.size)
    states = _with_bar(all_states(plan), len(plan.partner)) if progress else all_states(plan)
    return Solution(Iterate(deque(states, maxlen=1)[0]))


def _warn_of_notices(solution: Solution) -> None:
    """For a caller whose result has no place for them."""
    rounding = [notice for notice in solution.polynomial.notices if notice.startswith(IRRATIONAL)]
    for notice in rounding + solution._idle_options:
        warnings.warn(notice, stacklevel=3)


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
        If an option has no effect, a coefficient had to be rounded, or the solve will be long.

    Examples
    --------
    >>> X, e = polyeig([[-2, 0], [0, -3]], [[1, 0], [0, 1]])
    >>> X.shape, sorted(e.real.tolist())
    ((2, 2), [2.0, 3.0])
    """
    if len(coefficients) < 2:
        raise InputError("polyeig takes the coefficients one by one: polyeig(A0, A1, …, Ak).")
    solution = warn_if_unconverged(solve_quietly(list(coefficients), _warn, **options))
    _warn_of_notices(solution)
    return solution.right_vectors.copy(), solution.eigenvalues.copy()


def roots(p: Any) -> np.ndarray:
    """The roots of p[0] xⁿ + … + p[n], taken and returned as by `numpy.roots`.

    Parameters
    ----------
    p : array_like
        The coefficients in descending order. Leading zeros are ignored.

    Returns
    -------
    ndarray
        The roots, by falling modulus. The array is real if p and all its roots are.

    Warns
    -----
    ConvergenceWarning
        If some root has not converged.
    UserWarning
        If a coefficient had to be rounded, or the solve will be long.

    Examples
    --------
    >>> roots([1, -3, 2])
    array([2., 1.])
    """
    polynomial = from_descending(p)
    if polynomial is None:
        return np.array([])
    solution = warn_if_unconverged(solve_quietly(polynomial, _warn))
    _warn_of_notices(solution)
    found = solution.eigenvalues[np.isfinite(solution.eigenvalues)]
    found = found[np.lexsort((-found.imag, -found.real, -abs(found)))]
    is_real = not (polynomial._stack.is_complex or found.imag.any())
    return found.real.copy() if is_real else found
