"""No size is a surprise: the way is chosen by cost and memory, said beforehand, and can be left."""

import threading

import numpy as np
import pytest

from solver import EhrlichAberth, InputError, MatrixPolynomial, solve
from solver.facts.problem import PreparedProblem
from solver.planning import costs, forecast
from solver.planning.options import Options
from solver.running.solve import AUTOMATIC, solve_quietly
from solver.support import limits
from solver.support.cancellation import Cancelled, cancelled_by, checkpoint, interruptible


def random(n, k):
    return np.random.default_rng(0).standard_normal((k + 1, n, n))


@pytest.fixture
def machine_with(monkeypatch):
    def limit(size):
        monkeypatch.setattr(limits, "_SURELY_THERE", 0)
        for module in (limits, forecast):
            monkeypatch.setattr(module, "memory_limit", lambda: size)

    return limit


def test_the_estimate_grows_smoothly_with_the_degree(machine_with, monkeypatch):
    machine_with(2**36)
    monkeypatch.setattr(PreparedProblem, "diagonal", type("Form", (), {"open_count": 0}))
    options, seconds = Options.checked(**AUTOMATIC), []
    for k in (29, 31, 79, 81):  # on both sides of the orders 3,000 and 8,000
        problem = PreparedProblem(MatrixPolynomial(random(100, k)))
        seconds.append(costs.choose(problem, options, problem.total).seconds)
    assert seconds[1] < 1.3 * seconds[0] and seconds[3] < 1.3 * seconds[2]


def test_a_way_that_does_not_fit_is_not_chosen(machine_with):
    coefficients = random(60, 3)
    assert EhrlichAberth(coefficients, **AUTOMATIC).current.stage == "diagonal"
    machine_with(5_000_000)
    assert EhrlichAberth(coefficients, **AUTOMATIC).current.stage != "diagonal"
    with pytest.raises(InputError, match="more memory than there is"):
        solve(coefficients, evaluator="diagonal")


def test_what_cannot_fit_is_refused_before_any_work(machine_with, monkeypatch):
    machine_with(1_000_000)
    monkeypatch.delattr(PreparedProblem, "__init__")
    with pytest.raises(InputError, match=r"Size 60 and degree 2 need about .* SLEPc"):
        solve(random(60, 2))


def test_a_long_solve_says_so_before_any_work(monkeypatch):
    monkeypatch.delattr(PreparedProblem, "__init__")

    def stop(sentence):
        raise TimeoutError(sentence)

    with pytest.raises(TimeoutError, match=r"will take \d+ minutes\. For a few modes .* SLEPc"):
        solve_quietly(random(250, 24), stop)


def test_the_estimate_is_a_warning_at_the_callers_line_and_a_notice_of_a_run(monkeypatch):
    monkeypatch.setattr(forecast, "LONG_SECONDS", 0)
    with pytest.warns(UserWarning, match="rough estimate") as caught:
        solve([6, -5, 1])
    assert [warning.filename for warning in caught] == [__file__]
    assert "rough estimate" in EhrlichAberth([6, -5, 1]).notices[-1]


def test_a_call_without_checkpoints_can_be_left_while_it_runs():
    signal, release, ended = threading.Event(), threading.Event(), threading.Event()

    def stuck():
        signal.set()
        release.wait(60)
        signal.clear()
        with pytest.raises(Cancelled):  # it knows that nobody waits for it
            checkpoint()
        ended.set()

    with cancelled_by(signal), pytest.raises(Cancelled):
        interruptible(stuck)
    assert not ended.is_set()
    release.set()
    assert ended.wait(60)
    with pytest.raises(ZeroDivisionError):
        interruptible(lambda: 1 / 0)
