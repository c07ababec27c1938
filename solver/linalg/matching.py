"""Pairing off two sets of eigenvalues, one to one."""

from typing import Any

import numpy as np

from solver.support.errors import InputError

# Beyond this many pairs, mutual nearest neighbours are settled before the optimal assignment.
MAX_DENSE_PAIRS = 2**20
_FAR = 1e3  # stands for log 0, and is beyond the log of any double
_FEW_MUTUAL = 0.05  # with a smaller share settled a round, the rounds would be too many


def relative_errors(computed: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """The error of each finite expected value: absolute at 0, and infinite if it has no match."""
    computed = computed[np.isfinite(computed)]
    rows, columns = assignment(on_cylinder(expected), on_cylinder(computed))
    errors = np.full(len(expected), np.inf)
    with np.errstate(over="ignore"):
        scale = np.where(expected[rows] == 0, 1, abs(expected[rows]))
        errors[rows] = abs(computed[columns] - expected[rows]) / scale
    return errors


def on_cylinder(points: np.ndarray) -> np.ndarray:
    """Real coordinates in which small distances are relative distances in the plane."""
    with np.errstate(divide="ignore"):
        height = np.log(abs(points)).clip(-_FAR, _FAR)
    angle = np.angle(points)
    return np.column_stack([height, np.cos(angle), np.sin(angle)])


def assignment(
    first: np.ndarray, second: np.ndarray, metric: str = "euclidean"
) -> tuple[np.ndarray, np.ndarray]:
    """Indices that pair as many rows of `first` and `second` as can be, at a small distance."""
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial import KDTree
    from scipy.spatial.distance import cdist

    rows, columns = np.arange(len(first)), np.arange(len(second))
    settled = []
    while len(rows) * len(columns) > MAX_DENSE_PAIRS:
        nearest = KDTree(second[columns]).query(first[rows])[1]
        mutual = KDTree(first[rows]).query(second[columns])[1][nearest] == np.arange(len(rows))
        if mutual.sum() < _FEW_MUTUAL * min(len(rows), len(columns)):
            # Sets this unlike each other have no good matching: any suitor will do.
            mutual[:] = False
            mutual[np.unique(nearest, return_index=True)[1]] = True
        settled.append((rows[mutual], columns[nearest[mutual]]))
        rows, columns = rows[~mutual], np.delete(columns, nearest[mutual])
    i, j = linear_sum_assignment(cdist(first[rows], second[columns], metric))
    chosen_rows, chosen_columns = zip(*settled, (rows[i], columns[j]), strict=True)
    return np.concatenate(chosen_rows), np.concatenate(chosen_columns)


def finite_values(given: Any, name: str) -> np.ndarray:
    """A user's list of eigenvalues, without the infinite ones."""
    try:
        values = np.asarray(given, dtype=complex)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be a list of numbers.") from error
    if values.ndim != 1 or (np.isnan(values) & ~np.isinf(values)).any():
        raise InputError(f"{name} must be a flat list of numbers, none of them NaN.")
    return values[np.isfinite(values)]
