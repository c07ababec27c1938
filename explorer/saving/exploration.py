"""Everything that it takes to show a run again, and its options and drags as JSON values."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from explorer.runs.pins import MOST_PINS
from explorer.runs.problem import MOST_EIGENVALUES, Problem
from explorer.runs.track import Edit
from solver import InputError, Pairing
from solver.formats.errors import printable, quoted
from solver.formats.numerals import parse_field
from solver.planning.options import Options

MOST_ITERATIONS = 100_000
MOST_EDITS = 1000


class Pinned(NamedTuple):
    name: str
    options: Mapping[str, Any]
    edits: tuple[Edit, ...] = ()


@dataclass(frozen=True, eq=False)
class Exploration:
    """`view` is as `Store.view` gives it, or a part of that."""

    problem: Problem
    options: Mapping[str, Any] = field(default_factory=dict)
    edits: tuple[Edit, ...] = ()
    pins: tuple[Pinned, ...] = ()
    cursor: int = 0
    view: Mapping[str, Any] = field(default_factory=dict)
    complaints: tuple[str, ...] = ()  # about what was asked for and had to be left out


def written(number: complex) -> str:
    """Text from which `complex` gives the same bits, such as 1.5 or 0.25-3j."""
    number = complex(number)
    real = repr(number.real).removesuffix(".0")
    imag = repr(number.imag).removesuffix(".0")
    return real if imag == "0" else f"{real}{'' if imag[0] == '-' else '+'}{imag}j"


def read_number(text: Any) -> complex:
    """Text, or a number as JSON has it."""
    if (number := parse_field(str(text))) is None:
        raise InputError(f"{quoted(str(text))} is not a finite number such as 1.5 or 2-3j.")
    return number


def read_count(name: str, value: Any) -> int:
    if type(value) is not int or not 0 <= value <= 10**9:
        raise InputError(f"{name} must be a whole number from 0 to 10⁹, not {quoted(str(value))}.")
    return value


def plain_options(options: Mapping[str, Any]) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, Pairing):
            value = value.a, value.b, value.c
        return list(map(written, value)) if isinstance(value, tuple | np.ndarray) else value

    return {name: plain(value) for name, value in options.items()}


def read_options(plain: Any) -> dict[str, Any]:
    """The inverse of `plain_options`, for values from anywhere."""
    if not isinstance(plain, dict):
        raise InputError("The options must be a set of names with values.")
    options = {name: _read_option(name, value) for name, value in plain.items()}
    checked = Options.checked(**options)
    if (checked.max_iterations or 0) > MOST_ITERATIONS:
        raise InputError(f"max_iterations may be at most {MOST_ITERATIONS:,} here.")
    return {name: getattr(checked, name) for name in options}


def _read_option(name: str, value: Any) -> Any:
    too_long = not isinstance(value, list) and len(str(value)) > 40
    if isinstance(value, dict) or len(name) > 40 or name == "cls" or too_long:
        raise InputError(f"The option {quoted(name)} cannot be {quoted(str(value))}.")
    if not isinstance(value, list):
        return value
    lengths = {"start": range(MOST_EIGENVALUES + 1), "structure": [3], "mobius": [4]}
    if len(value) not in lengths.get(name, ()):
        raise InputError(f"The option {quoted(name)} cannot be a list of {len(value):,} numbers.")
    numbers = [read_number(item) for item in value]
    return Pairing(*numbers) if name == "structure" else numbers


def plain_edits(edits: Iterable[Edit]) -> list[list[Any]]:
    return [[int(index), int(point), written(position)] for index, point, position in edits]


def read_edits(plain: Any) -> tuple[Edit, ...]:
    if not isinstance(plain, list) or not all(isinstance(e, list) and len(e) == 3 for e in plain):
        raise InputError("Each dragged point must be an iteration, a point and a position.")
    if len(plain) > MOST_EDITS:
        raise InputError(f"There are {len(plain):,} drags, and the limit is {MOST_EDITS:,}.")
    return tuple(
        (read_count("An iteration", index), read_count("A point", point), read_number(position))
        for index, point, position in plain
    )


def plain_pins(pins: Iterable[Pinned]) -> list[dict[str, Any]]:
    return [
        {"name": name, "options": plain_options(options), "edits": plain_edits(edits)}
        for name, options, edits in pins
    ]


def read_pins(plain: Any) -> tuple[Pinned, ...]:
    if not isinstance(plain, list) or len(plain) > MOST_PINS:
        raise InputError(f"The pinned runs must be a list of at most {MOST_PINS}.")
    if not all(isinstance(pin, dict) and isinstance(pin.get("name"), str) for pin in plain):
        raise InputError("Each pinned run must have a name.")
    return tuple(
        Pinned(
            printable(pin["name"][:200]),
            read_options(pin.get("options", {})),
            read_edits(pin.get("edits", [])),
        )
        for pin in plain
    )
