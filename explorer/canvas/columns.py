"""Columns as they travel to the browser: only when changed, and small ones in one piece."""

from typing import Any

import numpy as np
from bokeh.core.serialization import Serializable, Serializer

from explorer.geometry import Columns

LARGEST_INLINE = 8000  # bytes


class _Inline(np.ndarray, Serializable):
    """An array that goes inside its message. Any other costs two websocket frames of its own."""

    def to_serializable(self, serializer: Serializer) -> Any:
        return Serializer(deferred=False).encode(np.asarray(self))


def for_sending(columns: Columns) -> Columns:
    return {
        name: values.view(_Inline)
        if isinstance(values, np.ndarray) and values.nbytes <= LARGEST_INLINE
        else values
        for name, values in columns.items()
    }


def same(new: Any, old: Any) -> bool:
    if new is old:
        return True
    if isinstance(new, dict):
        return new.keys() == old.keys() and all(same(new[key], old[key]) for key in new)
    if isinstance(new, np.ndarray):
        return np.array_equal(new, old, equal_nan=new.dtype.kind == "f")
    if isinstance(new, list):
        return len(new) == len(old) and all(map(same, new, old))
    return bool(new == old)
