"""Evaluating p = det P and p/p' at many points, in double or in double-double."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

import numpy as np

from solver.evaluators.frames import Side, frame
from solver.kernels.evaluate import VALUES, evaluate_side
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.linalg.scaling import log_sizes
from solver.model.polynomial import MatrixPolynomial
from solver.support.threads import in_parallel

_WIDE_RANGE = 500  # binary orders between entries, beyond which one scaling cannot serve every x
_FRAME_RANGE = 200  # binary orders by which x^k may vary within one frame
_FRAMES_KEPT = 32
_COSTLY_BLOCK = 1e5  # vector operations
_INVERSE_DOMINATES = 16  # the size from which it pays to form the inverse in double


def copied(records: np.ndarray) -> np.ndarray:
    """A copy, by bytes: NumPy copies records field by field, ten times more slowly."""
    return np.ndarray(len(records), records.dtype, bytearray(records.view(np.uint8)))


class Evaluator(Protocol):
    """One way to get p/p'. The iteration goes through a ladder of them, its stages."""

    name: str

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        """Write a record of `VALUES` to values[i] for each of the indices."""


class Frames:
    """The scaled coefficients that both precisions share."""

    def __init__(self, coefficients: np.ndarray) -> None:
        self.terms, self.size = coefficients.shape[:2]
        logs = log_sizes(coefficients)
        smallest = logs.min()
        if smallest == -math.inf:
            smallest = logs.min(initial=math.inf, where=logs > -math.inf)
        self.wide = logs.max() - smallest > _WIDE_RANGE
        self._coefficients, self._logs = coefficients, logs
        self._kept: dict[int, tuple[Side, Side]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_kept": {}}  # several times the size of P, and quick to make again

    def at(self, x_exponent: int) -> tuple[Side, Side]:
        if (sides := self._kept.get(x_exponent)) is None:
            if len(self._kept) >= _FRAMES_KEPT:
                self._kept.clear()
            sides = self._kept[x_exponent] = frame(self._coefficients, self._logs, x_exponent)
        return sides

    @property
    def powers(self) -> tuple[int, int]:
        """Bounds on the lowest and highest power of x in det P, from the zero pattern alone."""
        inside, outside = self.at(0)
        return inside.power, outside.power

    def split(
        self, points: np.ndarray, indices: np.ndarray
    ) -> list[tuple[tuple[Side, Side], np.ndarray]]:
        """The indices, grouped by the frame that suits their points."""
        if not self.wide:
            return [(self.at(0), indices)]
        step = max(1, _FRAME_RANGE // self.terms)
        binades = np.trunc(np.clip(log_sizes(points[indices]), -1020, 1020) / step) * step
        return [(self.at(int(e)), indices[binades == e]) for e in np.unique(binades)]


class Direct:
    """Horner's rule on P, an LU factorisation and the trace formula."""

    def __init__(self, frames: Frames, double_double: bool = False) -> None:
        self.name = "double-double" if double_double else "double"
        self._frames = frames
        self._precision = (0.0,) * (4 if double_double else 2)
        self._roundoff = 2.0**-104 if double_double else 2.0**-52
        n = frames.size
        self._round_factors = double_double and n >= _INVERSE_DOMINATES
        self._cost = (9 * frames.terms * n * n + 5 * n**3 + 500) * (9 if double_double else 1)

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        if self._round_factors:
            self._fill(points, indices, values, round_factors=True)
            indices = indices[np.isnan(values["newton"][indices])]
        self._fill(points, indices, values, round_factors=False)

    def _fill(
        self, points: np.ndarray, indices: np.ndarray, values: np.ndarray, round_factors: bool
    ) -> None:
        def task(sides: tuple[Side, Side], members: np.ndarray, first: int, last: int) -> None:
            share = members[first * WIDTH : last * WIDTH]
            arithmetic = self._roundoff, self._precision, round_factors
            for side in sides:
                evaluate_side(points, share, values, *side, *arithmetic)

        for sides, members in self._frames.split(points, indices) if len(indices) else ():
            if self._cost > _COSTLY_BLOCK:  # a share with points on both sides has idle lanes
                members = members[np.argsort(abs(points[members]) > sides[0].x_unit)]
            in_parallel(partial(task, sides, members), -(-len(members) // WIDTH), self._cost)

    def __call__(self, points: Any) -> np.ndarray:
        """A record of `VALUES` for each point."""
        points = np.array(points, dtype=complex).ravel()
        values = np.empty(len(points), VALUES)
        self.fill(points, np.arange(len(points)), values)
        return values


@dataclass(frozen=True, eq=False)
class Values:
    """What is known of p = det P at some points. Each array has their shape."""

    newton: np.ndarray
    log_modulus: np.ndarray
    phase: np.ndarray
    backward_errors: np.ndarray


def evaluate(polynomial: MatrixPolynomial, points: Any) -> Values:
    """p/p', log|p|, p/|p| and the normwise backward error at any array of points."""
    values = Direct(Frames(polynomial.coefficients))(points).reshape(np.shape(points))
    logarithm = values["log_det"]
    return Values(
        values["newton"], logarithm.real, np.exp(1j * logarithm.imag), values["backward_error"]
    )
