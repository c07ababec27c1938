"""Moving points a little, out of the ties and symmetries in which the iteration would keep them."""

import math

import numpy as np

from solver.support.precision import EPSILON

GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_LEAST_NUDGE = 8 * EPSILON  # relative: enough to part equal values after rounding
_CLOSE, _NUDGE_IF_CLOSE = 1e-4, 1e-2  # a relative gap that LAPACK may misjudge, and a share of it


def nudged(points: np.ndarray, distances: np.ndarray | float) -> np.ndarray:
    """Each point moved in a direction of its own, which breaks every symmetry and every tie."""
    return points + distances * np.exp(1j * (1 + GOLDEN_ANGLE * np.arange(len(points))))


def parted(values: np.ndarray) -> np.ndarray:
    """Computed eigenvalues may coincide, or be two real values in the place of a conjugate pair."""
    from scipy.spatial import KDTree

    plane = np.column_stack([values.real, values.imag])
    gaps = KDTree(plane).query(plane, k=2, p=math.inf)[0][:, 1] / abs(values)
    shares = np.maximum(_LEAST_NUDGE, np.where(gaps < _CLOSE, _NUDGE_IF_CLOSE * gaps, 0))
    return nudged(values, values * shares)
