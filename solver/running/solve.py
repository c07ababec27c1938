"""solve and polyeig: the same iteration as the stepper's, run to the end without a history."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.facts.problem import Problem
from solver.model.polynomial import MatrixPolynomial
from solver.planning.options import Options
from solver.planning.plan import Plan
from solver.planning.starts import starting_points
from solver.planning.stopping import iteration_limit
from solver.running.solution import Solution, warn_if_unconverged
from solver.stepping.inclusion import leading_coefficient
from solver.stepping.iterate import Iterate
from solver.stepping.iteration import advance, first_iterate, is_final
from solver.support.errors import InputError

_AUTOMATIC = {"start": "auto", "evaluator": "auto"}


def make_plan(polynomial: Any, options: Options) -> Plan:
    if not isinstance(polynomial, MatrixPolynomial):
        polynomial = MatrixPolynomial(polynomial)
    return Plan(Problem(polynomial), options, _leading_by_solving)


def _iterates(plan: Plan) -> Iterator[Iterate]:
    iterate, limit = (
        first_iterate(plan, starting_points(plan)),
        iteration_limit(plan.options, plan.free),
    )
    yield iterate
    while iterate.index < limit and not is_final(iterate):
        iterate = advance(iterate)[0]
        yield iterate


def _last(iterates: Iterator[Iterate]) -> Iterate:
    for iterate in iterates:
        last = iterate
    return last


def _leading_by_solving(problem: Problem) -> complex:
    """When P_k is singular, p_N is well determined only by points near the eigenvalues."""
    options = Options.checked(structure=None, **_AUTOMATIC)
    plan = Plan(problem, options, lambda _: complex(-np.inf))
    last = _last(_iterates(plan))
    return leading_coefficient(plan, last.points, last._all_values, last.codes)


def _with_bar(iterates: Iterator[Iterate], total: int) -> Iterator[Iterate]:
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=" points", leave=False) as bar:
        for iterate in iterates:
            bar.n = total - int(np.count_nonzero(iterate.moving))
            bar.set_description(f"iteration {iterate.index}, {iterate.stage}")
            yield iterate


def solve(polynomial: Any, *, progress: bool = False, **options: Any) -> Solution:
    """All n·k eigenvalues of P, by default correctly rounded, each with an inclusion radius.

    Takes the options of `EhrlichAberth`, with start="auto" and evaluator="auto" as defaults.

    >>> sorted(solve([6, -5, 1]).eigenvalues.real.tolist())
    [2.0, 3.0]
    """
    return warn_if_unconverged(solve_quietly(polynomial, progress=progress, **options))


def solve_quietly(polynomial: Any, *, progress: bool = False, **options: Any) -> Solution:
    """`solve` without its warning. A warning filter would silence every other thread too."""
    plan = make_plan(polynomial, Options.checked(**(_AUTOMATIC | options)))
    iterates = _iterates(plan)
    return Solution(_last(_with_bar(iterates, len(plan.partner)) if progress else iterates))


def polyeig(*coefficients: Any, **options: Any) -> tuple[np.ndarray, np.ndarray]:
    """X, e = polyeig(A0, A1, …, Ak), as in MATLAB: right eigenvectors, then eigenvalues."""
    if len(coefficients) < 2:
        raise InputError("polyeig takes the coefficients one by one: polyeig(A0, A1, …, Ak).")
    solution = warn_if_unconverged(solve_quietly(list(coefficients), **options))
    return solution.right_vectors.copy(), solution.eigenvalues.copy()
