"""The diagonal form: its disks against FLINT, and what it leaves to direct evaluations."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, ctx
from scipy.optimize import linear_sum_assignment

from solver import EhrlichAberth, MatrixPolynomial, Status, solve
from solver.evaluators.diagonal import diagonal_form
from solver.evaluators.direct import Direct
from solver.running.solve import solve_quietly
from solver.support.precision import EPSILON
from tests.oracle import assert_correctly_rounded, assert_disks_count, spectrum
from tests.support import as_complex, large, rotor

pytestmark = pytest.mark.filterwarnings("error")
KINDS = [
    "real",
    "complex",
    "graded",
    "massless",
    "rows",
    "free",
    "twins",
    "close",
    "defective",
    "even",
    "palindromic",
]


def instance(kind, seed):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    n, k = rng.integers(3, 6), rng.integers(1, 4)
    p = rng.standard_normal((k + 1, n, n))
    if kind == "complex":
        p = p + 1j * rng.standard_normal(p.shape)
    elif kind == "graded":
        p = p * 10.0 ** rng.integers(-4, 5, p.shape)
    elif kind in ("massless", "rows"):
        p[-1, :, 0] = p[1:, :, 1] = 0
        p = p.transpose(0, 2, 1) if kind == "rows" else p
    elif kind == "free":  # rigid-body modes, exactly or up to rounding
        springs = rng.integers(-9, 10, (n, n - 1)) / (10 if seed % 2 else 1)
        p = np.array([springs @ springs.T, 0 * p[0], p[0] @ p[0].T + np.eye(n)])
    elif kind in ("twins", "close", "defective"):
        link = np.array([[1, kind == "defective"], [0, 1]])
        p = np.array([np.kron(link if j == 0 else np.eye(2), c[:3, :3]) for j, c in enumerate(p)])
        p = p + (kind == "close") * 10.0 ** -rng.integers(9, 17) * rng.standard_normal(p.shape)
    elif kind == "even":
        p = np.array([c + (-1) ** j * c.T for j, c in enumerate(rng.standard_normal((3, n, n)))])
    elif kind == "palindromic":
        p = p + p[::-1].transpose(0, 2, 1)
    return p


def thirds_and_sevenths(p):
    """Entries that no double equals."""
    exact = np.vectorize(lambda x: Fraction(round(30 * x), 21), otypes=[object])(p.real)
    return MatrixPolynomial(exact.tolist())


def assert_encloses(polynomial):
    """The form's own disks, which are far smaller than the spacing of doubles."""
    form = diagonal_form(polynomial)
    balls = solve_quietly(polynomial, start="polygon", evaluator="direct").refined(60)
    with ctx.workprec(300):
        disks = [
            (acb(centre) + acb(rest), radius)
            for centre, rest, radius in zip(*form.factors, strict=True)
        ]
        misses = np.array(
            [[not abs(ball / form.unit - at) <= radius for ball in balls] for at, radius in disks]
        )
    assert misses.shape == (len(balls), len(balls))
    assert not misses[linear_sum_assignment(misses)].any()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_each_eigenvalue_is_in_a_disk_of_the_form(kind, seed):
    assert_encloses(MatrixPolynomial(instance(kind, seed)))


@pytest.mark.parametrize("kind", ["real", "massless", "rows", "twins", "even"])
def test_the_disks_are_those_of_the_exact_coefficients(kind):
    polynomial = thirds_and_sevenths(instance(kind, 0))
    assert polynomial.exact_entries
    assert_encloses(polynomial)
    solution = solve(polynomial, evaluator="diagonal")
    assert_correctly_rounded(solution, np.array([complex(x) for x in solution.refined(30)]))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_every_iterate_holds_the_spectrum_from_any_start(kind, seed):
    coefficients = instance(kind, seed)
    exact, start = spectrum(coefficients), ["eig", "polygon", "qz", "circle"][seed]
    for polish in (False, True):
        run = EhrlichAberth(coefficients, start=start, evaluator="diagonal", polish=polish)
        list(run)
        assert run.history[0].stage == "diagonal" and not run.current.moving.any()
        for iterate in run.history:
            assert_disks_count(iterate.points, iterate.radii, exact)
    assert run.solution().converged.all()
    assert_correctly_rounded(run.solution(), exact)


