"""Arrays of doubles, or of objects where a number is exact. Nothing here rounds what is kept."""

import cmath
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from solver.model.coefficients import EXACT_INTEGERS
from solver.model.numbers import Exact, from_parts
from solver.model.stack import is_double
from solver.support.errors import InputError

LARGEST_DOUBLE = float(np.finfo(float).max)
Number = complex | Exact


def simplest(value: Exact) -> Number:
    """A double if one equals the value, so that arrays of such values need no objects."""
    if not is_double(value):
        return value
    return complex(value) if value.imag else float(value.real)


def as_array(values: Sequence[Any]) -> np.ndarray:
    """Doubles, or objects if some number is exact. NumPy would round a long integer."""
    is_plain = all(isinstance(value, float | complex) for value in values)
    return np.array(values, None if is_plain else object)


def approximate(values: np.ndarray) -> np.ndarray:
    """The nearest finite doubles, for judging what numbers mean."""
    if values.dtype != object:
        return values if values.dtype.kind in "fc" else values.astype(float)

    def nearest(part: Any) -> float:
        return float(min(max(part, -LARGEST_DOUBLE), LARGEST_DOUBLE))

    doubles = np.array([complex(nearest(v.real), nearest(v.imag)) for v in values.flat])
    return (doubles if doubles.imag.any() else doubles.real).reshape(values.shape)


def combined(real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
    """real + i·imaginary, without rounding."""
    if np.iscomplex(approximate(real)).any() or np.iscomplex(approximate(imaginary)).any():
        raise InputError("A real or an imaginary part is itself complex.")
    real, imaginary = _widened(real), _widened(imaginary)
    if object not in (real.dtype, imaginary.dtype):
        values = real.astype(complex)
        values.imag = imaginary.real
        return values
    pairs = zip(real.flat, imaginary.flat, strict=True)
    numbers = [from_parts(*map(exact_real, pair)) for pair in pairs]
    return np.array(numbers, object).reshape(real.shape)


def exact_real(value: Any) -> Fraction:
    if isinstance(value, float | complex) and not cmath.isfinite(value):
        raise InputError("An entry is NaN or infinite. Every entry must be a finite number.")
    return Fraction(value.real)


def scaled_parts(values: np.ndarray, real: int, imaginary: int) -> np.ndarray:
    """The values with each part times 1 or −1: negated or conjugated, without rounding."""
    values = _widened(values)
    if values.dtype != object:
        values = values if real == imaginary else values.conj()
        return values if real == 1 else -values
    numbers = [
        complex(real * v.real, imaginary * v.imag)
        if isinstance(v, float | complex)
        else from_parts(real * v.real, imaginary * v.imag)
        for v in values.flat
    ]
    return np.array(numbers, object).reshape(values.shape)


def _widened(values: np.ndarray) -> np.ndarray:
    """Whole numbers in a type in which they can change sign and stay exact."""
    if values.dtype.kind not in "biu":
        return values
    doubles = values.astype(float)
    return values.astype(object) if (abs(doubles) >= EXACT_INTEGERS).any() else doubles
