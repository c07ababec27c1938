"""Saying beforehand that a solve will be long, and refusing one that cannot fit."""

from collections.abc import Callable

from solver.evaluators.direct import bytes_needed
from solver.model.polynomial import MatrixPolynomial
from solver.support.limits import FEW_MODES, LimitError, byte_count, fits, memory_limit

LONG_SECONDS = 60
_WORTH_CORRECTING = 3  # times the last estimate; the model is no better than a factor of 2 or so
_MANY_ROWS = 200  # from which that advice is to the point
_UNITS = (("days", 86_400), ("hours", 3600), ("minutes", 60))


def require_memory(polynomial: MatrixPolynomial) -> None:
    if not fits(needed := bytes_needed(polynomial._stack)):
        raise LimitError(
            f"Size {polynomial.size:,} and degree {polynomial.degree:,} need about "
            f"{byte_count(needed)} of memory, and there is {byte_count(int(memory_limit()))}. "
            f"This solver finds all eigenvalues. {FEW_MODES}"
        )


def long_wait(seconds: float, size: int) -> str | None:
    """A sentence, if the estimate is worth one."""
    if seconds <= LONG_SECONDS:
        return None
    unit, length = next((each for each in _UNITS if seconds >= 2 * each[1]), ("seconds", 1))
    amount = float(f"{seconds / length:.1g}")
    sentence = f"By a rough estimate for two cores, this solve will take {amount:,.0f} {unit}."
    return f"{sentence} {FEW_MODES}" if size >= _MANY_ROWS else sentence


class Forecast:
    """Announces a long wait once, and again if more is found out that makes it much longer."""

    def __init__(self, announce: Callable[[str], None] | None = None) -> None:
        self._announce, self._said = announce, 0.0

    def expect(self, seconds: float, size: int) -> None:
        if seconds > _WORTH_CORRECTING * self._said and (sentence := long_wait(seconds, size)):
            self._said = seconds
            if self._announce:
                self._announce(sentence)
