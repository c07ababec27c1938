"""From whatever holds the coefficients to one checked array of doubles."""

import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np

from solver.support.errors import InputError
from solver.support.limits import DEFAULT_LIMITS, Limits

EXACT_INTEGERS = 2**53
EXPECTED = "Give the coefficients in ascending order, as in MatrixPolynomial([P0, P1, P2])."


def as_stack(given: Any, limits: Limits = DEFAULT_LIMITS) -> tuple[np.ndarray, tuple[str, ...]]:
    """A new C-ordered array of shape (k+1, n, n), and notices of what conversion changed."""
    notices: tuple[str, ...] = ()
    if isinstance(given, np.poly1d):
        given = given.coeffs[::-1]
    elif not isinstance(given, np.ndarray | list | tuple) and hasattr(given, "mapparms"):
        given, notices = _from_series(given)
    if isinstance(given, np.ndarray) and (given.dtype != object or given.ndim == 3):
        stack, rounded = _from_array(given, limits)
    else:
        stack, rounded = _from_items(given, limits)
    if not np.isfinite(stack).all():
        power, row, column = np.argwhere(~np.isfinite(stack))[0]
        kind = "NaN" if np.isnan(stack[power, row, column]) else "infinite"
        raise InputError(
            f"The coefficient of x^{power} is {kind} in row {row + 1}, column {column + 1}. "
            "Every entry must be a finite number."
        )
    if stack.dtype.kind == "c" and not stack.imag.any():
        stack = stack.real.copy()
    return stack, (*notices, rounding_notice(rounded)) if rounded else notices


def rounding_notice(count: int) -> str:
    entries = "1 exact number was" if count == 1 else f"{count:,} exact numbers were"
    return (
        f"{entries} rounded to double precision (about 16 digits). The eigenvalues are those of "
        "the rounded problem, and sensitive ones may have moved."
    )


def is_sparse(value: Any) -> bool:
    # Nobody holds a sparse matrix unless scipy.sparse is loaded, and loading it is slow.
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(value)


def _from_series(series: Any) -> tuple[np.ndarray, tuple[str, ...]]:
    """The monomial coefficients of a numpy.polynomial series, in its own unscaled variable."""
    if isinstance(series, np.polynomial.Polynomial) and tuple(series.mapparms()) == (0, 1):
        return series.coef, ()
    monomial = series.convert(kind=np.polynomial.Polynomial).coef
    notice = (
        f"The {type(series).__name__} series was expanded in powers of x, which rounds its "
        "coefficients."
    )
    return np.pad(monomial, (0, len(series.coef) - len(monomial))), (notice,)


def _from_array(array: np.ndarray, limits: Limits) -> tuple[np.ndarray, int]:
    if array.ndim == 1:
        array = array[:, None, None]
    if array.ndim != 3:
        single = " One matrix alone has degree 0." if array.ndim == 2 else ""
        raise InputError(
            f"An array of coefficients has shape (k+1, n, n) or (k+1,), not {array.shape}."
            f"{single} {EXPECTED}"
        )
    count, rows, columns = array.shape
    _check_count(count)
    if rows != columns:
        hint = " Move the degree to the first axis." if count == rows else ""
        raise InputError(f"The coefficients are {rows}×{columns}, and must be square.{hint}")
    if rows == 0:
        raise InputError(f"The coefficients are empty (0×0). {EXPECTED}")
    limits.check(rows, count - 1, 16 if array.dtype.kind == "c" else 8)
    return _doubles(array, "The array of coefficients")


def _from_items(given: Any, limits: Limits) -> tuple[np.ndarray, int]:
    if isinstance(given, str | bytes) or hasattr(given, "__fspath__"):
        raise InputError(f"The coefficients are text. To read a file, use load(path). {EXPECTED}")
    if isinstance(given, numbers.Number) or is_sparse(given):
        raise InputError(f"One coefficient alone has degree 0, and no eigenvalues. {EXPECTED}")
    if isinstance(given, np.ndarray) and given.size in (1, *given.shape):
        given = given.ravel()  # A MATLAB cell array, as scipy.io.loadmat returns it.
    if isinstance(given, Mapping | Set) or not isinstance(given, Iterable):
        raise InputError(f"A {type(given).__name__} is no sequence of coefficients. {EXPECTED}")
    if isinstance(given, range):
        limits.check(1, len(given) - 1)
    items = list(given)
    _check_count(len(items))
    if all(type(item) is float or type(item) is complex for item in items):
        return _from_array(np.array(items), limits)
    size = _common_size([_shape(item, power) for power, item in enumerate(items)], items)
    is_complex = any(getattr(getattr(item, "dtype", None), "kind", "") == "c" for item in items)
    limits.check(size, len(items) - 1, 16 if is_complex else 8)
    stack = np.zeros((len(items), size, size), complex if is_complex else float)
    rounded = 0
    for power, item in enumerate(items):
        what = f"The coefficient of x^{power}"
        matrix, changed = _doubles(_dense(item, what), what)
        if matrix.dtype.kind == "c" and stack.dtype.kind != "c":
            limits.check(size, len(items) - 1, 16)
            stack = stack.astype(complex)
        stack[power] = matrix
        rounded += changed
    return stack, rounded


