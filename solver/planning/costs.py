"""The cost model by which "auto" chooses a start and an evaluator.

The constants are seconds, measured by the `costs` benchmark. Only their ratios matter. They
are fixed, not timed at run time, so that a problem always takes the same path to the same bits.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.evaluators import EVALUATORS, hessenberg
from solver.evaluators.evaluator import EvaluatorKind
from solver.facts.problem import PreparedProblem
from solver.planning.options import Options
from solver.planning.rules import RULES
from solver.planning.starts import AUTOMATIC, GIVEN, JENSEN, POLYGON, QZ, STARTS, Start

_HORNER, _INVERSE, _PER_POINT = 1.5e-10, 2e-10, 1e-6  # times k n², times n³, and once
_HYMAN = 1e-10  # times N², for each point
_QZ = {False: 3.5e-9, True: 1.1e-8}  # times N³, for real and for complex coefficients
_REDUCTION = {False: 2e-10, True: 6e-10}
_WORTH_A_LINEARIZATION = 5e-4  # the time that it must save
_LARGEST_PENCIL = 3000  # two dense N×N matrices must stay well within memory
_LARGEST_SPREAD = 1e12  # of the polygon's radii: beyond it, a linearization loses eigenvalues
_REFINING_EVALUATIONS = 2  # of each point, after a linearization
_EVALUATIONS = 7  # of each point, from circles, at high degree
_MORE_IF_TRUSTED, _MORE_IF_NOT = 1.5, 8  # further ones, times n / k
_REDUCTION_SHARE = 0.7  # of QZ's time, without a regular top coefficient
_POLYGON_TRUSTED_TO = 30  # times n: the condition number of a coefficient at a vertex


class _Times(NamedTuple):
    """Seconds to move the points: directly from circles, by way of a Hessenberg form, or QZ."""

    direct: float
    hessenberg: float = math.inf
    qz: float = math.inf


def _polygon_is_trusted(problem: PreparedProblem) -> bool:
    return problem.polygon.condition <= _POLYGON_TRUSTED_TO * problem.polynomial.size


def _times(problem: PreparedProblem, count: int) -> _Times:
    n, k, order = problem.polynomial.size, problem.polynomial.degree, problem.total
    is_complex = np.iscomplexobj(problem.coefficients)
    # At low degree the eigenvalues fill a region and take longer to find, all the more if the
    # coefficients are ill conditioned. The count varies widely there, so this errs on the high
    # side, in favour of QZ, whose time is certain.
    more = _MORE_IF_TRUSTED if _polygon_is_trusted(problem) else _MORE_IF_NOT
    evaluations = _EVALUATIONS + (n / k) * more
    direct = count * (_HORNER * k * n**2 + _INVERSE * n**3 + _PER_POINT)
    refining = _REFINING_EVALUATIONS * direct + _WORTH_A_LINEARIZATION
    is_spread = problem.offer.only_balls or problem.radii[-1] > _LARGEST_SPREAD * problem.radii[0]
    if order > _LARGEST_PENCIL or is_spread:
        return _Times(direct=evaluations * direct)
    qz, hyman = _QZ[is_complex] * order**3, evaluations * count * _HYMAN * order**2
    regular = problem.deflation.clear_at_infinity
    reduction = _REDUCTION[is_complex] * order**3 if regular else _REDUCTION_SHARE * qz
    return _Times(
        direct=evaluations * direct, hessenberg=reduction + hyman + refining, qz=qz + refining
    )


def choose(
    problem: PreparedProblem, options: Options, count: int
) -> tuple[Start, EvaluatorKind | None]:
    """The start, and the preliminary evaluator if any, that should move `count` points soonest."""
    start = STARTS[options.start] if isinstance(options.start, str) else GIVEN
    asked, preliminary = EVALUATORS.get(options.evaluator), None
    may_linearize = not RULES[options.rule].for_comparison
    if may_linearize and asked and asked.preliminary:
        preliminary = asked
    elif may_linearize and (start is AUTOMATIC or not (asked or start.near_eigenvalues)):
        times = _times(problem, count)
        reduced = times.hessenberg if asked is None else math.inf
        if start is AUTOMATIC and times.qz < min(times.direct, reduced):
            return QZ, None
        preliminary = hessenberg.KIND if reduced < times.direct else None
    if start is AUTOMATIC:
        start = POLYGON if _polygon_is_trusted(problem) else JENSEN
    return start, preliminary
