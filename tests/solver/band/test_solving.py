"""Runs along a band: their disks, their counts at 0 and ∞, their starts and their vectors."""

import pickle

import numpy as np
import pytest
from scipy import sparse

from solver import EhrlichAberth, InputError, MatrixPolynomial, gallery, solve
from solver.bounds import pellet_rings, rouche_annulus
from solver.facts.modular import ModularDeterminant
from solver.planning.estimates import halves
from solver.running import eigenvectors
from solver.structure import detect
from tests.oracle import assert_correctly_rounded, assert_disks_count, spectrum
from tests.solver.band.bands import KINDS, banded, in_full, random_band, shuffled, toeplitz
from tests.solver.instances import CLASSES
from tests.support import as_complex, large, relative_errors


@pytest.mark.parametrize("kind", KINDS)
def test_disks_hold_the_eigenvalues_at_every_iterate(kind, monkeypatch):
    monkeypatch.setattr(halves, "_LARGEST_LEAF", 2)
    rng = np.random.default_rng(3)
    stack = shuffled(rng, KINDS[kind](rng, 6))
    exact, run = spectrum(stack), EhrlichAberth(banded(stack), start="halves")
    solution = run.solution()
    for iterate in run.history:
        assert_disks_count(iterate.points, iterate.radii, exact)
    assert_correctly_rounded(solution, exact)


@pytest.mark.parametrize("kind", KINDS)
def test_a_solution_is_that_of_the_dense_problem(kind):
    rng = np.random.default_rng(4)
    polynomial = MatrixPolynomial(shuffled(rng, KINDS[kind](rng, 40)))
    found, expected = solve(polynomial, start="halves"), solve(in_full(polynomial))
    assert polynomial.bandwidths and found.converged.all() and found.iterations < 45
    assert found.deflation.description == expected.deflation.description
    finite = np.isfinite(expected.eigenvalues)
    assert relative_errors(found.eigenvalues[finite], expected.eigenvalues[finite]).max() < 5e-16
    pairs = in_full(polynomial), found.eigenvalues, found.right_vectors
    assert eigenvectors.backward_errors(*pairs).max() < 1e-13
    np.testing.assert_allclose(
        found.backward_errors, eigenvectors.backward_errors(*pairs), atol=1e-15
    )
    conditions = eigenvectors.condition_numbers(*pairs, found.left_vectors)
    telling = conditions < 1e10
    np.testing.assert_allclose(found.condition_numbers[telling], conditions[telling], rtol=1e-4)


def test_exact_counts_are_those_of_the_dense_problem():
    rng = np.random.default_rng(5)
    for _ in range(150):
        stack = random_band(rng, 7, *rng.integers(0, 3, 2), 3, whole=True)
        stack *= rng.random(stack.shape) < 0.45
        band, full = (
            ModularDeterminant(each._stack) for each in (banded(stack), MatrixPolynomial(stack))
        )
        assert band.vanishes_identically() == full.vanishes_identically()
        assert [band.nullity(end) for end in (0, 1)] == [full.nullity(end) for end in (0, 1)]
        for x in () if full.vanishes_identically() else (0j, 1 + 0j, complex(np.inf)):
            assert band.multiplicity(x) == full.multiplicity(x)


def test_a_singular_band_is_refused():
    with pytest.raises(InputError, match="singular"):
        solve([toeplitz(41, 1, 0, 2), toeplitz(41, 3, 0, 1)])


@pytest.mark.parametrize("name", CLASSES)
def test_a_band_has_the_structure_of_its_dense_problem(name):
    whole = np.random.default_rng(0).integers(-9, 10, (3, 4, 4))
    polynomial = MatrixPolynomial(CLASSES[name][0](1.0 * whole))
    assert detect(banded(polynomial)) == detect(polynomial) is not None


