"""What a reader finds in a file: named values whose sizes are known before their data is read."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solver.support.limits import LimitError, Limits, byte_count

MAX_VARIABLES = 100_000  # Each costs time and memory, even if it is empty.
MAX_NESTING = 8  # cells and structs: deeper than real models, and far from Python's stack limit
OVERHEAD_BYTES = 2**24  # room for headers and small variables beside the largest problem


@dataclass(frozen=True)
class Array:
    """Numbers, dense or sparse. `read` is called only once `shape` has passed the limits.

    A 3-D array has its degree on the last axis if `matlab`, and on the first otherwise. `powers`
    says that the first axis is known to hold powers of x, so that there is nothing to guess.
    """

    name: str
    shape: tuple[int, ...]
    read: Callable[[], Any]
    matlab: bool = False
    powers: bool = False
    is_complex: bool = False
    is_sparse: bool = False

    @classmethod
    def of(cls, name: str, value: Any, *, matlab: bool = False, powers: bool = False) -> "Array":
        kinds = value.dtype.kind == "c", hasattr(value, "tocoo")
        return cls(name, value.shape, lambda: value, matlab, powers, *kinds)


@dataclass(frozen=True)
class Cell:
    """A list of values, such as a MATLAB cell array."""

    name: str
    items: tuple["Variable", ...]


@dataclass(frozen=True)
class Unusable:
    """Something that can be no coefficient. `what` completes "It is …"."""

    name: str
    what: str


Variable = Array | Cell | Unusable


@dataclass(frozen=True, eq=False)
class EntryList:
    """A matrix as places and values. Its size and numbering depend on the other files too."""

    name: str
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    by_nodes: bool = False  # The indices are labels, with gaps, that sort by node and then by dof.
    is_whole: bool = False  # It is known to list both triangles.


@dataclass(frozen=True)
class Option:
    """One way to read something. `read` gives what it then adds to its file's contents."""

    sentence: str
    read: Callable[[], "Contents"]


@dataclass(frozen=True)
class Doubt:
    """The readings of something by name, and the one that it is `evident` from itself, if any.

    It `testifies` to a fact about all the files. `follows` gives the reading that a fact from
    another file, or from its file's name, proves instead; None there is a reason to ask.
    """

    reason: str
    options: Mapping[str, Option]
    evident: str | None = None
    testifies: str = ""
    follows: Mapping[str, str | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Contents:
    """One file. A format without names gives one variable, named "".

    `answer` names the variable that the text itself marks as the polynomial. `pending` becomes
    variables once all the files are known. For several files, `files` has each one's variables.
    """

    format: str
    variables: tuple[Variable, ...]
    notices: tuple[str, ...] = ()
    answer: str | None = None
    pending: tuple[Doubt | EntryList, ...] = ()
    files: tuple[tuple[str, tuple[str, ...]], ...] = ()

    def joined(self, outcomes: Sequence["Contents"]) -> "Contents":
        """With the outcomes of its doubts in their place."""
        lists = [item for item in self.pending if not isinstance(item, Doubt)]
        notices = (text for each in (self, *outcomes) for text in each.notices)
        return replace(
            self,
            format=next((each.format for each in outcomes if each.format), self.format),
            variables=tuple(v for each in (self, *outcomes) for v in each.variables),
            notices=tuple(dict.fromkeys(notices)),
            pending=(*lists, *(item for each in outcomes for item in each.pending)),
        )


Found = list[tuple[str, Contents]]  # each file with its name


class Budget:
    """The memory that unpacking may still take, shared by all the files of one problem."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.total = limits.largest_problem_bytes + OVERHEAD_BYTES
        self.remaining = self.total
        self._variables = 0

    def check(self, count: int) -> None:
        if count > self.total:
            raise self._exceeded()

    def spend(self, count: int) -> None:
        if count > self.remaining:
            raise self._exceeded()
        self.remaining -= count

    def count_variables(self, count: int = 1) -> None:
        self._variables += count
        if self._variables > MAX_VARIABLES:
            raise LimitError(
                f"There are more than {MAX_VARIABLES:,} variables and cells, which is the limit. "
                "Save the coefficients as one 3-D array."
            )

    def _exceeded(self) -> LimitError:
        return LimitError(
            f"The data unpacks to more than {byte_count(self.limits.largest_problem_bytes)}, "
            "which is the limit. Save the coefficients alone, or use a smaller problem."
        )


def is_scalar(variable: Variable) -> bool:
    return isinstance(variable, Array) and math.prod(variable.shape) == 1


def square_size(variable: Variable) -> int:
    """n for an n×n matrix or a scalar, and 0 for anything else."""
    if not isinstance(variable, Array):
        return 0
    if is_scalar(variable):
        return 1
    shape = variable.shape
    return shape[0] if len(shape) == 2 and shape[0] == shape[1] else 0


def describe(variable: Variable) -> str:
    if isinstance(variable, Unusable):
        return variable.what
    if isinstance(variable, Cell):
        return f"a list of {len(variable.items):,}"
    if is_scalar(variable):
        return "a scalar"
    if variable.powers:
        return f"{variable.shape[1]}×{variable.shape[2]}, degree {variable.shape[0] - 1}"
    if len(variable.shape) == 1:
        return f"a vector of {variable.shape[0]:,}"
    return "×".join(map(str, variable.shape))


def cell_array(name: str, shape: tuple[int, ...], items: list[Variable]) -> Variable:
    if sum(length > 1 for length in shape) > 1:
        return Unusable(name, f"a {'×'.join(map(str, shape))} cell array, not one row or column")
    return Cell(name, tuple(items))


def cell_item(name: str, values: list[Variable]) -> Variable:
    """The one value in a cell. A struct there has been flattened to its fields."""
    return values[0] if len(values) == 1 and values[0].name == name else Unusable(name, "a struct")
