"""What is known about a polynomial before any option is chosen."""

import cmath
import math

import numpy as np

from solver.evaluators import Offer
from solver.evaluators.diagonal import Diagonal, diagonal_form
from solver.evaluators.evaluator import Evaluator
from solver.facts.deflation import find_deflation
from solver.facts.modular import ModularDeterminant
from solver.facts.polygon import NewtonPolygon, newton_polygon
from solver.model.polynomial import MatrixPolynomial
from solver.support.errors import InputError
from solver.support.lazy import KeepsFrozen, lazy
from solver.support.precision import DOUBLE, EPSILON

_LOG10_BEYOND = 309  # the range of normal doubles
_PROBE_CIRCLES = 8  # at most, so that probing stays cheap at any degree
_PROBE_TURNS = (cmath.rect(1.13, 0.9), cmath.rect(0.83, 2.3), cmath.rect(1.01, 4.1))  # arbitrary


class PreparedProblem(KeepsFrozen):
    """A regular polynomial with its evaluators, its exact counts and its polygon."""

    def __init__(self, polynomial: MatrixPolynomial, evaluator: str = "auto") -> None:
        self.polynomial = polynomial
        self.total = polynomial.size * polynomial.degree
        self.modular = ModularDeterminant(polynomial._stack)
        self.offer = Offer(polynomial, evaluator)
        self.determinant = self.offer.balls.determinant
        self.deflation = find_deflation(polynomial._stack, self.offer, self.modular)
        if polynomial.exact_entries and polynomial.size == 1:
            self._require_range()

    def _require_range(self) -> None:
        """A polygon's edge stands for roots within a factor of twice the degree of its radius."""
        vertices = list(self.polygon.vertices)
        slopes = -np.diff(self.polygon.log_norms[vertices]) / np.diff(vertices)
        for exponent in slopes[abs(slopes) > _LOG10_BEYOND + math.log10(2 * self.total)][:1]:
            raise InputError(
                f"There is a root of modulus about 1e{exponent:.0f}, outside the range of double "
                "precision (about 1e-308 to 1e308). Scale the variable."
            )

    def evaluator(self, bits: float) -> Evaluator:
        """The best one that has at least this precision, and bounds its own rounding errors."""
        return self.offer.best(bits)

    @lazy
    def diagonal(self) -> Diagonal | None:
        """It takes O(N³) to find, and is None if it cannot be proved."""
        return diagonal_form(self.polynomial)

    @lazy
    def polygon(self) -> NewtonPolygon:
        return newton_polygon(self.polynomial._stack, self.deflation.zeros, self.deflation.infinite)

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
        return np.outer(radii, _PROBE_TURNS).ravel()

    def notices(self) -> list[str]:
        if self.offer.only_balls:
            return []
        if self.deflation.clear_at_zero or self.deflation.clear_at_infinity:
            return self.deflation.notices()
        errors = self.evaluator(DOUBLE)(self.probes)["componentwise"]
        if (errors <= self.polynomial.size * EPSILON).all():
            return [
                "det P(x) is zero up to rounding for every x, though not exactly. The eigenvalues "
                "are those of the data as stored, and some depend on its rounding errors alone."
            ]
        return self.deflation.notices()
