"""p'/p in O(N²), from a linearization that is reduced once to Hessenberg-triangular form."""

from functools import partial

import numpy as np

from solver.evaluators.evaluator import Evaluator, EvaluatorKind
from solver.evaluators.qz import companion_pencil
from solver.kernels.hyman import hyman_newton
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.linalg.lapack import hessenberg, make_hessenberg_triangular
from solver.model.polynomial import MatrixPolynomial
from solver.support.blas import long_call
from solver.support.precision import DOUBLE, EPSILON
from solver.support.threads import in_parallel

_SAFE_TO_DIVIDE = 1e-4  # smallest singular value, when the largest entry of P is about 1
_TRUSTED_TO = 1e-4  # a smaller relative correction that stops shrinking is taken for noise


def _reduced(a: np.ndarray, b: np.ndarray, n: int) -> list[np.ndarray]:
    """H and −T, or H alone where the top coefficient can be divided out: that is far quicker."""
    if np.linalg.svd(b[:n, :n], compute_uv=False)[-1] > _SAFE_TO_DIVIDE:
        a[:n] = np.linalg.solve(b[:n, :n], a[:n])
        return [hessenberg(a)]
    q, b[:n, :n] = np.linalg.qr(b[:n, :n])
    a[:n] = q.conj().T @ a[:n]
    make_hessenberg_triangular(a, b)
    return [a, -b]


class Hessenberg(Evaluator):
    """Gives the Newton correction only: the stage that follows judges the result."""

    def __init__(self, polynomial: MatrixPolynomial) -> None:
        a, b, self._unit = companion_pencil(polynomial)
        self.bits, self.cost = DOUBLE, 8 * len(a) ** 2
        parts = long_call(partial(_reduced, a, b, polynomial.size), len(a))
        self._pencil, a = np.ascontiguousarray(np.stack(parts, -1), dtype=complex), parts[0]
        # Hyman's recurrence divides by the subdiagonal: a zero is moved by one rounding error.
        below = np.diagonal(a, -1)
        floor = EPSILON**2 * max(float(abs(a).max()), 1.0)
        self._pivots = np.append(1.0, -1 / np.where(abs(below) > floor, below, floor)) + 0j

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        with np.errstate(all="ignore"):  # what overflows here is left to the next stage
            self._fill(points[indices] / self._unit, indices, values)

    def _fill(self, y: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        newton = np.empty(len(indices), complex)
        in_parallel(partial(self._fill_blocks, y, newton), -(-len(y) // WIDTH), self.cost)
        values[indices] = (0, 0, 0, 1, 1, 1)
        values["newton"][indices] = newton * self._unit
        values["noise"][indices] = abs(newton) <= _TRUSTED_TO * abs(y)

    def _fill_blocks(self, y: np.ndarray, newton: np.ndarray, first: int, last: int) -> None:
        share = slice(first * WIDTH, last * WIDTH)
        hyman_newton(y[share], self._pencil, self._pivots, newton[share])


def _build(polynomial: MatrixPolynomial) -> list[Hessenberg]:
    return [] if polynomial._stack.underflows else [Hessenberg(polynomial)]


KIND = EvaluatorKind(name="hessenberg", label="Hessenberg", build=_build, preliminary=True)
