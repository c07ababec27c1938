"""Sparse matrices from stored indices. SciPy trusts indices, so each is checked here."""

from typing import Any

import numpy as np

from solver.support.errors import InputError


def from_columns(
    values: np.ndarray, rows: np.ndarray, starts: np.ndarray, shape: tuple[int, ...]
) -> Any:
    """A sparse matrix from compressed columns, with every index checked."""
    from scipy.sparse import coo_array

    starts = starts.astype(np.int64)
    counts = np.diff(starts)
    if len(counts) != shape[1] or starts[0] or starts.max() > len(rows) or (counts < 0).any():
        raise InputError("A sparse matrix is damaged: its column pointers do not fit its size.")
    columns = np.repeat(np.arange(shape[1]), counts)
    values = values[: len(columns)].astype(values.dtype.newbyteorder("="))
    return coo_array((values, (rows[: len(columns)].astype(np.int64), columns)), shape=shape)


def from_triples(
    rows: np.ndarray, columns: np.ndarray, values: np.ndarray, shape: tuple[int, ...]
) -> Any:
    """A sparse matrix from positions that count from 1. Repeated positions add up."""
    from scipy.sparse import coo_array

    for indices, length in zip((rows, columns), shape, strict=True):
        wrong = ~np.isreal(indices) | (indices.real < 1) | (indices.real > length)
        wrong |= indices.real != np.floor(indices.real)
        if wrong.any():
            entry = int(wrong.argmax())
            raise InputError(
                f"Entry {entry + 1:,} is at row {rows[entry].real:g}, column "
                f"{columns[entry].real:g}, which is no position in a {shape[0]}×{shape[1]} matrix. "
                "Rows and columns count from 1."
            )
    positions = rows.real.astype(np.int64) - 1, columns.real.astype(np.int64) - 1
    return coo_array((values, positions), shape=shape)
