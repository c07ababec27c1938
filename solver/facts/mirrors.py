"""The maps of the coefficients that define the structures, in full or for a band."""

from collections.abc import Callable
from typing import Any

import numpy as np

from solver.linalg.layouts import Listed
from solver.model.sparse import by_lines
from solver.model.stack import Stack

Mirror = Callable[[np.ndarray], np.ndarray]  # of coefficients in full


def transposed(c: np.ndarray) -> np.ndarray:
    return c.swapaxes(-1, -2)


def in_reverse(c: np.ndarray) -> np.ndarray:
    return c[::-1]


def reversed_transposed(c: np.ndarray) -> np.ndarray:
    return transposed(c[::-1])


def adjoint(c: np.ndarray) -> np.ndarray:
    """J⁻¹ Aᵀ J, which is A for a skew-Hamiltonian matrix and −A for a Hamiltonian one."""
    half = c.shape[-1] // 2
    order, signs = np.arange(-half, half), np.repeat([1.0, -1.0], half)
    return transposed(c)[..., order[:, None], order] * (signs[:, None] * signs)


class Mirrors:
    """Applies the maps to arrays in the layout of its `stack`."""

    def __init__(self, stack: Stack) -> None:
        self.stack, self.size = stack, stack.size

    def has(self, mirror: Mirror) -> bool:
        return mirror is not adjoint or self.size % 2 == 0

    def image(self, mirror: Mirror, c: np.ndarray) -> np.ndarray:
        return mirror(c)

    def identity(self) -> np.ndarray:
        return np.eye(self.size)

    def matrix(self, array: np.ndarray) -> Any:
        """In a form that can be multiplied."""
        return array


class _OfList(Mirrors):
    """The list has every place to which a map can take an entry, so that each is a permutation."""

    def __init__(self, stack: Stack) -> None:
        n, ((powers, rows, columns), values) = stack.size, stack.nonzeros()
        turned = (np.arange(n) + n // 2) % n if n % 2 == 0 else np.arange(n)
        a, b = np.append(rows, np.arange(n)), np.append(columns, np.arange(n))
        a, b = np.append(a, turned[a]), np.append(b, turned[b])
        keys = np.union1d(a * n + b, b * n + a)
        a, b = np.divmod(keys, n)
        doubles = np.zeros((len(stack.doubles), len(keys), 1), values.dtype)
        doubles[powers, keys.searchsorted(rows * n + columns), 0] = values
        layout = Listed(n, a, b)
        super().__init__(Stack(doubles, by_lines(stack.exact_entries(), layout), layout))
        self._transposed = keys.searchsorted(b * n + a)
        self._adjoint = keys.searchsorted(turned[b] * n + turned[a])
        self._signs = np.where((a < n // 2) == (b < n // 2), 1.0, -1.0)[:, None]

    def has(self, mirror: Mirror) -> bool:
        return mirror in (transposed, in_reverse, reversed_transposed, adjoint) and super().has(
            mirror
        )

    def image(self, mirror: Mirror, c: np.ndarray) -> np.ndarray:
        if mirror is adjoint:
            return c[..., self._adjoint, :] * self._signs
        c = c if mirror is transposed else c[::-1]
        return c if mirror is in_reverse else c[..., self._transposed, :]

    def identity(self) -> np.ndarray:
        return (self.stack.layout.rows == self.stack.layout.columns)[:, None] * 1.0

    def matrix(self, array: np.ndarray) -> Any:
        from scipy.sparse import csr_array

        places = self.stack.layout.rows, self.stack.layout.columns
        return csr_array((array[:, 0], places), shape=(self.size, self.size))


def mirrors_of(stack: Stack) -> Mirrors:
    return _OfList(stack) if stack.band else Mirrors(stack)
