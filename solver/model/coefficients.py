"""From whatever holds the coefficients to one checked `Stack`."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from solver.linalg.layouts import FULL, Listed
from solver.model.bases import checked_basis, in_powers
from solver.model.containers import (
    EXPECTED,
    as_matrix,
    ascending,
    check_one_variable,
    is_polynomial,
    is_series,
    opened,
)
from solver.model.containers import is_sparse as is_sparse
from solver.model.numbers import Exact, NotFinite, exact_number, library
from solver.model.sparse import by_lines, compacted, listed
from solver.model.stack import Place, Stack, is_double, settled
from solver.support.errors import InputError
from solver.support.limits import BANDED_FROM, DEFAULT_LIMITS, Limits

EXACT_INTEGERS = 2**53
IRRATIONAL = "No fraction equals"  # begins the notice of numbers that had to be rounded
Entries = dict[Any, Exact]  # by their place in an array, where they overrule its doubles


def as_stack(
    given: Any,
    limits: Limits = DEFAULT_LIMITS,
    *,
    basis: str = "monomial",
    domain: Any = None,
    exact_entries: Mapping[Place, Any] | None = None,
) -> tuple[Stack, tuple[str, ...]]:
    """The coefficients of the powers of x, in new arrays, and notices of how they were read."""
    basis, roundings, notices = checked_basis(basis), list[Any](), list[str]()
    layout: Any = FULL
    if isinstance(given, Stack) and given.band:
        given, exact_entries = (
            sparse_matrices(given),
            given.exact_entries() | {**(exact_entries or {})},
        )
    if isinstance(given, Stack):
        doubles, entries = given.doubles.copy(), dict(given.exact)
    else:
        given, notices = ([[given]], []) if is_polynomial(given) else opened(given, limits)
        if _is_large_and_sparse(given):
            doubles, entries, layout = _from_sparse(given, exact_entries, limits, roundings)
        elif (rows := _polynomial_rows(given)) is None:
            doubles, entries = _from_coefficients(given, limits, roundings)
        elif basis == "monomial" and domain is None:
            doubles, entries = _from_polynomials(rows, limits, roundings)
        else:
            raise InputError("A polynomial has its own basis. Leave out basis and domain.")
    if exact_entries is not None and not isinstance(layout, Listed):
        entries |= _checked_entries(exact_entries, doubles.shape, roundings)
    if not np.isfinite(doubles).all():
        power, row, column = np.argwhere(~np.isfinite(doubles))[0]
        kind = "NaN" if np.isnan(doubles[power, row, column]) else "infinite"
        row, column = layout.places(row, column)
        raise InputError(
            f"The coefficient of x^{power} is {kind} in row {row + 1}, column {column + 1}. "
            "Every entry must be a finite number."
        )
    if basis != "monomial" or domain is not None:
        entries = in_powers(Stack(doubles, entries), basis, domain)
        doubles = np.zeros(doubles.shape)
    stack, scaling = settled(doubles, entries)
    if roundings:
        notices.append(
            f"{IRRATIONAL} {len(roundings):,} of the numbers, such as {roundings[0]}. They "
            "were rounded, and the eigenvalues are those of the rounded problem."
        )
    return compacted(stack._replace(layout=layout), limits), (*notices, *scaling)


def sparse_matrices(stack: Stack) -> list[Any]:
    """The doubles, as SciPy's matrices."""
    from scipy.sparse import coo_array

    (powers, *places), values = stack.nonzeros()
    ends = powers.searchsorted(np.arange(1, len(stack.doubles)))
    parts = zip(*(np.split(each, ends) for each in (values, *places)), strict=True)
    return [coo_array((own, tuple(at)), shape=(stack.size, stack.size)) for own, *at in parts]


def rounding_notice(count: int) -> str:
    entries = "1 exact number was" if count == 1 else f"{count:,} exact numbers were"
    return (
        f"{entries} rounded to double precision (about 16 digits). The eigenvalues are those of "
        "the rounded problem, and sensitive ones may have moved."
    )


