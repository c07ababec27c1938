"""Horner's rule on P, an LU factorisation and the trace formula, in double or double-double."""

import math
from copy import copy
from functools import partial

import numpy as np

from solver.evaluators.evaluator import Evaluator, EvaluatorKind
from solver.evaluators.frames import Frames, Side, table_bytes
from solver.kernels.band.evaluate import evaluate_band, workspace_bytes
from solver.kernels.evaluate import VALUES, evaluate_side
from solver.kernels.horner import IMAGINARY, REAL
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.linalg.bounded import log_determinant
from solver.linalg.layouts import Band
from solver.model.polynomial import MatrixPolynomial
from solver.model.stack import Stack
from solver.support.blas import long_call
from solver.support.precision import DOUBLE, DOUBLE_DOUBLE, EPSILON
from solver.support.threads import in_parallel

_COSTLY_BLOCK = 1e5  # vector operations, from which idle lanes cost more than sorting the points
_LAPACK_FROM = 48
_WORKSPACE = 11 * 8 * WIDTH  # times n²: the bytes of one thread's matrices, in double-double
_SLOWDOWN = 9  # of double-double


class Direct(Evaluator):
    """Suits every polynomial. At 0 and ∞ it leaves out the power of x in `frames.powers`."""

    def __init__(self, frames: Frames, bits: int = DOUBLE) -> None:
        self.frames, self.bits = frames, bits
        n, doubled = frames.size, bits == DOUBLE_DOUBLE
        self.cost = self._operations() * (_SLOWDOWN if doubled else 1)
        self._room = _WORKSPACE * n**2
        self._precision = (0.0,) * (4 if doubled else 2)
        self._roundoff = EPSILON**2 if doubled else EPSILON
        if frames.remainders is not None:  # the coefficients were rounded too, once each
            self._roundoff *= 1 + 1 / frames.terms

    def _operations(self) -> int:
        """Horner's rule, the factors with the inverse, and what each block costs besides."""
        n = self.frames.size
        return 9 * self.frames.terms * n * n + 5 * n**3 + 500

    def _evaluate(
        self, points: np.ndarray, share: np.ndarray, values: np.ndarray, side: Side
    ) -> None:
        evaluate_side(points, share, values, *side, self._roundoff, self._precision)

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

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        def task(sides: tuple[Side, Side], members: np.ndarray, first: int, last: int) -> None:
            share = members[first * WIDTH : last * WIDTH]
            for side in sides:
                self._evaluate(points, share, values, side)

        for sides, members in self.frames.split(points, indices) if len(indices) else ():
            if self.cost > _COSTLY_BLOCK:  # a share with points on both sides has idle lanes
                members = members[np.argsort(abs(points[members]) > sides[0].x_unit)]
            blocks = -(-len(members) // WIDTH)
            in_parallel(partial(task, sides, members), blocks, self.cost, self._room)


def band_operations(band: Band, terms: int) -> int:
    """For a block of points in double: Horner's rule, and the steps forwards and backwards."""
    return band.size * (band.width * (9 * terms + 24 * band.lower + 20) + 80) + 500


def block_starts(pattern: np.ndarray, lower: int) -> np.ndarray:
    """Whether each row and all below it have nothing to the left of its diagonal entry."""
    lines = np.arange(len(pattern))
    firsts = lines + np.where(pattern.any(1), pattern.argmax(1) - lower, 0)
    return np.minimum.accumulate(firsts[::-1])[::-1] >= lines


class Banded(Direct):
    """Along a band, in O(n b²) a point. Only `with_norms` has the normwise backward errors."""

    def __init__(self, frames: Frames, bits: int = DOUBLE) -> None:
        assert isinstance(frames.layout, Band)
        self._band, self._has_norms = frames.layout, False
        self._block_starts = block_starts(frames.pattern, self._band.lower)
        super().__init__(frames, bits)
        self._room = workspace_bytes(frames.size, self._band.lower, self._band.width)

    def _operations(self) -> int:
        return band_operations(self._band, self.frames.terms)

    @property
    def with_norms(self) -> "Banded":
        twin = copy(self)
        twin._has_norms = True
        return twin

    def at_ends(self) -> np.ndarray:
        return self([0j, math.inf])

    def _evaluate(
        self, points: np.ndarray, share: np.ndarray, values: np.ndarray, side: Side
    ) -> None:
        band = self._band.lower, float(self._band.sign), self._block_starts, self._has_norms
        evaluate_band(points, share, values, *side, self._roundoff, self._precision, *band)


def bytes_needed(stack: Stack) -> int:
    """On one thread."""
    n, band = stack.size, stack.band
    room = workspace_bytes(n, band.lower, band.width) if band else _WORKSPACE * n**2
    return table_bytes(stack.doubles) + room


def direct(frames: Frames, bits: int = DOUBLE) -> Direct:
    """The one for the layout of these frames."""
    return (Banded if isinstance(frames.layout, Band) else Direct)(frames, bits)


def in_both_precisions(polynomial: MatrixPolynomial) -> tuple[Direct, Direct]:
    stack = polynomial._stack
    frames = Frames(stack.doubles, stack.remainders(), stack.layout)
    return direct(frames, DOUBLE), direct(frames, DOUBLE_DOUBLE)


KIND = EvaluatorKind(name="direct", label="Direct", build=in_both_precisions)
