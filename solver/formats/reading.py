"""Reading: a polynomial together with how its input was understood."""

import re
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, cached_property
from operator import methodcaller
from typing import Any, cast

import numpy as np

from solver.formats.arrays.sparse import negated, split_exact
from solver.formats.errors import AmbiguousOrderError, listing, quoted, shown_name
from solver.formats.groups import VECTOR_NOTICE, ZERO, Group, as_group, check_limits, common_size
from solver.formats.naming import Choice, choose, names_coefficient, stem
from solver.formats.variables import Array, Cell, Contents, Variable, describe, square_size
from solver.model.coefficients import as_stack
from solver.model.polynomial import MatrixPolynomial
from solver.support.errors import InputError
from solver.support.limits import Limits

Order = str | Sequence[str | int] | None
DIRECTIONS = ("ascending", "descending")
SHOWN_TERMS = 6  # so that the description stays one line
MAX_NAMED_PARTS = 200_000  # A variable may declare any length, and nobody names more parts.


@dataclass(frozen=True, eq=False, repr=False)
class Reading:
    """A polynomial and how it was read, from `read_files`, `read_uploads` or `parse`.

    All its text is plain, and may come from the input.

    Attributes
    ----------
    polynomial : MatrixPolynomial
        What was read. Its `size`, `degree` and `notices` are attributes here too.
    format : str
        The name of the format, such as "MATLAB".
    order, unused : tuple of str
        The name of each power's coefficient, ascending, and the variables that were left out.
    variables : dict of str to str
        Everything that was found, with a few words on each.
    description : str
        All this in one line.

    Examples
    --------
    >>> from solver.formats import parse
    >>> parse("K = [2 -1; -1 2]; M = eye(2); C = 0.1*K; tol = 1e-8").description
    'Text: 2×2, degree 2. P(x) = K + x·C + x^2·M. Not used: tol.'
    """

    polynomial: MatrixPolynomial
    format: str
    unused: tuple[str, ...]
    _contents: Contents
    _groups: tuple[Group, ...]
    _descending: bool
    _limits: Limits
    # The call that read the input, then the methods that led from there to this reading.
    _calls: tuple[Callable[..., "Reading"], ...] = ()

    @property
    def size(self) -> int:
        """n, for n×n coefficients."""
        return self.polynomial.size

    @property
    def degree(self) -> int:
        """The highest power, even if its coefficient is zero."""
        return self.polynomial.degree

    @property
    def notices(self) -> tuple[str, ...]:
        """What had to be assumed or rounded."""
        return self.polynomial.notices

    @cached_property
    def order(self) -> tuple[str, ...]:
        """The name of the coefficient of each power, ascending; "0" is a zero matrix."""
        names = tuple(group.label(index) for group in self._groups for index in range(group.count))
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
            terms = [powers.get(j, f"x^{j}·") + shown_name(self.order[j]) for j in ends]
            if len(terms) <= self.degree:
                terms.insert(-1, "…")
            text += f" P(x) = {' + '.join(terms)}."
        return text + (f" Not used: {listing(self.unused)}." if self.unused else "")

    def reordered(self, order: Order) -> "Reading":
        """The same input in another order.

        Parameters
        ----------
        order : str, sequence of str, or None
            As for `solver.load`.

        Returns
        -------
        Reading
            A new reading. This one stays as it is.

        Examples
        --------
        >>> from solver.formats import parse
        >>> parse("K = 4; C = 1; M = 2").reordered(["K", "0", "M"]).unused
        ('C',)
        """
        calls: tuple[Any, ...] = *self._calls[:1], methodcaller("reordered", copy(order))
        return replace(arrange(self._contents, order, self._limits), _calls=calls)

    def reversed(self) -> "Reading":
        """The same coefficients in the opposite order.

        Returns
        -------
        Reading
            A new reading. This one stays as it is.

        Examples
        --------
        >>> from solver.formats import parse
        >>> parse("1 -3 2").reversed().polynomial.coefficients.ravel().tolist()
        [2.0, -3.0, 1.0]
        """
        other = _build(
            self._contents, self._groups, not self._descending, self.unused, self._limits
        )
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
    groups = tuple(finder.find(name) for name in choice.order)
    unused = tuple(name for name in variables if name not in finder.used)
    notices = [*choice.notices, *(notice for group in groups for notice in group.notices)]
    if direction:
        notices = [notice for notice in notices if notice != VECTOR_NOTICE]
    size = max(group.size for group in groups)
    if not names:
        _check_left_out(contents, unused, size, choice)
    alike = [name for name in unused if square_size(variables[name]) == size > 1]
    if alike and not names and contents.answer is None:
        notices.append(f"Left out, although also {size}×{size}: {listing(alike)}.")
    return _build(contents, groups, direction == "descending", unused, limits, notices)


