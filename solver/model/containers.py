"""The containers of other libraries, each opened by its meaning, and without importing it."""

import numbers
import sys
from collections.abc import Iterator, Sequence, ValuesView
from typing import Any

import numpy as np

from solver.model.numbers import library
from solver.support.errors import InputError
from solver.support.limits import Limits

EXPECTED = "Give the coefficients in ascending order, as in MatrixPolynomial([P0, P1, P2])."
_FLINT_POLYNOMIALS = ("fmpz_poly", "fmpq_poly", "arb_poly", "acb_poly")
_FLINT_MATRICES = ("fmpz_mat", "fmpq_mat", "arb_mat", "acb_mat")


def is_sparse(value: Any) -> bool:
    # Nobody holds a sparse matrix unless scipy.sparse is loaded, and loading it is slow.
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(value)


def is_series(value: Any) -> bool:
    """Whether it is one of `numpy.polynomial`."""
    return hasattr(value, "mapparms") and hasattr(value, "coef")


def is_polynomial(value: Any) -> bool:
    """Whether it is a scalar polynomial with a variable of its own."""
    if isinstance(value, numbers.Number | list | tuple | np.ndarray):
        return False
    if library(value) == "sympy":
        is_scalar = not getattr(value, "is_Matrix", False) and not hasattr(value, "shape")
        return is_scalar and (getattr(value, "is_Poly", False) or bool(_symbols([value])))
    is_flint = library(value) == "flint" and type(value).__name__ in _FLINT_POLYNOMIALS
    return is_flint or isinstance(value, np.poly1d) or is_series(value)


def _symbols(values: Sequence[Any]) -> set[Any]:
    in_sympy = (value for value in values if library(value) == "sympy")
    return {symbol for value in in_sympy for symbol in getattr(value, "free_symbols", ())}


def check_one_variable(values: Sequence[Any]) -> None:
    if len(symbols := _symbols(values)) > 1:
        raise InputError(
            f"There are several variables: {', '.join(sorted(map(str, symbols)))}. Substitute "
            "numbers for all but one."
        )


def _degree_bound(expression: Any) -> int:
    """Found without expanding anything."""
    if not expression.free_symbols:
        return 0
    if expression.is_Pow and expression.exp.is_Integer:
        return _degree_bound(expression.base) * abs(int(expression.exp))
    degrees = [_degree_bound(argument) for argument in expression.args]
    return sum(degrees) if expression.is_Mul else max(degrees, default=1)


def ascending(polynomial: Any, limits: Limits) -> list[Any]:
    """The coefficients of what `is_polynomial`, other than a series."""
    if isinstance(polynomial, np.poly1d):
        return list(polynomial.coeffs[::-1])
    if library(polynomial) == "flint":
        return polynomial.coeffs() or [0]
    check_one_variable([polynomial])
    if polynomial.is_Poly and polynomial.domain.is_FiniteField:
        raise InputError("The polynomial is over a finite field, and has no complex roots.")
    expression = polynomial.as_expr()
    if not expression.free_symbols:
        return [expression]
    limits.check(1, _degree_bound(expression))
    # A Float would round every product while the expression is expanded.
    sympy = sys.modules["sympy"]
    floats = {number: sympy.Rational(number) for number in expression.atoms(sympy.Float)}
    if (expanded := expression.xreplace(floats).as_poly(*expression.free_symbols)) is None:
        raise InputError(f"{expression} is not a polynomial in {_symbols([expression]).pop()}.")
    return expanded.all_coeffs()[::-1]


def as_matrix(item: Any, limits: Limits) -> Any:
    """A matrix of SymPy, mpmath, FLINT or pandas as an array. Anything else stays as it is."""
    source, kind = library(item), type(item).__name__
    if source == "pandas" and hasattr(item, "columns"):
        if not item.index.equals(item.columns) and set(item.index) == set(item.columns):
            item = item[item.index]  # the same names, in another order
        return item.to_numpy() if item.dtypes.nunique() == 1 else item.astype(object).to_numpy()
    if source == "flint" and kind in _FLINT_MATRICES:
        shape = item.nrows(), item.ncols()
    elif source in ("sympy", "mpmath") and hasattr(item, "rows") and hasattr(item, "cols"):
        shape = item.rows, item.cols
    else:
        return item
    limits.check(min(shape), 1)
    array = np.empty(shape, object)
    for place in np.ndindex(shape):
        array[place] = item[place]
    return array


def _by_powers(labels: Any, values: Sequence[Any], limits: Limits) -> tuple[list[Any], list[str]]:
    powers = labels.tolist()
    is_whole = all(
        type(power) in (int, float) and power >= 0 and power % 1 == 0 for power in powers
    )
    if not is_whole or len(set(powers)) < len(powers):
        raise InputError(
            "The labels of a Series, or of a DataFrame with one row or column, are the powers of "
            f"x, so they must be distinct whole numbers from 0 up, not {powers[:4]}. If the values "
            "ascend from the constant term, pass .to_numpy()."
        )
    degree = int(max(powers, default=-1))
    limits.check(1, degree)
    items: list[Any] = [0] * (degree + 1)
    for power, value in zip(powers, values, strict=True):
        items[int(power)] = value
    in_order = powers == list(range(len(powers)))
    return items, [] if in_order else ["The labels were read as the powers of x."]


def opened(given: Any, limits: Limits) -> tuple[Any, list[str]]:
    """The outermost container as an array or a list, and notices of how it was read."""
    if isinstance(given, list | tuple | np.ndarray):
        return given, []
    if isinstance(given, str | bytes | bytearray) or hasattr(given, "__fspath__"):
        raise InputError(f"The coefficients are text. To read a file, use load(path). {EXPECTED}")
    if library(given) == "pandas" and hasattr(given, "iloc"):
        if given.ndim == 1:
            return _by_powers(given.index, given.tolist(), limits)
        if 1 in given.shape:
            labels = given.columns if len(given) == 1 else given.index
            return _by_powers(labels, given.astype(object).to_numpy().ravel(), limits)
    if isinstance(matrix := as_matrix(given, limits), np.ndarray):
        return matrix, []
    if isinstance(given, numbers.Number) or is_sparse(given) or hasattr(given, "is_number"):
        return [given], []
    if isinstance(given, range):
        limits.check(1, (given.stop - given.start) // given.step - 1)
    if isinstance(given, Sequence | Iterator | ValuesView):
        return list(given), []
    # Labels could mean another order than that of the array.
    if hasattr(given, "__array__") and not (hasattr(given, "columns") or hasattr(given, "coords")):
        return np.asarray(given), []
    raise InputError(f"A {type(given).__name__} is no sequence of coefficients. {EXPECTED}")
