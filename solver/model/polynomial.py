"""MatrixPolynomial: a validated, immutable value."""

import html
from collections.abc import Iterable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np

from solver.linalg.layouts import Band
from solver.model.coefficients import as_stack, rounding_notice, sparse_matrices
from solver.model.containers import is_polynomial, opened
from solver.model.numbers import Exact, library
from solver.model.stack import Place, Stack
from solver.support.errors import InputError
from solver.support.lazy import frozen
from solver.support.limits import DEFAULT_LIMITS, require_room

SHOWN_COEFFICIENTS = 6
SHOWN_SIZE = 6


class MatrixPolynomial:
    """P(x) = P₀ + P₁x + … + P_k xᵏ, as an immutable value that can be called.

    Every number is kept exactly as it was given. A float is the binary fraction that it is.

    Parameters
    ----------
    coefficients : sequence, ndarray, polynomial or matrix of polynomials
        In ascending order. Each is a scalar, a nested list, an array or a sparse matrix,
        and a scalar 0 stands for a zero matrix. An array has shape (k+1, n, n) or (k+1,).
        Zero top coefficients are kept: they are eigenvalues at infinity. The numbers, matrices
        and polynomials of NumPy, SymPy, mpmath, FLINT and pandas are read by their meaning.
    basis : {"monomial", "chebyshev", "legendre", "laguerre", "hermite", "hermite_e"}
        What the coefficients multiply, as in `numpy.polynomial`. P is converted to powers of x.
    domain : pair of numbers, optional
        The interval of x that is mapped to that of the basis: (0, 1) for Laguerre, else (−1, 1).
    exact_entries : mapping of (power, row, column) to number, optional
        Entries that take the place of those in `coefficients`.
    notices : iterable of str
        Sentences on where the coefficients came from, to keep with them.

    Raises
    ------
    InputError
        If the coefficients are not finite square matrices of one size.

    Examples
    --------
    >>> P = MatrixPolynomial([[[2, -1], [-1, 2]], 0, [[1, 0], [0, 1]]])
    >>> P.size, P.degree, P(3).tolist()
    (2, 2, [[11.0, -1.0], [-1.0, 11.0]])
    >>> MatrixPolynomial([0, 0, 1], basis="chebyshev").coefficients.ravel()
    array([-1.,  0.,  2.])
    """

    __slots__ = ("_coefficients", "_exact", "_notices", "_stack")
    _coefficients: np.ndarray | None
    _exact: dict[Place, Exact]
    _notices: tuple[str, ...]
    _stack: Stack

    def __init__(
        self,
        coefficients: Any,
        *,
        basis: str = "monomial",
        domain: Any = None,
        exact_entries: Mapping[Place, Any] | None = None,
        notices: Iterable[str] = (),
    ) -> None:
        if isinstance(coefficients, MatrixPolynomial):
            coefficients, notices = coefficients._stack, (*notices, *coefficients.notices)
        is_plain = basis == "monomial" and domain is None and exact_entries is None
        if isinstance(coefficients, Stack) and is_plain:
            stack, found = coefficients, tuple[str, ...]()
        else:
            stack, found = as_stack(
                coefficients, basis=basis, domain=domain, exact_entries=exact_entries
            )
        stack = stack._replace(doubles=_sealed(stack.doubles))
        object.__setattr__(self, "_stack", stack)
        object.__setattr__(self, "_coefficients", None if stack.band else stack.doubles)
        object.__setattr__(self, "_exact", stack.exact_entries())
        object.__setattr__(self, "_notices", (*notices, *found))

    @property
    def coefficients(self) -> np.ndarray:
        """The nearest doubles, read-only, of shape (k+1, n, n). Complex if any entry is.

        A banded problem builds this array only when it is asked for.
        """
        if (doubles := self._coefficients) is None:
            object.__setattr__(
                self, "_coefficients", doubles := _sealed(self._stack.full().doubles)
            )
        return doubles

    @property
    def bandwidths(self) -> tuple[int, int] | None:
        """The diagonals below and above the main one after reordering, if P is kept as a band."""
        return (band.lower, band.upper) if (band := self._stack.band) else None

    @property
    def exact_entries(self) -> Mapping[Place, Exact]:
        """The entries that no double equals, by (power, row, column). Empty if there are none."""
        return MappingProxyType(self._exact)

    def exact_coefficients(self) -> np.ndarray:
        """Every entry exactly.

        Returns
        -------
        ndarray of object, shape (k+1, n, n)
            Each is an `int`, a `Fraction` or a `ComplexFraction`.

        Examples
        --------
        >>> MatrixPolynomial([0.5, 3**40]).exact_coefficients().ravel().tolist()
        [Fraction(1, 2), 12157665459056928801]
        """
        shape = self.degree + 1, self.size, self.size
        require_room(8 * shape[0] * self.size**2, "The dense coefficients")
        entries = np.zeros(shape, object)
        for place, value in self._stack.nonzero_entries():
            entries[place] = value
        return entries

    def rounded(self) -> "MatrixPolynomial":
        """The polynomial of the nearest doubles, which is another problem if any entry differs.

        Returns
        -------
        MatrixPolynomial
            With a notice of the rounding, or P itself if nothing is rounded.

        Examples
        --------
        >>> P = MatrixPolynomial([3**40, 1])
        >>> P.rounded() == P, P.rounded() == MatrixPolynomial(P.coefficients)
        (False, True)
        """
        if not self._stack.exact:
            return self
        notices = (*self._notices, rounding_notice(len(self._stack.exact)))
        doubles = sparse_matrices(self._stack) if self._stack.band else self.coefficients
        return MatrixPolynomial(doubles, notices=notices)

    @property
    def size(self) -> int:
        """n, for n×n coefficients."""
        return self._stack.size

    @property
    def degree(self) -> int:
        """k, counting zero top coefficients too."""
        return len(self._stack.doubles) - 1

    @property
    def notices(self) -> tuple[str, ...]:
        """What reading or rounding did to the input, in plain sentences."""
        return self._notices

    def __call__(self, x: Any) -> np.ndarray:
        """P(x) in doubles. An array of points gives an array of shape (*x.shape, n, n)."""
        points = np.asarray(x)[..., None, None]
        stack = self._stack
        value = stack.doubles[-1]
        for coefficient in stack.doubles[-2::-1]:
            value = value * points + coefficient
        if not stack.band:
            return value
        matrices = Stack(value.reshape(-1, *value.shape[-2:]), {}, stack.band).full().doubles
        return matrices.reshape(*value.shape[:-1], self.size)

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("A MatrixPolynomial cannot be changed. Make a new one.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A MatrixPolynomial cannot be changed. Make a new one.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MatrixPolynomial):
            return NotImplemented
        return self is other or (
            np.array_equal(self._stack.doubles, other._stack.doubles)
            and self._exact == other._exact
            and self.bandwidths == other.bandwidths
            and not (self.bandwidths and _differ_in_order(self._stack.layout, other._stack.layout))
        )

    def __hash__(self) -> int:
        # Adding zero turns −0.0 into 0.0, which compares equal to it.
        return hash((self._stack.doubles.shape, (self._stack.doubles + 0.0).tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        build = partial(MatrixPolynomial, exact_entries=self._exact, notices=self._notices)
        return build, (sparse_matrices(self._stack) if self._stack.band else self.coefficients,)

    def __repr__(self) -> str:
        return f"<MatrixPolynomial {self.size}x{self.size}, degree {self.degree}, {self._field}>"

    def _repr_html_(self) -> str:
        shown = self._stack.doubles[:SHOWN_COEFFICIENTS]
        heads = [f"P<sub>{power}</sub>" for power in range(len(shown))]
        cells = [_matrix_html(matrix) for matrix in shown]
        if len(shown) <= self.degree:
            heads.append("…")
            cells.append("…")
        return (
            f"<div><b>MatrixPolynomial</b> {self.size}×{self.size}, degree {self.degree}, "
            f"{self._field}<table><tr>{''.join(f'<th>{head}</th>' for head in heads)}</tr>"
            f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr></table>"
            f"{''.join(f'<p>{html.escape(notice)}</p>' for notice in self._notices)}</div>"
        )

    @property
    def _field(self) -> str:
        return "complex" if self._stack.is_complex else "real"


def _sealed(array: np.ndarray) -> np.ndarray:
    """A view of a read-only array cannot be made writeable again."""
    return frozen(array).view() if array.flags.writeable else array


def _differ_in_order(a: Band, b: Band) -> bool:
    return not (np.array_equal(a.rows, b.rows) and np.array_equal(a.columns, b.columns))


def from_descending(p: Any) -> MatrixPolynomial | None:
    """The scalar polynomial that `numpy.roots` takes this for, or None if it is a constant."""
    if is_polynomial(p) and not isinstance(p, np.poly1d):  # it knows its own order
        return MatrixPolynomial(p)
    if isinstance(p, np.poly1d) or library(p) == "pandas":  # by position, as in NumPy
        p = np.asarray(p)
    items = opened(p, DEFAULT_LIMITS)[0]
    if isinstance(items, np.ndarray):
        items = np.ravel(items) if items.size in (1, *items.shape) else items
    if any(np.ndim(item) for item in items):
        raise InputError("roots takes one row of numbers, from the highest power down.")
    polynomial = MatrixPolynomial([*items[::-1], 0, 0])
    degree = np.flatnonzero(np.isfinite(polynomial._stack.log_norms())).max(initial=0)
    return MatrixPolynomial(list(items[::-1][: degree + 1])) if degree else None


def faithful_doubles(polynomial: Any, user: str) -> np.ndarray:
    """The coefficients, for work in which each must be right to its last bit."""
    polynomial = MatrixPolynomial(polynomial)
    if polynomial._stack.underflows:
        raise InputError(
            f"{user} cannot be used, because the coefficients span more than the range of double "
            "precision. Scale the variable."
        )
    return polynomial._stack.full().doubles


def _matrix_html(matrix: np.ndarray) -> str:
    if len(matrix) > SHOWN_SIZE:
        return f"{np.count_nonzero(matrix):,} nonzeros<br>largest {abs(matrix).max():.3g}"
    entries = [[f"{z:.4g}" if z.imag else f"{z.real:.4g}" for z in row] for row in matrix]
    width = max(len(entry) for row in entries for entry in row)
    lines = ("  ".join(entry.rjust(width) for entry in row) for row in entries)
    return "<pre>" + "\n".join(lines) + "</pre>"
