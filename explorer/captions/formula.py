"""A polynomial as the page shows it: its terms if they are few, and else its pattern and norms."""

from fractions import Fraction
from typing import Any

import numpy as np

from explorer.base.wording import complex_number, number
from solver import MatrixPolynomial

MOST_TERMS = {1: 8, 2: 4, 3: 3}  # by size: what fits in a few lines of the sidebar
WIDEST_ROW = 26  # characters
DIGITS = 4
CELLS = 48  # a side of the pattern, and bars of the norms; more are gathered


def formula(polynomial: MatrixPolynomial) -> dict[str, Any]:
    stack = polynomial._stack.doubles  # along the band, if there is one
    largest = abs(stack).max(axis=(1, 2))
    powers = np.flatnonzero(largest)
    if len(powers) <= MOST_TERMS.get(polynomial.size, 0):
        order = powers[::-1] if polynomial.size == 1 else powers
        terms = [_term(stack[j], int(j), first=j == order[0]) for j in order]
        if all(len(" ".join(row)) <= WIDEST_ROW for term in terms for row in term["rows"]):
            return {"relation": "=" if _is_shown_whole(polynomial) else "≈", "terms": terms}
    return {"figures": [_pattern(polynomial)] * (polynomial.size > 1) + [_norms(largest)]}


def _is_shown_whole(polynomial: MatrixPolynomial) -> bool:
    """Whether the printed digits give each exact coefficient, or the double that it is."""
    for place in zip(*np.nonzero(polynomial.coefficients), strict=True):
        value = polynomial.exact_entries.get(place, polynomial.coefficients[place])
        for part in (value.real, value.imag):
            printed = Fraction(f"{float(part):.{DIGITS - 1}e}")
            if (float(printed) if isinstance(part, float) else printed) != part:
                return False
    return True


def _term(matrix: np.ndarray, power: int, first: bool) -> dict[str, Any]:
    rows = [[_entry(complex(entry)) for entry in row] for row in matrix]
    sign = "" if first else "+ "
    if len(rows) == 1:
        text = rows[0][0]
        if " " in text:
            text = f"({text})"
        elif text.startswith("−"):
            sign, text = "−" if first else "− ", text[1:]
        rows = [["" if text == "1" and power else text]]
    return {"sign": sign, "rows": rows, "power": power}


def _entry(value: complex) -> str:
    pure = value.imag and not value.real
    return f"{number(value.imag, DIGITS)}i" if pure else complex_number(value, DIGITS)


def _edges(count: int) -> np.ndarray:
    """Where each cell begins."""
    return np.unique(np.linspace(0, count, min(count, CELLS), endpoint=False).astype(int))


def _pattern(polynomial: MatrixPolynomial) -> dict[str, Any]:
    """In the order in which the rows and columns were given."""
    stack, n = polynomial._stack, polynomial.size
    places = stack.layout.places(*np.nonzero(stack.doubles.any(0)))
    cells = np.zeros((len(edges := _edges(n)),) * 2, bool)
    cells[*(edges.searchsorted(places, "right") - 1)] = True
    side = 0.85 if len(cells) < 16 else 1  # few enough to set apart
    path = "".join(f"M{j} {i}h{side}v{side}h-{side}z" for i, j in np.argwhere(cells))
    label = f"{len(places[0]):,} of {n * n:,} entries of P(x) are not 0"
    size = {"width": len(cells), "height": len(cells)}
    return {"path": path, **size, "caption": "Pattern", "label": label}


def _norms(largest: np.ndarray) -> dict[str, Any]:
    """Bars on a logarithmic scale, the shortest a tenth of the tallest."""
    bars = np.maximum.reduceat(largest, _edges(len(largest)))
    low, high = largest[largest > 0].min(), largest.max()
    spread = max(np.log10(high) - np.log10(low), 1)
    heights = {
        j: 1 - 0.9 * (np.log10(high) - np.log10(bars[j])) / spread for j in bars.nonzero()[0]
    }
    path = "".join(f"M{j + 0.1} 1v-{height:.3f}h0.8V1z" for j, height in heights.items())
    caption = f"Norms: {number(low)} to {number(high)}" if low < high else f"Norms: {number(low)}"
    label = f"The largest entry of each of P₀ to P{_lowered(len(largest) - 1)}, on a log scale"
    return {"path": path, "width": len(bars), "height": 1, "caption": caption, "label": label}


def _lowered(index: int) -> str:
    return str(index).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
