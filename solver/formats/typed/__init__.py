"""Typed or pasted text: a polynomial, a matrix of polynomials, or assignments of matrices."""

from collections.abc import Mapping
from typing import Any

from solver.formats.errors import quoted
from solver.formats.typed.algebra import Algebra, Value
from solver.formats.typed.letters import as_scalars
from solver.formats.typed.statements import ScriptParser
from solver.formats.variables import Array, Budget, Cell, Contents, Unusable, Variable, square_size
from solver.support.errors import InputError


def read(text: str, budget: Budget, values: Mapping[str, Any] | None = None) -> Contents:
    algebra = Algebra(budget)
    parser = ScriptParser(text, algebra, as_scalars(values))
    unnamed = parser.script()
    if late := sorted(parser.letters & parser.names.keys()):
        raise InputError(f"{quoted(late[0])} is used before the line that defines it.")
    if not unnamed and not parser.names:
        raise InputError("There is no polynomial in the text. Type one, such as x^3 - 2x + 1.")
    variables = {}
    for name, value in parser.names.items():
        try:
            variables[name] = _variable(name, value, algebra)
        except InputError as error:
            raise InputError(f"In {quoted(name)}: {error}") from None
    answer = None
    if unnamed:
        answer = "ans" if variables or len(unnamed) > 1 or isinstance(unnamed[0], list) else ""
        variables[answer] = _variable(answer, unnamed if len(unnamed) > 1 else unnamed[0], algebra)
    elif parser.used:
        answer = _outcome(list(variables.values()), parser.used)
    rounding = [_rounding_notice(list(algebra.rounded))] if algebra.rounded else []
    return Contents("Text", tuple(variables.values()), (*parser.notices, *rounding), answer)


def _rounding_notice(names: list[str]) -> str:
    return (
        f"The values of {', '.join(names)} were rounded to double precision (about 16 digits). The "
        "eigenvalues are those of the rounded problem, and sensitive ones may have moved."
    )


def _outcome(variables: list[Variable], used: set[str]) -> str | None:
    """The one list or polynomial that all the other variables serve to build."""
    left = [v for v in variables if v.name not in used and square_size(v) != 1]
    if len(left) != 1 or square_size(left[0]):
        return None
    is_vector = isinstance(left[0], Array) and not left[0].powers and 1 in left[0].shape
    # Beside matrices, a vector is a load or a state.
    return None if is_vector and any(square_size(v) > 1 for v in variables) else left[0].name


def _variable(name: str, value: Value, algebra: Algebra) -> Variable:
    algebra.budget.count_variables()
    if isinstance(value, list):
        labels = (f"{name}{{{index + 1}}}" for index in range(len(value)))
        items = [
            Unusable(label, "a list") if isinstance(item, list) else _variable(label, item, algebra)
            for label, item in zip(labels, value, strict=True)
        ]
        return Cell(name, tuple(items))
    stack = algebra.values(value)
    return Array.of(name, stack, powers=True) if len(stack) > 1 else Array.of(name, stack[0])
