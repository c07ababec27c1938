"""Keeping sparse coefficients sparse, and storing a banded problem along its band."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from solver.linalg.band.reordering import narrowest_band
from solver.linalg.layouts import Band, Listed
from solver.model.stack import Place, Stack
from solver.support.limits import BANDED_FROM, Limits

_WIDEST_SHARE = 1 / 4  # of a row: a wider band saves too little over full matrices


def listed(matrices: Sequence[Any], size: int, others: Iterable[Place], limits: Limits) -> Stack:
    """From triples of rows, columns and doubles, with lines for the other places too."""
    keys = [rows.astype(np.int64) * size + columns for rows, columns, _ in matrices]
    keys.append(np.array([row * size + column for _, row, column in others], np.int64))
    lines = np.unique(np.concatenate(keys))
    kind = np.result_type(*(values for _, _, values in matrices))
    limits.check_sparse(size, len(matrices) - 1, kind.itemsize, len(lines))
    doubles = np.zeros((len(matrices), len(lines), 1), kind)
    for power, (_, _, values) in enumerate(matrices):
        doubles[power, lines.searchsorted(keys[power]), 0] = values
    return Stack(doubles, {}, Listed(size, *np.divmod(lines, size)))


def by_lines(entries: dict[Place, Any], layout: Listed) -> dict[Place, Any]:
    """The entries, at their places in a stack from `listed`."""
    keys = np.array([row * layout.size + column for _, row, column in entries], np.int64)
    lines = (layout.rows * layout.size + layout.columns).searchsorted(keys).tolist()
    return {(place[0], line, 0): entries[place] for place, line in zip(entries, lines, strict=True)}


def _pattern(stack: Stack) -> tuple[np.ndarray, np.ndarray]:
    return stack.layout.places(*np.nonzero(stack.doubles.any(0)))


def along_band(stack: Stack, band: Band | None = None) -> Stack:
    """The same coefficients along this band, or along the narrowest that can be found."""
    band = band or narrowest_band(stack.size, *_pattern(stack))
    (powers, *places), values = stack.nonzeros()
    doubles = np.zeros((len(stack.doubles), band.size, band.width), values.dtype)
    doubles[powers, *band.slots(*places)] = values
    exact = stack.exact_entries()
    powers, *places = np.array(list(exact), int).reshape(-1, 3).T
    moved = np.column_stack([powers, *band.slots(*places)]).tolist()
    return Stack(doubles, dict(zip(map(tuple, moved), exact.values(), strict=True)), band)


def compacted(stack: Stack, limits: Limits) -> Stack:
    """Along a band if there is a narrow one, and else in full. Equal problems get equal stacks."""
    size, degree, itemsize = stack.size, len(stack.doubles) - 1, stack.doubles.itemsize
    widest = _WIDEST_SHARE * size
    # With fewer entries than rows P is singular, and its size alone must not cost memory.
    if size >= BANDED_FROM and size <= np.count_nonzero(stack.doubles.any(0)) <= widest * size:
        band = narrowest_band(size, *_pattern(stack))
        if band.width <= widest and not stack.underflows:
            limits.check_sparse(size, degree, itemsize, size * band.width, band.width)
            return along_band(stack, band)
    if isinstance(stack.layout, Listed):
        limits.check(size, degree, itemsize, is_sparse=True)
    return stack.full()
