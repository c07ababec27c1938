"""The cost model by which "auto" chooses a start and an evaluator.

The constants are seconds on two cores, measured by the `costs` benchmark. They are fixed, not timed
at run time, so that a problem always takes the same path to the same bits.
"""

import math
from typing import NamedTuple

from solver.evaluators import EVALUATORS, diagonal, hessenberg
from solver.evaluators.direct import band_operations
from solver.evaluators.evaluator import EvaluatorKind
from solver.evaluators.qz import LARGEST_ORDER
from solver.facts.problem import PreparedProblem
from solver.model.polynomial import MatrixPolynomial
from solver.planning.options import Options
from solver.planning.rules import RULES
from solver.planning.starts import AUTOMATIC, EIG, GIVEN, HALVES, JENSEN, POLYGON, QZ, STARTS, Start
from solver.support.limits import fits

_HORNER, _INVERSE, _PER_POINT = 1.5e-10, 2e-10, 1e-6  # times k n², times n³, and once
_BAND_OPERATION = 2.5e-11  # for each point
_HALVES_EVALUATIONS, _CUTTING = 9, 3e-5  # for each point: with those of the halves, and the rest
_HALVES_FROM = 6  # times k: the size from which halves give better starts than circles
_IN_CACHE = 128  # the size beyond which an inverse slows down in proportion
_PAIR = 1e-8  # for two points, in all the sums and disks of a run
_HYMAN = 1e-10  # times N², for each point
_QZ = {False: 3.5e-9, True: 1.1e-8}  # times N³, for real and for complex coefficients
_REDUCTION = {False: 2e-10, True: 6e-10}
_WORTH_A_LINEARIZATION = 5e-4  # the time that it must save
_DIAGONAL = 1.5e-3, 5e-7, 1.8e-9  # once, times N², and times N³; twice that if complex
_QUICKLY_PLANNED = 1000  # below this n·k, the plan's own estimate comes soon enough
_PENCIL_BYTES = 64  # times N²
_LARGEST_SPREAD = 1e12  # of the polygon's radii: beyond it, a linearization loses eigenvalues
_REFINING_EVALUATIONS = 2  # of each point, after a linearization
_POLISHING_EVALUATIONS = 8  # what double-double costs a point, in evaluations in double
_EVALUATIONS = 7  # of each point, from circles, at high degree
_MORE_IF_TRUSTED, _MORE_IF_NOT = 1.5, 8  # further ones, times n / k
_REDUCTION_SHARE = 0.7  # of QZ's time, without a regular top coefficient
_POLYGON_TRUSTED_TO = 30  # times n: the condition number of a coefficient at a vertex

# The largest linearization that "auto" may choose. A server lowers it: LAPACK cannot be stopped.
largest_order = math.inf


class Choice(NamedTuple):
    start: Start
    preliminary: EvaluatorKind | None
    seconds: float  # for the whole run, if no point needs more than the usual


def _polygon_is_trusted(problem: PreparedProblem) -> bool:
    return problem.polygon.condition <= _POLYGON_TRUSTED_TO * problem.polynomial.size


def _evaluation(polynomial: MatrixPolynomial) -> float:
    n, k = polynomial.size, polynomial.degree
    if band := polynomial._stack.band:
        return _BAND_OPERATION * band_operations(band, k + 1) + _PER_POINT
    return _HORNER * k * n**2 + _INVERSE * n**3 * max(1, n / _IN_CACHE) + _PER_POINT


def _finishing(polynomial: MatrixPolynomial, options: Options, count: int) -> float:
    """For direct evaluations of so many points that are near their eigenvalues."""
    evaluations = _REFINING_EVALUATIONS + _POLISHING_EVALUATIONS * options.polish
    return count * evaluations * _evaluation(polynomial)


def _diagonalising(polynomial: MatrixPolynomial, order: int) -> float:
    once, square, cube = _DIAGONAL
    order = max(order, polynomial.size)
    return once + (square * order**2 + cube * order**3) * (1 + polynomial._stack.is_complex)


def least_seconds(polynomial: MatrixPolynomial, options: Options) -> float:
    """An estimate that needs none of the facts, which take long to find for a large problem."""
    if polynomial.size * polynomial.degree < _QUICKLY_PLANNED:
        return 0.0
    order = diagonal.companion_order(polynomial._stack)
    direct = _finishing(polynomial, options, order)
    if polynomial.bandwidths:  # pairs may halve the count
        direct = (direct + _PAIR * order**2) / 2
    return min(direct, _diagonalising(polynomial, order))


