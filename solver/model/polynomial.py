"""MatrixPolynomial: a validated, immutable value."""

import html
from collections.abc import Iterable
from functools import partial
from typing import Any, NoReturn

import numpy as np

from solver.model.coefficients import as_stack

SHOWN_COEFFICIENTS = 6
SHOWN_SIZE = 6


class MatrixPolynomial:
    """P(x) = P₀ + P₁x + … + P_k xᵏ, as an immutable value that can be called.

    Parameters
    ----------
    coefficients : sequence, ndarray or numpy.polynomial series
        In ascending order. Each is a scalar, a nested list, an array or a sparse matrix,
        and a scalar 0 stands for a zero matrix. An array has shape (k+1, n, n) or (k+1,).
        Zero top coefficients are kept: they are eigenvalues at infinity.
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
    """

    __slots__ = ("_coefficients", "_notices")
    _coefficients: np.ndarray
    _notices: tuple[str, ...]

    def __init__(self, coefficients: Any, *, notices: Iterable[str] = ()) -> None:
        if isinstance(coefficients, MatrixPolynomial):
            stack, found = coefficients.coefficients, coefficients.notices
        else:
            stack, found = as_stack(coefficients)
            stack.flags.writeable = False
            stack = stack.view()  # A view of a read-only array cannot be made writeable again.
        object.__setattr__(self, "_coefficients", stack)
        object.__setattr__(self, "_notices", (*notices, *found))

    @property
    def coefficients(self) -> np.ndarray:
        """Read-only, of shape (k+1, n, n): float64, or complex128 if any entry is not real."""
        return self._coefficients

    @property
    def size(self) -> int:
        """n, for n×n coefficients."""
        return self._coefficients.shape[1]

    @property
    def degree(self) -> int:
        """k, counting zero top coefficients too."""
        return len(self._coefficients) - 1

    @property
    def notices(self) -> tuple[str, ...]:
        """What reading or rounding did to the input, in plain sentences."""
        return self._notices

    def __call__(self, x: Any) -> np.ndarray:
        """The matrix P(x). An array of points gives an array of shape (*x.shape, n, n)."""
        points = np.asarray(x)[..., None, None]
        value = self._coefficients[-1]
        for coefficient in self._coefficients[-2::-1]:
            value = value * points + coefficient
        return value

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("A MatrixPolynomial cannot be changed. Make a new one.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A MatrixPolynomial cannot be changed. Make a new one.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MatrixPolynomial):
            return NotImplemented
        return self is other or np.array_equal(self._coefficients, other._coefficients)

    def __hash__(self) -> int:
        # Adding zero turns −0.0 into 0.0, which compares equal to it.
        return hash((self._coefficients.shape, (self._coefficients + 0.0).tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(MatrixPolynomial, notices=self._notices), (self._coefficients,)

    def __repr__(self) -> str:
        return f"<MatrixPolynomial {self.size}x{self.size}, degree {self.degree}, {self._field}>"

    def _repr_html_(self) -> str:
        shown = self._coefficients[:SHOWN_COEFFICIENTS]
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
        return "complex" if self._coefficients.dtype.kind == "c" else "real"


def _matrix_html(matrix: np.ndarray) -> str:
    if len(matrix) > SHOWN_SIZE:
        return f"{np.count_nonzero(matrix):,} nonzeros<br>largest {abs(matrix).max():.3g}"
    entries = [[f"{z:.4g}" if z.imag else f"{z.real:.4g}" for z in row] for row in matrix]
    width = max(len(entry) for row in entries for entry in row)
    lines = ("  ".join(entry.rjust(width) for entry in row) for row in entries)
    return "<pre>" + "\n".join(lines) + "</pre>"
