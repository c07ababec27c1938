"""The cost model by which "auto" chooses a start and an evaluator.

The constants are seconds, measured by tests/benchmarks/costs.py. Only their ratios matter. They
are fixed, not timed at run time, so that a problem always takes the same path to the same bits.
"""

import numpy as np

from solver.options import Options
from solver.problem import Problem

_HORNER, _INVERSE, _PER_POINT = 2.5e-10, 2.2e-10, 3e-7  # times k n², times n³, and once
_HYMAN = 2.5e-10  # times N², for each point
_QZ = {False: 4e-9, True: 1.2e-8}  # times N³, for real and for complex coefficients
_REDUCTION = {False: 1.2e-9, True: 3.5e-9}
_WORTH_A_LINEARIZATION = 1e-3  # the time that it must save
_LARGEST_PENCIL = 3000  # two dense N×N matrices must stay well within memory
_REFINING_EVALUATIONS = 2
_POLYGON_TRUSTED_TO = 30  # times n: the condition number of a coefficient at a vertex


def _evaluations(n: int, k: int) -> float:
    """For each eigenvalue, from circles. At low degree they fill a disk, and take longer."""
    return 7 + 2 * np.sqrt(n / k) + n / (4 * k)


def _circles(problem: Problem) -> str:
    size = problem.polynomial.size
    return "polygon" if problem.polygon.condition <= _POLYGON_TRUSTED_TO * size else "jensen"


def choose(problem: Problem, options: Options, count: int) -> tuple[str, str]:
    """The start and the evaluator that should move `count` points soonest."""
    start = options.start if isinstance(options.start, str) else "points"
    n, k, order = problem.polynomial.size, problem.polynomial.degree, problem.total
    is_complex = np.iscomplexobj(problem.coefficients)
    direct = count * (_HORNER * k * n**2 + _INVERSE * n**3 + _PER_POINT)
    refining = _REFINING_EVALUATIONS * direct + _WORTH_A_LINEARIZATION
    times = {(start, "direct" if options.evaluator == "auto" else options.evaluator): 0.0}
    if order <= _LARGEST_PENCIL and options.rule == "aberth":
        times = dict.fromkeys(times, _evaluations(n, k) * direct)
        if options.evaluator == "auto" and start != "qz":
            hyman = _evaluations(n, k) * count * _HYMAN * order**2
            times[start, "hessenberg"] = _REDUCTION[is_complex] * order**3 + hyman + refining
        if start == "auto" and options.evaluator != "hessenberg":
            times["qz", "direct"] = _QZ[is_complex] * order**3 + refining
    start, evaluator = min(times, key=times.__getitem__)
    return _circles(problem) if start == "auto" else start, evaluator
