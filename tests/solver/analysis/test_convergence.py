"""Observed orders, modulus counts and the comparison of runs."""

import numpy as np
import pytest

from solver import EhrlichAberth, InputError, gallery
from solver.comparison import compare_runs
from solver.convergence import modulus_counts, observed_orders
from solver.linalg.matching import relative_errors


def finished(name, **options):
    run = EhrlichAberth(gallery.problem(name), **options)
    run.solution()
    return run


@pytest.mark.parametrize("update", ["jacobi", "gauss-seidel"])
def test_order_is_about_three_at_simple_eigenvalues_and_one_at_multiple_ones(update):
    orders = observed_orders(finished("roots_of_unity", update=update, structure=None))
    assert np.isfinite(orders).mean() > 0.7 and 2.5 < np.nanmedian(orders) < 3.8
    run = finished("multiple_root", update=update)
    orders, multiple = observed_orders(run), abs(run.current.points - 1) < 0.01
    np.testing.assert_allclose(orders[multiple], [1, 1, 1], atol=0.15)
    assert np.nanmedian(orders[~multiple]) > 2


def test_order_of_newton_is_two():
    run = EhrlichAberth([-8, -2, 1], start=[9 + 1j, -7 - 2j], rule="newton")
    run.solution()
    np.testing.assert_allclose(observed_orders(run), 2, atol=0.1)


def test_order_is_unknown_early_and_for_deflated_points():
    run = finished("jordan_chains")
    assert np.isnan(observed_orders(run, 1)).all()
    assert np.isnan(observed_orders(run)[run.current.points == 0]).sum() == 3
    with pytest.raises(InputError, match="out of range"):
        observed_orders(run, 999)


def test_counts_show_why_a_start_is_poor():
    problem = gallery.problem("roots_of_unity", degree=20)
    run = EhrlichAberth(problem, start="circle", radius=100, structure=None, update="jacobi")
    counts = modulus_counts(run)
    assert len(run.history) == 1
    assert np.array_equal(counts.inside([0.5, 2, 200]), [[0, 0, 20], [0, 20, 20]])
    assert counts.travel == pytest.approx(10 * np.log(100))
    assert 0 < run.solution().iterations - counts.travel < 15
    assert "46 iterations" in repr(counts) and "starts inside" in counts._repr_html_()


def test_comparison_has_costs_and_errors():
    whole, begun = finished("three_rings"), EhrlichAberth(gallery.problem("three_rings"))
    begun.step()
    table = compare_runs({"<whole>": whole, "begun": begun})
    first, second = table.rows
    assert first.done and first.error < 3e-16 and first.iterations == len(whole.history) - 1
    assert not second.done and second.error > 1e-3 and second.evaluations < first.evaluations
    assert "&lt;whole&gt;" in table._repr_html_() and "begun: 1 iteration" in repr(table)
    wrong = compare_runs({"whole": whole}, reference=whole.current.points * (1 + 1e-6))
    assert wrong.rows[0].error == pytest.approx(1e-6, rel=1e-3)


def test_matching_is_one_to_one_for_large_sets():
    rng = np.random.default_rng(0)
    exact = np.repeat(rng.normal(size=(2000, 2)) @ [1, 1j], 2)
    computed = rng.permutation(exact * (1 + 1e-10 * rng.uniform(size=4000)))
    assert relative_errors(computed, exact).max() < 1.1e-10
    assert np.isinf(relative_errors(computed[1:], exact)).sum() == 1
