"""NumPy .npy and .npz files, and SciPy's sparse .npz. Nothing is ever unpickled."""

import io
import math
import re
import zipfile
from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np

from solver.formats.errors import damaged
from solver.formats.variables import Array, Budget, Contents, Unusable, Variable

MAGIC = b"\x93NUMPY"
HEAD_BYTES = 2**14  # NumPy refuses a header of more than 10,000.
SPARSE_FIELDS = {"format", "shape", "data"}


def matches(data: bytes) -> bool:
    return data.startswith(MAGIC)


def read(data: bytes, budget: Budget) -> Contents:
    return Contents("NumPy", (_variable("", lambda: io.BytesIO(data), len(data), budget),))


def read_archive(data: bytes, archive: zipfile.ZipFile, budget: Budget) -> Contents:
    variables = {}
    for member in archive.infolist():
        name = member.filename.removesuffix(".npy")
        variables[name] = _variable(name, partial(archive.open, member), member.file_size, budget)
    if variables.keys() >= SPARSE_FIELDS:
        budget.spend(sum(member.file_size for member in archive.infolist()))
        return Contents("SciPy sparse", (_sparse(data, variables),))
    return Contents("NumPy", tuple(variables.values()))


def _without_warnings(head: bytes) -> bytes:
    """The header, at the same length, without what NumPy or Python would warn about.

    That is the L of Python 2's long integers, a backslash in the name of a field, and the old
    letter for text. The first ten or twelve bytes are binary.
    """
    start = 10 if head[6:7] == b"\x01" else 12
    text = re.sub(rb"(?<=\d)L|\\", b" ", head[start:].replace(b"\\'", b"  "))
    return head[:start] + re.sub(rb"(?<=['|])a(?=\d+')", b"S", text)


def _variable(name: str, opened: Callable[[], IO[bytes]], length: int, budget: Budget) -> Variable:
    with damaged("NumPy file"), opened() as stream:
        head = io.BytesIO(_without_warnings(stream.read(HEAD_BYTES)))
        if np.lib.format.read_magic(head) == (1, 0):
            shape, fortran, dtype = np.lib.format.read_array_header_1_0(head)
        else:
            shape, fortran, dtype = np.lib.format.read_array_header_2_0(head)
        if dtype.hasobject:
            return Unusable(name, "pickled Python objects, which are never loaded")
        start, count = head.tell(), math.prod(shape) * dtype.itemsize
        if min(shape, default=0) < 0 or start + count > length:
            raise ValueError(f"an array of shape {shape} does not fit in it")
        if count + start < length:
            raise ValueError("more data follows the array; save several arrays with numpy.savez")
    if dtype.kind not in "biufc":
        return Unusable(name, "text" if dtype.kind in "SU" else "not numeric")

    def load() -> np.ndarray:
        budget.check(count)
        with damaged("NumPy file"), opened() as stream:
            values = np.frombuffer(stream.read(length), dtype, offset=start)
            return values.reshape(shape, order="F" if fortran else "C")

    return Array(name, shape, load, is_complex=dtype.kind == "c")


def _sparse(data: bytes, fields: dict[str, Variable]) -> Array:
    from scipy.sparse import load_npz

    with damaged("sparse matrix"):
        size, values = fields["shape"], fields["data"]
        if not isinstance(size, Array) or not isinstance(values, Array) or size.shape != (2,):
            raise ValueError("it is not a numeric matrix")
        shape = tuple(map(int, size.read()))
        if min(shape) < 0:
            raise ValueError("a negative size")

    def load() -> Any:
        with damaged("sparse matrix"):
            matrix = load_npz(io.BytesIO(data))
            if hasattr(matrix, "check_format"):
                matrix.check_format(full_check=True)
                # SciPy skips this when there are no entries.
                if (np.diff(matrix.indptr) < 0).any():
                    raise ValueError("its index pointers decrease")
            return matrix.tocoo()

    return Array("", shape, load, is_complex=values.is_complex, is_sparse=True)
