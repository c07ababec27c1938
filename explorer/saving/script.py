"""A Python script that makes the same run, bit for bit."""

import base64
import math
import textwrap
import zlib
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from explorer.runs.problem import Problem
from explorer.saving import exact
from explorer.saving.exploration import Exploration
from solver import ComplexFraction, MatrixPolynomial, Pairing

MOST_LISTED = 1500  # matrix entries that are written as numbers; more are packed


def script(exploration: Exploration) -> str:
    """Text from the user's input appears only as a literal, written by `ascii`."""
    problem, lines = exploration.problem, _problem(exploration.problem)
    options = "".join(f", {name}={_literal(v)}" for name, v in exploration.options.items())
    lines += ["", f"run = EhrlichAberth(P{options})"]
    if exploration.edits:
        lines += [
            "",
            "# The points that were dragged: iteration, point and position.",
            "drags = [",
            *(f"    ({int(i)}, {int(j)}, {_literal(x)})," for i, j, x in exploration.edits),
            "]",
            "for index, point, position in drags:",
            "    while run.current.index < index and not run.done:",
            "        run.step()",
            "    run = run.branch(min(index, run.current.index), {point: position})",
        ]
    lines += [
        "",
        "solution = run.solution()",
        f"iterate = run.history[{int(exploration.cursor)}]  # the one that was on show",
        "print(solution.eigenvalues)",
    ]
    paired = any(isinstance(value, Pairing) for value in exploration.options.values())
    source = "gallery" if problem.gallery_name else "MatrixPolynomial"
    kept = [] if problem.gallery_name else list(problem.polynomial.exact_entries.values())
    has_complex = any(value.imag for value in kept)
    names = sorted(
        ["EhrlichAberth", source, *["Pairing"] * paired, *["ComplexFraction"] * has_complex]
    )
    packed = not problem.gallery_name and _is_packed(problem.polynomial)
    standard = ["import base64", "import zlib"] * packed
    if any(value.real % 1 or value.imag % 1 for value in kept):
        standard.append("from fractions import Fraction")
    sparse = ["from scipy.sparse import coo_array"] * bool(problem.polynomial.bandwidths)
    imports = [*standard, ""] * bool(standard) + ["import numpy as np", *sparse, ""] * packed
    return "\n".join([*imports, f"from solver import {', '.join(names)}", "", *lines, ""])


def _is_packed(polynomial: MatrixPolynomial) -> bool:
    return (polynomial.degree + 1) * polynomial.size**2 > MOST_LISTED


def _packed(name: str, array: np.ndarray) -> list[str]:
    """Lines that give the array this name, flat."""
    kind = array.dtype.newbyteorder("<")
    text = base64.b64encode(zlib.compress(array.astype(kind).tobytes())).decode()
    return [
        'packed = """',
        *(text[i : i + 96] for i in range(0, len(text), 96)),
        '"""',
        f'{name} = np.frombuffer(zlib.decompress(base64.b64decode(packed)), "{kind.str}")',
    ]


def _packed_coefficients(polynomial: MatrixPolynomial) -> tuple[list[str], str]:
    """The lines, and then an expression for the coefficients."""
    if not polynomial.bandwidths:
        stack = polynomial.coefficients
        return _packed("stack", stack), f"stack.reshape{stack.shape}"
    (places, values), n = polynomial._stack.nonzeros(), polynomial.size
    lines = [
        *_packed("values", values),
        *_packed("places", places.astype(np.int32)),
        "powers, rows, columns = places.reshape(3, -1)",
        f"terms = [powers == power for power in range({polynomial.degree + 1})]",
        f"stack = [coo_array((values[at], (rows[at], columns[at])), {(n, n)}) for at in terms]",
    ]
    return lines, "stack"


def _problem(problem: Problem) -> list[str]:
    if problem.gallery_name:
        given = "".join(f", {name}={_literal(v)}" for name, v in problem.parameters.items())
        return [f"P = gallery.problem({_literal(problem.gallery_name)}{given})"]
    kept = problem.polynomial.exact_entries
    lines = [f"title = {_literal(problem.title)}"]
    if _is_packed(problem.polynomial):
        entries = [f"    {place}: {exact.literal(value)}," for place, value in kept.items()]
        keyword = ", exact_entries=exact" * bool(kept)
        packed, expression = _packed_coefficients(problem.polynomial)
        return [
            *lines,
            "# The coefficients, exactly, from the constant one upwards.",
            *packed,
            *(["exact = {  # the entries that no double equals", *entries, "}"] if kept else []),
            f"P = MatrixPolynomial({expression}{keyword})",
        ]
    stack = problem.polynomial.coefficients.astype(object)
    for place, value in kept.items():
        stack[place] = value
    lines.append("P = MatrixPolynomial([  # from the constant coefficient upwards")
    if problem.polynomial.size == 1:
        lines += _wrapped(stack.ravel())
    else:
        for matrix in stack:
            rows = ",\n     ".join(f"[{', '.join(map(_literal, row))}]" for row in matrix)
            lines.append(f"    [{rows}],")
    return [*lines, "])"]


def _wrapped(numbers: Iterable[complex]) -> list[str]:
    text = ", ".join(map(_literal, numbers))
    return [
        "    " + line
        for line in textwrap.wrap(text, 92, break_on_hyphens=False, break_long_words=False)
    ]


def _literal(value: Any) -> str:
    if isinstance(value, Pairing):
        return f"Pairing{_literal((value.a, value.b, value.c))}"
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))})"
    if isinstance(value, np.ndarray):
        return "\n".join(["[", *_wrapped(value), "]"])
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Fraction | ComplexFraction) or type(value) is int:
        return exact.literal(value)
    if isinstance(value, complex):
        # 1-0j would lose the sign of its zero.
        if any(part == 0 and math.copysign(1, part) < 0 for part in (value.real, value.imag)):
            return f"complex({value.real!r},{value.imag!r})"
        return f"{value.real!r}{value.imag:+}j" if value.imag else repr(value.real)
    text = ascii(value)
    return f'"{text[1:-1]}"' if isinstance(value, str) and '"' not in text else text
