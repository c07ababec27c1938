"""Scaling by powers of two, which changes no eigenvalue and rounds nothing."""

import numpy as np

_BALANCED_WITHIN = 16  # binary orders between the largest entries of rows, or of columns
_SINKHORN_STEPS = 12


def log_sizes(coefficients: np.ndarray) -> np.ndarray:
    """log₂ of each entry's larger part, and −∞ for a zero."""
    with np.errstate(divide="ignore"):
        return np.log2(np.maximum(abs(coefficients.real), abs(coefficients.imag)))


def times_power_of_two(array: np.ndarray, exponents: np.ndarray | int) -> np.ndarray:
    exponents = np.clip(exponents, -5000, 5000).astype(np.int32)
    with np.errstate(over="ignore"):
        if not np.iscomplexobj(array):
            return np.ldexp(array, exponents)
        scaled = np.ldexp(array.real, exponents).astype(complex)
        scaled.imag = np.ldexp(array.imag, exponents)
        return scaled


def _log_sum(logs: np.ndarray, axis: int) -> np.ndarray:
    top = np.maximum(logs.max(axis, keepdims=True), -1e9)
    total = np.exp2(logs - top).sum(axis, keepdims=True)
    return np.where(total > 0, top + np.log2(np.maximum(total, 1)), 0.0)


def is_balanced(logs: np.ndarray) -> bool:
    """Whether a matrix with these log₂ sizes has all its rows and columns in similar units."""
    return bool(min(logs.max(0).min(), logs.max(1).min()) >= logs.max() - _BALANCED_WITHIN)


def fitted_columns(logs: np.ndarray) -> np.ndarray:
    """The column exponents of the least-squares fit logs + row + column ≈ 0 to the nonzeros."""
    present = np.isfinite(logs)
    pattern, known = present.astype(float), np.where(present, logs, 0.0)
    in_row = np.maximum(pattern.sum(1), 1)
    normal = np.diag(pattern.sum(0) + 1e-9) - (pattern.T / in_row) @ pattern
    return np.linalg.solve(normal, pattern.T @ (known.sum(1) / in_row) - known.sum(0))


def balance(logs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Exponents for the rows and the columns that bring a matrix of log₂ sizes near 1.

    The fit undoes any choice of units exactly, but tiny entries mislead it. Sinkhorn's steps,
    which see only the large entries, then correct that.
    """
    columns = fitted_columns(logs)[None, :]
    for _ in range(_SINKHORN_STEPS):
        rows = -_log_sum(logs + columns, 1)
        columns = -_log_sum(logs + rows, 0)
    return np.rint(rows[:, 0]).astype(int), np.rint(columns[0]).astype(int)