def _checked_entries(given: Any, shape: tuple[int, ...], roundings: list[Any]) -> Entries:
    if not isinstance(given, Mapping):
        raise InputError("exact_entries must map (power, row, column) to a number.")
    entries = {}
    for place, value in given.items():
        fits = isinstance(place, tuple) and len(place) == len(shape)
        if not fits or not all(
            hasattr(at, "__index__") and 0 <= at < end for at, end in zip(place, shape, strict=True)
        ):
            raise InputError(f"exact_entries has {place!r}, which is no place in shape {shape}.")
        entries[tuple(map(int, place))] = exact_number(value, f"The entry {place}", roundings)
    return entries


def _objects(values: Sequence[Any]) -> np.ndarray:
    return np.fromiter(values, object, len(values))


def _polynomial_rows(given: Any) -> list[list[Any]] | None:
    """The rows, if this is one matrix with polynomials among its entries."""
    if isinstance(given, np.ndarray) and (given.dtype != object or given.ndim != 2):
        return None
    is_table = all(
        isinstance(row, list | tuple) or (isinstance(row, np.ndarray) and row.dtype == object)
        for row in given
    )
    if not is_table or not any(is_polynomial(entry) for row in given for entry in row):
        return None
    if any(len(row) != len(given) for row in given):
        raise InputError("A matrix of polynomials must be square.")
    return [list(row) for row in given]


def _from_polynomials(
    rows: list[list[Any]], limits: Limits, roundings: list[Any]
) -> tuple[np.ndarray, Entries]:
    check_one_variable([entry for row in rows for entry in row])
    size, terms, entries = len(rows), 1, Entries()
    for row, column in np.ndindex(size, size):
        entry = rows[row][column]
        what = "The polynomial" if size == 1 else f"Row {row + 1}, column {column + 1}"
        if is_series(entry):
            values = list(entry.coef)
        else:
            values = ascending(entry, limits) if is_polynomial(entry) else [entry]
        terms = max(terms, len(values))
        limits.check(size, terms - 1)
        found = {(j, 0, 0): exact_number(value, what, roundings) for j, value in enumerate(values)}
        if is_series(entry):
            basis = checked_basis(_series_name(entry))
            if basis != "monomial" or not np.array_equal(entry.domain, entry.window):
                series = Stack(np.zeros((len(values), 1, 1)), found)
                found = in_powers(series, basis, entry.domain, entry.window)
        entries |= {(place[0], row, column): value for place, value in found.items() if value}
    _check_count(terms)
    return np.zeros((terms, size, size)), entries


def _series_name(series: Any) -> str:
    kinds = (kind for kind in type(series).__mro__ if kind.__module__.startswith("numpy."))
    return next(kinds, type(series)).__name__


def _from_coefficients(
    given: Any, limits: Limits, roundings: list[Any]
) -> tuple[np.ndarray, Entries]:
    if not isinstance(given, np.ndarray):
        return _from_items(given, limits, roundings)
    if given.ndim == 2 and 1 in given.shape:  # a MATLAB vector or cell array, from `loadmat`
        given = given.A1 if isinstance(given, np.matrix) else given.ravel()
    if given.dtype == object and given.ndim == 1:
        return _from_items(given, limits, roundings)
    return _from_array(given, limits, roundings)


def _from_array(
    array: np.ndarray, limits: Limits, roundings: list[Any]
) -> tuple[np.ndarray, Entries]:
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
    return _doubles(array, "The array of coefficients", roundings)


def _checked_items(given: Any, limits: Limits) -> tuple[list[Any], int]:
    """Also their size."""
    items = [item if isinstance(item, np.ndarray) else as_matrix(item, limits) for item in given]
    if any(map(is_polynomial, items)):
        raise InputError(f"A coefficient holds a variable, where numbers are needed. {EXPECTED}")
    return items, _common_size([_shape(item, power) for power, item in enumerate(items)], items)


