"""Seeded problems of every hard kind, against the exact determinant."""

import numpy as np
import pytest

from solver import EhrlichAberth, InputError, solve
from solver.planning.options import CHOICES
from tests.oracle import assert_correctly_rounded, assert_disks_count, spectrum
from tests.solver import instances
from tests.support import relative_errors

pytestmark = [
    pytest.mark.filterwarnings("ignore::solver.ConvergenceWarning"),
]
OPTIONS = [
    {},
    {"start": "auto", "evaluator": "auto"},
    {"update": "jacobi"},
    {"start": "jensen"},
    {"start": "rouche"},
    {"start": "qz"},
    {"evaluator": "hessenberg"},
]


def finite(solution):
    return solution.eigenvalues[np.isfinite(solution.eigenvalues)]


@pytest.mark.parametrize("family", instances.FAMILIES)
def test_disks_count_at_every_iterate_and_the_end_is_correctly_rounded(family):
    for seed in range(21):
        coefficients = family(np.random.default_rng(seed))
        exact = spectrum(coefficients)
        if exact is None:
            with pytest.raises(InputError, match="singular"):
                solve(coefficients)
            continue
        run = EhrlichAberth(coefficients, **OPTIONS[seed % len(OPTIONS)])
        solution = run.solution()
        for iterate in run.history:
            assert_disks_count(iterate.points, iterate.radii, exact)
            assert (abs(exact[:, None] - iterate.points) <= iterate.newton_radii).any(0).all()
        assert_correctly_rounded(solution, exact)
        assert (solution.eigenvalues == 0).sum() == (exact == 0).sum()
        assert solution.converged[solution.cluster_sizes == 1].all()


@pytest.mark.parametrize("family", [instances.dense, instances.graded, instances.jordan_ends])
def test_reversal_transposition_and_scaling_move_the_spectrum(family):
    for seed in range(8):
        coefficients = family(np.random.default_rng(seed))
        values = solve(coefficients).eigenvalues
        ordinary = values[np.isfinite(values) & (values != 0)]
        tilt = 8.0 ** np.arange(len(coefficients))[:, None, None]
        for changed, expected, zeros in [
            (coefficients[::-1], 1 / ordinary, np.isinf(values).sum()),
            (coefficients.transpose(0, 2, 1), ordinary, (values == 0).sum()),
            (coefficients.conj(), ordinary.conj(), (values == 0).sum()),
            (coefficients * tilt * 2.0**-700, ordinary / 8, (values == 0).sum()),
        ]:
            found = finite(solve(changed))
            assert (found == 0).sum() == zeros
            assert relative_errors(found[found != 0], expected).max(initial=0) <= 4.5e-16


def test_any_mixture_of_options_and_a_drag_keep_the_disks_true():
    choices = CHOICES | {"polish": [False], "mobius": [True], "jitter": [0.1], "tolerance": [1e-5]}
    families = [instances.dense, instances.jordan_ends, instances.repeated, instances.graded]
    for seed in range(150):
        rng = np.random.default_rng(seed)
        coefficients = families[seed % len(families)](rng)
        options = {
            name: values[rng.integers(len(values))]
            for name, values in choices.items()
            if rng.random() < 0.4
        }
        run, exact = (
            EhrlichAberth(coefficients, max_iterations=70, **options),
            spectrum(coefficients),
        )
        list(run)
        if run.start_count:
            run = run.branch(rng.integers(len(run.history)), {0: complex(*rng.standard_normal(2))})
        solution = run.solution()
        for iterate in run.history[:2] + run.history[-3:]:
            assert_disks_count(iterate.points, iterate.radii, exact)
        for x in run.current.points[solution.converged[: len(exact)]]:
            assert abs(exact - x).min() <= (1e-12 if run.options.polish else 1e-6) * abs(x)


def test_real_problems_have_exactly_real_or_exactly_conjugate_eigenvalues():
    values = solve(np.random.default_rng(0).standard_normal((41, 3, 3))).eigenvalues
    assert (values.imag == 0).any()
    assert set(values) == set(values.conj())


@pytest.mark.parametrize(
    "coefficients",
    [
        [1e-300, 1.0, 1e300],
        [1.0, -1e300, 1.0],
        [1e-300, 0, 1e300, 0, 1e-300],
        [5e-324, 0, 0, 1e-300],
        [1.7e308, -1.6e308, 1.5e308 + 1.5e308j],
        [[[1.7e308, 1e308], [1e308, -1.7e308]], [[1e308, 1.7e308], [1.2e308, 1e308]]],
        [1e-300, *[0] * 19, 1e300],
    ],
)
@pytest.mark.parametrize("start", ["auto", "jensen", "rouche"])
def test_the_whole_range_of_doubles(coefficients, start):
    solution = solve(coefficients, start=start)
    assert solution.converged.all()
    assert_correctly_rounded(solution, spectrum(coefficients))


def test_a_row_of_low_degree_does_not_underflow_at_high_degree():
    coefficients = np.zeros((1001, 2, 2))
    coefficients[[0, 1000], 0, 0] = -1, 1
    coefficients[[0, 1], 1, 1] = -5, 1
    solution = solve(coefficients)
    assert solution.converged.all()
    assert 5 in solution.eigenvalues
    assert np.isinf(solution.eigenvalues).sum() == 999


def test_an_eigenvalue_beyond_the_range_of_doubles_is_not_called_converged():
    solution = solve([1e300, 1e-300])
    assert not solution.converged.any()
    assert not np.isnan(solution.eigenvalues).any()


def test_the_check_of_rounding_notices_one_wrong_bit():
    solution = solve([-2, 0, 1])
    roots = np.array([-1, 1]) * np.sqrt(2) + 0j
    assert_correctly_rounded(solution, roots)
    with pytest.raises(AssertionError):
        assert_correctly_rounded(solution, np.nextafter(roots.real, 0) + 0j)
