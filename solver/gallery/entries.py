"""What the gallery knows about a problem, and the checks on its parameters."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from solver.model.polynomial import MatrixPolynomial
from solver.support.display import html_table
from solver.support.errors import InputError
from solver.support.limits import BANDED_FROM

MAX_ENTRIES = 20_000_000
MAX_SIZE = 1024
MAX_CHAIN = 20_000  # the size of a banded model
MAX_DEGREE = 100_000


@dataclass(frozen=True)
class Parameter:
    """A number that shapes a problem. It is an integer if its default is one.

    Attributes
    ----------
    name, description : str
        The keyword, and what it means.
    default, minimum, maximum : float
        Its value and its range.
    choices : tuple of int
        Where not every value of the range will do, those that do.
    is_spin : bool
        Whether it is a rotor's speed, in the units of the eigenvalues.

    Examples
    --------
    >>> from solver import gallery
    >>> gallery.entry("bicycle").parameter("speed").default
    5.0
    """

    name: str
    default: float
    minimum: float
    maximum: float
    description: str
    choices: tuple[int, ...] = field(default=(), repr=False)
    is_spin: bool = field(default=False, repr=False)

    def checked(self, value: Any, problem: str) -> float:
        """Refuse a value that this parameter cannot take.

        Parameters
        ----------
        value : float
            The value.
        problem : str
            The name for the message.

        Returns
        -------
        float or int
            The value as this parameter's type.
        """
        subject = f"The parameter {self.name!r} of {problem}"
        if isinstance(value, bool) or not isinstance(value, Real):
            raise InputError(f"{subject} must be a real number, not {type(value).__name__}.")
        amount: Any = value
        if not self.minimum <= amount <= self.maximum:
            shown = f", not {float(amount):g}" if not abs(amount) > 1e300 else ""
            raise InputError(f"{subject} must be from {self.minimum} to {self.maximum}{shown}.")
        if isinstance(self.default, float):
            return float(amount)
        if amount != int(amount):
            raise InputError(f"{subject} must be a whole number, not {amount}.")
        if self.choices and amount not in self.choices:
            below = max(choice for choice in self.choices if choice < amount)
            above = min(choice for choice in self.choices if choice > amount)
            raise InputError(
                f"{subject} cannot be {amount}. {self.description} Try {below} or {above}."
            )
        return int(amount)


@dataclass(frozen=True, eq=False, repr=False)
class Entry:
    """A named family of problems.

    Attributes
    ----------
    name, title, description, theme, credit : str
        The description says what to watch.
    parameters : tuple of Parameter
        What shapes the problem.

    Examples
    --------
    >>> from solver import gallery
    >>> gallery.entry("bicycle").problem(speed=4.5).size
    2
    """

    name: str
    title: str
    description: str
    parameters: tuple[Parameter, ...]
    _formula: Callable[..., Any]
    _options: Mapping[str, Any] = field(default_factory=dict)
    theme: str = "Teaching examples"
    credit: str = ""
    _is_banded: bool = False

    @property
    def options(self) -> dict[str, Any]:
        """The solver options that the description assumes."""
        return dict(self._options)

    def parameter(self, name: str) -> Parameter:
        """Look a parameter up.

        Parameters
        ----------
        name : str
            Its name.

        Returns
        -------
        Parameter
            With its range.
        """
        for parameter in self.parameters:
            if parameter.name == name:
                return parameter
        known = ", ".join(parameter.name for parameter in self.parameters)
        raise InputError(f"{self.name} has no parameter {str(name)[:60]!r}. It has: {known}.")

    def problem(self, /, **parameters: float) -> MatrixPolynomial:
        """Build one of the family.

        Parameters
        ----------
        **parameters : float
            Those that are left out take their defaults.

        Returns
        -------
        MatrixPolynomial
            The problem.
        """
        values = {parameter.name: parameter.default for parameter in self.parameters}
        for name, value in parameters.items():
            values[name] = self.parameter(name).checked(value, self.name)
        entries = values.get("size", 1) ** 2 * (values.get("degree", 1) + 1)
        if entries > MAX_ENTRIES and not self._is_banded:
            raise InputError(
                f"{self.name} would have {entries:,} matrix entries, and the gallery builds at "
                f"most {MAX_ENTRIES:,}. Lower the size or the degree."
            )
        return MatrixPolynomial(self._formula(**values))

    def __repr__(self) -> str:
        defaults = ", ".join(f"{item.name}={item.default}" for item in self.parameters)
        return f"<gallery entry {self.name}({defaults})>"

    def _repr_html_(self) -> str:
        return html_table(
            f"{self.title} ({self.name})",
            ("parameter", "default", "range", "meaning"),
            (
                (item.name, item.default, f"{item.minimum} to {item.maximum}", item.description)
                for item in self.parameters
            ),
            note=f"{self.description} {self.credit}",
        )


def size(default: int, minimum: int = 1, maximum: int = MAX_SIZE) -> Parameter:
    return Parameter("size", default, minimum, maximum, "The size n of the matrices.")


def degree(default: int, minimum: int = 1, maximum: int = MAX_DEGREE) -> Parameter:
    return Parameter("degree", default, minimum, maximum, "The degree k.")


SEED = Parameter("seed", 0, 0, 2**32 - 1, "The seed of the random entries.")


def assembled(size: int, rows: Any, columns: Any, values: Any) -> Any:
    """The sum of these entries, as a sparse matrix if it is large enough to be kept as a band."""
    rows, columns, values = map(np.ravel, np.broadcast_arrays(rows, columns, 1.0 * values))
    if size >= BANDED_FROM:
        from scipy.sparse import csr_array

        return csr_array((values, (rows, columns)), shape=(size, size))
    matrix = np.zeros((size, size), values.dtype)
    np.add.at(matrix, (rows, columns), values)
    return matrix


def diagonal(size: int, values: Any = 1.0) -> Any:
    return assembled(size, np.arange(size), np.arange(size), values)


def tridiagonal(size: int, below: Any, on: Any, above: Any) -> Any:
    upper, lower = np.arange(size - 1), np.arange(1, size)
    beside = assembled(size, lower, upper, below) + assembled(size, upper, lower, above)
    return diagonal(size, on) + beside


def integer_product(*factors: list[int]) -> list[int]:
    """The exact product of integer polynomials, in ascending order."""
    product = np.array([1], dtype=object)
    for factor in factors:
        product = np.convolve(product, np.array(factor, dtype=object))
    return list(product)


def disguised(*entries: list[int]) -> np.ndarray:
    """L·diag(p₁, p₂, …)·R for full integer matrices L and R of determinant 1.

    The eigenvalues and Jordan chains stay exactly those of the diagonal, but no entry shows them.
    """
    n = len(entries)
    stack = np.zeros((max(map(len, entries)), n, n), object)
    for i, entry in enumerate(entries):
        stack[: len(entry), i, i] = entry
    ones = np.tri(n, dtype=int).astype(object)
    return ones @ ones.T @ stack @ ones.T @ ones
