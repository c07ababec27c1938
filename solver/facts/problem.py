"""What is known about a polynomial before any option is chosen."""

import cmath
import math

import numpy as np

from solver.evaluators.direct import Direct
from solver.evaluators.whole_numbers import Integers
from solver.facts.deflation import find_deflation, frames_of
from solver.facts.modular import ExactDeterminant
from solver.facts.polygon import NewtonPolygon, newton_polygon
from solver.kernels.toolkit.scalars import EPSILON
from solver.model.polynomial import MatrixPolynomial
from solver.support.lazy import KeepsFrozen, lazy

_PROBE_CIRCLES = 8


class Problem(KeepsFrozen):
    """A regular polynomial with its evaluators, its exact determinant and its polygon."""

    def __init__(self, polynomial: MatrixPolynomial) -> None:
        self.polynomial, self.coefficients = polynomial, polynomial.coefficients
        self.total = polynomial.size * polynomial.degree
        frames = frames_of(self.coefficients)
        self.double, self.precise = Direct(frames), Direct(frames, double_double=True)
        self.integers = Integers(self.coefficients, self.precise)
        self.exact = ExactDeterminant(self.coefficients)
        self.deflation = find_deflation(self.coefficients, frames, self.exact)

    @lazy
    def polygon(self) -> NewtonPolygon:
        return newton_polygon(self.coefficients, self.deflation.zeros, self.deflation.infinite)

    @lazy
    def radii(self) -> list[float]:
        """The polygon's radii, ascending, and never none."""
        return [circle.radius for circle in self.polygon.circles] or [1.0]

    @lazy
    def typical_modulus(self) -> float:
        circles = self.polygon.circles
        weight = sum(count for _, count in circles)
        return math.exp(sum(count * math.log(radius) for radius, count in circles) / (weight or 1))

    @lazy
    def probes(self) -> np.ndarray:
        """A few points in general position, at the scales of the eigenvalues."""
        radii = self.radii[:: -(-len(self.radii) // _PROBE_CIRCLES)]
        turns = (cmath.rect(1.13, 0.9), cmath.rect(0.83, 2.3), cmath.rect(1.01, 4.1))
        return np.outer(radii, turns).ravel()

    def notices(self) -> list[str]:
        if self.deflation.is_clear(0) or self.deflation.is_clear(1):
            return self.deflation.notices()
        if (self.double(self.probes)["componentwise"] <= self.polynomial.size * EPSILON).all():
            return [
                "det P(x) is zero up to rounding for every x, though not exactly. The eigenvalues "
                "are those of the data as stored, and some depend on its rounding errors alone."
            ]
        return self.deflation.notices()
