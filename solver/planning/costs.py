"""The cost model by which "auto" chooses a start and an evaluator.

The constants are seconds, measured by tests/benchmarks/costs.py. Only their ratios matter. They
are fixed, not timed at run time, so that a problem always takes the same path to the same bits.
"""

import numpy as np

from solver.facts.problem import Problem
from solver.planning.options import Options

_HORNER, _INVERSE, _PER_POINT = 1.5e-10, 2e-10, 1e-6  # times k n², times n³, and once
_HYMAN = 1e-10  # times N², for each point
_QZ = {False: 3.5e-9, True: 1.1e-8}  # times N³, for real and for complex coefficients
_REDUCTION = {False: 2e-10, True: 6e-10}
_WORTH_A_LINEARIZATION = 5e-4  # the time that it must save
_LARGEST_PENCIL = 3000  # two dense N×N matrices must stay well within memory
_LARGEST_SPREAD = 1e12  # of the polygon's radii: beyond it, a linearization loses eigenvalues
_REFINING_EVALUATIONS = 2
_POLYGON_TRUSTED_TO = 30  # times n: the condition number of a coefficient at a vertex


def _polygon_is_trusted(problem: Problem) -> bool:
    return problem.polygon.condition <= _POLYGON_TRUSTED_TO * problem.polynomial.size


def _times(problem: Problem, count: int) -> dict[str, float]:
    """Seconds to move `count` points: directly from circles, by way of a Hessenberg form, or QZ."""
    n, k, order = problem.polynomial.size, problem.polynomial.degree, problem.total
    is_complex = np.iscomplexobj(problem.coefficients)
    # At low degree the eigenvalues fill a region and take longer to find, all the more if the
    # coefficients are ill conditioned. The count varies widely there, so this errs on the high
    # side, in favour of QZ, whose time is certain.
    evaluations = 7 + (n / k) * (1.5 if _polygon_is_trusted(problem) else 8)
    direct = count * (_HORNER * k * n**2 + _INVERSE * n**3 + _PER_POINT)
    refining = _REFINING_EVALUATIONS * direct + _WORTH_A_LINEARIZATION
    times = {"direct": evaluations * direct}
    if order <= _LARGEST_PENCIL and problem.radii[-1] <= _LARGEST_SPREAD * problem.radii[0]:
        qz, hyman = _QZ[is_complex] * order**3, evaluations * count * _HYMAN * order**2
        # Without a regular top coefficient, the reduction is most of QZ.
        reduction = _REDUCTION[is_complex] * order**3 if problem.deflation.is_clear(1) else 0.7 * qz
        times |= {"hessenberg": reduction + hyman + refining, "qz": qz + refining}
    return times


def choose(problem: Problem, options: Options, count: int) -> tuple[str, str]:
    """The start and the evaluator that should move `count` points soonest."""
    start = options.start if isinstance(options.start, str) else "points"
    evaluator = "direct" if options.evaluator == "auto" else options.evaluator
    ways = [evaluator]
    if options.rule == "aberth":
        ways += ["hessenberg"] * (options.evaluator == "auto" and start not in ("qz", "points"))
        ways += ["qz"] * (start == "auto" and evaluator == "direct")
    if len(ways) > 1:
        times = _times(problem, count)
        evaluator = min(ways, key=lambda way: times.get(way, np.inf))
        if evaluator == "qz":
            return "qz", "direct"
    if start == "auto":
        start = "polygon" if _polygon_is_trusted(problem) else "jensen"
    return start, evaluator
