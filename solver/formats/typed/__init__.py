"""Typed or pasted text: a polynomial, a matrix of polynomials, or assignments of matrices."""

import numpy as np

from solver.coefficients import rounding_notice
from solver.errors import InputError
from solver.formats.errors import quoted
from solver.formats.typed.algebra import Algebra, Value
from solver.formats.typed.parser import Parser
from solver.formats.variables import Array, Budget, Cell, Contents, Other, Variable, square_size


def read(text: str, budget: Budget) -> Contents:
    algebra = Algebra(budget)
    parser = Parser(text, algebra)
    with np.errstate(all="ignore"):  # Overflow is reported as an infinite coefficient.
        unnamed = parser.script()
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
    else:
        # If everything else only serves to build one list or polynomial, that is the problem.
        last = [
            v for name, v in variables.items() if name not in parser.used and square_size(v) != 1
        ]
        if len(last) == 1 and not square_size(last[0]) and parser.used:
            answer = last[0].name
    rounding = [rounding_notice(algebra.rounded)] if algebra.rounded else []
    return Contents("Text", tuple(variables.values()), (*parser.notices, *rounding), answer)


def _variable(name: str, value: Value, algebra: Algebra) -> Variable:
    algebra.budget.count_variables()
    if isinstance(value, list):
        labels = (f"{name}{{{index + 1}}}" for index in range(len(value)))
        items = [
            Other(label, "a list") if isinstance(item, list) else _variable(label, item, algebra)
            for label, item in zip(labels, value, strict=True)
        ]
        return Cell(name, tuple(items))
    stack = algebra.matrix(value)
    while len(stack) > 1 and not stack[-1].any():
        stack = stack[:-1]
    return Array.of(name, stack, powers=True) if len(stack) > 1 else Array.of(name, stack[0])
