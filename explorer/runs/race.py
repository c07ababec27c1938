"""The solver against QZ: on random problems of rising degree, and then on the problem on show.

All visitors of a process share one stopwatch and its recent times, so a class that opens the same
scene runs one race between them.
"""

import threading
import time
from collections.abc import Generator, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from explorer.runs.problem import LARGEST_DENSE, Problem
from explorer.runs.stopwatch import ABERTH, QZ, Stopwatch, Time
from solver import MatrixPolynomial
from solver.support.cancellation import holding

RUNNERS = (ABERTH, QZ)
LIMIT = 6  # seconds by the wall, after which a solve is stopped
LAST_HEAT = 0.2  # seconds. A runner that takes longer is spared the higher degrees
LARGEST_RANDOM = 500  # size, beyond which even degree 1 takes too long
FRESH = 120  # seconds for which a time serves whoever asks

STOPWATCH = Stopwatch()
_turn = threading.Lock()
_on_the_clock: list[Hashable] = []  # so that whoever waits for the same solve sees its clock run
_recent: dict[Hashable, tuple[float, Time]] = {}  # each with the moment at which it was taken


@dataclass(frozen=True)
class Standings:
    size: int
    degree: int | None = None  # of the heat on the clocks
    own: bool = False  # whether that is the problem on show
    times: Mapping[str, Time] = field(default_factory=dict)  # in that heat
    running: str | None = None
    curves: Mapping[str, tuple[tuple[int, float], ...]] = field(default_factory=dict)
    waiting: bool = False  # for the stopwatch
    done: bool = False


def race(problem: Problem, since: float = -np.inf) -> Iterator[Standings]:
    """Times that were taken before `since`, by `time.monotonic`, are taken again."""
    polynomial = problem.polynomial
    size, since = polynomial.size, max(since, time.monotonic() - FRESH)
    state, degree = Standings(size, curves=dict.fromkeys(RUNNERS, ())), 1
    left: tuple[str, ...] = RUNNERS if size <= LARGEST_RANDOM else ()
    while left:
        state = replace(state, degree=degree, times={})
        random = MatrixPolynomial(np.random.default_rng(0).normal(size=(degree + 1, size, size)))
        for runner in left:
            state = yield from _heat(state, runner, random, (size, degree), since)
            if seconds := state.times[runner].seconds:
                curve = (*state.curves[runner], (degree, seconds))
                state = replace(state, curves={**state.curves, runner: curve})
        left = tuple(r for r in left if (state.times[r].seconds or np.inf) < LAST_HEAT)
        # Not powers of two: their rows collide in the cache, and QZ takes twice as long or more.
        degree = 5 if degree == 2 else 2 * degree
    state = replace(state, degree=polynomial.degree, own=True, times={})
    # A visitor's own data is not kept for others.
    name = problem.gallery_name and (problem.gallery_name, *problem.values.items())
    for runner in RUNNERS:
        state = yield from _heat(state, runner, polynomial, name, since)
    yield replace(state, done=True)


def _heat(
    state: Standings, runner: str, polynomial: MatrixPolynomial, name: Hashable, since: float
) -> Generator[Standings, None, Standings]:
    def known() -> Time | None:
        taken, result = _recent.get((runner, name), (-np.inf, None))
        return result if taken >= since else None

    result = known()
    if runner == QZ and (order := polynomial.size * polynomial.degree) > LARGEST_DENSE:
        result = Time(None, f"is not tried on a pencil of order {order:,}")
    if result is None:
        if name and _on_the_clock == [(runner, name)]:
            yield replace(state, running=runner)
        elif _turn.locked() or not STOPWATCH.ready:
            yield replace(state, waiting=True)
        with holding(_turn):  # never across a yield, where the visitor may leave
            if not (result := known()):
                STOPWATCH.prepare()
    if result is None:
        yield replace(state, running=runner)
        with holding(_turn):
            if not (result := known()):
                _on_the_clock[:] = [(runner, name)]
                try:
                    result = STOPWATCH.time(runner, polynomial, LIMIT)
                finally:
                    _on_the_clock.clear()
                _remember((runner, name) if name else None, result)
    return replace(state, times={**state.times, runner: result})


def _remember(key: Hashable, result: Time) -> None:
    now = time.monotonic()
    for stale in [key for key, (taken, _) in _recent.items() if taken < now - 2 * FRESH]:
        del _recent[stale]
    if key:
        _recent[key] = now, result
