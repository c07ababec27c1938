"""Scaling by powers of two, which changes no eigenvalue and rounds nothing."""

import numpy as np

_BEYOND_RANGE = 5000  # binary orders: a larger shift gives 0 or ∞ just the same
# Stands for the exponent of 0: below every real one, and safe to add to others.
NOTHING = -(2**40)


def log_sizes(coefficients: np.ndarray) -> np.ndarray:
    """log₂ of each entry's larger part, and −∞ for a zero."""
    with np.errstate(divide="ignore"):
        return np.log2(np.maximum(abs(coefficients.real), abs(coefficients.imag)))


def times_power_of_two(array: np.ndarray, exponents: np.ndarray | int) -> np.ndarray:
    exponents = np.clip(exponents, -_BEYOND_RANGE, _BEYOND_RANGE).astype(np.int32)
    with np.errstate(over="ignore"):
        if not np.iscomplexobj(array):
            return np.ldexp(array, exponents)
        scaled = np.ldexp(array.real, exponents).astype(complex)
        scaled.imag = np.ldexp(array.imag, exponents)
        return scaled


def exponents(values: np.ndarray) -> np.ndarray:
    """The binary exponent of each entry, NOTHING for a zero."""
    size = np.maximum(abs(values.real), abs(values.imag))
    return np.where(size == 0, NOTHING, np.frexp(size)[1].astype(np.int64))
