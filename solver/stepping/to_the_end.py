"""All the steps of a run, without a history."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from solver.facts.problem import PreparedProblem
from solver.planning.options import Options
from solver.planning.plan import Plan
from solver.planning.starts import starting_points
from solver.stepping.inclusion import leading_coefficient
from solver.stepping.iteration import advance, first_state
from solver.stepping.state import State

AUTOMATIC: dict[str, Any] = {"start": "auto", "evaluator": "auto"}


def all_states(plan: Plan) -> Iterator[State]:
    state = first_state(plan, starting_points(plan))
    yield state
    while state.index < plan.max_iterations and not state.is_final:
        state = advance(state)[0]
        yield state


def default_end(
    problem: PreparedProblem, find_leading: Callable[[PreparedProblem], complex]
) -> State:
    """The last state of a run with the default options, and without pairs."""
    plan = Plan(problem, Options.checked(structure=None, **AUTOMATIC), find_leading)
    return deque(all_states(plan), maxlen=1)[0]


def leading_by_solving(problem: PreparedProblem) -> complex:
    """When P_k is singular, p_N is well determined only by points near the eigenvalues."""
    last = default_end(problem, lambda _: complex(-np.inf))
    if (exact := last.stage.judge.log_leading) is not None:
        return exact
    return leading_coefficient(last.plan, last.points, last.all_values, last.codes)
