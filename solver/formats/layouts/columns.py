"""The readings of a table: square blocks, or columns of powers, parts or polynomials."""

import math
import re
import string
from dataclasses import replace
from functools import partial

import numpy as np

from solver.formats.arrays.dense import combined
from solver.formats.arrays.sparse import from_triples
from solver.formats.errors import listing
from solver.formats.layouts import triplets
from solver.formats.layouts.grid import Grid, is_blocks
from solver.formats.variables import Array, Budget, Cell, Contents, Doubt, Option, Variable
from solver.support.errors import InputError

POWER_HEAD = re.compile(r"(powers?|degree|exponent|order|deg|pow|exp)( of \w+)?")
PART = r"(?:[\w ]{0,20}[ _.])?(?:%s)(?:[ _.(\[].{0,30})?"
REAL_HEAD, IMAGINARY_HEAD = re.compile(PART % "re|real"), re.compile(PART % "im|imag|imaginary")
# What programs call columns that have no names, and people the coordinates of a matrix.
COUNTER_HEAD = re.compile(r"(col|column|v|var|x|u|q|dof|node|field|unnamed:|c(?!0))?[ _.]?\d+")
# So many of 0, 1, 2, … are unlikely to be data. A notice on data that is kept waits for one more.
COUNTING_LENGTH = 3
LONGEST_LIST = 10**7  # rows of an array that are read only to see whether it lists entries
NUMBERED_NOTICE = "The first column numbers the rows, and is no part of the coefficients."


def doubt_about(grid: Grid, budget: Budget) -> Doubt:
    """Every reading of a table, and the one that its own content proves, if any."""
    if grid.height == 2 < grid.width and _declared(grid.transposed(), budget):
        grid = grid.transposed()
    if not triplets.is_header(grid.head) and (declared := _declared(grid, budget)):
        return declared
    return triplets.weighed(grid, _Undeclared(grid, budget).doubt())


def as_matrix(grid: Grid) -> Doubt:
    """For a grid that has a name or a type of its own, and can only be what it is or a list."""
    return triplets.weighed(grid, Doubt("", {"blocks": _blocks(grid)}, "blocks"))


def possible_list(variable: Variable) -> Doubt | None:
    """The doubt about a narrow array, if it could be a list of entries."""
    if not isinstance(variable, Array) or len(variable.shape) != 2:
        return None
    height, width = variable.shape
    if width not in (3, 4, 5) or height in (0, 1, width) or height > LONGEST_LIST:
        return None
    values = variable.read()
    if not isinstance(values, np.ndarray):
        return None
    doubt = as_matrix(Grid(values, variable.name))
    return doubt if len(doubt.options) > 1 else None


def _declared(grid: Grid, budget: Budget) -> Doubt | None:
    """What the header says, if it names powers or real and imaginary parts."""
    head = [name.lower() for name in grid.head]
    at = next((index for index, name in enumerate(head) if POWER_HEAD.fullmatch(name)), None)
    if at is not None and grid.width == 1 and _runs_over_powers(grid.integers(0)):
        raise InputError("The table has a column of powers, but none of coefficients.")
    if at is not None and grid.width > 1:
        powers = _powers_in(grid, at)
        is_plain = (
            at == 0 and powers is not None and (grid.width == 2 or powers.max() < grid.height)
        )
        if grid.may_be_title and not is_plain:  # such as "Second order system"
            return None
        if powers is None:
            raise InputError("The column of powers must list whole numbers from 0, each once.")
        options = {"powers": _powers(grid, at, budget)}
        if at == 0 and np.array_equal(powers, np.arange(1, grid.height + 1)):
            options["numbered"] = _numbered(grid, budget)
            return Doubt("The powers start at 1, as the numbers of rows would.", options)
        return Doubt("", options, "powers")
    if _imaginary_column(grid) is not None:
        return Doubt("", {"complex": _complex(grid)}, "complex")
    return None


