"""The few functions that typed text may call."""

import cmath
from collections.abc import Callable
from functools import partial

import numpy as np

from solver.formats.typed.algebra import Algebra, Value, degree_of
from solver.formats.typed.dialects import Dialect
from solver.formats.typed.matrices import Matrix
from solver.formats.typed.scalars import IMAGINARY_UNIT, ONE, Scalar
from solver.support.errors import InputError

MAX_INTEGER = 10**15  # beyond any size, and within the integers that NumPy takes
HALF = Scalar({0: (1, 0)}, 2)
MAX_OFFSET = 2**30  # outside any matrix, and within the C int that NumPy takes
Function = Callable[[Algebra, list[Value], bool], Value]  # the flag: called as NumPy's


def _integer(value: Value) -> int:
    count = value.integer() if isinstance(value, Scalar) else None
    if count is None or abs(count) > MAX_INTEGER:
        raise InputError("A whole number of a usable size is needed here.")
    return count


def _expect(arguments: list[Value], *counts: int) -> None:
    if len(arguments) not in counts:
        raise InputError(f"This function takes {' or '.join(map(str, counts))} argument(s).")


def _filled(fill: str, algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    if len(arguments) == 1 and isinstance(arguments[0], list):
        arguments = arguments[0]
    _expect(arguments, 1, 2)
    sizes = [_integer(argument) for argument in arguments]
    if min(sizes) < 1:
        raise InputError("A size must be at least 1.")
    rows = 1 if numpy and len(sizes) == 1 and fill != "eye" else sizes[0]
    if fill == "zeros":
        return Matrix(algebra.zeros(0, rows, sizes[-1]))
    return algebra.filled(rows, sizes[-1], everywhere=fill == "ones")


def _diag(algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    _expect(arguments, 1, 2)
    matrix = algebra.matrix(arguments[0])
    offset = _integer(arguments[1]) if len(arguments) == 2 else 0
    if 1 not in matrix.shape:
        offset = max(-MAX_OFFSET, min(offset, MAX_OFFSET))
        return matrix.rearranged(lambda parts: parts.diagonal(offset, 2, 3)[..., None])
    length = max(matrix.shape) if min(matrix.shape) else 0
    size, places = length + abs(offset), np.arange(length)
    parts = algebra.zeros(matrix.degree, size, size, matrix.is_complex)
    entries = matrix.parts.reshape(*parts.shape[:2], length)
    parts[..., places + max(-offset, 0), places + max(offset, 0)] = entries
    return Matrix(parts, matrix.denominator)


def _sympy_diag(algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    """SymPy takes the entries themselves, where MATLAB takes a vector and an offset."""
    if not all(isinstance(argument, Scalar) for argument in arguments):
        raise InputError("Beside SymPy's notation, diag takes the diagonal entries: diag(1, 2).")
    return _diag(algebra, [algebra.blocks([arguments])], numpy)


def _sympy_matrix(algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    _expect(arguments, 1, 3)
    matrix = algebra.matrix(arguments[-1])
    if len(arguments) == 1:
        return matrix
    shape = _integer(arguments[0]), _integer(arguments[1])
    if min(shape) < 1 or matrix.shape != (1, shape[0] * shape[1]):
        raise InputError("The numbers of rows and columns do not fit the list of entries.")
    return matrix.rearranged(lambda parts: parts.reshape(*parts.shape[:2], *shape))


def _rational(algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    _expect(arguments, 1, 2)
    return algebra.divide(*arguments) if arguments[1:] else arguments[0]


def _transposed(algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    _expect(arguments, 1)
    return algebra.transpose(arguments[0], conjugate=False)


def _diagonal_matrix(algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    _expect(arguments, 1)
    entries = arguments[0] if isinstance(arguments[0], list) else arguments
    if not all(isinstance(entry, Scalar) for entry in entries):
        raise InputError("DiagonalMatrix takes the list of the diagonal entries.")
    return _diag(algebra, [algebra.blocks([entries])], numpy)


def _kron(algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    _expect(arguments, 2)
    a, b = map(algebra.matrix, arguments)
    return algebra.convolve(a, b, np.kron, (a.shape[0] * b.shape[0], a.shape[1] * b.shape[1]))


def _complex(algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    _expect(arguments, 2)
    return algebra.add([arguments[0], algebra.multiply(IMAGINARY_UNIT, arguments[1])])


def _unchanged(algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    _expect(arguments, 1)
    return arguments[0]


def _elementary(name: str, algebra: Algebra, arguments: list[Value], numpy: bool) -> Value:
    _expect(arguments, 1)
    if not isinstance(arguments[0], Scalar) or degree_of(arguments[0]):
        raise InputError(
            "This function takes one constant number: the result must be a polynomial."
        )
    if name == "sqrt":
        return algebra.root(arguments[0], HALF, name)
    if not arguments[0].terms:
        return arguments[0] if name == "sin" else ONE
    return algebra.inexact(name, getattr(cmath, name), arguments[0])


def integer_range(algebra: Algebra, bounds: list[Value]) -> Value:
    """MATLAB's first:last and first:step:last."""
    first, *middle, last = map(_integer, bounds)
    step = middle[0] if middle else 1
    if len(middle) > 1 or step == 0 or (last - first) * step < 0:
        raise InputError("This range is empty.")
    parts = algebra.zeros(0, 1, (last - first) // step + 1)
    algebra.charge_products(parts.size, 1, 1)
    parts[0, 0, 0] = first + step * np.arange(parts.size)
    return Matrix(parts)


FUNCTIONS: dict[str, Function] = {
    "diag": _diag,
    "kron": _kron,
    "complex": _complex,
    "polyeig": lambda algebra, arguments, numpy: arguments,
    **{name: partial(_filled, name) for name in ("zeros", "ones")},
    **dict.fromkeys(("eye", "speye", "identity"), partial(_filled, "eye")),
    **dict.fromkeys(("array", "asarray", "sparse", "full", "MatrixPolynomial"), _unchanged),
    **{name: partial(_elementary, name) for name in ("sqrt", "exp", "sin", "cos")},
}
OWN_FUNCTIONS: dict[Dialect, dict[str, Function]] = {
    Dialect.SYMPY: {
        "diag": _sympy_diag,
        "Rational": _rational,
        **dict.fromkeys(("S", "Integer"), _unchanged),
        **{
            f"{kind}Matrix": _sympy_matrix
            for kind in ("", "Immutable", "Sparse", "ImmutableDense", "ImmutableSparse")
        },
    },
    Dialect.MATHEMATICA: {
        "IdentityMatrix": FUNCTIONS["eye"],
        "DiagonalMatrix": _diagonal_matrix,
        "Transpose": _transposed,
        "MatrixForm": _unchanged,
        **{name.title(): FUNCTIONS[name] for name in ("sqrt", "exp", "sin", "cos")},
    },
}
