"""MATLAB v7.3 and plain HDF5 files.

The HDF5 library can crash or loop on a damaged file, so it runs in a process of its own
(`hdf5_child`), which answers with a JSON outline and plain arrays.
"""

import io
import json
from dataclasses import asdict
from typing import Any, NoReturn

import numpy as np

from solver.formats.arrays.sparse import from_columns
from solver.formats.binary.isolated import answer_of
from solver.formats.errors import damaged
from solver.formats.variables import Array, Budget, Cell, Contents, Unusable, Variable
from solver.support.errors import InputError
from solver.support.limits import LimitError

SIGNATURE = b"\x89HDF\r\n\x1a\n"
SIGNATURE_OFFSETS = (0, 512, 1024, 2048)  # A user block may come first, as in MATLAB's files.
FAILURE = "The HDF5 library failed on this file, which may be damaged."


def matches(data: bytes) -> bool:
    return any(data.startswith(SIGNATURE, offset) for offset in SIGNATURE_OFFSETS)


def read(data: bytes, budget: Budget) -> Contents:
    request = {"limits": asdict(budget.limits), "remaining": budget.remaining}
    stream = io.BytesIO(answer_of("hdf5_child.py", request, data, "HDF5 file", FAILURE))
    outline = json.loads(stream.readline())
    if "error" in outline:
        raise (LimitError if outline["limit"] else InputError)(outline["error"])
    budget.spend(outline["spent"])
    variables = tuple(_variable(entry, stream) for entry in outline["variables"])
    return Contents("MATLAB v7.3" if data.startswith(b"MATLAB") else "HDF5", variables)


def _variable(entry: dict[str, Any], stream: io.BytesIO) -> Variable:
    name = entry["name"]
    if "what" in entry:
        return Unusable(name, entry["what"])
    if "items" in entry:
        return Cell(name, tuple(_variable(item, stream) for item in entry["items"]))
    shape = tuple(entry["shape"])
    arrays = [np.load(stream, allow_pickle=False) for _ in range(entry["arrays"])]

    def load() -> Any:
        if len(arrays) == 1:
            return arrays[0]
        values, rows, starts = arrays
        with damaged("HDF5 file"):
            return from_columns(values, rows, starts, shape)

    def refuse() -> NoReturn:
        raise LimitError(entry["refusal"])

    kinds = entry["complex"], len(arrays) > 1
    return Array(name, shape, load if arrays else refuse, entry["matlab"], False, *kinds)