@pytest.fixture
def direct_points(monkeypatch):
    """The points at which P is factorised."""
    seen, fill = [], Direct.fill

    def spy(self, points, indices, values):
        seen.extend(points[indices])
        fill(self, points, indices, values)

    monkeypatch.setattr(Direct, "fill", spy)
    return seen


@pytest.mark.parametrize("polish", [False, True])
def test_a_large_quadratic_needs_no_factorisation(direct_points, polish):
    solution = solve(np.random.default_rng(0).standard_normal((3, 60, 60)), polish=polish)
    assert (solution.radii <= 6 * EPSILON * abs(solution.eigenvalues)).all()
    assert direct_points == []


@pytest.mark.parametrize("kind", ["real", "complex", "massless", "rows"])
def test_the_componentwise_backward_error_is_estimated(kind):
    run = EhrlichAberth(instance(kind, 0))
    x = run.solution().eigenvalues[: len(run.current.points)] * (1 + 1e-9)
    problem = run._plan.problem
    ratios = problem.diagonal(x)["componentwise"] / problem.evaluator(53)(x)["componentwise"]
    assert ((ratios > 0.7) & (ratios < 1.5)).all()  # both have sizes within √2


def test_an_ill_conditioned_mass_matrix_needs_no_factorisation(direct_points):
    coefficients = np.random.default_rng(0).standard_normal((3, 60, 60))
    left, values, right = np.linalg.svd(coefficients[-1])
    coefficients[-1] = left * np.append(values[:-1], 1e-4) @ right
    assert (solve(coefficients).status == Status.ROUNDED).all()
    assert direct_points == []


def test_a_run_is_stepped_edited_and_copied():
    coefficients = instance("real", 1)
    run = EhrlichAberth(coefficients, start="eig", evaluator="diagonal")
    assert (run.solution().status == Status.ROUNDED).all() and run.notices == ()
    stages = list(dict.fromkeys((each.stage, each.polishing) for each in run.history))
    assert stages == [("diagonal", False), ("diagonal-polishing", True)]
    assert (run.current.backward_errors < EPSILON).all()
    moved = pickle.loads(pickle.dumps(run.branch(-1, {0: 5j})))
    assert_correctly_rounded(moved.solution(), spectrum(coefficients))


def test_a_problem_without_the_form_is_solved_otherwise():
    coefficients = instance("real", 1)
    coefficients[-1] = 1  # singular, though no row or column is zero
    solution = solve(coefficients, start="eig", evaluator="diagonal")
    assert_correctly_rounded(solution, spectrum(coefficients))
    assert "evaluator='diagonal' has no effect: it does not suit" in " ".join(solution.notices)


@pytest.mark.parametrize("name", ["damped_beam", "shaft", "planar_waveguide"])
def test_large_models(direct_points, name):
    coefficients, entry = large(name)
    solution, exact = solve(coefficients, evaluator="diagonal"), as_complex(entry["eigenvalues"])
    finite = np.isfinite(solution.eigenvalues)
    assert solution.converged.all() and len(direct_points) <= 16
    assert_correctly_rounded(solution, exact)
    assert_disks_count(solution.eigenvalues[finite], solution.radii[finite], exact)


def test_a_free_rotor_pays_for_its_rigid_body_modes_only(direct_points):
    solution = solve_quietly(rotor())
    assert np.count_nonzero(np.abs(direct_points) > 1) <= 16
    moduli = abs(solution.eigenvalues)
    assert np.count_nonzero(moduli < 1) == 12 and solution.converged[moduli > 1].all()
    assert (solution.radii < 1e-11 * moduli).all()