class _Undeclared:
    """A table whose header, if it has one, does not say what it is."""

    def __init__(self, grid: Grid, budget: Budget) -> None:
        self.grid, self.budget = grid, budget
        self.options: dict[str, Option] = {}
        first = grid.integers(0) if grid.width > 1 and grid.height > 1 else None
        self.first = np.zeros(0, int) if first is None else first
        self.is_consecutive = first is not None and bool((np.diff(first) == 1).all())
        self.counts = self.is_consecutive and self.first[0] in (0, 1)
        self.ends_in_powers = (
            grid.width == 2 and _runs_over_powers(grid.integers(1)) and not _runs_over_powers(first)
        )
        names = [name.lower() for name in grid.head]
        is_title = grid.may_be_title and any(name.isalpha() and name[2:] for name in names)
        is_counter = all(map(COUNTER_HEAD.fullmatch, names))
        self.is_headed = len(set(names)) == len(names) > 1 and not is_title and not is_counter
        self.is_lettered = len(names) > 2 and names == list(string.ascii_lowercase[: len(names)])

    def doubt(self) -> Doubt:
        grid = self.grid
        self._collect()
        evident = self._evident()
        if evident == "blocks" and "blocks" not in self.options:
            self.options["blocks"] = _blocks(grid)  # whose shape is then refused
        if grid.is_blocks:
            under = f" under the header {listing(grid.head)}" if self.is_headed else ""
            reason = f"The {grid.size_text} table{under} can be read in more than one way."
        else:
            reason = f"The table is {grid.size_text}, which is neither square nor square blocks."
        return Doubt(reason, self.options, evident)

    def _collect(self) -> None:
        grid, budget, options = self.grid, self.budget, self.options
        height, width = grid.height, grid.width
        if grid.is_blocks:
            options["blocks"] = _blocks(grid, self._remarks())
        if min(height, width) == 1:
            return
        if width == 2 and grid.is_real:
            options["complex"] = _complex(grid)
        if self.ends_in_powers:
            options["powers"] = _powers(grid, 1, budget)
        elif _powers_in(grid, 0) is not None and (width == 2 or _runs_over_powers(self.first)):
            options["powers"] = _powers(grid, 0, budget)
        elif height == 2 < width and _runs_over_powers(grid.transposed().integers(0)):
            options["powers"] = _powers(grid.transposed(), 0, budget, "row")
        if self.is_consecutive and (width > 2 or self.first[0]):
            is_parts = width == 3 and grid.is_real
            if is_blocks(height, width - 1) or is_parts:
                options["numbered"] = _numbered(grid, budget)
        if np.array_equal(grid.doubles[0], range(width)) and is_blocks(height - 1, width):
            options["headed"] = _headed(grid, budget)
        if height != width and (self.is_headed or width == 2):
            options["columns"] = _columns(grid, budget)
            if self.is_headed and width > 2:
                options["rows"] = _rows(grid, budget)

    def _evident(self) -> str | None:
        grid, options = self.grid, self.options
        height, width = grid.height, grid.width
        if min(height, width) == 1 or height == width:
            return "blocks"
        if "headed" in options and not grid.is_blocks:
            return None if width == 2 and _runs_over_powers(self.first) else "headed"
        says_powers = width == 2 and _runs_over_powers(self.first)
        if width == 2 and self.is_headed:
            says_powers |= np.array_equal(np.sort(self.first), range(height))
            says_powers |= self.ends_in_powers and not (self.counts or grid.looks_like_blocks)
        if height == 2:
            says_powers = _runs_over_powers(grid.transposed().integers(0))
        if says_powers:
            return None if grid.looks_like_blocks and not self.is_headed else "powers"
        counts = self.counts and height >= COUNTING_LENGTH and "numbered" in options
        if not grid.is_blocks:
            return "numbered" if counts else None if len(options) > 1 else "blocks"
        if self.is_lettered and not grid.parted:
            return None
        if grid.looks_like_blocks:
            return "blocks"
        is_indexed = height > COUNTING_LENGTH and (counts or (width > 2 and "powers" in options))
        return None if self.is_headed or is_indexed or "complex" in options else "blocks"

    def _remarks(self) -> tuple[str, ...]:
        """What a reading as blocks passes over."""
        grid, remarks = self.grid, []
        if grid.height > 1 and grid.width >= COUNTING_LENGTH:
            is_counting = np.array_equal(grid.doubles[0], range(grid.width))
            if is_counting:
                remarks.append(
                    "The first row is 0, 1, 2, …, and was read as data, not as a header."
                )
        if self.counts and grid.height > COUNTING_LENGTH:
            remarks.append("The first column counts the rows, but was read as data.")
        if grid.width == 2 < grid.height and grid.is_real and not grid.parted:
            remarks.append(
                "The two columns were read as 2×2 blocks, not as real and imaginary parts."
            )
        return tuple(remarks)


def _runs_over_powers(column: np.ndarray | None) -> bool:
    """Whether these are 0, 1, …, k or k, …, 1, 0."""
    if column is None or len(column) < COUNTING_LENGTH:
        return False
    return any(np.array_equal(run, range(len(column))) for run in (column, column[::-1]))


def _powers_in(grid: Grid, column: int) -> np.ndarray | None:
    powers = grid.integers(column)
    usable = powers is not None and powers.min() >= 0 and len(np.unique(powers)) == len(powers)
    return powers if usable else None


def _imaginary_column(grid: Grid) -> int | None:
    head = [name.lower() for name in grid.head]
    for at in (1, 0) if len(head) == 2 and grid.is_real else ():
        if IMAGINARY_HEAD.fullmatch(head[at]) and REAL_HEAD.fullmatch(head[1 - at]):
            return at
    return None


def _holding(grid: Grid, values: np.ndarray, *notices: str, powers: bool = False) -> Contents:
    return Contents("", (Array.of(grid.name, values, powers=powers),), notices)


