"""What the gallery tells a lecturer to watch is what the solver does."""

import numpy as np
import pytest

from solver import EhrlichAberth, Status, gallery, solve
from solver.accuracy import compare
from solver.convergence import observed_orders


def finished(name, options=(), **parameters):
    options = {**gallery.entry(name).options, **dict(options)}
    run = EhrlichAberth(gallery.problem(name, **parameters), **options)
    assert run.solution().converged.all()
    return run


def eigenvalues(name, **parameters):
    return finished(name, **parameters).current.points


@pytest.mark.parametrize(
    ("name", "structure", "known"),
    [
        ("three_rings", None, []),
        ("jordan_chains", None, [0, 0, 0]),
        ("wiresaw1", "even", []),
        ("butterfly", "even", []),
        ("palindromic", "palindromic", []),
        ("t_palindromic", "T-palindromic", [-1]),
        ("anti_palindromic", "anti-palindromic", [1, 1, 1]),
        ("anti_t_palindromic", "anti-T-palindromic", [-1, 1]),
        ("even", "even", []),
        ("odd", "odd", [0]),
        ("alternating_hamiltonian", "alternating Hamiltonian/skew-Hamiltonian", []),
        ("skew_symmetric", "skew-symmetric", []),
        ("skew_hamiltonian", "skew-Hamiltonian", []),
        ("symplectic_matrix", "symplectic matrix", []),
        ("hamiltonian_matrix", "Hamiltonian matrix", []),
        ("wilkinson_pairs", "declared", [-1, 0]),
    ],
)
def test_structure_and_known_eigenvalues(name, structure, known):
    run = finished(name)
    assert (run.structure and run.structure.name) == structure
    assert run.structure is None or run.structure.exact
    assert sorted(run.current.points[run.current.codes == Status.KNOWN].real) == known


def test_first_screen_stays_in_view_and_every_point_travels():
    run = finished(gallery.DEFAULT)
    assert [(round(radius, 1), count) for radius, count in run.circles] == [(1, 4), (2, 6), (3, 10)]
    paths = np.array([iterate.points for iterate in run.history])
    assert abs(paths).max() < 4.5 and abs(paths[-1] - paths[0]).min() > 0.2
    assert not run.notices and (run.current.cluster_sizes == 1).all()


def test_wilkinson_leaves_the_integers_at_degree_19_only_if_it_is_rounded():
    for degree in (18, 19, 60):
        exact, integers = gallery.problem("wilkinson", degree=degree), np.arange(1, degree + 1)
        assert np.array_equal(np.sort(solve(exact).eigenvalues), integers)
        assert np.array_equal(np.sort(solve(exact.rounded()).eigenvalues), integers) == (
            degree < 19
        )
    assert compare(gallery.problem("wilkinson")).errors["plain"].max() > 1e-6


def test_random_problems_take_about_as_long_at_any_degree():
    low, high = (finished("random", degree=degree) for degree in (16, 256))
    assert len(high.history) < 2 * len(low.history)
    assert np.median(abs(np.log(abs(high.current.points)))) < 0.01


def test_unbalanced_moduli():
    run = finished("unbalanced")
    moduli = abs(run.current.points)
    assert len(run.circles) == 1
    assert (moduli.min(), moduli.max()) == pytest.approx((5e-6, 2e5), rel=0.01)


def test_eigenvalues_at_the_fixed_points_depend_on_parity():
    assert finished("jordan_chains").deflation.infinite == 2
    assert finished("even", size=3, degree=3).deflation.infinite == 1
    assert np.sum(eigenvalues("anti_palindromic", degree=4) == -1) == 3


def test_where_the_models_have_their_eigenvalues():
    assert not eigenvalues("spring").imag.any() and eigenvalues("spring", damping=1).imag.all()
    assert not eigenvalues("wiresaw1", speed=0.9).real.any()
    assert (eigenvalues("acoustic_wave_1d").imag > 0).all()
    assert np.sum(finished("sleeper").current.cluster_sizes == 2) == 16
    assert np.isclose(abs(eigenvalues("symplectic_matrix")), 1, rtol=1e-14).any()


def test_skew_symmetric_turns_linear_without_its_structure():
    assert np.nanmedian(observed_orders(finished("skew_symmetric"))) > 2
    plain = finished("skew_symmetric", {"structure": None})
    assert np.nanmedian(observed_orders(plain)) == pytest.approx(1, abs=0.1)


def test_qz_loses_digits_on_wilkinson_pairs():
    problem, options = gallery.problem("wilkinson_pairs"), gallery.entry("wilkinson_pairs").options
    accuracy = compare(problem, **options)
    crowded = (accuracy.eigenvalues.real > 1) & (accuracy.eigenvalues.real < 2)
    assert accuracy.errors["scaled QZ"][crowded].max() > 1e-8
    assert np.sum(solve(problem, **options).cluster_sizes == 2) == 4
