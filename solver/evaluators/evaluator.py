"""What every way to evaluate p = det P has in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.kernels.evaluate import VALUES
from solver.model.polynomial import MatrixPolynomial


class Evaluator(ABC):
    """One way to get p/p' and log p, for one polynomial and in one precision."""

    bits: float  # of its arithmetic
    cost: float  # vector operations for a block of eight points

    @property
    def log_leading(self) -> complex | None:
        """log p_N, if it knows that exactly."""
        return None

    @property
    def with_norms(self) -> "Evaluator":
        """The same one, or a slower twin that also gives `backward_error` and `rcond`."""
        return self

    def completed(self, points: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The values, with the backward errors that the evaluators of its stage leave out."""
        return values

    @abstractmethod
    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        """Write a record of `VALUES` to values[i] for each of the indices."""

    def __call__(self, points: Any) -> np.ndarray:
        """A record of `VALUES` for each point, in one flat array."""
        points = np.array(points, dtype=complex).ravel()
        values = np.empty(len(points), VALUES)
        self.fill(points, np.arange(len(points)), values)
        return values


@dataclass(frozen=True, kw_only=True)
class EvaluatorKind:
    """A value of the option `evaluator`."""

    name: str
    label: str
    # An evaluator for each precision that it has, or none if it does not suit the polynomial.
    build: Callable[[MatrixPolynomial], Sequence[Evaluator]]
    # It linearizes P for the first stages, and is built only if a plan chooses it.
    preliminary: bool = False


def copied(records: np.ndarray) -> np.ndarray:
    """A copy, by bytes: NumPy copies records field by field, ten times more slowly."""
    return np.ndarray(len(records), records.dtype, bytearray(records.tobytes()))
