"""Where a run's points end, to better than a last bit. These calls block."""

from collections.abc import Generator, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from explorer.geometry.magnifier import Eigenvalues
from explorer.runs.track import Survey, Track
from solver import InputError, Iterate
from solver.support.digits import as_fraction

DIGITS = 34  # twice a double's
MOST_REFINED = 12  # of a cluster


class End(NamedTuple):
    eigenvalues: Eigenvalues
    proved: bool  # else the centre is only the nearest double that is known


def destination(
    track: Track, survey: Survey, point: int, seconds: float
) -> Generator[None, None, tuple[Iterate, int]]:
    """A polished end, and its point for this one. A point that never stops gets the nearest."""
    yield from (None for _ in track.finish(seconds))
    last = track.run.current
    if last.moving.any() or track.run.rule.for_comparison or not track.run.options.polish:
        yield from survey.finish(seconds)
        assert survey.last is not None
        point, last = int(np.argmin(abs(survey.last.points - last.points[point]))), survey.last
    return last, point


def _remainder(ball: Any, double: float) -> Fraction:
    """0 if the ball holds the double: no distance between the two is then known."""
    gap = as_fraction(ball.mid()) - Fraction(double)
    return gap if abs(gap) > as_fraction(ball.rad()) else Fraction(0)


def ends(track: Track, survey: Survey, point: int, seconds: float) -> Iterator[End | None]:
    """First from the doubles, and then refined."""
    last, point = yield from destination(track, survey, point, seconds)
    doubles, remainders = last.points, np.zeros(len(last.points), complex)
    yield End(Eigenvalues(doubles, remainders, point), proved=False)

    group = np.flatnonzero(last.clusters == last.clusters[point])
    if len(group) <= MOST_REFINED or (doubles[group] == doubles[point]).all():
        try:
            balls = last.refined(DIGITS, group.tolist())
        except InputError:
            return
        remainders = remainders.copy()
        for j, ball in zip(group, balls, strict=True):
            parts = zip((ball.real, ball.imag), (doubles[j].real, doubles[j].imag), strict=True)
            remainders[j] = complex(*(_remainder(exact, near) for exact, near in parts))
        yield End(Eigenvalues(doubles, remainders, point), proved=True)
