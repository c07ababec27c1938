"""The process that opens an HDF5 file. It reads only what lies inside the file."""

import io
import json
import math
import sys
import zlib
from dataclasses import replace
from typing import Any

import h5py
import numpy as np

from solver.formats.errors import damaged, quoted
from solver.formats.groups import as_group, check_limits
from solver.formats.variables import (
    MAX_NESTING,
    Array,
    Budget,
    Cell,
    Unusable,
    Variable,
    cell_array,
    cell_item,
)
from solver.support.errors import InputError
from solver.support.limits import LimitError, Limits

NUMERIC = {
    "double",
    "single",
    "logical",
    *(f"{u}int{n}" for u in ("", "u") for n in (8, 16, 32, 64)),
}
# Any other filter would make the library look for a plug-in on the disk.
FILTERS = (h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_FLETCHER32)


def main(request: dict[str, Any]) -> None:
    budget = Budget(Limits(**request["limits"]))
    budget.remaining = request["remaining"]
    arrays: list[np.ndarray] = []
    outline: dict[str, Any]
    try:
        with damaged("HDF5 file"), h5py.File(io.BytesIO(sys.stdin.buffer.read()), "r") as file:
            found = _members(file, "", budget, 0)
            entries = [_entry(variable, _refusal(variable, budget), arrays) for variable in found]
        outline = {"variables": entries, "spent": request["remaining"] - budget.remaining}
    except InputError as error:
        outline, arrays = {"error": str(error), "limit": isinstance(error, LimitError)}, []
    sys.stdout.buffer.write(json.dumps(outline).encode() + b"\n")
    for array in arrays:
        stream = io.BytesIO()
        np.save(stream, array, allow_pickle=False)
        sys.stdout.buffer.write(stream.getbuffer())


def _refusal(variable: Variable, budget: Budget) -> str:
    """Why a variable is not worth unpacking, if it is not."""
    try:
        group = as_group(variable)
        check_limits([group], group.size, max(group.count - 1, 1), budget.limits)
    except InputError as error:
        return str(error)
    return ""


def _entry(variable: Variable, refusal: str, arrays: list[np.ndarray]) -> dict[str, Any]:
    if isinstance(variable, Unusable):
        return {"name": variable.name, "what": variable.what}
    if isinstance(variable, Cell):
        items = [_entry(item, refusal, arrays) for item in variable.items]
        return {"name": variable.name, "items": items}
    try:
        parts = [] if refusal else variable.read()
    except LimitError as error:
        parts, refusal = [], str(error)
    arrays += parts
    return {
        "name": variable.name,
        "shape": variable.shape,
        "matlab": variable.matlab,
        "complex": variable.is_complex,
        "arrays": len(parts),
        "refusal": refusal,
    }


def _members(group: h5py.Group, prefix: str, budget: Budget, depth: int) -> list[Variable]:
    names = [name for name in group if not name.startswith("#")]
    return [
        variable
        for name in names
        for variable in _variables(_member(group, name), prefix + name, budget, depth)
    ]


def _member(group: h5py.Group, name: str) -> Any:
    """A member by its hard link. A soft link could lead through an external one."""
    kind = group.id.links.get_info(name.encode()).type
    if kind == h5py.h5l.TYPE_SOFT:
        return None
    if kind != h5py.h5l.TYPE_HARD:
        raise _outside(name)
    return _contained(h5py.h5o.open(group.id, name.encode()), name)


def _contained(handle: Any, name: str) -> Any:
    """The object behind a handle. Merely asking a virtual dataset's shape may open other files."""
    if isinstance(handle, h5py.h5g.GroupID):
        return h5py.Group(handle)
    if not isinstance(handle, h5py.h5d.DatasetID):
        return None
    storage = handle.get_create_plist()
    if storage.get_layout() == h5py.h5d.VIRTUAL or storage.get_external_count():
        raise _outside(name)
    return h5py.Dataset(handle)


def _outside(name: str) -> InputError:
    return InputError(
        f"{quoted(name)} refers to data in another file, which is never opened. "
        "Save the values themselves."
    )