def _suits_diagonal(problem: PreparedProblem, options: Options) -> bool:
    """The form has no P(x) to test or to pad, and no eigenvalue at ∞."""
    order = problem.total - problem.deflation.infinite
    return (
        (options.stop, options.tolerance, options.odd) == ("auto", None, "divide")
        and (options.deflate or order == problem.total)
        and diagonal.companion_order(problem.polynomial._stack) == order
        and fits(diagonal.bytes_needed(problem.polynomial._stack, order))
    )


def _suits_halves(polynomial: MatrixPolynomial) -> bool:
    return bool(polynomial.bandwidths) and polynomial.size >= _HALVES_FROM * polynomial.degree


def _ways(
    problem: PreparedProblem, options: Options, count: int, start: Start, may_diagonalise: bool
) -> list[Choice]:
    """All that the options allow. A start that is still AUTOMATIC stands for circles."""
    polynomial, order = problem.polynomial, problem.total
    is_complex, asked = polynomial._stack.is_complex, EVALUATORS.get(options.evaluator)
    # At low degree the eigenvalues fill a region and take longer to find, all the more if the
    # coefficients are ill conditioned. The count varies widely there, so this errs on the high
    # side, in favour of a linearization, whose time is certain.
    more = _MORE_IF_TRUSTED if _polygon_is_trusted(problem) else _MORE_IF_NOT
    evaluations = _EVALUATIONS + more * polynomial.size / max(polynomial.degree, 1)
    approach = 0 if start.near_eigenvalues else count * (evaluations - _REFINING_EVALUATIONS)
    finishing, qz = _finishing(polynomial, options, count), _QZ[is_complex] * order**3
    form = _diagonalising(polynomial, order - problem.deflation.infinite)
    placing = {QZ.name: qz, EIG.name: form}.get(start.name, 0)
    direct = Choice(start, None, placing + approach * _evaluation(polynomial) + finishing)
    by_halves = count * (_CUTTING + _HALVES_EVALUATIONS * _evaluation(polynomial))
    if start is HALVES or (start is AUTOMATIC and _suits_halves(polynomial)):
        direct = Choice(HALVES, None, by_halves + finishing)
    if RULES[options.rule].for_comparison:
        return [direct]

    finishing += _WORTH_A_LINEARIZATION
    regular = problem.deflation.clear_at_infinity
    reduction = _REDUCTION[is_complex] * order**3 if regular else _REDUCTION_SHARE * qz
    hyman = evaluations * count * _HYMAN * order**2
    reduced = Choice(start, hessenberg.KIND, placing + reduction + hyman + finishing)
    diagonalised = Choice(
        EIG if start is AUTOMATIC else start, diagonal.KIND, form + qz * (start is QZ)
    )
    if asked is diagonal.KIND and may_diagonalise:
        return [diagonalised]
    if asked and asked.preliminary and asked is not diagonal.KIND:
        return [reduced._replace(preliminary=asked)]

    ways = [direct]
    if order > largest_order:
        return ways
    if problem.offer.only_balls or problem.radii[-1] > _LARGEST_SPREAD * problem.radii[0]:
        return ways
    if order <= LARGEST_ORDER and not polynomial.bandwidths and fits(_PENCIL_BYTES * order**2):
        if not (asked or start.near_eigenvalues):
            ways.append(reduced)
        if start is AUTOMATIC:
            ways.append(Choice(QZ, None, qz + finishing))
    is_quickest = diagonalised.seconds < min(way.seconds for way in ways)
    if is_quickest and may_diagonalise and not asked and _suits_diagonal(problem, options):
        ways.append(diagonalised)
    return ways


def choose(problem: PreparedProblem, options: Options, count: int) -> Choice:
    """The start, and the preliminary evaluator if any, that should move `count` points soonest.

    If that is the diagonal form, it is found here, since only that shows whether P has one.
    """
    start = STARTS[options.start] if isinstance(options.start, str) else GIVEN
    for may_diagonalise in (True, False):
        ways = _ways(problem, options, count, start, may_diagonalise and count > 0)
        best = min(ways, key=lambda way: way.seconds)
        if best.preliminary is not diagonal.KIND or problem.diagonal:
            break
    if best.start is AUTOMATIC:
        best = best._replace(start=POLYGON if _polygon_is_trusted(problem) else JENSEN)
    seconds = best.seconds + _PAIR * count * problem.total
    if best.preliminary is diagonal.KIND and problem.diagonal:
        left = min(problem.diagonal.open_count, count)
        seconds += _finishing(problem.polynomial, options, left)
    return best._replace(seconds=seconds)
