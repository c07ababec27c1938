"""Eigenvalues to any number of digits, each proved in ball arithmetic.

The disks of an iterate only say where to look. No proof rests on them.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from flint import acb

from solver.evaluators.exact.determinant import ExactDeterminant
from solver.evaluators.exact.matrix import BallMatrix, seconds_a_root
from solver.facts.enclosures import all_roots, one_root
from solver.linalg.disks import isolated_groups
from solver.linalg.matching import assignment, on_cylinder
from solver.stepping.state import State
from solver.stepping.to_the_end import default_end, leading_by_solving
from solver.support.ball_precision import OutOfReach, working_precision
from solver.support.errors import InputError
from solver.support.limits import REFINED_DIGITS, REFINING_SECONDS, LimitError
from solver.support.precision import DOUBLE, TINY

Progress = bool | Callable[[int, int], None]
_GUARD_BITS = 16  # so that the last digit is seldom in doubt
_CLOSE_ENOUGH = 1e-11  # relative radii from which the search needs no further sweeps


def _whole_number(value: Any) -> int | None:
    return (
        operator.index(value) if hasattr(value, "__index__") and type(value) is not bool else None
    )


def _checked_digits(digits: Any) -> int:
    if (count := _whole_number(digits)) is None or not 1 <= count <= REFINED_DIGITS:
        raise InputError(
            f"digits must be a whole number from 1 to {REFINED_DIGITS:,}, not {digits!r}."
        )
    return count


def _checked_indices(indices: Any, count: int) -> list[int]:
    if indices is None:
        return list(range(count))
    if not np.iterable(indices):
        raise InputError(f"indices must be a list, such as [0], not {indices!r}.")
    checked = []
    for index in indices:
        if (j := _whole_number(index)) is None or not 0 <= j < count:
            raise InputError(f"There is no finite eigenvalue {index!r}: there are {count}, from 0.")
        checked.append(j)
    return checked


@contextmanager
def _reporting(progress: Progress, total: int) -> Iterator[Callable[[int], None]]:
    if callable(progress):
        yield lambda done: progress(done, total)
    elif progress:
        from tqdm.auto import tqdm

        with tqdm(total=total, desc="Refining", leave=False) as bar:
            yield lambda done: bar.update(done - bar.n)
    else:
        yield lambda done: None


def _places(state: State, wanted: list[int]) -> tuple[State, list[int]]:
    """A state in which the wanted eigenvalues have been found, and their indices in it."""
    is_wide = state.radii > _CLOSE_ENOUGH * abs(state.points)
    if not np.isin(state.clusters[wanted], state.clusters[is_wide]).any():
        return state, wanted
    final = default_end(state.plan.problem, leading_by_solving)
    rows, columns = assignment(on_cylinder(state.points), on_cylinder(final.points))
    match = dict(zip(rows.tolist(), columns.tolist(), strict=True))
    # An isolated disk says which eigenvalue is its own, whatever is best for the other points.
    for j in np.flatnonzero(state.cluster_sizes == 1).tolist():
        own = int(abs(final.points - state.points[j]).argmin())
        match = {i: match.get(j, -1) if at == own else at for i, at in match.items()} | {j: own}
    if lost := [j for j in wanted if match.get(j, -1) < 0]:
        raise InputError(f"Point {lost[0]} is heading for infinity. Use deflate=True.")
    return final, [match[j] for j in wanted]


def _unproved(x: complex) -> InputError:
    return InputError(
        f"The eigenvalue near {x:.6g} could not be proved within the limits on precision and work."
    )


def refined(state: State, digits: Any, indices: Any, progress: Progress) -> list[Any]:
    """A ball for each of these points."""
    bits = math.ceil(_checked_digits(digits) * math.log2(10)) + _GUARD_BITS
    wanted = _checked_indices(indices, len(state.points))
    state, wanted = _places(state, wanted)
    problem, points = state.plan.problem, state.points
    is_zero = (points == 0) & (state.radii == 0)
    balls = {j: acb(0) for j in np.flatnonzero(is_zero).tolist()}
    others = np.flatnonzero(~is_zero)
    if not np.isfinite(state.radii).all():
        raise _unproved(points[state.radii.argmax()])
    groups = [
        (others[members], centre, radius)
        for members, centre, radius in isolated_groups(points[others], state.radii[others] + TINY)
        if not set(wanted).isdisjoint(others[members].tolist())
    ]
    matrix = _matrix_if_quicker(problem.determinant, [len(group[0]) for group in groups], bits)
    # Finding det P counts for as much as all the roots.
    first = 0 if matrix or problem.determinant.is_known else len(groups)
    with _reporting(progress, first + len(groups)) as report:
        for done, (members, centre, radius) in enumerate(groups):
            try:
                if matrix:
                    found = [one_root(matrix, acb(centre), math.log2(radius), bits)]
                else:
                    factors = problem.determinant.factored(
                        lambda part: report(int(first * part))
                    ).factors
                    roots = all_roots(factors, centre, radius, points[members], bits) or []
                    found = [root.ball for root in roots for _ in range(root.multiplicity)]
            except OutOfReach:
                found = []
            # Each group keeps to a disk of its own, so no eigenvalue is counted twice.
            if not found or not all(_is_within(ball, centre, 3 * radius) for ball in found):
                raise _unproved(centre)
            balls |= _matched(members, points, found)
            report(first + done + 1)
    return [balls[j] for j in wanted]


def _is_within(ball: Any, centre: complex, radius: float) -> bool:
    with working_precision(128):
        return ball is not None and bool((ball - acb(centre)).abs_upper() < radius)


def _matched(members: np.ndarray, points: np.ndarray, found: list[Any]) -> dict[int, Any]:
    rows = columns = np.zeros(1, int)
    if len(found) > 1:
        x = points[members]
        offsets = np.array([x - x[0], [complex(ball) - x[0] for ball in found]])
        offsets /= abs(offsets).max() or 1
        here, there = offsets.view(float).reshape(2, -1, 2)
        rows, columns = assignment(here, there, "sqeuclidean")
    return {int(members[i]): found[j] for i, j in zip(rows, columns, strict=True)}


def _matrix_if_quicker(
    determinant: ExactDeterminant, group_sizes: Sequence[int], bits: int
) -> BallMatrix | None:
    """Simple eigenvalues can do without det P, which pays for a few of a large matrix."""
    seconds, polynomial = math.inf, determinant.polynomial
    if not group_sizes:
        return None
    if polynomial.size > 1 and max(group_sizes) == 1:
        seconds = len(group_sizes) * seconds_a_root(polynomial, bits)
    if determinant.takes_at_most(min(seconds, REFINING_SECONDS)):
        return None
    if seconds > REFINING_SECONDS or determinant.matrix is None:
        advice = "Ask for fewer digits, or for a few simple eigenvalues only."
        if seconds_a_root(polynomial, 2 * DOUBLE) > REFINING_SECONDS:
            advice = f"Matrices of size {polynomial.size:,} are too large for ball arithmetic."
        raise LimitError(
            f"Proving these digits would take more than about {REFINING_SECONDS // 60} minutes, "
            f"which is the limit. {advice}"
        )
    return BallMatrix(determinant.matrix)
