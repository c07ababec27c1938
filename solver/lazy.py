"""A cached property without the class-wide lock that Python 3.11's has.

With that lock, one visitor's large problem would hold up every other visitor's iterates.
"""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

T = TypeVar("T")


def frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


class lazy(Generic[T]):
    """Computed on first use and kept. Arrays are made read-only."""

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
