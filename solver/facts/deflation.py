"""Zero and infinite eigenvalues: how many there are, Jordan chains included."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from solver.evaluators import Offer
from solver.facts.modular import ModularDeterminant
from solver.linalg.balancing import balance
from solver.linalg.band.spectra import SingularValues
from solver.linalg.scaling import log_sizes, times_power_of_two
from solver.model.pairing import INFINITY
from solver.model.stack import Stack
from solver.support.display import counted, raised
from solver.support.errors import InputError
from solver.support.lazy import lazy
from solver.support.precision import EPSILON

_CLEARLY_REGULAR = 1e-3  # relative rounding error of det P₀ or det P_k


@dataclass(frozen=True, eq=False, kw_only=True)
class Deflation:
    """The numbers of eigenvalues that are exactly 0 and exactly ∞."""

    zeros: int
    infinite: int
    # Whether there is nothing at or near that end but what zero rows or columns put there.
    clear_at_zero: bool = field(repr=False)
    clear_at_infinity: bool = field(repr=False)
    _stack: Stack = field(repr=False)
    _modular: ModularDeterminant = field(repr=False)
    _find_leading: Callable[[], np.ndarray] | None = field(repr=False)

    @lazy
    def evident_log_leading(self) -> complex | None:
        """log p_N, if that is the determinant of the top coefficients, to three digits or more."""
        if self._find_leading is None:
            return None
        value = self._find_leading()[-1]
        return complex(value["log_det"]) if value["noise"] < _CLEARLY_REGULAR else None

    @lazy
    def description(self) -> str:
        counts = enumerate((self.zeros, self.infinite))
        sentences = [self._explained(end, count) for end, count in counts if count]
        return " ".join(sentences) or "No eigenvalue is zero or infinite."

    def _explained(self, end: int, count: int) -> str:
        subject = counted(count, "infinite eigenvalue" if end else "zero eigenvalue")
        if end:
            total = self._stack.size * (len(self._stack.doubles) - 1)
            fact = f"{subject}: det P(x) has degree {total - count} instead of {total}"
        else:
            fact = f"{subject}: det P(x) has the factor x{raised(count) * (count > 1)}"
        text = f"{fact}, because {self._name(end)} is singular."
        if (nullity := self._modular.nullity(at_infinity=bool(end))) < count:
            text += (
                f" Its rank shows {nullity} of them; the other{'s' * (count - nullity > 1)} "
                f"share{'s' * (count - nullity == 1)} an eigenvector with one of those "
                "(a Jordan chain)."
            )
        return text

    def notices(self) -> list[str]:
        """Where a coefficient is closer to singular than its exact rank admits."""
        found = []
        for end, (size, limit) in enumerate([("tiny", "0"), ("huge", "infinite")]):
            if self.clear_at_infinity if end else self.clear_at_zero:
                continue
            exact = self._modular.nullity(bool(end))
            if (numerical := _numerical_nullity(self._stack, -end)) > exact:
                size_of_p = self._stack.size
                found.append(
                    f"{self._name(end)} is singular up to rounding: its rank is {size_of_p - exact}"
                    f", but a change as small as rounding errors makes it {size_of_p - numerical}. "
                    f"So some {size} eigenvalues may be {limit} in the model that the numbers came "
                    "from. They are reported for the numbers as they are."
                )
        return found

    def _name(self, end: int) -> str:
        power = str(end * (len(self._stack.doubles) - 1))
        return "P" + power.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def _numerical_nullity(stack: Stack, power: int) -> int:
    rows, columns = balance(log_sizes(stack.doubles[power]), stack.layout)
    matrix = times_power_of_two(stack.doubles[power], rows[:, None] + stack.layout.across(columns))
    if stack.band:
        return SingularValues(matrix, stack.band).count_below(len(matrix) * EPSILON)
    values = np.linalg.svd(matrix, compute_uv=False)
    return int((values <= len(matrix) * EPSILON * values[0]).sum())


def _refuse_singular() -> InputError:
    return InputError(
        "This matrix polynomial is singular: det P(x) is identically zero, so every x is an "
        "eigenvalue. Look for a zero row or column, or rows or columns that depend on each other."
    )


def _without_doubles(stack: Stack, modular: ModularDeterminant) -> Deflation:
    if modular.vanishes_identically():
        raise _refuse_singular()
    return Deflation(
        zeros=(zeros := modular.multiplicity(0j)),
        infinite=(infinite := modular.multiplicity(INFINITY)),
        clear_at_zero=not zeros,
        clear_at_infinity=not infinite,
        _stack=stack,
        _modular=modular,
        _find_leading=None,
    )


def find_deflation(stack: Stack, offer: Offer, modular: ModularDeterminant) -> Deflation:
    """Count exactly, unless P₀ and P_k are so clearly regular that rounding cannot matter."""
    if offer.only_balls:
        return _without_doubles(stack, modular)
    double, double_double = offer.direct
    if not stack.doubles[0].all() and double.frames.has_empty_line:
        raise _refuse_singular()
    values, frames = double.at_ends(), double.frames
    lowest, highest = frames.powers
    shown_infinite = frames.size * (frames.terms - 1) - highest
    clear_at_zero, clear_at_infinity = (values["noise"] < _CLEARLY_REGULAR).tolist()
    if not (clear_at_zero or clear_at_infinity) and modular.vanishes_identically():
        raise _refuse_singular()
    infinite = shown_infinite if clear_at_infinity else modular.multiplicity(INFINITY)
    at_infinity = values.copy if clear_at_infinity else partial(double_double, [INFINITY])
    return Deflation(
        zeros=lowest if clear_at_zero else modular.multiplicity(0j),
        infinite=infinite,
        clear_at_zero=clear_at_zero,
        clear_at_infinity=clear_at_infinity,
        _stack=stack,
        _modular=modular,
        _find_leading=at_infinity if infinite == shown_infinite else None,
    )
