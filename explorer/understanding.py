"""How input was understood, or why it was not, as plain data for the dialog that shows it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from explorer.problem import Problem
from explorer.wording import complex_number, number
from solver import InputError
from solver.formats import AmbiguousOrderError, ParseError

SHOWN_TERMS, SHOWN_SIZE, SHOWN_VARIABLES = 8, 4, 24
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def understand(read: Callable[[], Problem]) -> tuple[Problem | None, dict[str, Any]]:
    try:
        problem = read()
    except AmbiguousOrderError as error:
        orders = [", ".join(order) for order in error.suggestions[:4] if len(order) <= 40]
        return None, {"question": error.reason, "suggestions": orders, **_found(error.variables)}
    except ParseError as error:
        place = {"line": error.line, "column": error.column, "excerpt": error.excerpt}
        return None, {"error": error.reason, **place}
    except InputError as error:
        return None, {"error": str(error)}
    return problem, _account(problem)


def _found(variables: dict[str, str]) -> dict[str, Any]:
    return {"variables": [list(pair) for pair in variables.items()][:SHOWN_VARIABLES]}


def _account(problem: Problem) -> dict[str, Any]:
    reading = problem.reading
    assert reading is not None
    n, k, stack = reading.size, reading.degree, problem.polynomial.coefficients
    powers = sorted({*range(min(k, SHOWN_TERMS - 1)), k})
    terms: list[dict[str, Any] | None] = [
        {
            "power": {0: "1", 1: "x"}.get(j, "x" + str(j).translate(_RAISED)),
            "name": "" if reading.order[j] == f"x^{j}" else reading.order[j][:60],
            "rows": _preview(stack[j]),
        }
        for j in powers
    ]
    if len(powers) <= k:
        terms.insert(-1, None)
    shape = "scalar" if n == 1 else f"{n}×{n}"
    return {
        "summary": f"{reading.format}: {shape}, degree {k:,}.",
        "terms": terms,
        "notices": list(reading.notices[:6]),
        **_found(reading.variables),
    }


def _preview(matrix: np.ndarray) -> list[list[str]]:
    if len(matrix) <= SHOWN_SIZE:
        return [[complex_number(complex(entry), 6) for entry in row] for row in matrix]
    return [
        [f"{np.count_nonzero(matrix):,} nonzero"],
        [f"largest {number(float(abs(matrix).max()))}"],
    ]