def _left_out(contents: Contents, unused: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """The files that give no coefficient, with the names of their variables."""
    idle = set(unused)
    return {file: names for file, names in contents.files if idle.issuperset(names)}


def _check_left_out(contents: Contents, unused: Sequence[str], size: int, choice: Choice) -> None:
    """A file that may hold a coefficient is left out only if the user says so."""
    variables = {variable.name: variable for variable in contents.variables}

    def may_be_coefficient(name: str) -> bool:
        variable = variables[name]
        if isinstance(variable, Array) and (size == 1 or sum(n > 1 for n in variable.shape) > 1):
            return True
        has_powers = isinstance(variable, Cell) or getattr(variable, "powers", False)
        return has_powers or names_coefficient(name)

    left_out = _left_out(contents, unused)
    if files := [file for file, names in left_out.items() if any(map(may_be_coefficient, names))]:
        reason = f"The names give no place to {listing(files)}."
        found = {name: describe(variable) for name, variable in variables.items()}
        raise AmbiguousOrderError(reason, found, [choice.order])


def _build(
    contents: Contents,
    groups: tuple[Group, ...],
    descending: bool,
    unused: tuple[str, ...],
    limits: Limits,
    notices: Sequence[str] = (),
) -> Reading:
    size = common_size([(group.label(0), group.size) for group in groups])
    degree = sum(group.count for group in groups) - 1
    check_limits(groups, size, degree, limits)
    if degree == 0:
        raise InputError(
            f"There is only one {size}×{size} coefficient, so the degree is 0 and there are no "
            "eigenvalues. Give all the coefficients together, in one file or in several."
        )
    items = (
        groups[0].read()
        if len(groups) == 1
        else [item for group in groups for item in group.read()]
    )
    if files := list(_left_out(contents, unused)):
        notices = [*notices, f"Nothing was used from {listing(files)}."]
    polynomial = _polynomial(
        items[::-1] if descending else items, limits, (*contents.notices, *notices)
    )
    return Reading(polynomial, contents.format, unused, contents, groups, descending, limits)


def _polynomial(items: Any, limits: Limits, notices: Sequence[str]) -> MatrixPolynomial:
    """The one place where what was read becomes a polynomial. Sparse items are still sparse."""
    if isinstance(items, np.ndarray):
        doubles, exact = split_exact(items)
    else:
        pairs = [split_exact(item) for item in items]
        doubles = [matrix for matrix, _ in pairs]
        exact = {(j, *at): n for j, (_, own) in enumerate(pairs) for at, n in own.items()}
    stack, changes = as_stack(doubles, limits, exact_entries=cast(Any, exact))
    return MatrixPolynomial(stack, notices=dict.fromkeys((*notices, *changes)))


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

    def find(self, name: str) -> Group:
        group = self._lookup(name)
        if group is None and name[:1] in ("-", "−") and (group := self._lookup(name[1:])):
            return _negated(group)
        if group is None:
            known = [name for name in self.variables if name] or list(self._parts)
            raise InputError(
                f"The order names {quoted(name)}, which is not there. Found {listing(known)}."
            )
        return group

    def _lookup(self, name: str) -> Group | None:
        if name == "0" and name not in self.variables:
            return ZERO
        if name not in self.variables and name in self._parts:
            owner, group, index = self._parts[name]
            self.used.add(owner)
            return group.part(index)
        for spelling in (name, stem(name)):
            if spelling in self.variables:
                self.used.add(spelling)
                return as_group(self.variables[spelling])
        return None

    @cached_property
    def _parts(self) -> dict[str, tuple[str, Group, int]]:
        parts: dict[str, tuple[str, Group, int]] = {}
        for name, variable in self.variables.items():
            try:
                group = as_group(variable)
            except InputError:
                continue
            group = replace(group, read=cache(group.read))  # read once, for all its parts
            for index in range(min(group.count, MAX_NAMED_PARTS - len(parts))):
                parts[group.label(index)] = name, group, index
        return parts


def _negated(group: Group) -> Group:
    def read() -> list[Any]:
        return [negated(item) for item in group.read()]

    return replace(group, label=lambda index: "-" + group.label(index), read=read, notices=())
