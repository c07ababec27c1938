from itertools import product

import numpy as np
import pytest
from numpy.polynomial import polynomial as poly
from scipy.linalg import expm

from solver import EhrlichAberth, InputError, Pairing, Status, solve
from solver.structure import detect, squared_polynomial
from solver.support.precision import EPSILON
from tests.oracle import assert_correctly_rounded, assert_disks_count, spectrum
from tests.solver import instances
from tests.support import relative_errors


def checked_run(coefficients, **options):
    """A finished run whose every iterate has true disks and partners that obey f."""
    run, exact = EhrlichAberth(coefficients, **options), spectrum(coefficients)
    assert run.solution().converged.all()
    for iterate in run.history:
        assert_disks_count(iterate.points, iterate.radii, exact)
        leaders = ~iterate.mirrored & (iterate.status != Status.KNOWN)
        partners = iterate.points[iterate.partner]
        assert (iterate.pairing_defect <= 4 * EPSILON * abs(partners))[leaders].all()
    assert_correctly_rounded(run.solution(), exact)
    return run


@pytest.mark.parametrize("name", instances.CLASSES)
def test_each_class_is_found_solved_and_saves_evaluations(name):
    build, even_size = instances.CLASSES[name]
    structured = plain = 0
    for n, k, seed in product([4, 6] if even_size else [3, 4], [3, 4], range(3)):
        coefficients = build(instances.dense(np.random.default_rng([n, k, seed]), n, k))
        run = checked_run(coefficients)
        assert run.structure.name == name
        structured += run.current.evaluations
        plain += EhrlichAberth(coefficients, structure=None).solution().evaluations
    assert structured <= 0.6 * plain


@pytest.mark.parametrize("pairing", instances.PAIRINGS, ids=str)
def test_declared_pairings(pairing):
    for seed, (n, k) in enumerate([(1, 3), (2, 2), (2, 3), (1, 4)]):
        coefficients = instances.with_pairing(np.random.default_rng(seed), pairing, n, k)
        assert checked_run(coefficients, structure=pairing).structure.exact


@pytest.mark.parametrize(
    "options",
    [{"odd": "multiply"}, {"variant": "naive"}, {"start": "qz"}, {"start": "jensen"}],
    ids=str,
)
@pytest.mark.parametrize("name", ["T-palindromic", "anti-T-palindromic", "even", "odd"])
def test_variants_with_odd_nk(name, options):
    coefficients = instances.CLASSES[name][0](instances.dense(np.random.default_rng(0), 3, 3))
    run = checked_run(coefficients, **options)
    assert run.start_count == 4


@pytest.mark.parametrize(
    ("roots", "pairing", "known", "infinite"),
    [
        ([-1, -1, -1, 1, 1, 2, 0.5], Pairing(0, 1, 1), [-1, -1, -1, 1, 1], 0),
        ([0, 0, 1, 4, 0.25], Pairing(0, 1, 1), [0, 0, 1], 2),
        ([0, 0, 0, 3, -3], Pairing(1, 0, 0), [0, 0, 0], 1),
        ([0, -1, 1, 2, 3], Pairing(1, 1, 1), [-1, 0, 1], 1),
        ([3, 3, -1, 2, 5], Pairing(1, 3, 1), [-1, 3, 3], 0),
    ],
)
def test_forced_eigenvalues_are_deflated_with_their_true_multiplicity(
    roots, pairing, known, infinite
):
    run = checked_run([*poly.polyfromroots(roots), *[0] * infinite], structure=pairing)
    start = run.history[0]
    assert sorted(start.points[start.status == Status.KNOWN].real) == known
    assert run.deflation.infinite == infinite
    assert run.start_count == 1


def test_irrational_fixed_points_are_deflated():
    coefficients = poly.polymul(poly.polypow([-1, -2, 1], 3), [6, -5, 1])
    assert checked_run(coefficients, structure=Pairing(1, 1, 1)).start_count == 1


@pytest.mark.parametrize("distance", [2.0**-20, 2.0**-24])
def test_eigenvalues_next_to_a_fixed_point_keep_their_accuracy(distance):
    for sign, turn in product([1, -1], [1, -1]):
        near = [1, sign * (2 + turn * distance**2), 1]
        run = checked_run(poly.polymul(near, [1, 3, 1]))
        assert abs(run.current.points + sign).min() < 1.1 * distance
    checked_run(poly.polymul([-(distance**2), 0, 1], [3, 0, 1]))


