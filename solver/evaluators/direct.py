"""Horner's rule on P, an LU factorisation and the trace formula, in double or double-double."""

import math
from functools import partial

import numpy as np

from solver.evaluators.evaluator import Evaluator, EvaluatorKind
from solver.evaluators.frames import Frames, Side, table_bytes
from solver.kernels.evaluate import VALUES, evaluate_side
from solver.kernels.horner import IMAGINARY, REAL
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.linalg.bounded import log_determinant
from solver.model.polynomial import MatrixPolynomial
from solver.support.blas import long_call
from solver.support.precision import DOUBLE, DOUBLE_DOUBLE, EPSILON
from solver.support.threads import in_parallel

_COSTLY_BLOCK = 1e5  # vector operations, from which idle lanes cost more than sorting the points
_INVERSE_DOMINATES = 16  # the size from which it pays to form the inverse in double
_LAPACK_FROM = 48
_WORKSPACE = 11 * 8 * WIDTH  # times n²: the bytes of one thread's matrices, in double-double
_SLOWDOWN = 9  # of double-double


class Direct(Evaluator):
    """Suits every polynomial. At 0 and ∞ it leaves out the power of x in `frames.powers`."""

    def __init__(self, frames: Frames, bits: int = DOUBLE) -> None:
        self.frames, self.bits = frames, bits
        n, doubled = frames.size, bits == DOUBLE_DOUBLE
        # Horner's rule, the factors with the inverse, and what each block costs besides.
        self.cost = (9 * frames.terms * n * n + 5 * n**3 + 500) * (_SLOWDOWN if doubled else 1)
        self._precision = (0.0,) * (4 if doubled else 2)
        self._roundoff = EPSILON**2 if doubled else EPSILON
        if frames.remainders is not None:  # the coefficients were rounded too, once each
            self._roundoff *= 1 + 1 / frames.terms
        self._round_factors = doubled and n >= _INVERSE_DOMINATES

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        if self._round_factors:
            self._fill(points, indices, values, round_factors=True)
            indices = indices[np.isnan(values["newton"][indices])]
        self._fill(points, indices, values, round_factors=False)

    def at_ends(self) -> np.ndarray:
        """`log_det` and `noise` at 0 and ∞. For one large matrix, LAPACK beats the lanes."""
        n = self.frames.size
        if n < _LAPACK_FROM or self.frames.wide:
            return self([0j, math.inf])
        values = np.zeros(2, VALUES)
        for value, side in zip(values, self.frames.at(0), strict=True):
            matrix, imaginary = side.table[:, :, REAL, -1], side.table[:, :, IMAGINARY, -1]
            matrix = matrix + 1j * imaginary if imaginary.any() else matrix
            log_det, value["noise"] = long_call(partial(log_determinant, matrix), n)
            value["log_det"] = log_det + side.log_scale
        return values

    def _fill(
        self, points: np.ndarray, indices: np.ndarray, values: np.ndarray, round_factors: bool
    ) -> None:
        def task(sides: tuple[Side, Side], members: np.ndarray, first: int, last: int) -> None:
            share = members[first * WIDTH : last * WIDTH]
            for side in sides:
                evaluate_side(
                    points, share, values, *side, self._roundoff, self._precision, round_factors
                )

        for sides, members in self.frames.split(points, indices) if len(indices) else ():
            if self.cost > _COSTLY_BLOCK:  # a share with points on both sides has idle lanes
                members = members[np.argsort(abs(points[members]) > sides[0].x_unit)]
            blocks, room = -(-len(members) // WIDTH), _WORKSPACE * self.frames.size**2
            in_parallel(partial(task, sides, members), blocks, self.cost, room)


def bytes_needed(coefficients: np.ndarray) -> int:
    """On one thread."""
    return table_bytes(coefficients) + _WORKSPACE * coefficients.shape[1] ** 2


def in_both_precisions(polynomial: MatrixPolynomial) -> tuple[Direct, Direct]:
    frames = Frames(polynomial.coefficients, polynomial._stack.remainders())
    return Direct(frames, DOUBLE), Direct(frames, DOUBLE_DOUBLE)


KIND = EvaluatorKind(name="direct", label="Direct", build=in_both_precisions)
