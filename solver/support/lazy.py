"""Values that never change: read-only arrays, and properties that are computed once."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

T = TypeVar("T")


def frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


def _arrays(attributes: dict[str, Any]) -> list[np.ndarray]:
    """The attributes that are arrays, and the arrays in those that are tuples."""
    groups = (value if isinstance(value, tuple) else (value,) for value in attributes.values())
    return [item for group in groups for item in group if isinstance(item, np.ndarray)]


class KeepsFrozen:
    """Read-only arrays stay so through `pickle` and `deepcopy`, which would drop the flag."""

    def __getstate__(self) -> tuple[dict[str, Any], list[bool]]:
        attributes = vars(self).copy()  # another thread may be adding a lazy one
        return attributes, [array.flags.writeable for array in _arrays(attributes)]

    def __setstate__(self, state: tuple[dict[str, Any], list[bool]]) -> None:
        attributes, writeable = state
        vars(self).update(attributes)
        for array, was_writeable in zip(_arrays(attributes), writeable, strict=True):
            if not was_writeable:
                frozen(array)


class lazy(Generic[T]):
    """Computed on first use and kept. Arrays are made read-only.

    Python 3.11's `cached_property` has one lock for all instances, so that one visitor's large
    problem would hold up every other visitor's iterates.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = self._compute(instance)
        if isinstance(value, np.ndarray):
            frozen(value)
        return instance.__dict__.setdefault(self._compute.__name__, value)