def _from_items(given: Any, limits: Limits, roundings: list[Any]) -> tuple[np.ndarray, Entries]:
    _check_count(len(given))
    if all(
        type(item) in (float, complex) or (type(item) is int and abs(item) <= EXACT_INTEGERS)
        for item in given
    ):
        return _from_array(np.array(list(given)), limits, roundings)
    items, size = _checked_items(given, limits)
    is_complex = any(getattr(getattr(item, "dtype", None), "kind", "") == "c" for item in items)
    limits.check(size, len(items) - 1, 16 if is_complex else 8)
    stack = np.zeros((len(items), size, size), complex if is_complex else float)
    entries = Entries()
    for power, item in enumerate(items):
        what = f"The coefficient of x^{power}"
        matrix, exact = _doubles(_dense(item, what), what, roundings)
        if matrix.dtype.kind == "c" and stack.dtype.kind != "c":
            limits.check(size, len(items) - 1, 16)
            stack = stack.astype(complex)
        stack[power] = matrix
        entries |= {(power, *place, 0, 0)[:3]: value for place, value in exact.items()}
    return stack, entries


def _is_large_and_sparse(given: Any) -> bool:
    if isinstance(given, np.ndarray):  # a MATLAB cell array, from `loadmat`
        given = given.ravel() if given.dtype == object and given.size in given.shape else ()
    return any(is_sparse(item) and item.shape[0] >= BANDED_FROM for item in given)


def _from_sparse(given: Any, exact_entries: Any, limits: Limits, roundings: list[Any]) -> Stack:
    """Some of the items may be dense."""
    given = given.ravel() if isinstance(given, np.ndarray) else given
    _check_count(len(given))
    items, size = _checked_items(given, limits)
    limits.check_sparse(size, len(items) - 1)
    matrices, entries = [], Entries()
    for power, item in enumerate(items):
        what = f"The coefficient of x^{power}"
        if is_sparse(item):
            matrix = item.tocoo(copy=True)
            matrix.sum_duplicates()
            rows, columns = matrix.row, matrix.col
            values, exact = _doubles(matrix.data, what, roundings)
            exact = {(int(rows[at]), int(columns[at])): value for at, value in exact.items()}
        else:
            values, exact = _doubles(np.atleast_2d(_dense(item, what)), what, roundings)
            rows, columns = np.nonzero(values)
            values = values[rows, columns]
        matrices.append((rows, columns, values))
        entries |= {(power, *place): value for place, value in exact.items()}
    if exact_entries is not None:
        entries |= _checked_entries(exact_entries, (len(items), size, size), roundings)
    stack = listed(matrices, size, entries, limits)
    return stack._replace(exact=by_lines(entries, stack.layout))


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
        is_scalar = size > 1 and math.prod(shape) == 1
        if is_scalar and any(_doubles(_dense(items[power], what), what, [])):
            raise InputError(
                f"The sizes differ: the coefficient of x^{first} is {size}×{size}, and that of "
                f"x^{power} is a scalar. Only 0 may stand for a matrix: multiply by eye({size})."
            )
    return size


def _dense(item: Any, what: str) -> np.ndarray:
    if is_sparse(item):
        return item.toarray()
    if library(item):  # a single number, which NumPy might round
        return _objects([item])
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


def _doubles(array: np.ndarray, what: str, roundings: list[Any]) -> tuple[np.ndarray, Entries]:
    """A copy in double precision, and the entries that no double equals."""
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        raise InputError(f"{what} has masked entries. Fill them in first.")
    array = np.asarray(array)
    kind = array.dtype.kind
    if kind == "O":
        return _from_objects(array, what, roundings)
    if kind not in "biufc":
        found = "text" if kind in "SUT" else f"values of type {array.dtype}"
        raise InputError(f"{what} holds {found}, where numbers are needed.")
    if kind in "fc" and array.itemsize > (16 if kind == "c" else 8):
        return _from_objects(array, what, roundings)
    result = array.astype(complex if kind == "c" else float, order="C")
    if kind in "iu" and array.itemsize == 8:
        places = map(tuple, np.argwhere(abs(result) >= EXACT_INTEGERS).tolist())
        return result, {place: int(array[place]) for place in places}
    return result, {}


def _from_objects(array: np.ndarray, what: str, roundings: list[Any]) -> tuple[np.ndarray, Entries]:
    result, entries = np.zeros(array.shape, complex), {}
    for place, entry in np.ndenumerate(array):
        if isinstance(entry, float | complex):
            result[place] = entry
            continue
        try:
            value = exact_number(entry, what, roundings)
        except NotFinite as error:
            result[place] = error.double
            continue
        if is_double(value):
            result[place] = complex(value)
        else:
            entries[place] = value
    return (result if result.imag.any() else result.real.copy()), entries