def test_a_partner_near_the_pole_of_f_keeps_its_accuracy():
    # x² − (z − 1) x + z has the roots x and (x + 1)/(x − 1), here near 1 and near 2⁵⁰.
    checked_run([2.0**50, 1 - 2.0**50, 1], structure=Pairing(1, 1, 1))


def test_a_pairing_that_the_problem_lacks_is_refused_with_the_mismatch():
    with pytest.raises(InputError, match=r"do not pair as \(x, 1/x\).*mismatch of \d\.\de-0[67]"):
        solve([1, 3, 1 + 1e-6], structure=Pairing(0, 1, 1))


def test_a_rough_structure_is_reported_and_not_used():
    coefficients = instances.CLASSES["T-palindromic"][0](
        instances.dense(np.random.default_rng(0), 3, 2)
    )
    coefficients[0, 0, 1] *= 1 + 1e-12
    run = EhrlichAberth(coefficients)
    assert run.structure is None
    assert "T-palindromic" in run.notices[0]
    assert "only roughly" in run.notices[0]


def test_a_matrix_that_is_symplectic_up_to_rounding_says_so_and_has_true_disks():
    hamiltonian = instances.CLASSES["Hamiltonian matrix"][0](
        np.random.default_rng(0).standard_normal((2, 6, 6))
    )
    coefficients = np.array([expm(hamiltonian[0] / 4), -np.eye(6)])
    solution, exact = solve(coefficients), spectrum(coefficients)
    assert (solution.structure.name, solution.structure.exact) == ("symplectic matrix", False)
    assert "up to rounding" in solution.notices[0]
    assert relative_errors(solution.eigenvalues, exact).max() < 1e-14
    assert_disks_count(solution.eigenvalues, solution.radii, exact)


def test_conjugate_pairs_are_explained():
    top = np.array([[1, 2j], [3, 1 + 1j]])
    run = EhrlichAberth([top.conj().T, np.diag([1.0, 7.0]), top])
    assert run.structure is None
    assert "not an analytic structure" in run.notices[0]
    with pytest.raises(InputError, match="not an analytic structure"):
        solve([1, 2, 3], structure="conjugate")


@pytest.mark.parametrize("k", [2, 3])
def test_the_explicit_m_has_each_square_twice(k):
    coefficients = instances.CLASSES["even"][0](instances.dense(np.random.default_rng(k), 2, k))
    squared = squared_polynomial(coefficients)
    assert (squared.size, squared.degree) == (4, (k + 1) // 2)
    assert detect(squared).name == "skew-Hamiltonian"
    assert (
        relative_errors(spectrum(squared.coefficients), spectrum(coefficients) ** 2).max() < 1e-15
    )
    with pytest.raises(InputError, match="not even"):
        squared_polynomial([1, 2, 3])


@pytest.mark.parametrize("pairing", instances.PAIRINGS, ids=str)
def test_a_pairing_is_its_own_inverse_and_z_is_shared(pairing):
    x = np.array([0.3 + 2j, -4.5, 7j])
    np.testing.assert_allclose(pairing(pairing(x)), x, atol=1e-14)
    np.testing.assert_allclose(pairing.z(pairing(x)), pairing.z(x))
    np.testing.assert_allclose(
        pairing(np.array(pairing.fixed_points)), pairing.fixed_points, atol=1e-15
    )


@pytest.mark.parametrize("abc", [(0, 0, 1), (1, 1, -1), (np.nan, 1, 1), ("1", 1, 1)])
def test_degenerate_pairings_are_refused(abc):
    with pytest.raises(InputError, match="Pairing"):
        Pairing(*abc)


def test_a_start_for_every_eigenvalue_is_kept_as_given():
    run = EhrlichAberth([-4, 0, 1], start=[1 + 1j, 3])
    assert run.current.points.tolist() == [1 + 1j, 3]
    assert "pairs are not used" in run.notices[0]
    assert EhrlichAberth([-4, 0, 1], start=[1 + 1j]).current.points.tolist() == [1 + 1j, -1 - 1j]
