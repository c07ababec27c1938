"""Multiple, zero and infinite eigenvalues, and the honesty of what is reported about them."""

import re

import numpy as np
import pytest
from numpy.polynomial import polynomial as poly

from solver import ConvergenceWarning, EhrlichAberth, InputError, Status, solve
from solver.evaluators.exact.determinant import ExactDeterminant
from tests.oracle import assert_correctly_rounded, assert_disks_count, spectrum
from tests.support import nlevp


@pytest.mark.parametrize("multiplicity", [2, 3, 5, 8, 12, 16, 20])
def test_a_representable_multiple_root_is_proved(multiplicity):
    solution = solve(poly.polyfromroots([2] * multiplicity + [-3]))
    multiple = solution.eigenvalues == 2
    assert solution.cluster_sizes[multiple].tolist() == [multiplicity] * multiplicity
    assert set(solution.status[multiple]) == {Status.MULTIPLE}
    assert solution.converged.all()


def test_a_cluster_that_is_beyond_the_budget_says_so(monkeypatch):
    monkeypatch.setattr(ExactDeterminant, "takes_at_most", lambda self, seconds: False)
    coefficients = poly.polypow([-1, 3], 6)
    with pytest.warns(ConvergenceWarning, match="6 of 6 eigenvalues"):
        solution = solve(coefficients)
    assert not solution.converged.any()
    assert set(solution.status) == {Status.CLUSTER}
    assert 1e-7 < solution.radii.max() < 1e-3
    assert_disks_count(solution.eigenvalues, solution.radii, np.full(6, 1 / 3))


@pytest.mark.parametrize("divisor", [1, 3])
def test_an_eigenvalue_of_high_multiplicity_is_closed_from_circles(divisor):
    solution = EhrlichAberth([-0.3 * np.eye(25), divisor * np.eye(25)]).solution()
    assert set(solution.eigenvalues) == {0.3 / divisor}
    assert solution.converged.all()


def test_eigenvalues_a_few_doubles_apart_stay_distinct():
    roots = 1 + np.array([0, 3, 7]) * 2.0**-52
    mix = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 1.0]])
    assert sorted(solve([-mix @ np.diag(roots), mix]).eigenvalues.real) == roots.tolist()


@pytest.mark.parametrize("start", ["polygon", "qz"])
@pytest.mark.parametrize("seed", range(6))
def test_a_multiple_eigenvalue_split_by_rounding_is_not_averaged(seed, start):
    basis = np.linalg.qr(np.random.default_rng(seed).standard_normal((9, 9)))[0]
    coefficients = [basis @ np.diag([1] * 6 + [3] * 3) @ basis.T, -np.eye(9)]
    assert_correctly_rounded(solve(coefficients, start=start), spectrum(coefficients))


def test_a_tight_cluster_is_restarted_instead_of_crept_into():
    run = EhrlichAberth(poly.polypow([-2, 0, 1], 2), structure=None)
    polishing = [iterate for iterate in run if iterate.polishing]
    assert "restart" in [iterate.kind for iterate in polishing]
    assert len(polishing) < 10  # sweeps alone gain a factor 3 each, and would need 17


def test_an_ill_conditioned_simple_root_is_rounded_by_exact_determinants():
    coefficients = [1.0]
    for _ in range(6):  # Mandelbrot's polynomial of degree 63
        coefficients = poly.polyadd([1], poly.polymulx(poly.polypow(coefficients, 2)))
    run = EhrlichAberth(coefficients)
    assert_correctly_rounded(run.solution(), spectrum(coefficients))
    assert run.current.stage == "exact"


def test_polishing_steps_are_iterates_and_shrink_the_radii():
    run = EhrlichAberth(poly.polyfromroots(np.arange(1, 13) / 7))
    list(run)
    flags = [iterate.polishing for iterate in run.history]
    assert flags == sorted(flags)
    plain = run.history[flags.index(True) - 1]
    assert not plain.moving.any()
    assert run.current.radii.max() < 1e-6 * plain.radii.max()


def test_unpolished_values_with_large_disks_are_not_called_converged():
    with pytest.warns(ConvergenceWarning, match="they stopped"):
        solution = solve(poly.polyfromroots(np.arange(1.0, 15)), polish=False)
    assert solution.converged[abs(solution.eigenvalues - 1).argmin()]
    assert not solution.converged[abs(solution.eigenvalues - 10).argmin()]


@pytest.mark.parametrize(
    ("name", "sentence"),
    [("intersection", "16 infinite .* shows 7"), ("omnicam2", "23 zero .* shows 14")],
)
def test_the_description_compares_the_count_with_the_rank(name, sentence):
    assert re.search(sentence, EhrlichAberth(nlevp(name)[0]).deflation.description)


def test_the_description_says_why_there_are_zero_and_infinite_eigenvalues():
    assert EhrlichAberth(nlevp("bilby")[0]).deflation.description == (
        "1 zero eigenvalue: det P(x) has the factor x, because P₀ is singular. "
        "3 infinite eigenvalues: det P(x) has degree 7 instead of 10, because P₂ is singular. Its "
        "rank shows 2 of them; the other shares an eigenvector with one of those (a Jordan chain)."
    )


def test_a_coefficient_that_is_singular_only_up_to_rounding_gets_a_notice():
    top = np.outer([0.1, 0.7], [0.3, 1.1])
    solution = solve([np.eye(2), [[1, 2], [3, 5]], top])
    assert np.isfinite(solution.eigenvalues).all()
    assert "P₂ is singular up to rounding" in solution.notices[0]


@pytest.mark.parametrize(
    "coefficients",
    [
        np.zeros((2, 2, 2)),
        [[[1, 0], [2, 0]], [[3, 0], [4, 0]]],
        [[[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]]],
        [[[0, 1, 2], [-1, 0, 3], [-2, -3, 0]], [[0, 1j, 5], [-1j, 0, 7], [-5, -7, 0]]],
    ],
)
def test_a_singular_polynomial_is_refused_by_name(coefficients):
    with pytest.raises(InputError, match="singular"):
        solve(coefficients)


def test_a_polynomial_singular_up_to_rounding_gets_a_notice():
    columns = np.random.default_rng(0).standard_normal((3, 2, 1))
    assert "zero up to rounding" in EhrlichAberth(columns * np.array([0.1, 0.7])).notices[0]


def test_without_deflation_points_drift_and_halt():
    coefficients = [[[0, 0], [0, 2]], [[0, 1], [0, 3]], [[1, 0], [0, 0]]]
    run = EhrlichAberth(coefficients, deflate=False)
    with pytest.warns(ConvergenceWarning):
        moduli = np.sort(abs(run.solution().eigenvalues))
    assert not run.current.moving.any()
    assert moduli[1] < 1e-12
    assert moduli[2] == pytest.approx(2 / 3)
    assert moduli[3] > 1e12