def _blocks(grid: Grid, notices: tuple[str, ...] = ()) -> Option:
    size = min(grid.height, grid.width)
    count = max(grid.height, grid.width) // size
    sentence = f"{count:,} square blocks of {size}×{size}, one for each power."
    if count == 1 or not grid.is_blocks:
        sentence = f"One {grid.size_text} matrix."
    return Option(sentence, partial(_holding, grid, grid.values, *notices))


def _complex(grid: Grid, powers: bool = False) -> Option:
    def read() -> Contents:
        at = _imaginary_column(grid)
        values = combined(*(grid.values.T[::-1] if at == 0 else grid.values.T))
        return _holding(grid, values[:, None, None] if powers else values[:, None], powers=powers)

    return Option("One scalar polynomial: the columns are real and imaginary parts.", read)


def _numbered(grid: Grid, budget: Budget) -> Option:
    def read() -> Contents:
        return Contents(
            "", (), (NUMBERED_NOTICE,), pending=(_rest(grid.without_column(0), budget),)
        )

    return Option("The first column only numbers the rows.", read)


def _headed(grid: Grid, budget: Budget) -> Option:
    def read() -> Contents:
        rest = doubt_about(replace(grid, values=grid.values[1:], labels=()), budget)
        notice = "The first row numbers the columns, and was skipped."
        return Contents("", (), (notice,), pending=(rest,))

    return Option("The first row only numbers the columns.", read)


def _rest(grid: Grid, budget: Budget) -> Doubt:
    """What is left without the rows' numbers. It has no second column of them to drop."""
    doubt = doubt_about(grid, budget)
    options = {name: option for name, option in doubt.options.items() if name != "numbered"}
    if doubt.evident == "numbered":
        return as_matrix(grid)
    return replace(doubt, options=options)


def _powers(grid: Grid, column: int, budget: Budget, line: str = "column") -> Option:
    place = f"{line.title()} {column + 1}"

    def read() -> Contents:
        powers, rest = grid.doubles[:, column].real.astype(np.int64), grid.without_column(column)
        count = int(powers.max()) + 1
        budget.limits.check(1, count - 1)
        budget.spend(16 * count * rest.width)
        values = np.zeros((count, rest.width), rest.values.dtype)
        values[powers] = rest.values
        notices = [f"{place} was read as the powers of x."]
        if count > len(powers):
            notices.append("The powers that are not listed have the coefficient 0.")
        doubt = _by_power(Grid(values, rest.name, rest.head), budget)
        return Contents("", (), tuple(notices), pending=(doubt,))

    return Option(f"{place} gives the power of x, and the rest its coefficient.", read)


def _by_power(grid: Grid, budget: Budget) -> Doubt:
    """The readings of a table whose row j belongs to the power j."""
    options, size = {}, math.isqrt(grid.width)
    if size**2 == grid.width:
        stack = grid.values.reshape(-1, size, size)
        sentence = f"Each row holds a {size}×{size} matrix, row by row."
        options["matrices"] = Option(sentence, partial(_holding, grid, stack, powers=True))
    if grid.width == 2 and grid.is_real:
        options["complex"] = _complex(grid, powers=True)
    if grid.width > 1 and _imaginary_column(grid) is None:
        options["columns"] = _columns(grid, budget)
    reason = f"There are {grid.width} numbers for each power."
    return Doubt(reason, options, next(iter(options)) if len(options) == 1 else None)


def _columns(grid: Grid, budget: Budget) -> Option:
    def read() -> Contents:
        budget.limits.check_sparse(grid.width, grid.height - 1)
        budget.count_variables(grid.height)
        items = (_diagonal(f"row {j + 1}", row) for j, row in enumerate(grid.values))
        notice = (
            "Each column was read as a scalar polynomial, from the constant term upwards. The "
            "eigenvalues are the roots of all of them."
        )
        return Contents("", (Cell(grid.name, tuple(items)),), (notice,))

    sentence = f"Each column is a scalar polynomial, and all {grid.width:,} are solved together."
    return Option(sentence, read)


def _rows(grid: Grid, budget: Budget) -> Option:
    def read() -> Contents:
        budget.limits.check_sparse(grid.height, grid.width - 1)
        budget.count_variables(grid.width)
        variables = tuple(map(_diagonal, grid.head, grid.values.T))
        notice = "Each row was read as a scalar polynomial. The eigenvalues are all their roots."
        return Contents("", variables, (notice,))

    sentence = f"Each row is a scalar polynomial, and all {grid.height:,} are solved together."
    return Option(sentence, read)


def _diagonal(name: str, values: np.ndarray) -> Array:
    places, shape = np.arange(1, len(values) + 1), (len(values), len(values))
    read = partial(from_triples, places, places, values, shape)
    return Array(name, shape, read, is_complex=values.dtype.kind == "c", is_sparse=True)
