"""The map f that pairs eigenvalues, and the variable z that is equal on both partners."""

import cmath
import math
from dataclasses import dataclass
from numbers import Complex
from typing import Any

import numpy as np

from solver.support.errors import InputError

INFINITY = complex(math.inf, 0.0)
CONJUGATE_NOTE = (
    "Eigenvalues that pair by conjugation are not an analytic structure: a whole line or circle is "
    "fixed, so nobody knows in advance how many are their own partner. Each is iterated separately."
)


def finite_number(name: str, value: Any) -> Any:
    """The value as a float, or as a complex if it has an imaginary part."""
    try:
        number = complex(value) if isinstance(value, Complex) else math.nan
    except OverflowError:
        number = math.inf
    if not cmath.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return number if number.imag else number.real


def linear_fraction(x: Any, a: complex, b: complex, c: complex, d: complex) -> Any:
    """(a x + b) / (c x + d) on the Riemann sphere."""
    x = np.asarray(x, dtype=complex)
    with np.errstate(all="ignore"):
        result = np.where(c * x + d == 0, INFINITY, (a * x + b) / (c * x + d))
    return np.where(np.isinf(x), a / c if c else INFINITY, result)[()]


def short(number: complex) -> str:
    number = complex(number) + 0.0
    if cmath.isinf(number):
        return "∞"
    text = f"{number.real:.6g}" if number.imag == 0 else f"({number:.6g})".replace("j", "i")
    return text.replace("-", "−")


def _linear_text(slope: complex, constant: complex) -> str:
    term = {0: "", 1: "x", -1: "−x"}.get(slope, f"{short(slope)}x")  # type: ignore[call-overload]
    if term and constant:
        return f"({term} + {short(constant)})".replace("+ −", "− ")
    return term or short(constant)


@dataclass(frozen=True)
class Pairing:
    """f(x) = (a x + b) / (c x − a), which is its own inverse. Eigenvalues pair as (x, f(x)).

    Parameters
    ----------
    a, b, c : complex
        Finite, with a² + bc not zero.

    Examples
    --------
    >>> reciprocal = Pairing(0, 1, 1)
    >>> complex(reciprocal(4)), reciprocal.label
    ((0.25+0j), 'z = x + 1/x')
    """

    a: complex
    b: complex
    c: complex

    def __post_init__(self) -> None:
        for name in "abc":
            object.__setattr__(self, name, finite_number(f"Pairing's {name}", getattr(self, name)))
        square = self.a * self.a + self.b * self.c
        if square == 0 or not cmath.isfinite(square):
            raise InputError(
                f"{self!r} pairs nothing: a² + bc must be finite and not zero. "
                "Pairing(1, 0, 0) is x ↦ −x, and Pairing(0, 1, 1) is x ↦ 1/x."
            )

    def __call__(self, x: Any) -> Any:
        return linear_fraction(x, self.a, self.b, self.c, -self.a)

    @property
    def root(self) -> complex:
        """The square root of a² + bc that equals c x − a at the first fixed point."""
        return cmath.sqrt(self.a * self.a + self.b * self.c) if self.c else complex(-self.a)

    @property
    def fixed_points(self) -> tuple[complex, complex]:
        """The two x with f(x) = x. The second is infinite if c = 0."""
        a, b, c, root = self.a, self.b, self.c, self.root
        if c == 0:
            return complex(-b / (2 * a)) + 0.0, INFINITY
        if a == 0 or abs(a + root) == abs(a - root):
            return (a + root) / c, (a - root) / c
        # The smaller one comes from their product, without cancellation.
        if abs(a + root) > abs(a - root):
            return (a + root) / c, -b / (a + root) + 0.0
        return -b / (a - root) + 0.0, (a - root) / c

    def z(self, x: Any) -> Any:
        """The variable that is iterated: z(x) = z(f(x)).

        Parameters
        ----------
        x : complex or array_like
            Points, which may be infinite.

        Returns
        -------
        complex or ndarray
            z at each.
        """
        x = np.asarray(x, dtype=complex)
        with np.errstate(all="ignore"):
            z = x + self(x) if self.a == 0 else x * self(x) * (1 if self.c else -1)
        if self.a and self.c:  # x f(x) at 0 and at f(0)
            z = np.where(x == 0, 0, z)
        return np.where(np.isfinite(z), z, INFINITY)[()]

    @property
    def formula(self) -> str:
        """f(x), as text."""
        if self.c == 0:
            return _linear_text(-1, -self.b / self.a)
        a, b = self.a / self.c, self.b / self.c
        return f"{_linear_text(a, b)}/{_linear_text(1, -a)}"

    @property
    def label(self) -> str:
        """The definition of z, as text."""
        if self.c == 0:
            return "z = x²" if self.b == 0 else f"z = x{_linear_text(1, self.b / self.a)}"
        if self.a == 0:
            return f"z = x + {self.formula}".replace("+ −", "− ")
        return f"z = x·{self.formula}"

    @property
    def marks(self) -> tuple[tuple[complex, str], ...]:
        """The finite images of the fixed points, where x(z) is ill conditioned."""
        finite = [point for point in self.fixed_points if cmath.isfinite(point)]
        return tuple((complex(self.z(point)), f"x = {short(point)}") for point in finite)


NEGATION = Pairing(1, 0, 0)
RECIPROCAL = Pairing(0, 1, 1)


def defect(points: np.ndarray, pairing: Pairing) -> np.ndarray:
    """For each x, the distance from f(x) to the nearest of the points. 0 if f(x) is infinite."""
    from scipy.spatial import KDTree

    images = np.atleast_1d(pairing(points))
    finite = np.isfinite(images)
    distances = np.zeros(len(points))
    if finite.any():
        tree = KDTree(np.column_stack([points.real, points.imag]))
        wanted = np.column_stack([images.real, images.imag])[finite]
        _, nearest = tree.query(wanted, p=math.inf)  # the maximum norm cannot overflow
        distances[finite] = abs(points[nearest] - images[finite])
    return distances
