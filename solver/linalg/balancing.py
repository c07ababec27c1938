"""Powers of two for the rows and columns of a matrix, which undo the units that it is in.

Balancing starts from one least-squares fit, and is finished by sums or by maxima. Sums suit an
elimination. Maxima guarantee that no entry exceeds 1, as mantissas and error bounds need.
"""

import numpy as np

from solver.linalg.layouts import FULL, Band, Layout
from solver.linalg.scaling import NOTHING

_BALANCED_WITHIN = 16  # binary orders between the largest entries of rows, or of columns
_SINKHORN_STEPS = 12  # only the nearest power of two is wanted
_WORTHWHILE_BITS = 10  # of determinant, that the fit has to gain over plain maxima
_RIDGE = 1e-9  # the fit leaves free a constant that moves between the rows and the columns
_LOG_OF_ZERO = -1e9  # finite, so that an empty line gives no ∞ − ∞


def _log_sum(logs: np.ndarray, axis: int) -> np.ndarray:
    top = np.maximum(logs.max(axis, keepdims=True), _LOG_OF_ZERO)
    total = np.exp2(logs - top).sum(axis, keepdims=True)
    return np.where(total > 0, top + np.log2(np.maximum(total, 1)), 0.0)


def is_balanced(logs: np.ndarray, layout: Layout = FULL) -> bool:
    """Whether a matrix with these log₂ sizes has all its rows and columns in similar units."""
    columns = layout.down(logs, -np.inf).max(0)
    return bool(min(columns.min(), logs.max(1).min()) >= logs.max() - _BALANCED_WITHIN)


def _fitted_columns(logs: np.ndarray, layout: Layout = FULL) -> np.ndarray:
    """The column exponents of the least-squares fit logs + row + column ≈ 0 to the nonzeros."""
    present = np.isfinite(logs)
    pattern, known = present.astype(float), np.where(present, logs, 0.0)
    in_row = np.maximum(pattern.sum(1), 1)
    if isinstance(layout, Band):
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import spsolve

        links, shares = layout.sparse(pattern), layout.sparse(pattern / in_row[:, None])
        system = diags_array(links.sum(0) + _RIDGE) - shares.T @ links
        return spsolve(system.tocsr(), shares.T @ known.sum(1) - layout.down(known, 0).sum(0))
    normal = np.diag(pattern.sum(0) + _RIDGE) - (pattern.T / in_row) @ pattern
    return np.linalg.solve(normal, pattern.T @ (known.sum(1) / in_row) - known.sum(0))


def balance(logs: np.ndarray, layout: Layout = FULL) -> tuple[np.ndarray, np.ndarray]:
    """Exponents for the rows and the columns that bring a matrix of log₂ sizes near 1.

    The fit undoes any choice of units exactly, but tiny entries mislead it. Sinkhorn's steps,
    which see only the large entries, then correct that.
    """
    columns = _fitted_columns(logs, layout)[None, :]
    for _ in range(_SINKHORN_STEPS):
        rows = -_log_sum(logs + layout.across(columns[0]), 1)
        columns = -_log_sum(layout.down(logs + rows, -np.inf), 0)
    return np.rint(rows[:, 0]).astype(int), np.rint(columns[0]).astype(int)


def equilibrium(sizes: np.ndarray, layout: Layout = FULL) -> tuple[np.ndarray, np.ndarray]:
    """Row and column exponents to divide by, so that the largest entry of each is 1."""

    def largest(values: np.ndarray, axis: int) -> np.ndarray:
        top = values.max(axis=axis)
        return np.where(top < NOTHING // 2, 0, top)

    rows = largest(sizes, -1)
    return rows, largest(layout.down(sizes - rows[..., None], NOTHING), -2)


def balance_by_maxima(sizes: np.ndarray, layout: Layout = FULL) -> tuple[np.ndarray, np.ndarray]:
    """Like `equilibrium` for one matrix of exponents, but also right for sparse patterns.

    One huge column makes the few rows that meet it look huge. A fit sees through that.
    """
    present = sizes > NOTHING // 2
    guess = -np.rint(_fitted_columns(np.where(present, sizes, -np.inf), layout)).astype(np.int64)
    rows, columns = equilibrium(sizes - layout.across(guess), layout)
    is_used = layout.down(present, False).any(0)
    columns = np.where(is_used, columns + guess, 0)
    plain = equilibrium(sizes, layout)
    # With a zero row or column the determinant says nothing, and the sums are not comparable.
    comparable = is_used.sum() == present.any(1).sum()
    gain = plain[0].sum() + plain[1].sum() - rows.sum() - columns.sum()
    return (rows, columns) if comparable and gain > _WORTHWHILE_BITS else plain