def _variables(node: Any, name: str, budget: Budget, depth: int) -> list[Variable]:
    budget.count_variables()
    if node is None:
        return [Unusable(name, "a link or a type")]
    if depth == MAX_NESTING:
        return [Unusable(name, "nested too deeply")]
    if "OCTAVE_NEW_FORMAT" in node.attrs:
        raise InputError("This is Octave's own HDF5 layout. Save it with `save -v7` instead.")
    kind = node.attrs.get("MATLAB_class", "")
    kind = kind.decode() if isinstance(kind, bytes) else str(kind)
    if isinstance(node, h5py.Group):
        if "MATLAB_sparse" in node.attrs:
            return [_sparse(node, name, budget)]
        return _members(node, name + ".", budget, depth + 1)
    if node.shape is None or node.attrs.get("MATLAB_empty", 0):
        return [Unusable(name, "empty")]
    if kind == "cell" and h5py.check_ref_dtype(node.dtype) is h5py.Reference:
        budget.count_variables(node.size)
        items = []
        for index, reference in enumerate(_values(node, budget).flat):
            label = f"{name}{{{index + 1}}}"
            target = _contained(h5py.h5r.dereference(reference, node.id), label)
            items.append(cell_item(label, _variables(target, label, budget, depth + 1)))
        return [cell_array(name, node.shape[::-1], items)]
    if (kind and kind not in NUMERIC) or not _is_numeric(node.dtype):
        return [Unusable(name, "text" if kind == "char" else "not numeric")]
    is_complex = node.dtype.kind in "cV"
    array = Array(name, node.shape, lambda: [_numbers(node, budget)], is_complex=is_complex)
    if kind:  # MATLAB stores its axes in reverse.
        array = replace(
            array, shape=node.shape[::-1], read=lambda: [_numbers(node, budget).T], matlab=True
        )
    return [array]


def _sparse(group: h5py.Group, name: str, budget: Budget) -> Array:
    parts = {key: _member(group, key) for key in group if key in ("data", "ir", "jc")}
    shape = int(group.attrs["MATLAB_sparse"]), parts["jc"].size - 1

    def read() -> list[np.ndarray]:
        # A zero matrix has neither values nor rows.
        return [
            _numbers(parts[key], budget).ravel() if key in parts else np.empty(0)
            for key in ("data", "ir", "jc")
        ]

    is_complex = "data" in parts and parts["data"].dtype.kind in "cV"
    return Array(name, shape, read, matlab=True, is_complex=is_complex, is_sparse=True)


def _is_numeric(dtype: np.dtype) -> bool:
    if dtype.names == ("real", "imag"):
        return all(dtype[part].kind in "iuf" for part in dtype.names)
    return dtype.kind in "biufc"


def _numbers(dataset: h5py.Dataset, budget: Budget) -> np.ndarray:
    if not _is_numeric(dataset.dtype):
        raise ValueError("values that are not numbers")
    values = _values(dataset, budget)
    if not values.dtype.names:
        return values.view(values.dtype.str)  # without h5py's notes on the type
    result = values["real"].astype(complex)
    result.imag = values["imag"]
    return result


def _values(dataset: h5py.Dataset, budget: Budget) -> np.ndarray:
    itemsize = dataset.id.get_type().get_size()
    budget.spend(math.prod(dataset.shape) * max(itemsize, 8))
    if dataset.chunks:
        chunk_bytes = math.prod(dataset.chunks) * itemsize
        budget.check(chunk_bytes)
        storage = dataset.id.get_create_plist()
        filters = [storage.get_filter(index)[0] for index in range(storage.get_nfilters())]
        if filters != [known for known in FILTERS if known in filters]:
            raise InputError("The data is compressed in an unusual way. Save it with gzip or none.")
        if h5py.h5z.FILTER_DEFLATE in filters:
            _check_chunks(dataset, chunk_bytes, filters.index(h5py.h5z.FILTER_DEFLATE))
    return np.asarray(dataset[()])


def _check_chunks(dataset: h5py.Dataset, chunk_bytes: int, position: int) -> None:
    """The library inflates a chunk to its end, however far past the declared size that is."""
    offsets: list[tuple[int, ...]] = []
    dataset.id.chunk_iter(lambda chunk: offsets.append(chunk.chunk_offset))
    for offset in offsets:
        skipped, packed = dataset.id.read_direct_chunk(offset)
        if skipped >> position & 1:
            continue
        if len(zlib.decompressobj().decompress(packed, chunk_bytes + 1)) != chunk_bytes:
            raise ValueError("a chunk does not have its declared size")
