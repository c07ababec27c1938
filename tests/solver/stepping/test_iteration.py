"""One step against the formulas of the paper, written out here with plain NumPy."""

import numpy as np
import pytest
from numpy.polynomial import polynomial as poly

from solver import EhrlichAberth, MatrixPolynomial, Status, solve, textbook
from solver.planning.rules import RULES
from tests.oracle import assert_correctly_rounded, assert_disks_count, spectrum
from tests.solver import instances
from tests.support import relative_errors

ORDERS = ["jacobi", "gauss-seidel"]


def log_derivative(coefficients, x):
    return 1 / textbook.newton_correction(coefficients, x)


def aberth_step(points, newton, update):
    new = points.copy()
    for j, x in enumerate(points):
        others = np.delete(new if update == "gauss-seidel" else points, j)
        new[j] = x - newton[j] / (1 - newton[j] * (1 / (x - others)).sum())
    return new


@pytest.mark.parametrize("update", ORDERS)
@pytest.mark.parametrize("pairing", instances.PAIRINGS, ids=str)
def test_a_structured_step_is_the_aberth_step_in_z(pairing, update):
    coefficients = instances.with_pairing(np.random.default_rng(3), pairing, 2, 3)
    run = EhrlichAberth(coefficients, structure=pairing, update=update)
    leaders = ~run.current.mirrored
    x, h = run.current.points[leaders], 1e-6
    # q(z) = p(x) / (cx − a)^(nk/2)
    slope = np.array([log_derivative(coefficients, point) for point in x])
    slope -= 6 * pairing.c / (pairing.c * x - pairing.a)
    dz = (pairing.z(x + h) - pairing.z(x - h)) / (2 * h)
    expected = aberth_step(pairing.z(x), dz / slope, update)
    np.testing.assert_allclose(run.step().z[leaders], expected, rtol=1e-6)


@pytest.mark.parametrize("update", ORDERS)
def test_a_mobius_step_is_the_aberth_step_on_the_transformed_polynomial(update):
    coefficients = instances.dense(np.random.default_rng(0), 3, 2)
    coefficients[-1, 0] = 0
    alpha, beta, gamma, delta = mobius = (2, 1j, 1, 3)
    transformed = sum(
        poly.polymul(poly.polypow([beta, alpha], j), poly.polypow([delta, gamma], 2 - j))[
            :, None, None
        ]
        * term
        for j, term in enumerate(coefficients)
    )
    run = EhrlichAberth(coefficients, mobius=mobius, deflate=False, start="circle", update=update)
    z = run.current.z
    np.testing.assert_allclose(abs(z), 1)
    np.testing.assert_allclose(run.step().z, textbook.sweep(transformed, z, update), rtol=1e-10)
    list(run)
    assert relative_errors(run.current.z, spectrum(transformed)).max() < 1e-12


@pytest.mark.parametrize("seed", range(6))
def test_mobius_disks_hold_the_spectrum_when_the_top_coefficient_is_singular(seed):
    coefficients = instances.jordan_ends(np.random.default_rng(seed))
    run, exact = EhrlichAberth(coefficients, mobius=True), spectrum(coefficients)
    assert run.solution().converged.all()
    for iterate in run.history:
        assert_disks_count(iterate.points, iterate.radii, exact)


def test_the_naive_variant_is_the_plain_step_on_half_the_points():
    coefficients = instances.CLASSES["even"][0](instances.dense(np.random.default_rng(1), 3, 2))
    run = EhrlichAberth(coefficients, variant="naive", update="jacobi")
    expected = textbook.sweep(coefficients, run.current.points, "jacobi")
    np.testing.assert_allclose(run.step().points, expected, 1e-10)
    assert run.current.evaluations == 2 * 3


