"""Which variable is which power, as far as names and shapes settle it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from solver.formats.errors import AmbiguousOrderError, listing, shown_name
from solver.formats.groups import Group, as_group
from solver.formats.variables import Array, Cell, Variable, describe, is_scalar, square_size
from solver.support.errors import InputError

LIST_NAMES = ("coeffs", "coefs", "coefficients")
MECHANICAL = re.compile(
    r"(.*[._\- ]|)(k|c|d|m|stiffness|damping|mass)(?:[_ ]?mat(?:rix)?)?", re.IGNORECASE
)
POWER_OF = {"k": 0, "stiffness": 0, "c": 1, "d": 1, "damping": 1, "m": 2, "mass": 2}
WIDEST_GAP = 100  # More missing numbers than this are labels, such as years, and not powers.
SEARCHED_LENGTH = 200  # of a name: the search takes time quadratic in its length


@dataclass(frozen=True)
class Choice:
    """A way to order the variables. With a `doubt` it is only a suggestion."""

    order: tuple[str, ...]
    doubt: str = ""
    notices: tuple[str, ...] = ()


def choose(variables: Mapping[str, Variable]) -> Choice:
    """The one order that the input supports. AmbiguousOrderError if it supports several."""
    if len(variables) == 1:
        return Choice(tuple(variables))
    groups, faults = _groups(variables)
    lists = [name for name in groups if groups[name].count > 1 and _is_list(variables[name])]
    declared = [name for name in variables if name.rpartition(".")[2].lower() in LIST_NAMES]
    if len(declared) == 1:
        return Choice((declared[0],))
    sizes = {name: size for name, value in variables.items() if (size := square_size(value))}
    named = named_choices(sizes)
    nonscalars = [name for name in groups if not is_scalar(variables[name])]
    # Scalars beside matrices are parameters, however they are named.
    of_matrices = [c for c in named if any(sizes.get(name, 1) > 1 for name in c.order)]
    choices = [Choice((name,)) for name in lists] + (of_matrices if nonscalars else named)
    if not choices and not named and len(nonscalars) == 1 and groups[nonscalars[0]].count > 1:
        choices = [Choice((nonscalars[0],))]
    if len(choices) == 1 and not choices[0].doubt:
        return choices[0]
    if sum(group.count for group in groups.values()) < 2 or (
        faults and not choices and len(nonscalars) < 2
    ):
        found = listing([f"{name} ({describe(value)})" for name, value in variables.items()])
        if not named and (len(sizes) < 2 or nonscalars):
            raise InputError(
                f"A polynomial needs at least two square matrices of one size. Found {found}. "
                + " ".join(faults[:1])
            )
    if len(choices) > 1:
        reason = "There is more than one set of coefficients."
    else:
        reason = choices[0].doubt if choices else "The names do not say which power is which."
    alike = [name for name in sizes if sizes[name] == max(sizes.values())]
    suggestions = [choice.order for choice in choices]
    if not choices and len(alike) > 1:
        suggestions += [tuple(alike), tuple(reversed(alike))]
    suggestions += [choice.order for choice in named]
    suggestions += [(name,) for name in nonscalars if groups[name].count > 1]
    usable = {name: describe(variables[name]) for name in groups}
    raise AmbiguousOrderError(reason, usable, list(dict.fromkeys(suggestions)))


def named_choices(sizes: Mapping[str, int]) -> list[Choice]:
    """The orders that the names of these square matrices suggest."""
    return _numbered(sizes) + _mechanical(sizes)


def _groups(variables: Mapping[str, Variable]) -> tuple[dict[str, Group], list[str]]:
    groups, faults = {}, []
    for name, variable in variables.items():
        try:
            groups[name] = as_group(variable)
        except InputError as error:
            faults.append(str(error))
    return groups, faults


def _is_list(variable: Variable) -> bool:
    return isinstance(variable, Cell) or (isinstance(variable, Array) and len(variable.shape) == 3)


def _numbered(sizes: Mapping[str, int]) -> list[Choice]:
    families: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    for name in sizes:
        for number in re.finditer(r"(?<!\d)\d{1,9}(?!\d)", name[:SEARCHED_LENGTH]):
            around = name[: number.start()].lower(), name[number.end() :].lower()
            families[around].append((int(number[0]), name))
    return [_family(sorted(members)) for members in families.values() if len(members) > 1]


def _family(members: list[tuple[int, str]]) -> Choice:
    numbers, names = zip(*members, strict=True)
    first, last = numbers[0], numbers[-1]
    if first <= 1 and numbers == tuple(range(first, first + len(numbers))):
        notice = f"The numbers start at 1, so {shown_name(names[0])} is the constant coefficient."
        return Choice(names, notices=(notice,) if first else ())
    doubt = f"The numbers of {listing(names)} do not run 0, 1, 2, … (write 0 for a zero matrix)."
    if last > len(names) + WIDEST_GAP or len(set(numbers)) < len(numbers):
        return Choice(names, doubt)
    return Choice(tuple(dict(members).get(power, "0") for power in range(last + 1)), doubt)


def _mechanical(sizes: Mapping[str, int]) -> list[Choice]:
    models: dict[tuple[str, bool], list[list[str]]] = defaultdict(lambda: [[], [], []])
    for name, size in sizes.items():
        if match := MECHANICAL.fullmatch(name[:SEARCHED_LENGTH]):
            models[match[1], size > 1][POWER_OF[match[2].lower()]].append(name)
    choices = []
    for (prefix, is_matrix), (stiffness, damping, mass) in models.items():
        if not stiffness or not mass:
            continue
        if not damping and is_matrix and (prefix, False) in models:
            # C = 0 may stand for a matrix, but c = 0.1 is a parameter: let the user say.
            scalars = models[prefix, False][1]
        else:
            scalars = []
        for middle in damping or ["0"]:
            order = (stiffness[0], middle, mass[0])
            others = [n for n in sizes if n not in order and sizes[n] == sizes[mass[0]]]
            doubt, notices = "", []
            if len(stiffness) > 1 or len(mass) > 1:
                doubt = "There is more than one stiffness or mass matrix."
            elif not damping and (others or scalars):
                doubt = "It is not clear which matrix, if any, is the damping."
            elif not damping:
                notices = ["There is no damping matrix, so the problem was read as K + x²M."]
            choices.append(Choice(order, doubt, tuple(notices)))
    return choices
