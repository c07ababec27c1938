"""A preview of a polynomial: its first coefficients and its last."""

from typing import Any

import numpy as np
import param

from explorer.base.assets import beside
from explorer.base.wording import complex_number, number, raised
from explorer.widgets.parts import Component
from solver.formats import Reading

SHOWN_TERMS, SHOWN_SIZE = 8, 4


class TermCards(Component):
    terms = param.List(doc="From `terms_of`.")

    _esm = beside(__file__, "terms.js")


def terms_of(reading: Reading) -> list[dict[str, Any] | None]:
    k = reading.degree
    powers = sorted({*range(min(k, SHOWN_TERMS - 1)), k})
    terms: list[dict[str, Any] | None] = [
        {
            "power": {0: "1", 1: "x"}.get(j, f"x{raised(j)}"),
            "name": "" if reading.order[j] == f"x^{j}" else reading.order[j][:60],
            "rows": _cells(reading.polynomial._stack.doubles[j]),
        }
        for j in powers
    ]
    if len(powers) <= k:
        terms.insert(-1, None)
    return terms


def _cells(matrix: np.ndarray) -> list[list[str]]:
    if len(matrix) <= SHOWN_SIZE:
        return [[complex_number(complex(entry), 6) for entry in row] for row in matrix]
    largest = number(float(abs(matrix).max()))
    return [[f"{np.count_nonzero(matrix):,} nonzero"], [f"largest {largest}"]]
