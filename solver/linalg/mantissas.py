"""Matrices and polynomial terms kept as mantissa and power of two, so that nothing overflows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.linalg.balancing import balance_by_maxima
from solver.linalg.band.spectra import SingularValues
from solver.linalg.layouts import FULL, Band, Layout
from solver.linalg.scaling import exponents, times_power_of_two

CHUNK_ENTRIES = 2**19  # 8 MB of complex numbers at a time
# Powers of a number within √2 of modulus 1 stay far inside the double range for this long.
POWER_BLOCK = 64


def normalised(
    values: np.ndarray, shift: np.ndarray | int = 0, axis: int | tuple[int, ...] = (-2, -1)
) -> tuple[np.ndarray, np.ndarray]:
    """values·2^shift as a mantissa with entries below 1, and one exponent across `axis`."""
    top = (exponents(values) + shift).max(axis=axis, keepdims=True)
    return times_power_of_two(values, shift - top), top.squeeze(axis)


def log2_norms(
    stack: np.ndarray, order: Literal[2, "fro"] = 2, layout: Layout = FULL
) -> np.ndarray:
    """log₂ of the norm of each matrix, -inf for a zero one."""
    mantissa, exponent = normalised(stack)
    if isinstance(layout, Band) and order == 2:
        norms = np.array([SingularValues(matrix, layout).extremes()[0] for matrix in mantissa])
    else:
        norms = np.linalg.norm(mantissa, order, axis=(-2, -1))
    with np.errstate(divide="ignore"):
        return np.log2(norms) + exponent


@dataclass(frozen=True)
class Terms:
    """P at some points: P(x) = 2^exponent · diag(2^rows) · values() · diag(2^columns).

    `slopes()` is x·P′(x) in the same way, with `slope_exponent`. At 0 the two are P₀ and P₁,
    and at infinity P_k and P_{k−1}.
    """

    index: np.ndarray
    weights: np.ndarray
    slope_weights: np.ndarray
    stack: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    exponent: np.ndarray
    slope_exponent: np.ndarray

    def values(self) -> np.ndarray:
        return np.tensordot(self.weights, self.stack, 1)

    def magnitudes(self) -> np.ndarray:
        """The sum of the terms' moduli: the scale of the rounding errors in each entry."""
        return np.tensordot(abs(self.weights), abs(self.stack), 1)

    def slopes(self) -> np.ndarray:
        if self.slope_weights.ndim == 1:
            return np.tensordot(self.weights, self.slope_weights[:, None, None] * self.stack, 1)
        return np.tensordot(self.slope_weights, self.stack, 1)


def terms(coefficients: np.ndarray, points: np.ndarray, layout: Layout = FULL) -> Iterator[Terms]:
    """P at all the points, in chunks of bounded size and similar modulus.

    Each value is divided by its largest term. For large |x| that is the reversal at 1/x, without
    the rounding of 1/x.
    """
    chunk = max(1, CHUNK_ENTRIES // max(len(coefficients), coefficients[0].size))
    zero, infinite = points == 0, np.isinf(points)
    for chosen, pair in ((zero, coefficients[:2]), (infinite, coefficients[:-3:-1])):
        if chosen.any():
            yield from _end_terms(pair, np.flatnonzero(chosen), chunk, layout)
    regular = np.flatnonzero(~zero & ~infinite)
    binades = np.rint(log2_modulus(points[regular])).astype(np.int64)
    sizes = exponents(coefficients)
    for binade in np.unique(binades):
        # In y = x / 2^binade, coefficient j gains the exponent j·binade.
        gain = binade * np.arange(len(coefficients))[:, None, None]
        rows, columns = balance_by_maxima((sizes + gain).max(axis=0), layout)
        shift = gain - rows[:, None] - layout.across(columns)
        starts = np.arange(0, len(coefficients), POWER_BLOCK)
        tops = np.maximum.reduceat((sizes + shift).max(axis=(1, 2)), starts)
        stack = times_power_of_two(
            coefficients, shift - tops.repeat(POWER_BLOCK)[: len(gain), None, None]
        )
        members = regular[binades == binade]
        for first in range(0, len(members), chunk):
            index = members[first : first + chunk]
            weights, exponent = _powers(
                times_power_of_two(points[index], -binade), tops, len(stack)
            )
            degrees = np.arange(len(stack))
            yield Terms(index, weights, degrees, stack, rows, columns, exponent, exponent)


def log2_modulus(values: np.ndarray) -> np.ndarray:
    """log₂|x| of finite values, also where |x| itself would overflow."""
    exponent = exponents(values)
    with np.errstate(divide="ignore"):
        return np.log2(abs(times_power_of_two(values, -exponent))) + exponent


def _end_terms(
    pair: np.ndarray, members: np.ndarray, chunk: int, layout: Layout
) -> Iterator[Terms]:
    rows, columns = balance_by_maxima(exponents(pair[0]), layout)
    stack, tops = normalised(pair, -rows[:, None] - layout.across(columns))
    for first in range(0, len(members), chunk):
        index = members[first : first + chunk]
        weights, slope_weights = (np.tile(row, (len(index), 1)) for row in np.eye(2, dtype=complex))
        exponent, slope_exponent = (np.full(len(index), top) for top in tops)
        yield Terms(index, weights, slope_weights, stack, rows, columns, exponent, slope_exponent)


def _powers(y: np.ndarray, tops: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """y^j·2^(top of j's block) for j < count, as weights and one exponent a point."""
    within = np.vander(y, min(count, POWER_BLOCK), increasing=True)
    stride = within[:, -1] * y
    leads = np.ones((len(y), len(tops)), dtype=complex)
    carried = np.zeros(leads.shape, dtype=np.int64)
    for block in range(1, len(tops)):
        lead = leads[:, block - 1] * stride
        mantissa, exponent = np.frexp(abs(lead))
        leads[:, block] = lead * (mantissa / abs(lead))
        carried[:, block] = carried[:, block - 1] + exponent
    leads, exponent = normalised(leads, carried + tops, axis=1)
    return (leads[:, :, None] * within[:, None, :]).reshape(len(y), -1)[:, :count], exponent
