"""The Newton polygon of Σ ‖P_j‖ xʲ, whose slopes estimate the moduli of the eigenvalues."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.linalg.band.spectra import SingularValues
from solver.linalg.hull import upper_hull
from solver.linalg.layouts import Band
from solver.model.stack import Stack
from solver.support.blas import long_call
from solver.support.lazy import KeepsFrozen, frozen
from solver.support.precision import TINY

LOG10_RANGE = 306.0  # of a circle's radius, so that its points can move without overflow
_HEADROOM = 2.0**32  # keeps the norm of a matrix of the largest doubles finite
_FLAT = 1e-300  # a smaller ratio of singular values has no finite reciprocal to speak of


class Circle(NamedTuple):
    radius: float
    count: int  # type: ignore[assignment]  # hides tuple.count, which a circle has no use for


@dataclass(frozen=True, eq=False)
class NewtonPolygon(KeepsFrozen):
    """log₁₀ ‖P_j‖₂, the degrees on their upper hull, and one circle for each edge."""

    log_norms: np.ndarray
    vertices: tuple[int, ...]
    circles: tuple[Circle, ...]
    condition: float  # the largest condition number of a coefficient at a vertex

    def __repr__(self) -> str:
        circles = ", ".join(f"{count} at {radius:.3g}" for radius, count in self.circles)
        return f"<NewtonPolygon: {circles or 'no edge'}>"


def _singular_values(coefficients: np.ndarray, band: Band | None) -> np.ndarray:
    """Descending. Of a band, only the largest and the smallest."""
    if band:
        return np.array([SingularValues(matrix, band).extremes() for matrix in coefficients])
    if coefficients.shape[1] == 1:
        return abs(coefficients[:, 0])
    return long_call(lambda: np.linalg.svd(coefficients, compute_uv=False), coefficients.shape[1])


def newton_polygon(stack: Stack, zeros: int, infinite: int) -> NewtonPolygon:
    """An edge from degree i to j stands for n (j − i) eigenvalues, less the deflated ones."""
    coefficients = stack.doubles
    n, total = coefficients.shape[1], coefficients.shape[1] * (len(coefficients) - 1)
    values, headroom = _singular_values(coefficients, stack.band), 1.0
    if values.max() == np.inf:
        headroom = _HEADROOM
        values = _singular_values(coefficients / headroom, stack.band)
    with np.errstate(divide="ignore"):
        logs = np.log10(values[:, 0]) + math.log10(headroom)
        if stack.underflows:
            lost = values[:, 0] < TINY
            logs[lost], values[lost] = stack.log_norms()[lost] / math.log(10), 1
        # Only a norm that is a record from the left or from the right can be on the hull.
        records = np.minimum(np.maximum.accumulate(logs), np.maximum.accumulate(logs[::-1])[::-1])
        degrees = np.flatnonzero((logs == records) & (logs > -np.inf))
        vertices = degrees[upper_hull(degrees.tolist(), logs[degrees].tolist())].tolist()
        flatness = float((values[vertices, -1] / values[vertices, 0]).min())

    circles = []
    for low, high in pairwise(vertices):
        log_radius = float(logs[low] - logs[high]) / (high - low)
        count = min(n * high, total - infinite) - max(n * low, zeros)
        circles.append(Circle(10 ** min(max(log_radius, -LOG10_RANGE), LOG10_RANGE), max(count, 0)))
    condition = 1 / flatness if flatness > _FLAT else np.inf
    return NewtonPolygon(frozen(logs), tuple(vertices), tuple(circles), condition)
