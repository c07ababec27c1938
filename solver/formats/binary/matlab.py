"""MATLAB files of versions 5 to 7.

scipy.io.loadmat (1.17, 1.18) crashes the process on about 2% of small files with one byte changed,
and allocates what they declare. This reader checks every length, and unpacks only what is used.
"""

import math
import struct
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from solver.formats.arrays.sparse import from_columns
from solver.formats.errors import damaged
from solver.formats.variables import (
    MAX_NESTING,
    Array,
    Budget,
    Contents,
    Unusable,
    Variable,
    cell_array,
    cell_item,
)
from solver.support.limits import LimitError

BANNER_BYTES = 128
HEAD_BYTES = 1024  # holds the flags, shape and name of a variable
MAX_AXES = 64  # NumPy's own limit
MAX_ENTRY_BYTES = 32  # twice a complex double, which is the widest entry
MATRIX, COMPRESSED = 14, 15
STORAGE = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
CELL, STRUCT, TEXT, SPARSE, OPAQUE = 1, 2, 4, 5, 17
NUMERIC = range(SPARSE, 16)
CLASS_MASK, COMPLEX_FLAG, LOGICAL_FLAG = 0xFF, 0x800, 0x200


def matches(data: bytes) -> bool:
    return data[124:BANNER_BYTES] in (b"\x00\x01IM", b"\x01\x00MI")


def read(data: bytes, budget: Budget) -> Contents:
    order = "<" if data[126:BANNER_BYTES] == b"IM" else ">"
    elements = _Elements(memoryview(data)[BANNER_BYTES:], order)
    variables: list[Variable] = []
    with damaged("MATLAB file"):
        while elements.data:
            kind, body = elements.take()
            if kind == COMPRESSED:
                variables += _compressed(body, order, budget)
            elif kind == MATRIX:
                variables += _variables(_Elements(body, order), None, budget, 0)
            else:
                raise ValueError(f"an element of type {kind} where a variable should be")
    # MATLAB keeps the insides of objects in a last variable without a name.
    return Contents("MATLAB", tuple(variable for variable in variables if variable.name))


class _Elements:
    """A cursor over tagged elements."""

    def __init__(self, data: memoryview, order: str) -> None:
        self.data, self.order = data, order

    def take(self) -> tuple[int, memoryview]:
        kind, length = struct.unpack_from(self.order + "II", self.data)
        if kind >> 16:  # Up to four bytes share their tag's eight.
            kind, start, length, end = kind & 0xFFFF, 4, kind >> 16, 8
        else:
            start, end = 8, 8 + length + (0 if kind == COMPRESSED else -length % 8)
        if start + length > min(end, len(self.data)):
            raise ValueError("an element runs past the end")
        body, self.data = self.data[start : start + length], self.data[end:]
        return kind, body

    def numbers(self) -> np.ndarray:
        kind, body = self.take()
        return np.frombuffer(body, self.order + STORAGE[kind])

    def values(self, flags: int) -> np.ndarray:
        real = self.numbers()
        if not flags & COMPLEX_FLAG:
            return real
        values = real.astype(complex)
        values.imag = self.numbers().reshape(real.shape)
        return values

    def head(self) -> tuple[int, tuple[int, ...], str]:
        flags = int(self.numbers()[0])
        shape = () if flags & CLASS_MASK == OPAQUE else tuple(map(int, self.numbers()[:MAX_AXES]))
        if any(length < 0 for length in shape):
            raise ValueError("a negative size")
        return flags, shape, bytes(self.take()[1]).decode("utf-8", "replace")


def _compressed(packed: memoryview, order: str, budget: Budget) -> list[Variable]:
    start = memoryview(zlib.decompressobj().decompress(packed, HEAD_BYTES))
    length = 8 + struct.unpack_from(order + "II", start)[1]
    flags, shape, name = _Elements(start[8:], order).head()

    def unpack() -> _Elements:
        budget.check(length)
        stream = zlib.decompressobj()
        whole = stream.decompress(packed, length + 8)
        if not stream.eof:
            raise ValueError("compressed data does not end where it should")
        return _Elements(memoryview(whole)[8:], order)

    def after_head() -> _Elements:
        if (
            length > HEAD_BYTES + MAX_ENTRY_BYTES * math.prod(shape)
            and flags & CLASS_MASK != SPARSE
        ):
            raise ValueError("more data than the matrix has entries")
        elements = unpack()
        elements.head()
        return elements

    if flags & CLASS_MASK not in (CELL, STRUCT):
        budget.count_variables()
        return [_plain_variable(name, flags, shape, after_head)]
    try:
        budget.spend(length)
    except LimitError as error:
        return [Unusable(name, f"too large. {error}".rstrip("."))]
    return _variables(unpack(), None, budget, 0)


def _variables(elements: _Elements, name: str | None, budget: Budget, depth: int) -> list[Variable]:
    """The variable in a matrix element, or the fields of a struct as `name.field`."""
    budget.count_variables()
    if not elements.data:
        return [Array.of(name or "", np.empty((0, 0)))]
    flags, shape, own_name = elements.head()
    name = own_name if name is None else name
    kind = flags & CLASS_MASK
    if kind not in (CELL, STRUCT):
        return [
            _plain_variable(name, flags, shape, partial(_Elements, elements.data, elements.order))
        ]
    if depth == MAX_NESTING:
        return [Unusable(name, "nested too deeply")]

    def inner(label: str) -> list[Variable]:
        return _variables(_Elements(elements.take()[1], elements.order), label, budget, depth + 1)

    if kind == CELL:
        labels = (f"{name}{{{index + 1}}}" for index in range(math.prod(shape)))
        return [cell_array(name, shape, [cell_item(label, inner(label)) for label in labels])]
    if math.prod(shape) != 1:
        return [Unusable(name, "an array of structs")]
    width, names = int(elements.numbers()[0]), elements.take()[1]
    fields = (bytes(names[at : at + width]) for at in range(0, len(names), max(width, 1)))
    labels = (name + "." + field.split(b"\0")[0].decode("utf-8", "replace") for field in fields)
    return [variable for label in labels for variable in inner(label)]


def _plain_variable(
    name: str, flags: int, shape: tuple[int, ...], body: Callable[[], _Elements]
) -> Variable:
    kind = flags & CLASS_MASK
    if kind not in NUMERIC:
        return Unusable(name, "text" if kind == TEXT else "a MATLAB object")

    def load() -> Any:
        with damaged("MATLAB file"):
            elements = body()
            if kind != SPARSE:
                return elements.values(flags).reshape(shape, order="F")
            rows, starts = elements.numbers(), elements.numbers()
            # MATLAB tags the one-byte entries of a logical sparse matrix as doubles.
            values = np.ones(len(rows)) if flags & LOGICAL_FLAG else elements.values(flags)
            return from_columns(values, rows, starts, shape)

    return Array(
        name,
        shape,
        load,
        matlab=True,
        is_complex=bool(flags & COMPLEX_FLAG),
        is_sparse=kind == SPARSE,
    )
