"""The coefficients, laid out and scaled for the evaluation kernel."""

import math
from typing import Any, NamedTuple

import numpy as np

from solver.kernels.horner import DERIVATIVE, IMAGINARY, IMAGINARY_REST, MODULUS, REAL, REAL_REST
from solver.linalg.balancing import balance, is_balanced
from solver.linalg.layouts import FULL, Layout
from solver.linalg.scaling import log_sizes, times_power_of_two
from solver.support.precision import DOUBLE, LN2

_WIDE_RANGE = 500  # binary orders between entries, beyond which one scaling cannot serve every x
_FRAME_RANGE = 200  # binary orders by which x^k may vary within one frame
_FRAMES_KEPT = 32  # bounds the memory, since each is a few copies of P
_LARGEST_FRAME = 1020  # binary orders: the unit of x and its reciprocal are both normal doubles
_UNSCALED_WITHIN = 100  # binary orders from 1, within which the squares of entries stay in range
_LARGEST_SCALE = 500  # binary orders, so that a row's scale times a column's is a double
_BYTES_PER_ENTRY = 80
_WORTH_FOURS = 12  # terms, from which Horner's rule in t⁴ repays its powers of t


class Side(NamedTuple):
    """The arguments of `evaluate_side` for one side of the unit circle."""

    outside: bool
    table: np.ndarray
    norms: np.ndarray
    scales: np.ndarray
    power: int
    log_scale: float
    x_unit: float


def table_bytes(coefficients: np.ndarray) -> int:
    """For the coefficients, one frame of them, and the copies from which that is made."""
    return coefficients.size * _BYTES_PER_ENTRY + 3 * coefficients.nbytes


def leading_zeros(nonzero: np.ndarray, layout: Layout = FULL) -> tuple[np.ndarray, np.ndarray]:
    """The powers of x that divide each row, and after that each column."""
    first = np.where(nonzero.any(0), nonzero.argmax(0), len(nonzero))
    rows = first.min(1)
    return rows, layout.down(first - rows[:, None], len(nonzero)).min(0)


def _entries(coefficients: np.ndarray, shifts: np.ndarray | None) -> np.ndarray:
    """Entry (i, j) divided by x^shifts[i, j], so that a low-degree row cannot underflow."""
    entries, terms = coefficients.transpose(1, 2, 0), len(coefficients)
    if shifts is None:
        return entries
    powers = np.arange(terms) + shifts[:, :, None]
    return np.take_along_axis(entries, np.minimum(powers, terms - 1), 2) * (powers < terms)


def _horner_table(entries: np.ndarray, rests: np.ndarray | None) -> np.ndarray:
    terms = entries.shape[2]
    in_fours = terms >= _WORTH_FOURS and not np.iscomplexobj(entries)
    padding = -terms % 4 if in_fours else 0
    table = np.zeros((*entries.shape[:2], 3 + in_fours + 2 * (rests is not None), terms + padding))
    ascending = table[..., ::-1][..., :terms]
    ascending[:, :, REAL], ascending[:, :, MODULUS] = entries.real, abs(entries)
    if in_fours:
        ascending[:, :, DERIVATIVE, :-1] = entries[..., 1:] * np.arange(1, terms)
    else:
        ascending[:, :, IMAGINARY] = entries.imag
    if rests is not None:
        ascending[:, :, REAL_REST], ascending[:, :, IMAGINARY_REST] = rests.real, rests.imag
    return table


def _frame(
    coefficients: np.ndarray,
    remainders: np.ndarray | None,
    logs: np.ndarray,
    x_exponent: int,
    layout: Layout,
) -> tuple[Side, Side]:
    """Both sides, for points near 2^x_exponent. `logs` are the log₂ sizes of the entries."""
    n = coefficients.shape[1]
    dense_ends = logs[0].min() > -math.inf and logs[-1].min() > -math.inf
    low, high = 0, len(coefficients) - 1
    if not dense_ends:
        low, high = (int(j) for j in np.flatnonzero(coefficients.any((1, 2)))[[0, -1]])
    coefficients, logs = coefficients[low : high + 1], logs[low : high + 1]

    if x_exponent:
        tilt = x_exponent * np.arange(low, high + 1)[:, None, None]
        logs = logs + tilt
    largest = logs.max(0)
    top = int(largest.max())
    if x_exponent or abs(top) > _UNSCALED_WITHIN:
        exponents = (tilt if x_exponent else 0) - top
        plain = times_power_of_two(coefficients, exponents)
    else:
        exponents, plain, top = 0, coefficients, 0
    norms = np.sqrt(np.einsum("jab,jab->j", plain, plain.conj()).real)

    scales = np.zeros((2, 2 * n, 3))
    scales[:, :, 0] = 1.0
    scaled, log_scale = plain, top * n * LN2
    if n > 1 and not is_balanced(largest, layout):
        rows, columns = balance(largest - top, layout)
        exponents = exponents + rows[:, None] + layout.across(columns)
        scaled = times_power_of_two(coefficients, exponents)
        scales[:, :, 2] = np.concatenate([rows, columns])
        scales[:, :, 0] = np.exp2(np.clip(scales[:, :, 2], -_LARGEST_SCALE, _LARGEST_SCALE))
        log_scale -= int(rows.sum() + columns.sum()) * LN2

    if remainders is not None:
        remainders = times_power_of_two(remainders[low : high + 1], exponents - DOUBLE)

    sides = []
    for outside, order in enumerate([slice(None), slice(None, None, -1)]):
        shifts, removed = None, 0
        if not dense_ends:
            rows, columns = leading_zeros(coefficients[order] != 0, layout)
            if removed := int(rows.sum() + columns.sum()):
                shifts = rows[:, None] + layout.across(columns)
                scales[outside, :, 1] = np.concatenate([rows, columns])
        rests = None if remainders is None else _entries(remainders[order], shifts)
        sides.append(
            Side(
                outside=bool(outside),
                table=_horner_table(_entries(scaled[order], shifts), rests),
                norms=norms[order][::-1].copy(),
                scales=scales[outside],
                power=n * high - removed if outside else n * low + removed,
                log_scale=log_scale,
                x_unit=2.0**x_exponent,
            )
        )
    return sides[0], sides[1]


class Frames:
    """The scaled coefficients that both precisions share. A frame suits one range of |x|."""

    def __init__(
        self, coefficients: np.ndarray, remainders: np.ndarray | None = None, layout: Layout = FULL
    ) -> None:
        self.layout = layout
        self.remainders = remainders  # see `Stack.remainders`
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
            sides = self._kept[x_exponent] = _frame(
                self._coefficients, self.remainders, self._logs, x_exponent, self.layout
            )
        return sides

    @property
    def pattern(self) -> np.ndarray:
        """Whether each entry of P(x) is anything but 0."""
        return np.asarray(self._coefficients.any(0))

    @property
    def has_empty_line(self) -> bool:
        """A row or a column, with which P is singular and cannot be evaluated."""
        pattern = self.pattern
        return not (pattern.any(1).all() and self.layout.down(pattern, False).any(0).all())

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
        binades = (
            np.trunc(np.clip(log_sizes(points[indices]), -_LARGEST_FRAME, _LARGEST_FRAME) / step)
            * step
        )
        return [(self.at(int(e)), indices[binades == e]) for e in np.unique(binades)]