def _check_count(count: int) -> None:
    if count == 0:
        raise InputError(f"The list of coefficients is empty. {EXPECTED}")
    if count == 1:
        raise InputError(f"One coefficient alone has degree 0, and no eigenvalues. {EXPECTED}")


def _shape(item: Any, power: int) -> tuple[int, ...]:
    """The shape that an item declares, found without building its array."""
    if hasattr(item, "shape"):
        return tuple(item.shape)
    if not isinstance(item, list | tuple):
        return ()
    inner = {
        (len(row),) if isinstance(row, list | tuple) else getattr(row, "shape", ()) for row in item
    }
    if len(inner) > 1:
        raise InputError(f"The coefficient of x^{power} has rows of different lengths.")
    return (len(item), *next(iter(inner), ()))


def _common_size(shapes: list[tuple[int, ...]], items: list[Any]) -> int:
    size, first = 1, 0
    for power, shape in enumerate(shapes):
        if 0 in shape:
            raise InputError(f"The coefficient of x^{power} is empty. Write 0 for a zero matrix.")
        if shape in ((), (1,), (1, 1)):
            continue
        if len(shape) != 2 or shape[0] != shape[1]:
            found = "×".join(map(str, shape)) if len(shape) > 1 else f"a row of {shape[0]} numbers"
            raise InputError(
                f"The coefficient of x^{power} is {found}, and must be a square matrix. {EXPECTED}"
            )
        if size == 1:
            size, first = shape[0], power
        elif shape[0] != size:
            raise InputError(
                f"The sizes differ: the coefficient of x^{first} is {size}×{size}, and that of "
                f"x^{power} is {shape[0]}×{shape[0]}. All must have one size."
            )
    for power, shape in enumerate(shapes):
        what = f"The coefficient of x^{power}"
        if size > 1 and math.prod(shape) == 1 and _doubles(_dense(items[power], what), what)[0]:
            raise InputError(
                f"The sizes differ: the coefficient of x^{first} is {size}×{size}, and that of "
                f"x^{power} is a scalar. Only 0 may stand for a matrix: multiply by eye({size})."
            )
    return size


def _dense(item: Any, what: str) -> np.ndarray:
    if is_sparse(item):
        return item.toarray()
    try:
        array = np.asanyarray(item)
    except ValueError:
        raise InputError(f"{what} has entries that are not single numbers.") from None
    if array.ndim > 2:
        raise InputError(f"{what} has {array.ndim} axes, and must be a square matrix.")
    # NumPy silently rounds big integers that share a list with floats.
    mixed = isinstance(item, list | tuple) and array.dtype.kind in "fc"
    if mixed and (abs(array) >= EXACT_INTEGERS).any():
        return np.array(item, dtype=object)
    return array


def _doubles(array: np.ndarray, what: str) -> tuple[np.ndarray, int]:
    """A copy in double precision, and how many entries that changed."""
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        raise InputError(f"{what} has masked entries. Fill them in first.")
    array = np.asarray(array)
    kind = array.dtype.kind
    if kind == "O":
        return _from_objects(array, what)
    if kind not in "biufc":
        found = "text" if kind in "SUT" else f"values of type {array.dtype}"
        raise InputError(f"{what} holds {found}, where numbers are needed.")
    if kind in "fc" and array.itemsize > (16 if kind == "c" else 8):
        with np.errstate(over="ignore"):
            result = array.astype(complex if kind == "c" else float, order="C")
        return result, int(np.count_nonzero(result != array))
    result = array.astype(complex if kind == "c" else float, order="C")
    if kind in "iu" and array.itemsize == 8:
        big = array[abs(result) >= EXACT_INTEGERS].tolist()
        return result, sum(float(value) != value for value in big)
    return result, 0


def _from_objects(array: np.ndarray, what: str) -> tuple[np.ndarray, int]:
    values, rounded = [], 0
    for entry in array.flat:
        value = entry.item() if isinstance(entry, np.generic) else entry
        if isinstance(value, str | bytes):
            raise InputError(f"{what} holds text, where numbers are needed.")
        try:
            double = complex(value)
        except OverflowError:
            double = complex(math.inf)
        except (TypeError, ValueError):
            found = "None" if value is None else f"a {type(value).__name__}"
            raise InputError(f"{what} holds {found}, where a number is needed.") from None
        exact = isinstance(value, numbers.Rational) or (
            isinstance(value, Decimal) and value.is_finite()
        )
        if exact and value != 0 and (double == 0 or math.isinf(double.real)):
            raise InputError(
                f"{what} holds a number outside the range of double precision (about 1e-308 to "
                "1e308). Scale the polynomial or its variable."
            )
        rounded += bool((double.real if exact else double) != value)
        values.append(double)
    result = np.array(values).reshape(array.shape)
    return (result if result.imag.any() else result.real.copy()), rounded
