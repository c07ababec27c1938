"""Which tests stop a point, and their tolerances."""

import math
from typing import NamedTuple

import numpy as np

from solver.facts.problem import PreparedProblem
from solver.kernels.settle import TESTS
from solver.planning.options import Options
from solver.support.precision import EPSILON

SMALL_CORRECTION = 4 * EPSILON  # relative; the rounding of the step itself leaves about this much
_SMALL_BACKWARD_ERROR = 2 * EPSILON  # the data itself is no more certain
_PATIENCE = 2  # sweeps without progress in rounding noise: one could be chance
_OFF = -1.0
_STRICT_BEYOND = 1e4  # how far outside the polygon's circles a point counts as drifting
_POLISHED, _UNPOLISHED = 1e-12, 1e-6  # the relative radii that count as converged
_RADIUS_PER_CORRECTION = 8  # a disk is this much wider than the last correction, at most


class DriftLimits(NamedTuple):
    """The moduli beyond which the stricter test applies, and at which a point has left for good.

    Near a multiple eigenvalue at 0 or ∞, P(x) is nearly singular far from any eigenvalue.
    """

    near_zero: float
    near_infinity: float
    at_zero: float
    at_infinity: float


def drift_limits(problem: PreparedProblem, deflate: bool) -> DriftLimits:
    deflation, smallest, largest = problem.deflation, problem.radii[0], problem.radii[-1]
    loose_zeros = bool(deflation.zeros) and not deflate
    loose_infinite = bool(deflation.infinite) and not deflate
    strict_inside = loose_zeros or not deflation.clear_at_zero
    strict_outside = loose_infinite or not deflation.clear_at_infinity
    return DriftLimits(
        near_zero=smallest / _STRICT_BEYOND if strict_inside else 0.0,
        near_infinity=largest * _STRICT_BEYOND if strict_outside else math.inf,
        at_zero=smallest * EPSILON if loose_zeros else 0.0,
        at_infinity=largest / EPSILON if loose_infinite else math.inf,
    )


def stopping_tests(
    limits: DriftLimits,
    *,
    correction: float,
    patience: float = math.inf,
    componentwise: float = _OFF,
    backward_error: float = _OFF,
    rcond: float = _OFF,
) -> np.ndarray:
    """One record of `TESTS`, for the settle kernel."""
    return np.array([(correction, componentwise, backward_error, rcond, patience, *limits)], TESTS)


def correction_tolerance(options: Options) -> float:
    given = options.correction_tolerance
    return SMALL_CORRECTION if given is None else given


def chosen_tests(limits: DriftLimits, options: Options) -> np.ndarray:
    """The tests that the options ask for. The paper's two never give up."""
    tolerance = _SMALL_BACKWARD_ERROR if options.tolerance is None else options.tolerance
    chosen = {
        "auto": {"componentwise": tolerance, "patience": _PATIENCE},
        "backward-error": {"backward_error": tolerance},
        "condition": {"rcond": tolerance},
    }[options.stop]
    return stopping_tests(limits, correction=correction_tolerance(options), **chosen)


def promised_accuracy(options: Options) -> float:
    """The relative radius up to which an eigenvalue counts as converged."""
    if options.polish:
        return _POLISHED
    return max(_UNPOLISHED, _RADIUS_PER_CORRECTION * correction_tolerance(options))
