"""Which variable is which power, as far as names and shapes settle it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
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
WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# Abaqus writes STIF, MASS and, for viscous damping, DMPV. Its DMPS is no coefficient of x.
ROLE_WORD = re.compile(r"[a-z]*?(stiff?(?:ness)?|damp(?:ing)?|dmpv|mass)(?:mat|matrix)?")
ROLE_LETTER = re.compile(r"([kcdm])(?:mat|matrix)?")
ROLE_ENDING = re.compile(r"\.(sti|stif|dam|damp|mas|mass)(\.gz)?$", re.IGNORECASE)
POWER_OF_START = {"sti": 0, "dam": 1, "dmp": 1, "mas": 2}
OTHER_MEANING = re.compile(
    r"struct\w*?[_ -]?damp|hyster|inverse|(?<![a-z])inv(?![a-z])", re.IGNORECASE
)
FILE_ENDING = re.compile(r"\.[A-Za-z]\w{0,3}(\.gz)?$", re.IGNORECASE)
# What spreadsheets call a new sheet. Its number says nothing on the power.
NEW_SHEET = re.compile(r"(.*[./])?(sheet|tabelle|feuil|feuille|hoja|foglio|blad|planilha|лист) ?")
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
    declared = [name for name in variables if is_list_name(name)]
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


def stem(file_name: str) -> str:
    """A file's name without its folder, and without its ending unless that names the matrix."""
    base = re.split(r"[/\\]", file_name)[-1]
    if ending := ROLE_ENDING.search(base):
        return base[: ending.end(1)]
    return FILE_ENDING.sub("", base) or base


def is_list_name(name: str) -> bool:
    return name.rpartition(".")[2].lower() in LIST_NAMES


def power_named(name: str) -> int | None:
    """0, 1 or 2 for a name that says stiffness, damping or mass, and only one of them."""
    name = name[-SEARCHED_LENGTH:]
    if ending := ROLE_ENDING.search(name):
        return POWER_OF_START[ending[1][:3].lower()]
    if match := MECHANICAL.fullmatch(name):
        return POWER_OF[match[2].lower()]
    powers = {power for power, start, end in _roles(name) if end - start > 1}
    return powers.pop() if len(powers) == 1 else None


def names_coefficient(name: str) -> bool:
    """Whether a name, such as M or A2, suggests that it is the coefficient of some power."""
    numbered = re.fullmatch(r"(.*?)\d+", name[-SEARCHED_LENGTH:].lower())
    return power_named(name) is not None or bool(numbered and not NEW_SHEET.fullmatch(numbered[1]))


def _roles(name: str) -> Iterator[tuple[int, int, int]]:
    """Each word or letter that says stiffness, damping or mass: its power, start and end."""
    name = name[:SEARCHED_LENGTH]
    for word in WORD.finditer(name):
        text, at = word[0].lower(), word.start()
        if match := ROLE_WORD.fullmatch(text):
            yield POWER_OF_START[match[1][:3]], at + match.start(1), at + match.end(1)
        elif ROLE_LETTER.fullmatch(text):
            yield POWER_OF[text[0]], at, at + 1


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
        # The number in job_STIF1 is a step of the analysis.
        steps = {end for _, start, end in _roles(name) if end - start > 1}
        for number in re.finditer(r"(?<!\d)\d{1,9}(?!\d)", name[:SEARCHED_LENGTH]):
            if number.start() in steps:
                continue
            around = name[: number.start()].lower(), name[number.end() :].lower()
            families[around].append((int(number[0]), name))
    return [
        Choice(tuple(name for _, name in sorted(members)), "The sheets have no names of their own.")
        if NEW_SHEET.fullmatch(before)
        else _family(sorted(members))
        for (before, _), members in families.items()
        if len(members) > 1
    ]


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
    """Stiffness, damping and mass, by the plainest kind of name that gives a model."""
    loose = _models(sizes, _by_meaning)
    choices = _models(sizes, _by_last_word) or _models(sizes, _by_any_word) or loose
    is_clearer = len(choices) == len(loose) == 1 and choices[0].doubt and not loose[0].doubt
    return loose if is_clearer else choices


def _by_last_word(name: str) -> Iterator[tuple[str, int]]:
    """As in beam_K and beam_M. These functions give a name's model, and its power in that."""
    if match := MECHANICAL.fullmatch(name[:SEARCHED_LENGTH]):
        yield match[1], POWER_OF[match[2].lower()]


def _by_any_word(name: str) -> Iterator[tuple[str, int]]:
    """As in rotorSTIF1 and rotorMASS1, which are alike but for one word."""
    for power, start, end in _roles(name):
        yield f"{name[:start]}/{name[end:]}".lower(), power


def _by_meaning(name: str) -> Iterator[tuple[str, int]]:
    """As in job.sti and lumped_mass. A letter at the end of a longer name is too little."""
    power = power_named(name)
    is_letter = re.search(r"[._\- ][kcdm]$", name[-2:], re.IGNORECASE)
    if power is not None and not is_letter and not OTHER_MEANING.search(name[-SEARCHED_LENGTH:]):
        yield "", power


def _models(
    sizes: Mapping[str, int], roles: Callable[[str], Iterable[tuple[str, int]]]
) -> list[Choice]:
    models: dict[tuple[str, bool], list[list[str]]] = defaultdict(lambda: [[], [], []])
    for name, size in sizes.items():
        for model, power in roles(name):
            models[model, size > 1][power].append(name)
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
