"""Reading: a polynomial together with how its input was understood."""

import re
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from operator import methodcaller
from typing import Any

import numpy as np

from solver.formats.errors import listing, quoted
from solver.formats.naming import Choice, choose
from solver.formats.runs import VECTOR_NOTICE, ZERO, Run, as_run, common_size, read_once
from solver.formats.variables import Contents, Variable, describe, square_size
from solver.model.coefficients import as_stack
from solver.model.polynomial import MatrixPolynomial
from solver.support.errors import InputError
from solver.support.limits import Limits

Order = str | Sequence[str | int] | None
DIRECTIONS = ("ascending", "descending")
SHOWN_TERMS = 6
MAX_NAMED_PARTS = 200_000
FILE_ENDING = re.compile(r"\.[A-Za-z]\w{0,3}(\.gz)?$", re.IGNORECASE)


@dataclass(frozen=True, eq=False, repr=False)
class Reading:
    """A polynomial and how it was read. All its text is plain, and may come from the input."""

    polynomial: MatrixPolynomial
    format: str
    unused: tuple[str, ...]
    _contents: Contents
    _runs: tuple[Run, ...]
    _descending: bool
    _limits: Limits
    # The call that read the input, then the methods that led from there to this reading.
    _calls: tuple[Callable[..., "Reading"], ...] = ()

    @property
    def size(self) -> int:
        return self.polynomial.size

    @property
    def degree(self) -> int:
        return self.polynomial.degree

    @property
    def notices(self) -> tuple[str, ...]:
        return self.polynomial.notices

    @cached_property
    def order(self) -> tuple[str, ...]:
        """The name of the coefficient of each power, ascending; "0" is a zero matrix."""
        names = tuple(run.label(index) for run in self._runs for index in range(run.count))
        return names[::-1] if self._descending else names

    @property
    def variables(self) -> dict[str, str]:
        """Everything that was found, used or not, with a few words on each."""
        return {v.name: describe(v) for v in self._contents.variables if v.name}

    @property
    def description(self) -> str:
        """One line: the format, size, degree, and which variable became which power."""
        text = f"{self.format}: {self.size}×{self.size}, degree {self.degree}."
        ends = sorted({*range(min(SHOWN_TERMS - 1, self.degree)), self.degree})
        if any(self.order[power] != f"x^{power}" for power in ends):
            powers = {0: "", 1: "x·"}
            terms = [powers.get(j, f"x^{j}·") + listing([self.order[j]]) for j in ends]
            if len(terms) <= self.degree:
                terms.insert(-1, "…")
            text += f" P(x) = {' + '.join(terms)}."
        return text + (f" Not used: {listing(self.unused)}." if self.unused else "")

    def reordered(self, order: Order) -> "Reading":
        """The same input with another `order`. This reading stays as it is."""
        calls: tuple[Any, ...] = *self._calls[:1], methodcaller("reordered", copy(order))
        return replace(arrange(self._contents, order, self._limits), _calls=calls)

    def reversed(self) -> "Reading":
        """The same coefficients in the opposite order."""
        other = _build(self._contents, self._runs, not self._descending, self.unused, self._limits)
        return replace(other, _calls=(*self._calls, methodcaller("reversed")))

    def __reduce__(self) -> tuple[Any, ...]:
        # Unused variables are still unread, and may be over the limits: a copy reads the input.
        return _replayed, self._calls

    def __repr__(self) -> str:
        return f"<Reading {self.description}>"


def _replayed(read: Callable[[], Reading], *methods: Callable[[Reading], Reading]) -> Reading:
    reading = read()
    for method in methods:
        reading = method(reading)
    return reading


