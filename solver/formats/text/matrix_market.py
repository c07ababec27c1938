"""Matrix Market: one matrix a file, as coordinates or as a dense array.

scipy.io.mmread (1.17, 1.18) reads `1d3`, `1,5` and `1/4` as 1, and crashes the process on a file
that is cut short in an exponent.
"""

import re
from functools import partial
from typing import Any

import numpy as np

from solver.formats.arrays.dense import combined
from solver.formats.arrays.sparse import from_triangle, from_triples
from solver.formats.errors import ParseError
from solver.formats.numerals import Numerals
from solver.formats.text import BANNER_REACH
from solver.formats.variables import Array, Budget, Contents

BANNER = re.compile(r'^[ \t"]*+%%?MatrixMarket\b', re.IGNORECASE | re.MULTILINE)
HEADER = re.compile(
    r"[ \t]+matrix[ \t]+(coordinate|array)[ \t]+"
    r"(real|double|(?:unsigned-)?integer|complex|pattern)"
    r"[ \t]+(general|symmetric|skew-symmetric|hermitian)(?:\s++|%.*)*+",
    re.IGNORECASE,
)
SIZES = re.compile(r"([0-9]{1,18})[ \t]+([0-9]{1,18})(?:[ \t]+([0-9]{1,18}))?[ \t]*(?:\n|$)")
VALUES_PER_ENTRY = {"pattern": 0, "complex": 2}


def matches(text: str) -> bool:
    return bool(BANNER.search(text, 0, BANNER_REACH))


def read(text: str, budget: Budget) -> Contents:
    banner = BANNER.search(text)
    start = banner.end() if banner else 0
    header = HEADER.match(text, start)
    if not header:
        reason = "A header such as “%%MatrixMarket matrix coordinate real general” was expected."
        raise ParseError.at(text, start, reason)
    layout, field, symmetry = (word.lower() for word in header.groups())
    sparse = layout == "coordinate"
    sizes = SIZES.match(text, header.end())
    if not sizes or (sizes[3] is not None) != sparse or (field == "pattern" and not sparse):
        wanted = "rows, columns and entries" if sparse else "rows and columns"
        raise ParseError.at(text, header.end(), f"The numbers of {wanted} were expected.")
    shape = rows, columns = int(sizes[1]), int(sizes[2])
    if not rows or not columns or (symmetry != "general" and rows != columns):
        raise ParseError.at(text, header.end(), f"A {symmetry} matrix cannot be {rows}×{columns}.")
    check = budget.limits.check_sparse if sparse else budget.limits.check
    check(min(shape), max(max(shape) // min(shape) - 1, 1))

    skew = int(symmetry == "skew-symmetric")
    stored = rows * columns if symmetry == "general" else (rows - skew) * (rows - skew + 1) // 2
    count = int(sizes[3]) if sparse else stored
    width = 2 * sparse + VALUES_PER_ENTRY.get(field, 1)
    budget.spend(8 * count * width)
    table = Numerals(text).read_many(sizes.end(), len(text), count * width).reshape(count, width)
    values = table[:, -1] if field != "pattern" else np.ones(count)
    if field == "complex":
        values = combined(table[:, -2], values)
    build = from_triples if symmetry == "general" else partial(from_triangle, symmetry=symmetry)
    matrix: Any
    if sparse:
        matrix = build(table[:, 0], table[:, 1], values, shape)
    elif symmetry == "general":
        matrix = values.reshape(shape, order="F")
    else:
        column, row = np.triu_indices(rows, skew)
        matrix = build(row + 1, column + 1, values, shape)
    return Contents("Matrix Market", (Array.of("", matrix),))
