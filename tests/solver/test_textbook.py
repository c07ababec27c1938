"""The compiled iteration is held to the plain one that students read."""

import runpy

import numpy as np
import pytest

from solver import EhrlichAberth, solve, textbook
from tests.oracle import assert_disks_count, spectrum
from tests.solver import instances
from tests.support import relative_errors

each_order = pytest.mark.parametrize("update", ["jacobi", "gauss-seidel"])
each_shape = pytest.mark.parametrize(("n", "k"), [(1, 7), (3, 4), (2, 21), (9, 2)])


@pytest.mark.parametrize("evaluator", ["direct", "hessenberg"])
@each_order
@each_shape
def test_the_kernels_take_the_same_steps(n, k, update, evaluator):
    P = instances.dense(np.random.default_rng(n + k), n, k)
    run = EhrlichAberth(P, update=update, evaluator=evaluator, polish=False)
    start = run.current
    newton = [textbook.newton_correction(P, x) for x in start.points]
    np.testing.assert_allclose(start.newton, newton, rtol=1e-11)
    jacobi = textbook.sweep(P, start.points, "jacobi")
    np.testing.assert_allclose(start.correction, start.points - jacobi, rtol=1e-9)
    while run.current.moving.all():
        before = run.current.points
        np.testing.assert_allclose(run.step().points, textbook.sweep(P, before, update), 1e-9)
        np.testing.assert_array_equal(run.current.move, run.current.points - before)
    assert run.current.index > 1


@pytest.mark.parametrize("family", [instances.dense, instances.graded])
def test_the_starts_lie_on_the_same_circles(family):
    for seed in range(20):
        P = family(np.random.default_rng(seed))
        ours = EhrlichAberth(P, structure=None).current.points
        np.testing.assert_allclose(abs(ours), abs(textbook.starts(P)), rtol=1e-12)


@pytest.mark.parametrize(("n", "k"), [(1, 7), (3, 4), (2, 21)])
def test_the_disks_are_the_same_until_they_are_tightened(n, k):
    P = instances.dense(np.random.default_rng(n + k), n, k)
    run, exact = EhrlichAberth(P, start="circle", radius=3), spectrum(P)
    start = run.current
    assert start.cluster_sizes.min() == n * k
    np.testing.assert_allclose(start.radii, 1.01 * textbook.inclusion_radii(P, start.points), 1e-9)
    while run.step().moving.all() and abs(run.current.newton).min() > 1e-8:
        radii = textbook.inclusion_radii(P, run.current.points)
        assert_disks_count(run.current.points, radii, exact)
        assert (run.current.radii <= 1.02 * radii).all()


@each_order
@each_shape
def test_both_find_the_same_eigenvalues(n, k, update):
    P = instances.dense(np.random.default_rng(n + k), n, k)
    assert relative_errors(textbook.solve(P, update), solve(P).eigenvalues).max() < 1e-12


def test_a_point_on_an_eigenvalue_stays_there():
    P = np.array([3.0, -4, 1]).reshape(3, 1, 1)
    assert textbook.sweep(P, np.array([1, 5])).tolist() == pytest.approx([1, 3])


def test_it_runs_as_a_script(capsys):
    runpy.run_path(textbook.__file__, run_name="__main__")
    assert capsys.readouterr().out.count("±") == 4
