"""The companion pencil, scaled, and its eigenvalues by the QZ algorithm."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from solver.linalg.balancing import balance, is_balanced
from solver.linalg.lapack import pencil_eigenvalues
from solver.linalg.scaling import log_sizes, times_power_of_two
from solver.model.polynomial import MatrixPolynomial, faithful_doubles
from solver.support.blas import long_call
from solver.support.errors import InputError
from solver.support.limits import require_room

_LARGEST_UNIT = 1000  # binary orders, so that the unit of x is a double
LARGEST_ORDER = 8000  # two real matrices then take 1 GB


class Pencil(NamedTuple):
    """det(a − y b) is a multiple of det P(x), at x = unit · y."""

    a: np.ndarray
    b: np.ndarray
    unit: float


def scaling(coefficients: np.ndarray) -> tuple[np.ndarray, int]:
    """Scale x so that the first and last norms agree, balance, and make the largest entry 1.

    Returns the binary exponent for each entry, and that of the unit of x.
    """
    logs = log_sizes(coefficients)
    powers = np.arange(len(logs))[:, None, None]
    lines, exponent = np.zeros(logs.shape[1:], int), 0
    for _ in range(2):  # each of the two scalings changes what the other should be
        sizes = (logs + lines).max((1, 2))
        low, high = np.flatnonzero(sizes > -np.inf)[[0, -1]] if coefficients.any() else (0, 0)
        if high > low:
            slope = np.rint((sizes[low] - sizes[high]) / (high - low))
            exponent = int(np.clip(slope, -_LARGEST_UNIT, _LARGEST_UNIT))
        largest = (logs + exponent * powers).max(0)
        if is_balanced(largest + lines):
            break
        lines = np.add.outer(*balance(largest))
    top = int(np.nan_to_num((largest + lines).max(), neginf=0))
    return exponent * powers + lines - top, exponent


def companion_pencil(polynomial: Any, scaled: bool = True) -> Pencil:
    polynomial = MatrixPolynomial(polynomial)
    order = polynomial.size * polynomial.degree
    if order > LARGEST_ORDER:
        raise InputError(
            f"QZ and the Hessenberg evaluator need dense matrices of order n·k = {order:,}, but "
            f"the limit is {LARGEST_ORDER:,}. Use start='auto' and evaluator='auto'."
        )
    require_room(16 * order**2 * (1 + polynomial._stack.is_complex), "The companion pencil")
    return _pencil(faithful_doubles(polynomial, "QZ"), scaled)


def _pencil(coefficients: np.ndarray, scaled: bool) -> Pencil:
    n = coefficients.shape[1]
    order, unit = n * (len(coefficients) - 1), 1.0
    if scaled:
        exponents, x_exponent = scaling(coefficients)
        coefficients, unit = times_power_of_two(coefficients, exponents), 2.0**x_exponent
    a = np.eye(order, k=-n, dtype=coefficients.dtype, order="F")
    b = np.eye(order, dtype=coefficients.dtype, order="F")
    a[:n], b[:n, :n] = -np.hstack(list(coefficients[-2::-1])), coefficients[-1]
    return Pencil(a, b, unit)


def qz_eigenvalues(polynomial: Any, scaled: bool = True) -> np.ndarray:
    """All n·k eigenvalues by LAPACK's QZ, with inf for those that it finds infinite."""
    return _eigenvalues(*companion_pencil(polynomial, scaled))


def scaled_eigenvalues(coefficients: np.ndarray) -> np.ndarray:
    """The same, for a small array that needs no checks."""
    return _eigenvalues(*_pencil(coefficients, scaled=True))


def _eigenvalues(a: np.ndarray, b: np.ndarray, unit: float) -> np.ndarray:
    with np.errstate(all="ignore"):
        values = long_call(partial(pencil_eigenvalues, a, b), len(a)) * unit
    return np.where(np.isfinite(values), values, np.inf)
