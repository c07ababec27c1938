"""Sparse matrices from stored indices. SciPy trusts indices, so each is checked here."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from solver.formats.arrays.dense import approximate, exact_real, scaled_parts
from solver.model.coefficients import is_sparse
from solver.model.numbers import from_parts
from solver.support.errors import InputError

# The signs of the real and the imaginary part in the other triangle.
MIRRORS = {"symmetric": (1, 1), "skew-symmetric": (-1, -1), "hermitian": (1, -1)}


@dataclass(frozen=True, eq=False)
class ExactSparse:
    """Like SciPy's coordinate format, whose `data` cannot hold exact numbers."""

    data: np.ndarray
    row: np.ndarray
    col: np.ndarray
    shape: tuple[int, ...]
    dtype = np.dtype(object)

    def tocoo(self) -> "ExactSparse":
        return self


def is_listed(value: Any) -> bool:
    """Whether it is a sparse matrix, of either kind."""
    return isinstance(value, ExactSparse) or is_sparse(value)


def negated(value: Any) -> Any:
    if not is_listed(value):
        return scaled_parts(np.asarray(value), -1, -1)
    matrix = value.tocoo()
    return _matrix(scaled_parts(matrix.data, -1, -1), matrix.row, matrix.col, matrix.shape)


def square_blocks(value: Any) -> list[Any]:
    """The blocks of a tall or wide sparse matrix, still sparse."""
    matrix, size = value.tocoo(), min(value.shape)
    blocks = matrix.row // size + matrix.col // size
    order = np.argsort(blocks, kind="stable")
    starts = np.searchsorted(blocks[order], np.arange(1, max(value.shape) // size))
    return [
        _matrix(matrix.data[at], matrix.row[at] % size, matrix.col[at] % size, (size, size))
        for at in np.split(order, starts)
    ]


def densified(value: Any) -> np.ndarray:
    if not isinstance(value, ExactSparse):
        return value.toarray() if is_sparse(value) else value
    array = np.full(value.shape, 0.0, object)
    for place, number in _sums(value).items():
        array[place] = number
    return array


def split_exact(value: Any) -> tuple[Any, dict[tuple[int, ...], Any]]:
    """Doubles, as sparse as the value, and the exact numbers that overrule them by place."""
    if isinstance(value, ExactSparse):
        exact = _sums(value)
        rows, columns = np.array(list(exact), int).reshape(-1, 2).T
        marks = np.array([number != 0 for number in exact.values()], float)
        return _matrix(marks, rows, columns, value.shape), exact
    if not isinstance(value, np.ndarray) or value.dtype != object:
        return value, {}
    is_exact = ~np.frompyfunc(lambda n: isinstance(n, float | complex), 1, 1)(value).astype(bool)
    doubles = np.where(is_exact, value != 0, value).astype(complex)
    places = map(tuple, np.argwhere(is_exact).tolist())
    exact = dict(zip(places, value[is_exact], strict=True))
    return doubles if doubles.imag.any() else doubles.real, exact


def _sums(matrix: ExactSparse) -> dict[tuple[int, ...], Any]:
    sums: dict[tuple[int, ...], list[Fraction]] = defaultdict(lambda: [Fraction(), Fraction()])
    for row, column, n in zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data, strict=True):
        sums[row, column][0] += exact_real(n.real)
        sums[row, column][1] += exact_real(n.imag)
    return {place: from_parts(*parts) for place, parts in sums.items()}


def _matrix(values: np.ndarray, rows: np.ndarray, columns: np.ndarray, shape: Any) -> Any:
    from scipy.sparse import coo_array

    if values.dtype == object:
        return ExactSparse(values, rows, columns, shape)
    return coo_array((values, (rows, columns)), shape=shape)


def from_columns(
    values: np.ndarray, rows: np.ndarray, starts: np.ndarray, shape: tuple[int, ...]
) -> Any:
    """A sparse matrix from compressed columns, with every index checked."""
    starts = starts.astype(np.int64)
    counts = np.diff(starts)
    if len(counts) != shape[1] or starts[0] or starts.max() > len(rows) or (counts < 0).any():
        raise InputError("A sparse matrix is damaged: its column pointers do not fit its size.")
    columns = np.repeat(np.arange(shape[1]), counts)
    values = values[: len(columns)].astype(values.dtype.newbyteorder("="))
    return _matrix(values, rows[: len(columns)].astype(np.int64), columns, shape)


def from_triples(
    rows: np.ndarray, columns: np.ndarray, values: np.ndarray, shape: tuple[int, ...]
) -> Any:
    """A sparse matrix from positions that count from 1. Repeated positions add up."""
    rows, columns = approximate(rows), approximate(columns)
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
    return _matrix(values, *positions, shape)


def from_triangle(
    rows: np.ndarray, columns: np.ndarray, values: np.ndarray, shape: tuple[int, ...], symmetry: str
) -> Any:
    """The whole matrix, from one triangle of a kind in `MIRRORS`."""
    stored = from_triples(rows, columns, values, shape)
    rows, columns = stored.row.astype(np.int64), stored.col.astype(np.int64)
    off, upper = rows != columns, rows < columns
    keys = np.minimum(rows, columns) * shape[0] + np.maximum(rows, columns)
    if np.isin(keys[upper], keys[off & ~upper]).any():
        raise InputError(
            f"The header says {symmetry}, but both triangles are stored. Correct the header."
        )
    image = scaled_parts(values, *MIRRORS[symmetry])
    if (image[~off] != values[~off]).any():
        raise InputError(f"The diagonal is not that of a {symmetry} matrix. Check the header.")
    places = np.concatenate([rows, columns[off]]), np.concatenate([columns, rows[off]])
    return _matrix(np.concatenate([values, image[off]]), *places, shape)


def mirror_notice(symmetry: str) -> str:
    return f"One triangle is stored, and was mirrored to give a {symmetry} matrix."
