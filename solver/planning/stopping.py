"""Which tests stop a point, and their tolerances, in each stage."""

import math

import numpy as np

from solver.facts.problem import Problem
from solver.kernels.settle import TESTS
from solver.kernels.toolkit.scalars import EPSILON
from solver.planning.options import Options

_OFF = -1.0
_CORRECTION = 4 * EPSILON
_BACKWARD = 2 * EPSILON
_HANDOVER = 1e-7  # one more cubic step, by the direct evaluator, then reaches rounding level
_STRICT_BEYOND = 1e4  # how far outside the polygon's circles a point counts as drifting


def _drift_limits(problem: Problem, deflate: bool) -> tuple[float, float, float, float]:
    """The moduli beyond which the stricter test applies, and at which a point has left for good.

    Near a multiple eigenvalue at 0 or ∞, P(x) is nearly singular far from any eigenvalue.
    """
    deflation = problem.deflation
    loose_zeros = bool(deflation.zeros) and not deflate
    loose_infinite = bool(deflation.infinite) and not deflate
    return (
        problem.radii[0] / _STRICT_BEYOND if loose_zeros or not deflation.is_clear(0) else 0.0,
        problem.radii[-1] * _STRICT_BEYOND
        if loose_infinite or not deflation.is_clear(1)
        else math.inf,
        problem.radii[0] * EPSILON if loose_zeros else 0.0,
        problem.radii[-1] / EPSILON if loose_infinite else math.inf,
    )


def stopping_tests(problem: Problem, options: Options, stage: str) -> np.ndarray:
    """One record of `TESTS`, for the settle kernel."""
    correction = (
        _CORRECTION if options.correction_tolerance is None else options.correction_tolerance
    )
    tolerance = _BACKWARD if options.tolerance is None else options.tolerance
    # correction, componentwise, backward error, rcond, patience. The paper's tests never give up.
    tests = {
        "hessenberg": (max(correction, _HANDOVER), _OFF, _OFF, _OFF, 4),
        "auto": (correction, tolerance, _OFF, _OFF, 2),
        "backward-error": (correction, _OFF, tolerance, _OFF, math.inf),
        "condition": (correction, _OFF, _OFF, tolerance, math.inf),
        "double-double": (_CORRECTION, _OFF, _OFF, _OFF, 3),
        "exact": (_CORRECTION, _OFF, _OFF, _OFF, 3),
    }[options.stop if stage == "double" else stage]
    return np.array([(*tests, *_drift_limits(problem, options.deflate))], TESTS)


def iteration_limit(options: Options, count: int) -> int:
    """m points need (m / 2) ln F sweeps to close in by a factor F, and F may be 1/ε."""
    if options.max_iterations is not None:
        return options.max_iterations
    return 300 + (100 * count if options.rule == "deflation" else 20 * min(count, 250))


def promised_accuracy(options: Options) -> float:
    """The relative radius up to which an eigenvalue counts as converged."""
    return 1e-12 if options.polish else max(1e-6, 8 * (options.correction_tolerance or 0))
