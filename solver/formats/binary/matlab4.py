"""MATLAB files of version 4: a 20-byte header before each matrix, and no banner.

SciPy (1.17, 1.18) cannot stand in: whosmat never returns on a negative size, and loadmat only
warns of an unknown byte order, and takes row 1.5 of a sparse matrix for row 1.
"""

import struct
from typing import Any

import numpy as np

from solver.formats.arrays.sparse import from_triples
from solver.formats.errors import damaged
from solver.formats.variables import Array, Budget, Contents, Unusable, Variable

HEADER_BYTES = 20
NAME_BYTES = range(2, 256)  # with the closing zero; other lengths mark another format
STORAGE = ("f8", "f4", "i4", "i2", "u2", "u1")
TEXT, SPARSE = 1, 2


def matches(data: bytes) -> bool:
    return _byte_order(data, 0) is not None


def read(data: bytes, budget: Budget) -> Contents:
    variables: list[Variable] = []
    at = 0
    with damaged("MATLAB file"):
        while at < len(data):
            budget.count_variables()
            order = _byte_order(data, at)
            if order is None:
                raise ValueError(f"no matrix header at byte {at}")
            code, rows, columns, imaginary, name_bytes = struct.unpack_from(order + "5i", data, at)
            at += HEADER_BYTES + name_bytes
            name = data[at - name_bytes : at - 1].decode("latin-1")
            count = rows * columns * (1 + imaginary)
            if count > len(data):
                raise ValueError("a matrix runs past the end")
            values = np.frombuffer(data, order + STORAGE[code // 10 % 10], count, at)
            at += values.nbytes
            parts = values.reshape((rows, columns, 1 + imaginary), order="F")
            matrix = parts[..., 0] + 1j * parts[..., 1] if imaginary else parts[..., 0]
            if code % 10 == TEXT:
                variables.append(Unusable(name, "text"))
            else:
                value = _sparse(matrix) if code % 10 == SPARSE else matrix
                variables.append(Array.of(name, value, matlab=True))
    return Contents("MATLAB v4", tuple(variables))


def _byte_order(data: bytes, at: int) -> str | None:
    if len(data) < at + HEADER_BYTES:
        return None
    for machine, order in enumerate("<>"):
        code, rows, columns, imaginary, name_bytes = struct.unpack_from(order + "5i", data, at)
        known = code // 100 == 10 * machine and code // 10 % 10 < len(STORAGE) and code % 10 < 3
        if known and min(rows, columns) >= 0 and imaginary in (0, 1) and name_bytes in NAME_BYTES:
            return order
    return None


def _sparse(table: np.ndarray) -> Any:
    """Rows of (i, j, real[, imaginary]), and a last row that gives the size."""
    entries, size = table[:-1].astype(float), table[-1]
    values = entries[:, 2] + 1j * entries[:, 3] if table.shape[1] > 3 else entries[:, 2]
    return from_triples(entries[:, 0], entries[:, 1], values, (int(size[0]), int(size[1])))
