"""Zero and infinite eigenvalues: how many there are, Jordan chains included."""

import math
from dataclasses import dataclass, field

import numpy as np

from solver.evaluators.direct import Direct, Frames
from solver.evaluators.frames import leading_zeros
from solver.facts.modular import ExactDeterminant
from solver.kernels.toolkit.scalars import EPSILON
from solver.linalg.scaling import balance, log_sizes, times_power_of_two
from solver.support.errors import InputError
from solver.support.lazy import lazy

_ENDS = (0j, complex(math.inf, 0.0))
_CLEARLY_REGULAR = 1e-3  # relative rounding error of det P₀ or det P_k


@dataclass(frozen=True, eq=False)
class Deflation:
    """The numbers of eigenvalues that are exactly 0 and exactly ∞."""

    zeros: int
    infinite: int
    _coefficients: np.ndarray = field(repr=False)
    _exact: ExactDeterminant = field(repr=False)
    # For 0 and for ∞: the count that zero rows and columns show, and the value of p without it.
    manifest: tuple[int, int] = field(repr=False)
    end_values: np.ndarray = field(repr=False)

    def is_clear(self, end: int) -> bool:
        """Whether there is nothing at or near 0 (end 0), or ∞ (end 1), but zero rows or columns."""
        return bool(self.end_values["noise"][end] < _CLEARLY_REGULAR)

    @lazy
    def description(self) -> str:
        sentences = []
        for end, (count, name) in enumerate([(self.zeros, "zero"), (self.infinite, "infinite")]):
            if count:
                nullity = self._exact.nullity(at_infinity=bool(end))
                shared = _in_zero_lines(self._coefficients[::-1] if end else self._coefficients)
                sentences.append(
                    f"{count} {name} eigenvalue{'s' * (count > 1)}, counted in exact arithmetic"
                    f"{' with their Jordan chains' * (count > nullity)}. The rank of "
                    f"{self._name(end)} shows {nullity}, and shared zero rows or columns {shared}."
                )
        return " ".join(sentences) or "No eigenvalue is zero or infinite."

    def notices(self) -> list[str]:
        """Where a coefficient is closer to singular than its exact rank admits."""
        found = []
        for end, (size, limit) in enumerate([("tiny", "zero"), ("huge", "infinite")]):
            if self.is_clear(end):
                continue
            extra = _numerical_nullity(self._coefficients[-end]) - self._exact.nullity(bool(end))
            if extra > 0:
                found.append(
                    f"{self._name(end)} is singular up to rounding, in {extra} more "
                    f"direction{'s' * (extra > 1)} than it is exactly. Eigenvalues that were meant "
                    f"to be {limit} are merely {size} in the data as stored, and are reported so."
                )
        return found

    def _name(self, end: int) -> str:
        power = str(end * (len(self._coefficients) - 1))
        return "P" + power.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def _in_zero_lines(coefficients: np.ndarray) -> int:
    return sum(int(shifts.sum()) for shifts in leading_zeros(coefficients != 0))


def _numerical_nullity(matrix: np.ndarray) -> int:
    rows, columns = balance(log_sizes(matrix))
    values = np.linalg.svd(times_power_of_two(matrix, rows[:, None] + columns), compute_uv=False)
    return int((values <= len(matrix) * EPSILON * values[0]).sum())


def _refuse_singular() -> InputError:
    return InputError(
        "This matrix polynomial is singular: det P(x) is identically zero, so every x is an "
        "eigenvalue. Look for a zero row or column, or rows or columns that depend on each other."
    )


def frames_of(coefficients: np.ndarray) -> Frames:
    """The coefficients ready for evaluation, which needs something in every row and column."""
    if not coefficients[0].all():
        pattern = np.asarray(coefficients.any(0))
        if not (pattern.any(0).all() and pattern.any(1).all()):
            raise _refuse_singular()
    return Frames(coefficients)


def find_deflation(coefficients: np.ndarray, frames: Frames, exact: ExactDeterminant) -> Deflation:
    """Count exactly, unless P₀ and P_k are so clearly regular that rounding cannot matter."""
    values = Direct(frames)(_ENDS)
    inside, outside = frames.powers
    manifest = inside, frames.size * (frames.terms - 1) - outside
    counts = list(manifest)
    clear = (values["noise"] < _CLEARLY_REGULAR).tolist()
    if not any(clear) and exact.vanishes_identically():
        raise _refuse_singular()
    for end, point in enumerate(_ENDS):
        if not clear[end]:
            counts[end] = exact.multiplicity(point)
    return Deflation(counts[0], counts[1], coefficients, exact, manifest, values)
