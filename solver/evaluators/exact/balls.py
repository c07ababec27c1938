"""p and p' in ball arithmetic, each at the precision that makes it right to a double."""

import cmath
import math

import numpy as np

from solver.evaluators.evaluator import Evaluator, copied
from solver.evaluators.exact.determinant import ExactDeterminant
from solver.support.ball_precision import OutOfReach, working_precision
from solver.support.precision import EPSILON, LN2

_NOISE = 8 * EPSILON  # of a value that is right to `VALUE_BITS`, and then rounded
_TERMS_AT_ONCE = 2**20


class Balls(Evaluator):
    bits = cost = math.inf

    def __init__(self, determinant: ExactDeterminant, precise: Evaluator) -> None:
        self.determinant, self._precise = determinant, precise

    @property
    def log_leading(self) -> complex:
        return self.determinant.factored().log_leading

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        bits = 0  # neighbours in a batch tend to need the same
        for j in indices:
            try:
                newton, log_p, bits = self._value(complex(points[j]), bits)
                values[j] = newton, log_p, _NOISE, math.nan, math.nan, math.nan
            except OutOfReach:
                values[j] = math.inf, math.inf, math.inf, 1, 1, 1
        values[indices] = self.completed(points[indices], values[indices])

    def _value(self, x: complex, bits: int) -> tuple[complex, complex, int]:
        from flint import acb

        from solver.evaluators.exact.factor import FIRST_BITS, accurately

        if not cmath.isfinite(x):
            raise OutOfReach
        p = self.determinant.factored()
        mantissa, exponent, bits = accurately(p.monic, acb(x), max(bits, FIRST_BITS))
        if not mantissa or (p.zeros and not x):
            return 0j, -math.inf, bits
        log_p = p.log_leading + cmath.log(mantissa) + exponent * LN2
        with working_precision(bits + FIRST_BITS):
            newton = complex(1 / p.slope(acb(x)).mid())
        return (
            newton if cmath.isfinite(newton) else math.inf,
            log_p + p.zeros * cmath.log(x or 1),
            bits,
        )

    def completed(self, points: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Backward errors are in proportion to |p|, where P(x) has one null vector."""
        if not len(missing := np.flatnonzero(np.isnan(values["rcond"]))):
            return values
        values = copied(values)
        x, log_p = points[missing], values["log_det"][missing].real
        with np.errstate(all="ignore"):
            if self.determinant.polynomial.size == 1:
                errors = np.exp(log_p - self._log_sums(x))
                found = {"componentwise": errors, "backward_error": errors, "rcond": 1.0}
            else:
                rounded = self._precise.with_norms(x)
                share = np.fmin(np.exp(log_p - rounded["log_det"].real), 1)
                names = "componentwise", "backward_error", "rcond"
                found = {name: rounded[name] * share for name in names}
        for name, column in found.items():
            values[name][missing] = column
        return values

    def _log_sums(self, x: np.ndarray) -> np.ndarray:
        """log Σ |p_j| |x|ʲ."""
        logs = self.determinant.polynomial._stack.log_norms()
        log_x = np.log(np.maximum(abs(x), np.finfo(float).tiny))
        chunks = np.array_split(log_x, 1 + len(x) * len(logs) // _TERMS_AT_ONCE)
        terms = (logs + np.outer(chunk, np.arange(len(logs))) for chunk in chunks)
        return np.concatenate([np.logaddexp.reduce(chunk, axis=1) for chunk in terms])
