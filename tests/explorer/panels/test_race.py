"""The race is fair, bounded and shared. Its times are never tested."""

import pickle
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from explorer.panels import RacePanel
from explorer.panels.of_problem.race import headline
from explorer.runs.problem import Problem
from explorer.runs.race import LAST_HEAT, Standings, race
from explorer.runs.stopwatch import ABERTH, QZ, Stopwatch, Time, measured
from explorer.state.store import Store
from explorer.widgets.exhibits.components import Clocks
from solver import MatrixPolynomial, gallery
from solver.support.cancellation import Cancelled, cancelled_by

SMALL = Problem.from_gallery("random", {"size": 2, "degree": 3})


def test_both_get_the_same_problems_until_one_is_too_slow(stopwatch):
    states = list(race(SMALL))
    ours, theirs = ([P for name, P in stopwatch.asked if name == each] for each in (ABERTH, QZ))
    assert [P.degree for P in ours] == [1, 2, 5, 10, 20, 40, 3]
    assert theirs == [*ours[:5], SMALL.polynomial]
    for curve in states[-1].curves.values():
        assert curve[-2][1] < LAST_HEAT <= curve[-1][1]
    lengths = [len(state.curves[ABERTH]) for state in states]
    assert lengths == sorted(lengths) and set(lengths) == set(range(7))
    assert [state.running for state in states[-3:]] == [ABERTH, QZ, None]


def test_a_class_runs_one_race_and_keeps_nobodys_own_data(stopwatch):
    stopwatch.delay = 0.005
    with ThreadPoolExecutor(30) as pool:
        ends = list(pool.map(lambda _: list(race(SMALL))[-1], range(30)))
    assert len(stopwatch.asked) == 13 and all(end == ends[0] for end in ends)
    own = Problem(SMALL.polynomial, "random")
    list(race(own)), list(race(own))
    assert len(stopwatch.asked) == 17
    list(race(SMALL, since=time.monotonic()))
    assert len(stopwatch.asked) == 30


def test_qz_is_not_given_a_huge_pencil(stopwatch):
    problem = Problem.from_gallery("random", {"size": 5, "degree": 500})
    assert "QZ is not tried on a pencil of order 2,500" in headline(list(race(problem))[-1])
    assert (QZ, problem.polynomial) not in stopwatch.asked


@pytest.mark.parametrize(
    ("ours", "theirs", "words"),
    [
        (Time(0.01), Time(1.234), "Aberth is 120 times as fast"),
        (Time(0.3), Time(0.1), "QZ is 3 times as fast"),
        (Time(0.1), Time(0.11), "about level"),
        (Time(None, "was stopped after 6 s"), Time(1.0), "problem: Aberth was stopped after 6 s."),
        (Time(0.1, "did not converge"), Time(1.0), "fast. Aberth did not converge."),
    ],
)
def test_the_verdict(ours, theirs, words):
    assert words in headline(Standings(2, 3, True, {ABERTH: ours, QZ: theirs}, done=True))


def test_the_panel_races_only_while_it_is_shown(stopwatch):
    store = Store()
    store.open(SMALL)
    (clocks,) = RacePanel(store).layout.select(Clocks)
    assert not stopwatch.asked
    store.panel = "Race"
    assert [(it["reading"], it["heat"]) for it in clocks.clocks] == [
        ("4.6 ms", False),
        ("2.2 ms", False),
    ]


def test_a_problem_that_qz_cannot_take():
    wide = pickle.dumps(MatrixPolynomial([10**700, 0, 0, 0, 1]))
    assert measured(QZ, wide) == Time(None, "cannot take this problem")


def test_the_real_stopwatch_times_and_can_be_stopped():
    stopwatch, signal = Stopwatch(), threading.Event()
    long = gallery.problem("random", size=4, degree=500)
    try:
        for runner in (ABERTH, QZ):
            seconds, remark = stopwatch.time(runner, SMALL.polynomial, 60)
            assert seconds > 0 and not remark and stopwatch.ready
        assert stopwatch.time(QZ, long, 0.05) == Time(None, "was stopped after 0.05 s")
        assert not stopwatch.ready
        signal.set()
        with cancelled_by(signal), pytest.raises(Cancelled):
            stopwatch.time(QZ, long, 60)
        assert not stopwatch.ready
    finally:
        stopwatch.close()