def test_the_other_rules_take_their_own_steps():
    p, start = np.array([-6.0, 11, -6, 2]), np.array([0.3 + 1j, -1 + 0.2j, 4 - 1j])
    values = poly.polyval(start, p)
    newton = start - values / poly.polyval(start, poly.polyder(p))
    products = np.array([np.prod(x - np.delete(start, j)) for j, x in enumerate(start)])
    expected = {
        "newton": newton,
        "deflation": [newton[0], *start[1:]],
        "durand-kerner": start - values / (2 * products),
    }
    for rule, points in expected.items():
        run = EhrlichAberth(p, start=start, rule=rule, update="jacobi")
        np.testing.assert_allclose(run.step().points, points, rtol=1e-12)


@pytest.mark.parametrize("rule", RULES)
def test_the_correction_is_that_of_the_rule(rule):
    coefficients = instances.dense(np.random.default_rng(1), 2, 3)
    coefficients[0, 0] = 0  # a known eigenvalue, which repels under every rule
    run = EhrlichAberth(coefficients, rule=rule, update="jacobi", polish=False, max_iterations=40)
    before = run.current
    for after in run:
        moved, size = before.moving, 1e-13 * abs(before.points).max()
        np.testing.assert_allclose(before.correction[moved], -after.move[moved], 1e-12, size)
        assert not before.correction.flags.writeable
        before = after
    assert run.current.index > 3 and run.rule.label


@pytest.mark.parametrize("rule", ["deflation", "durand-kerner"])
@pytest.mark.parametrize("family", [instances.dense, instances.jordan_ends])
def test_the_other_simultaneous_rules_find_everything(rule, family):
    coefficients = family(np.random.default_rng(2))
    solution = solve(coefficients, rule=rule)
    assert_correctly_rounded(solution, spectrum(coefficients))


def test_stopped_points_stay_and_still_repel():
    # Newton alone would take the second point to the root that the first one holds.
    run = EhrlichAberth([3, -4, 1], start=[1, 1.1])
    assert run.current.status.tolist() == [Status.EXACT, Status.MOVING]
    np.testing.assert_allclose(run.step().points, [1, 3], rtol=1e-13)
    assert run.current.evaluations == 3


@pytest.mark.parametrize("update", ORDERS)
@pytest.mark.parametrize("name", ["dense", "even", "palindromic", "skew-symmetric"])
def test_scalar_steps_add_up_to_each_sweep(name, update):
    coefficients = instances.dense(np.random.default_rng(4), 4, 2)
    if name != "dense":
        coefficients = instances.CLASSES[name][0](coefficients)
    run = EhrlichAberth(coefficients, update=update)
    for after in run:
        steps = run.scalar_steps(after.index - 1)
        assert bool(steps) == (after.kind == "sweep")
        if steps:
            np.testing.assert_array_equal(steps[-1].points, after.points)
    for step in run.scalar_steps(0) if name == "dense" else ():
        total = (1 / (step.old - np.delete(step.seen, step.point))).sum()
        assert step.aberth_sum == pytest.approx(total)
        assert step.new == pytest.approx(step.old - step.newton / (1 - step.newton * total))


def test_backward_errors_and_first_radii_follow_their_formulas():
    coefficients = instances.dense(np.random.default_rng(5), 3, 3)
    coefficients[:, 0] *= 2.0**30
    coefficients[0, 1] = 0
    polynomial = MatrixPolynomial(coefficients)
    iterate = EhrlichAberth(polynomial, start="circle", radius=3).current
    norms = np.linalg.norm(coefficients, axis=(1, 2))
    for j, x in enumerate(iterate.points[:8]):
        inverse_norm = np.linalg.norm(np.linalg.inv(polynomial(x)))
        expected = 1 / (inverse_norm * poly.polyval(abs(x), norms))
        assert iterate.backward_errors[j] == pytest.approx(expected, rel=1e-6)
        product = np.linalg.det(coefficients[-1]) * np.prod(x - np.delete(iterate.points, j))
        assert iterate.radii[j] == pytest.approx(
            8 * abs(np.linalg.det(polynomial(x)) / product), 0.02
        )
        assert iterate.newton_radii[j] == pytest.approx(9 * abs(iterate.newton[j]))