def arrange(contents: Contents, order: Order, limits: Limits) -> Reading:
    """Put the variables in order, check the limits, and only then read their data."""
    variables = {variable.name: variable for variable in contents.variables}
    if not variables:
        raise InputError("There are no variables in it. Save the coefficients and try again.")
    names = _names(order, variables)
    direction = names.pop() if names and names[-1] in DIRECTIONS else None
    if names:
        choice = Choice(tuple(names))
    else:
        choice = choose(variables) if contents.answer is None else Choice((contents.answer,))
    finder = _Finder(variables)
    runs = tuple(finder.find(name) for name in choice.order)
    unused = tuple(name for name in variables if name not in finder.used)
    notices = [*choice.notices, *(notice for run in runs for notice in run.notices)]
    if direction:
        notices = [notice for notice in notices if notice != VECTOR_NOTICE]
    size = max(run.size for run in runs)
    alike = [name for name in unused if square_size(variables[name]) == size > 1]
    if alike and not names and contents.answer is None:
        notices.append(f"Left out, although also {size}×{size}: {listing(alike)}.")
    return _build(contents, runs, direction == "descending", unused, limits, notices)


def _build(
    contents: Contents,
    runs: tuple[Run, ...],
    descending: bool,
    unused: tuple[str, ...],
    limits: Limits,
    notices: Sequence[str] = (),
) -> Reading:
    size = common_size([(run.label(0), run.size) for run in runs])
    degree = sum(run.count for run in runs) - 1
    limits.check(size, degree, 16 if any(run.is_complex for run in runs) else 8)
    if degree == 0:
        raise InputError(
            f"There is only one {size}×{size} coefficient, so the degree is 0 and there are no "
            "eigenvalues. Give all the coefficients together, in one file or in several."
        )
    items = runs[0].read() if len(runs) == 1 else [item for run in runs for item in run.read()]
    stack, rounding = as_stack(items[::-1] if descending else items, limits)
    everything = dict.fromkeys((*contents.notices, *notices, *rounding))
    polynomial = MatrixPolynomial(stack, notices=everything)
    return Reading(polynomial, contents.format, unused, contents, runs, descending, limits)


def _names(order: Order, variables: Mapping[str, Variable]) -> list[str]:
    if order is None:
        return []
    if isinstance(order, str):
        # The commas of P(:,:,1) separate nothing.
        parts = [order] if order in variables else re.split(r",(?![:,\d]*[)\]])", order)
        names = [part.strip() for part in parts]
    elif isinstance(order, Sequence | np.ndarray):
        names = [str(name) for name in order]
    else:
        names = []
    if not names:
        raise InputError(
            'order must be "ascending", "descending", or the names of the coefficients from the '
            'constant one upwards, such as ["K", "C", "M"].'
        )
    return names


class _Finder:
    """Looks up the names in an order: variables, files, parts of variables, 0 and −name."""

    def __init__(self, variables: Mapping[str, Variable]) -> None:
        self.variables = variables
        self.used: set[str] = set()

    def find(self, name: str) -> Run:
        run = self._lookup(name)
        if run is None and name[:1] in ("-", "−") and (run := self._lookup(name[1:])):
            return _negated(run)
        if run is None:
            known = [name for name in self.variables if name] or list(self._parts)
            raise InputError(
                f"The order names {quoted(name)}, which is not there. Found {listing(known)}."
            )
        return run

    def _lookup(self, name: str) -> Run | None:
        if name == "0" and name not in self.variables:
            return ZERO
        if name not in self.variables and name in self._parts:
            owner, run, index = self._parts[name]
            self.used.add(owner)
            return run.part(index)
        for spelling in (name, stem(name)):
            if spelling in self.variables:
                self.used.add(spelling)
                return as_run(self.variables[spelling])
        return None

    @cached_property
    def _parts(self) -> dict[str, tuple[str, Run, int]]:
        parts: dict[str, tuple[str, Run, int]] = {}
        for name, variable in self.variables.items():
            try:
                run = read_once(as_run(variable))
            except InputError:
                continue
            # A variable may declare any length, and nobody lists that many parts by name.
            for index in range(min(run.count, MAX_NAMED_PARTS - len(parts))):
                parts[run.label(index)] = name, run, index
        return parts


def _negated(run: Run) -> Run:
    def read() -> list[Any]:
        return [item * -1.0 for item in run.read()]

    return Run(run.count, run.size, lambda index: "-" + run.label(index), read, run.is_complex)


def stem(file_name: str) -> str:
    """A file's name without its folder and ending."""
    base = re.split(r"[/\\]", file_name)[-1]
    return FILE_ENDING.sub("", base) or base
