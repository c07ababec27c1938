"""One variable as consecutive coefficients: a matrix, a list, a 3-D array, a vector or blocks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.formats.arrays.sparse import densified, is_listed, square_blocks
from solver.formats.errors import shown_name
from solver.formats.variables import Array, Cell, Unusable, Variable, describe, square_size
from solver.support.errors import InputError
from solver.support.limits import Limits

VECTOR_NOTICE = (
    "The numbers were read from the constant term upwards. MATLAB's roots and numpy.roots start "
    "at the highest power: for that, reverse the order."
)


@dataclass(frozen=True)
class Group:
    """`count` coefficients of one size. `read` gives them as a list or along a first axis."""

    count: int
    size: int
    label: Callable[[int], str]
    read: Callable[[], Any]
    is_complex: bool = False
    notices: tuple[str, ...] = ()
    is_sparse: bool = False

    def part(self, index: int) -> "Group":
        name = self.label(index)
        return replace(
            self, count=1, label=lambda _: name, read=lambda: [self.read()[index]], notices=()
        )


ZERO = Group(1, 1, lambda _: "0", lambda: [0.0])


def check_limits(groups: Sequence[Group], size: int, degree: int, limits: Limits) -> None:
    """Before the data is read. Whether sparse matrices have a band shows only afterwards."""
    is_sparse = all(group.is_sparse or group.size == 1 for group in groups)
    check = limits.check_sparse if is_sparse else limits.check
    check(size, degree, 16 if any(group.is_complex for group in groups) else 8)


def as_group(variable: Variable) -> Group:
    """The coefficients that a variable holds. InputError says why it holds none."""
    name = variable.name
    subject = shown_name(name) or "The data"
    if isinstance(variable, Unusable):
        raise InputError(f"{subject} is {variable.what}. Coefficients must be square matrices.")
    if isinstance(variable, Cell):
        return _from_cell(variable, subject)
    shape = variable.shape
    if 0 in shape:
        raise InputError(f"{subject} is empty. Coefficients must be square matrices.")
    if size := square_size(variable):
        kinds = variable.is_complex, (), variable.is_sparse
        return Group(1, size, lambda _: name, lambda: [_matrix(variable)], *kinds)
    if len(shape) == 3 and (variable.powers or shape[1] in (shape[0], shape[2])):
        return _from_slices(variable, subject)
    if len(shape) == 1 or (len(shape) == 2 and max(shape) % min(shape) == 0):
        return _from_blocks(variable)
    raise InputError(
        f"{subject} is {describe(variable)}, which is neither square nor a whole number of square "
        "blocks. Coefficients must be square matrices of one size."
    )


def _matrix(array: Array) -> Any:
    value = array.read()
    return value if len(array.shape) == 2 else value.reshape(1, 1)


def _from_cell(cell: Cell, subject: str) -> Group:
    if not cell.items:
        raise InputError(f"{subject} is empty. It should list the coefficients.")
    arrays = []
    for item in cell.items:
        if not isinstance(item, Array) or not square_size(item):
            raise InputError(
                f"{shown_name(item.name)} is {describe(item)}. "
                "Coefficients must be square matrices."
            )
        arrays.append(item)
    size = common_size([(array.name, square_size(array)) for array in arrays])
    return Group(
        len(arrays),
        size,
        lambda index: arrays[index].name,
        lambda: [_matrix(array) for array in arrays],
        any(array.is_complex for array in arrays),
        is_sparse=all(array.is_sparse or square_size(array) == 1 for array in arrays),
    )


def common_size(sizes: list[tuple[str, int]]) -> int:
    """The size of the named matrices. A scalar passes here, since 0 may stand for a matrix."""
    first, size = next((pair for pair in sizes if pair[1] > 1), sizes[0])
    for name, other in sizes:
        if other not in (1, size):
            raise InputError(
                f"The sizes differ: {shown_name(first)} is {size}×{size}, and "
                f"{shown_name(name)} is {other}×{other}. All coefficients must have one size."
            )
    return size


def _from_slices(array: Array, subject: str) -> Group:
    first, size, last = array.shape
    if array.powers and size != last:
        raise InputError(f"{subject} is {size}×{last}, and must be a square matrix.")
    degree_last = not array.powers and (first == size if array.matlab else size != last)
    notices: tuple[str, ...] = ()
    if degree_last != array.matlab and not array.powers:
        axis = "last" if degree_last else "first"
        notices = (f"{subject} is {describe(array)}, so its {axis} axis was taken as the degree.",)

    def label(index: int) -> str:
        if array.powers:
            return f"{array.name}[x^{index}]" if array.name else f"x^{index}"
        name = array.name or "array"
        if array.matlab:
            return f"{name}(:,:,{index + 1})" if degree_last else f"{name}({index + 1},:,:)"
        return f"{name}[:,:,{index}]" if degree_last else f"{name}[{index}]"

    def read() -> np.ndarray:
        return np.moveaxis(array.read(), 2 if degree_last else 0, 0)

    return Group(last if degree_last else first, size, label, read, array.is_complex, notices)


def _from_blocks(array: Array) -> Group:
    size = min(array.shape) if len(array.shape) == 2 else 1
    count = math.prod(array.shape) // size**2

    def read() -> Any:
        value = array.read()
        if is_listed(value) and size > 1:
            return square_blocks(value)
        value = densified(value)
        if array.shape[0] == size:
            return value.reshape(size, count, size).transpose(1, 0, 2)
        return value.reshape(count, size, size)

    def label(index: int) -> str:
        return f"{array.name} {'entry' if size == 1 else 'block'} {index + 1}".lstrip()

    notices = (VECTOR_NOTICE,) if size == 1 else ()
    return Group(count, size, label, read, array.is_complex, notices, array.is_sparse)