@pytest.mark.parametrize("name", ["damped_beam", "shaft", "planar_waveguide"])
def test_models_start_from_their_halves_and_reach_their_references(name):
    coefficients, entry = large(name)
    solution = solve(coefficients)
    assert solution._plan.start.name == "halves" and solution.converged.all()
    assert solution.evaluations < 14 * len(solution.eigenvalues)
    finite, exact = np.isfinite(solution.eigenvalues), as_complex(entry["eigenvalues"])
    assert_correctly_rounded(solution, exact)
    assert_disks_count(solution.eigenvalues[finite], solution.radii[finite], exact)


def test_the_starts_are_near_the_eigenvalues_of_the_half_that_they_name():
    polynomial = gallery.problem("chain")
    run = EhrlichAberth(polynomial, start="halves")
    for half, part in enumerate([slice(20), slice(20, 40)]):
        expected = solve(polynomial.coefficients[:, part, part]).eigenvalues
        assert np.median(relative_errors(run.current.points[run.halves == half], expected)) < 0.002
    circles = EhrlichAberth(polynomial)
    assert circles.halves is None and 2 * run.solution().iterations < circles.solution().iterations


@pytest.mark.parametrize("coefficients", [[6, -5, 1], np.random.default_rng(0).random((3, 5, 5))])
def test_the_start_takes_a_problem_without_a_band(coefficients):
    found = solve(coefficients, start="halves").eigenvalues
    assert relative_errors(found, solve(coefficients).eigenvalues).max() < 1e-16


def test_copies_of_an_eigenvalue_stay_together_and_get_independent_vectors():
    chain = toeplitz(100, -1, 2, -1)
    solution = solve([3 * chain, chain])
    assert (solution.eigenvalues == -3).all() and solution.iterations < 100
    assert np.linalg.matrix_rank(solution.right_vectors) == 100


@pytest.mark.parametrize("stop", ["backward-error", "condition"])
def test_the_normwise_tests_stop_points(stop):
    options = {"stop": stop, "tolerance": 1e-6, "polish": False, "start": "halves"}
    run = EhrlichAberth(gallery.problem("chain"), **options)
    last = list(run)[-1]
    assert {status.name for status in last.status} == {stop.upper().replace("-", "_")}
    assert (run.history[0].backward_errors > 0).all() and last.backward_errors.max() < 1e-6


@pytest.mark.parametrize(
    "options",
    [
        {"odd": "multiply"},
        {"mobius": True},
        {"variant": "naive", "update": "jacobi"},
        {"rule": "durand-kerner"},
        {"start": "rouche"},
        {"start": "jensen", "evaluator": "hessenberg"},
    ],
)
def test_other_options_work_on_a_band_and_on_its_copy(options):
    stack = random_band(np.random.default_rng(6), 41, 1, 1, 1)
    stack = stack + stack[::-1].mT
    run = pickle.loads(pickle.dumps(EhrlichAberth(stack, **{"start": "halves"} | options)))
    expected = solve(in_full(run.polynomial)).eigenvalues
    assert relative_errors(run.solution().eigenvalues, expected).max() < 5e-16


def test_a_long_band_has_bounds_and_measures_without_all_its_vectors(monkeypatch):
    monkeypatch.setattr(eigenvectors, "ENTRIES_AT_ONCE", 30_000)
    polynomial = gallery.problem("spring", size=200, damping=80)
    solution, rings = solve(polynomial), pellet_rings(polynomial)
    moduli = abs(solution.eigenvalues)
    assert [((moduli >= ring.inner) & (moduli <= ring.outer)).sum() for ring in rings] == [200, 200]
    assert rouche_annulus(polynomial) == (rings[0].inner, rings[1].outer)
    assert solution.backward_errors.max() < 1e-14 and "_vectors" not in vars(solution)
    assert polynomial._coefficients is None


def test_vectors_where_inverse_iteration_overflows():
    polynomial = MatrixPolynomial([toeplitz(1500, 0, 1, 2), sparse.eye_array(1500)])
    right, _ = eigenvectors.eigenvectors(polynomial, [-1])
    assert eigenvectors.backward_errors(polynomial, [-1], right) < 1e-13
