"""Exact coefficients, held as their nearest doubles and the entries that differ from those."""

import cmath
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from solver.linalg.layouts import FULL, Band, Full
from solver.model.numbers import Exact, binary_exponent, bit_count, exact_number, scaled
from solver.support.limits import EXACT_BYTES, LimitError, byte_count, require_room
from solver.support.precision import DOUBLE, LN2

Place = tuple[int, int, int]  # power, row, column
SAFE_EXPONENT = 1020  # normal doubles reach 2^±1022, and `binary_exponent` is right to within 1
_ENTRY_BYTES = 256  # the memory of a fraction and its place, besides the digits


class Stack(NamedTuple):
    """Both parts are indexed by power, line and slot, which `layout` turns into row and column."""

    doubles: np.ndarray  # in full, of shape (k+1, n, n)
    exact: dict[Place, Exact]
    layout: Any = FULL  # one of `linalg.layouts`; a `MatrixPolynomial` is never `Listed`

    @property
    def size(self) -> int:
        return self.doubles.shape[1] if isinstance(self.layout, Full) else self.layout.size

    @property
    def band(self) -> Band | None:
        return self.layout if isinstance(self.layout, Band) else None

    @property
    def is_complex(self) -> bool:
        return self.doubles.dtype.kind == "c"

    def nonzeros(self) -> tuple[np.ndarray, np.ndarray]:
        """The powers, rows and columns of the doubles that are not 0, ascending, and the values."""
        powers, lines, slots = np.nonzero(self.doubles)
        places = np.array([powers, *self.layout.places(lines, slots)])
        order = np.lexsort(places[::-1]) if self.band else slice(None)
        return places[:, order], self.doubles[powers, lines, slots][order]

    def exact_entries(self) -> dict[Place, Exact]:
        """`exact`, by power, row and column."""
        if isinstance(self.layout, Full):
            return self.exact
        powers, lines, slots = np.array(list(self.exact), int).reshape(-1, 3).T
        places = np.column_stack([powers, *self.layout.places(lines, slots)]).tolist()
        return dict(sorted(zip(map(tuple, places), self.exact.values(), strict=True)))

    def nonzero_entries(self) -> Iterator[tuple[Place, Exact]]:
        """By power, row and column."""
        places, values = self.nonzeros()
        doubles = dict(zip(map(tuple, places.T.tolist()), values.tolist(), strict=True))
        exact = self.exact_entries()
        for place, value in (doubles | exact).items():
            yield place, value if place in exact else exact_number(value, "", [])

    def full(self) -> "Stack":
        """With n×n matrices."""
        if isinstance(self.layout, Full):
            return self
        shape = len(self.doubles), self.size, self.size
        require_room(math.prod(shape) * self.doubles.itemsize, "The dense coefficients")
        doubles, (places, values) = np.zeros(shape, self.doubles.dtype), self.nonzeros()
        doubles[*places] = values
        return Stack(doubles, self.exact_entries())

    @property
    def underflows(self) -> bool:
        """Whether some entry is too small, beside the others, for a double to come near it."""
        return any(binary_exponent(value) < -SAFE_EXPONENT for value in self.exact.values())

    def remainders(self) -> np.ndarray | None:
        """What the doubles leave out, times 2⁵³, which keeps it in range. None if nothing."""
        if not self.exact:
            return None
        rest = np.zeros_like(self.doubles)
        for place, value in self.exact.items():
            double = self.doubles[place].item()
            real, imag = _remainder(value.real, double.real), _remainder(value.imag, double.imag)
            rest[place] = complex(real, imag) if imag else real
        return rest

    def log_norms(self) -> np.ndarray:
        """The logarithm of each coefficient's largest entry, however small that is."""
        with np.errstate(divide="ignore"):
            logs = np.log(abs(self.doubles / 2)) + LN2
        for place, value in self.exact.items():
            if (exponent := binary_exponent(value)) < -SAFE_EXPONENT:
                logs[place] = math.log(abs(complex(scaled(value, -exponent)))) + exponent * LN2
        return logs.max((1, 2))

    def labelled(self) -> np.ndarray:
        """A number for each entry that no double equals, and else 0. Opposites get opposites."""
        labels: dict[tuple[Any, Any], int] = {}
        found = np.zeros(self.doubles.shape)
        for place, value in self.exact.items():
            if (value.real, value.imag) not in labels:
                labels[value.real, value.imag] = label = len(labels) + 1
                labels[-value.real, -value.imag] = -label
            found[place] = labels[value.real, value.imag]
        return found


def _remainder(value: int | Fraction, double: float) -> float:
    (a, b), (c, d) = value.as_integer_ratio(), double.as_integer_ratio()
    return ((a * d - c * b) << DOUBLE) / (b * d)


def check_exact_size(entries: int, bits: float) -> None:
    if (needed := int(entries * _ENTRY_BYTES + bits / 8)) > EXACT_BYTES:
        raise LimitError(
            f"The exact coefficients need about {byte_count(needed)}, and the limit is "
            f"{byte_count(EXACT_BYTES)}. Round them to doubles, or use a smaller problem."
        )


def is_double(value: Exact) -> bool:
    if value.real.denominator.bit_count() > 1:  # the quick way to tell, for most fractions
        return False
    try:
        double = complex(value)
    except OverflowError:
        return False
    return cmath.isfinite(double) and double.real == value.real and double.imag == value.imag


def settled(doubles: np.ndarray, given: dict[Place, Exact]) -> tuple[Stack, tuple[str, ...]]:
    """The doubles, which it may overwrite, with these entries put in and brought into range."""
    if not given and doubles.dtype.kind == "f":
        return Stack(doubles, {}), ()
    check_exact_size(len(given), sum(map(bit_count, given.values())))
    if any(value.imag for value in given.values()):
        doubles = doubles.astype(complex)
    is_complex, exact, notices = doubles.dtype.kind == "c", {}, []
    for place, value in given.items():
        if is_double(value):
            doubles[place] = complex(value) if is_complex else value
        else:
            doubles[place], exact[place] = 0, value
    if any(abs(binary_exponent(value)) > SAFE_EXPONENT for value in exact.values()):
        check_exact_size(int(np.count_nonzero(doubles)) + len(exact), 0)
        entries = dict(Stack(doubles, exact).nonzero_entries())
        exponents = [binary_exponent(value) for value in entries.values()]
        low, high = min(exponents), max(exponents)
        if shift := min(-((low + high) // 2), SAFE_EXPONENT - high):
            check_exact_size(len(entries), len(entries) * abs(shift))
            entries = {place: scaled(value, shift) for place, value in entries.items()}
            exact = {place: value for place, value in entries.items() if not is_double(value)}
            for place, value in entries.items():
                doubles[place] = complex(value) if is_complex else value
            notices.append(
                f"All coefficients were multiplied by 2^{shift} to fit the range of double "
                "precision. This does not move the roots."
            )
    for place, value in exact.items():
        doubles[place] = complex(value) if is_complex else value
    if is_complex and not (doubles.imag.any() or any(value.imag for value in exact.values())):
        doubles = doubles.real.copy()
    stack = Stack(doubles, dict(sorted(exact.items())))
    if notices and stack.underflows:
        notices.append(
            "The coefficients span more than the range of double precision. The eigenvalues are "
            "those of the exact coefficients, but as doubles the smallest of these are 0."
        )
    return stack, tuple(notices)
