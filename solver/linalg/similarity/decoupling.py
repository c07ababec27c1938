"""Making a nearly diagonal matrix more so, by similarities whose rounding errors are bounded.

Between distant eigenvalues that is one step of perturbation theory. A cluster is diagonalised by
itself, relative to its centre, where double precision resolves it far below the last bit.
"""

from contextlib import suppress

import numpy as np

from solver.linalg.bounded import FLOOR, Bounded, Inverse, product
from solver.linalg.disks import groups, linked
from solver.support.cancellation import checkpoint
from solver.support.precision import EPSILON

_STEPS = 3
_NEGLIGIBLE = 2.0**-72  # relative: a smaller effect on an eigenvalue next to never decides a bit
_STRONG = 1 / 16  # of their distance: two eigenvalues that are coupled so are a cluster
_WORST_BASIS = 1e8  # condition number, beyond which a cluster is taken for defective


def _gaps(diagonal: np.ndarray, change: Bounded) -> np.ndarray:
    """Entry (l, j) is the j-th diagonal entry of Λ + F less the l-th."""
    shifts = change.value.diagonal()
    return (diagonal - diagonal[:, None]) + (shifts - shifts[:, None])


def newton_step(diagonal: np.ndarray, change: Bounded) -> tuple[np.ndarray, np.ndarray]:
    """Better eigenvalues, and the W for which VW are better eigenvectors. Clusters stay put."""
    gaps, shifts = _gaps(diagonal, change), change.value.diagonal()
    is_weak = abs(change.value) + abs(shifts) < _STRONG * abs(gaps)
    weights = np.where(is_weak, change.value / gaps, 0)
    np.fill_diagonal(weights, 1)
    np.fill_diagonal(is_weak, True)
    return diagonal + np.where(is_weak.all(0), shifts, 0), weights


def _transformation(diagonal: np.ndarray, change: Bounded) -> tuple[np.ndarray, np.ndarray] | None:
    """The columns in which the similarity W differs from I, and those columns. None if none."""
    f, gaps = change.value, _gaps(diagonal, change)
    sizes = np.maximum(abs(f) - change.error, 0)  # what is within its error cannot be removed
    np.fill_diagonal(sizes, 0)
    pull = sizes / np.maximum(abs(gaps), sizes + change.error + FLOOR)
    effects = np.einsum("jl,lj->j", abs(f), pull)
    is_wanted = effects > np.maximum(_NEGLIGIBLE * abs(diagonal), change.error.diagonal())
    if not is_wanted.any():
        return None
    labels = linked(np.argwhere(pull > _STRONG), len(f))
    chosen = np.flatnonzero(np.isin(labels, labels[is_wanted]))
    is_weak = (labels[:, None] != labels[chosen]) & (pull[:, chosen] > 0)
    columns = np.where(is_weak, f[:, chosen] / gaps[:, chosen], 0j)
    columns[chosen, np.arange(len(chosen))] = 1
    for positions in groups(labels[chosen]):
        members = chosen[positions]
        block = f[members] @ columns[:, positions]
        block += np.diag(diagonal[members] - diagonal[members[0]])
        basis = np.linalg.eig(block).eigenvectors
        if np.linalg.cond(basis) < _WORST_BASIS:
            columns[:, positions] = columns[:, positions] @ basis
    return chosen, columns


def _transformed(
    diagonal: np.ndarray, change: Bounded, chosen: np.ndarray, columns: np.ndarray
) -> Bounded:
    """W⁻¹ (ΛW − WΛ + FW), in O(N²) for each of the chosen columns."""
    w = Bounded(columns, np.zeros(columns.shape))
    value, error = change.value.astype(complex), change.error.copy()
    commutator = (diagonal[:, None] - diagonal[chosen]) * columns
    found = product(change, w)
    value[:, chosen] = found.value + commutator
    error[:, chosen] = found.error + 4 * EPSILON * abs(commutator) + EPSILON * abs(found.value)
    # W is block triangular, so its inverse needs that of the chosen rows only.
    corner = Bounded(w.value[chosen], w.error[chosen])
    rows = Inverse(corner).times(Bounded(value[chosen], error[chosen]))
    taken = product(w, rows)
    value -= taken.value
    error += taken.error + EPSILON * abs(value)
    value[chosen], error[chosen] = rows
    return Bounded(value, error)


def decoupled(diagonal: np.ndarray, change: Bounded) -> Bounded:
    """Another F, for which diag(diagonal) + F has the same eigenvalues, nearer to its diagonal."""
    with suppress(np.linalg.LinAlgError):  # then the last F stands
        for _ in range(_STEPS):
            checkpoint()
            if (step := _transformation(diagonal, change)) is None:
                break
            change = _transformed(diagonal, change, *step)
    return change
