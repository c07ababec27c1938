"""Any number of proved digits."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from flint import acb, acb_mat, arb, ctx, fmpq

from solver import EhrlichAberth, InputError, solve
from solver.evaluators.exact.determinant import ExactDeterminant
from solver.support.cancellation import Cancelled, cancelled_by
from solver.support.digits import proved, proved_parts
from tests.solver.exact.problems import X, check_balls, instance
from tests.support import nlevp


@pytest.mark.parametrize("seed", range(100, 148))
def test_each_ball_holds_its_own_eigenvalue(seed):
    polynomial, truth = instance(seed)
    solution, digits = solve(polynomial), (5, 30, 150)[seed // 8 % 3]
    check_balls(solution.refined(digits), solution.eigenvalues[: len(truth)], truth, digits)


def test_a_hundred_digits_of_hospital_add_up_to_its_trace():
    stack = nlevp("hospital")[0]
    balls = solve(stack).refined(100)
    with ctx.workdps(120):
        damping, mass = (acb_mat(matrix.tolist()) for matrix in stack[1:])
        residual = sum(balls) + mass.solve(damping).trace()
        assert residual.contains(0)
        assert residual.rad() < 1e-96


@pytest.mark.parametrize("turn", [1, 1j])
def test_the_matrix_gives_the_same_digits_as_its_determinant(monkeypatch, turn):
    stack = (
        np.random.default_rng(1).standard_normal((3, 5, 5)) * np.array([1, turn, 1])[:, None, None]
    )
    expected = solve(stack).refined(60)
    monkeypatch.setattr(ExactDeterminant, "takes_at_most", lambda self, seconds: False)
    found = solve(stack).refined(60)
    assert [proved(ball, 55) for ball in found] == [proved(ball, 55) for ball in expected]
    assert [ball.imag.is_zero() for ball in found] == [ball.imag.is_zero() for ball in expected]
    with pytest.raises(InputError, match="limit"):
        solve([-2 * np.eye(2), 0, np.eye(2)]).refined(20)


def test_roots_that_share_a_double_are_parted():
    balls = solve((X - 1) * (X - 1 - fmpq(1, 10**70))).refined(100)
    with ctx.workdps(120):
        assert abs(balls[0] - balls[1]).overlaps(arb(10) ** -70)
        assert not balls[0].overlaps(balls[1])


def test_zeros_are_exact_and_real_eigenvalues_are_real():
    solution = solve([0, -2, 0, 1, 0])
    balls = solution.refined(10_000)
    assert len(balls) == 3
    assert all(ball.imag.is_zero() for ball in balls)
    assert balls[solution.eigenvalues.tolist().index(0)].is_zero()
    with ctx.workdps(10_020):
        assert (
            sum(ball.overlaps(acb(2).sqrt()) and ball.rad() < arb(10) ** -10_000 for ball in balls)
            == 1
        )


def test_one_point_of_a_run_at_any_iterate():
    run = EhrlichAberth([-6, 11, -6, 1])
    final = run.solution().eigenvalues
    for iterate in run.history:
        assert sorted(complex(ball).real for ball in iterate.refined(20)) == [1, 2, 3]
        for j in np.flatnonzero(iterate.cluster_sizes == 1):
            assert abs(complex(*iterate.refined(20, [j])) - iterate.points[j]) <= iterate.radii[j]
    assert complex(*run.solution().refined(20, [1])) == final[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0,), "from 1 to 10,000"),
        ((10_001,), "from 1 to 10,000"),
        ((2.5,), "whole number"),
        ((True,), "whole number"),
        ((10, [2]), "no finite eigenvalue 2"),
        ((10, 0), "must be a list"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        solve([1, 2, 3, 0]).refined(*arguments)


def test_progress_is_reported_and_the_work_can_be_cancelled():
    solution, steps, signal = (
        solve(np.random.default_rng(0).random((3, 3, 3))),
        [],
        threading.Event(),
    )
    with cancelled_by(signal), pytest.raises(Cancelled):
        solution.refined(50, progress=lambda done, total: signal.set())
    assert len(solution.refined(50, progress=lambda *step: steps.append(step))) == 6
    assert steps == sorted(steps)
    assert steps[-1][0] == steps[-1][1]


def test_threads_get_the_same_balls_and_leave_flints_precision_alone():
    def digits(seed):
        solution = solve(polynomials[seed])
        balls = solution.refined(20 + 30 * seed)
        return solution.radii.tobytes(), [
            (ball.mid().repr(), ball.rad().man_exp()) for ball in balls
        ]

    polynomials = [instance(seed)[0] for seed in range(8)]
    with ctx.workprec(17):
        alone = list(map(digits, range(8)))
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(digits, range(8))) == alone
        assert ctx.prec == 17
    assert [radii for radii, _ in map(digits, range(8))] == [radii for radii, _ in alone]


@pytest.mark.parametrize(
    ("real", "imag", "digits", "text"),
    [
        ("1.23456 +/- 1e-20", "0", 3, "1.23"),
        ("-1.23456 +/- 4e-3", "0.5", 30, "−1.2 + 0.5i"),
        ("0 +/- 1e-60", "-2e30", 2, "−2.0e+30i"),
        ("1 +/- 2", "0", 5, "no digit is certain"),
        ("0", "0", 5, "0"),
    ],
)
def test_only_proved_digits_are_printed(real, imag, digits, text):
    assert proved(acb(real, imag), digits) == text


def test_more_digits_are_printed_than_python_converts():
    assert proved_parts(*solve([1, 3]).refined(5000), 5000) == ("-0." + "3" * 5000, "0")
