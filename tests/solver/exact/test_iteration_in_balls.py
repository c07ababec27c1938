"""The answer belongs to the problem as given, at every iterate."""

import copy
import json
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from numpy.polynomial import Chebyshev, Polynomial

from solver import (
    ComplexFraction,
    ConvergenceWarning,
    EhrlichAberth,
    InputError,
    MatrixPolynomial,
    Status,
    diagnose,
    load,
    solve,
)
from solver.bounds import pellet_rings
from solver.formats import parse
from solver.planning.stages import exact
from solver.running.solve import solve_quietly
from solver.structure import detect, squared_polynomial
from tests.solver.exact.problems import X, check_disks, check_statuses, instance
from tests.support import ROOT, as_complex, names_in, reference, relative_errors, shared

THIRD = Fraction(1, 3)
WILKINSON = MatrixPolynomial(math.prod(X - j for j in range(1, 41)))
OPTIONS = [
    {"update": "jacobi"},
    {"start": "auto", "evaluator": "auto"},
    {"structure": None, "start": "jensen"},
    {"variant": "naive", "odd": "multiply"},
    {"mobius": True},
]


def assert_is_reference(solution, entry):
    values = solution.eigenvalues
    assert solution.converged.all()
    assert ((values == 0).sum(), np.isinf(values).sum()) == (entry["zeros"], entry["infinite"])
    found = values[np.isfinite(values) & (values != 0)]
    assert relative_errors(found, as_complex(entry["eigenvalues"])).max() <= 2.0**-60


def check_run(run, truth):
    for iterate in [run.current, *run]:
        check_disks(iterate, truth)
        check_statuses(iterate, truth)


# In 1085 two pivots are lost in rounding at once.
@pytest.mark.parametrize("seed", [*range(72), 1085])
def test_disks_and_statuses_are_true_at_every_iterate(seed):
    polynomial, truth = instance(seed)
    run = EhrlichAberth(polynomial, **OPTIONS[seed % 5] if 48 <= seed < 72 else {})
    check_run(run, truth)
    assert run.solution().converged.all()


def test_a_rule_without_repulsion_does_not_call_a_double_root_rounded_too_soon():
    polynomial, truth = instance(3149)
    check_run(EhrlichAberth(polynomial, rule="durand-kerner"), truth)


def test_disks_hold_where_a_pivot_nearly_underflows():
    polynomial, truth = instance(1102)
    check_run(EhrlichAberth(polynomial, update="jacobi", mobius=True, rule="durand-kerner"), truth)


@pytest.mark.parametrize("name", names_in("exact", "reference.json"))
def test_mpsolve_files(name):
    path = shared("exact", name.removesuffix(".pol") + ".pol")
    assert_is_reference(solve(load(path)), reference("exact", "reference.json")[name])


@pytest.mark.parametrize("text", names_in("exact", "typed.json"))
def test_typed_text(text):
    entry = reference("exact", "typed.json")[text]
    assert_is_reference(solve(parse(text).polynomial), entry)


@pytest.mark.parametrize("name", names_in("exact", "free_structures.json"))
def test_doubles_that_need_more_than_106_bits(name):
    entry = reference("exact", "free_structures.json")[name]
    solution = solve(np.array(entry["real"]))
    assert_is_reference(solution, entry)
    assert solution.iterations < 100


def test_series_are_solved_in_their_own_basis():
    nodes = solve(Chebyshev.basis(100)).eigenvalues
    assert not nodes.imag.any()
    assert np.sort(nodes.real) == pytest.approx(np.polynomial.chebyshev.chebpts1(100), abs=4e-16)
    years = np.arange(2000, 2025)
    fit = Polynomial.fit(years, np.sin(years), 9)
    assert relative_errors(solve(fit).eigenvalues, fit.roots()).max() < 1e-14


@pytest.mark.parametrize(
    ("polynomial", "values"),
    [
        ((3 * X - 1) ** 5, [1 / 3] * 5),
        ((X**2 - 2) ** 3, [-math.sqrt(2)] * 3 + [math.sqrt(2)] * 3),
        ((X**2 - 2) ** 2, [-math.sqrt(2)] * 2 + [math.sqrt(2)] * 2),
        ((7 * X - 1) ** 80, [1 / 7] * 80),
        ([-np.eye(9) - np.eye(9, k=1), 3 * np.eye(9)], [1 / 3] * 9),
        ([ComplexFraction(0, -1), -3, ComplexFraction(0, 3), 1], [-1j] * 3),
    ],
    ids=range(6),
)
def test_multiplicity_is_proved(polynomial, values):
    solution = solve(polynomial, structure=None)
    assert np.sort(solution.eigenvalues).tolist() == values
    assert solution.converged.all()
    assert set(solution.status) == {Status.MULTIPLE}


def test_a_few_clusters_among_many_roots_are_closed_in_one_step():
    run = EhrlichAberth((X**60 - X - 1) * (3 * X - 1) ** 3)
    solution = run.solution()
    assert solution.converged.all()
    assert solution.eigenvalues[solution.status == Status.MULTIPLE].tolist() == [1 / 3] * 3
    (closing,) = (iterate for iterate in run.history if iterate.stage == "exact")
    assert closing.evaluations - run.history[-2].evaluations == 1


def test_distinct_eigenvalues_in_one_double_are_a_cluster_and_not_multiple():
    solution = solve((X - 1) ** 20 - fmpq(1, 10**600))
    assert solution.converged.all()
    assert set(solution.status) == {Status.CLUSTER}
    assert set(solution.eigenvalues) == {1}


@pytest.mark.parametrize(
    "roots",
    [
        [1 + Fraction(j, 10**15) for j in range(24)],
        [1 + Fraction(1, 3 * 2**j) for j in range(36, 60)],
    ],
    ids=["a few doubles apart", "a cascade"],
)
def test_eigenvalues_at_the_scale_of_doubles(roots):
    solution = solve(math.prod(X - fmpq(*root.as_integer_ratio()) for root in roots))
    assert solution.converged.all()
    assert sorted(solution.eigenvalues.real) == sorted(map(float, roots))


def test_a_rounding_that_is_in_doubt_is_not_called_correct():
    root = 1 + Fraction(1, 2**53) + Fraction(1, 2**200)
    solution = solve([-root, 1])
    assert solution.converged.all()
    assert solution.status[0] is not Status.ROUNDED or solution.eigenvalues[0] == float(root)


def test_counts_and_structure_are_those_of_the_exact_data():
    tenth, hair = Fraction(1, 10), Fraction(1, 10**30)
    singular = [[tenth, 3 * tenth], [3 * tenth, 9 * tenth]]
    assert solve([singular, np.eye(2)]).deflation.zeros == 1
    assert solve([np.eye(2), singular]).deflation.infinite == 1
    assert solve([[[1, 1], [1, 1 + hair]], np.eye(2)]).deflation.zeros == 0
    with pytest.raises(InputError, match="singular"):
        solve([singular, singular])
    assert detect([THIRD, 1, THIRD]).name == "palindromic"
    assert detect([THIRD, 1, THIRD + hair]) is None
    assert squared_polynomial([-THIRD, 0, 1]).exact_entries[0, 0, 0] == -THIRD


def test_a_denominator_may_hold_the_primes_of_the_exact_counts():
    from solver.facts.modular import _prime

    tiny = Fraction(1, _prime(0) * _prime(1))
    assert solve([[[tiny, tiny], [1, 1]], np.eye(2)]).deflation.zeros == 1


def test_double_double_alone_serves_a_large_exact_problem():
    whole = np.random.default_rng(0).integers(-99, 99, (3, 20, 20))
    run = EhrlichAberth(whole.astype(object) * Fraction(1, 10), start="qz")
    assert relative_errors(run.solution().eigenvalues, solve(whole).eigenvalues).max() == 0
    assert run.current.stage == "double-double"


def test_coefficients_beyond_the_range_of_doubles():
    polynomial = MatrixPolynomial(math.prod(X - j * 10**100 for j in range(1, 11)))
    solution = solve(polynomial)
    assert sorted(solution.eigenvalues.real) == [float(j * 10**100) for j in range(1, 11)]
    assert solution.converged.all()
    assert set(polynomial.notices) <= set(solution.notices) & set(EhrlichAberth(polynomial).notices)
    for needs_doubles in (pellet_rings, lambda given: solve(given, start="qz")):
        with pytest.raises(InputError, match="span more than the range"):
            needs_doubles(polynomial)


def test_an_eigenvalue_beyond_the_range_of_doubles_is_never_converged():
    for coefficients in ([1, 10**400], [10**400, 1]):
        with pytest.raises(InputError, match="outside the range"):
            solve(coefficients)
    assert not solve_quietly([1e-300, 1e300]).converged.any()


def test_the_precision_rises_and_is_named():
    run = EhrlichAberth(WILKINSON)
    bits = [iterate.bits for iterate in run]
    assert bits == sorted(bits)
    assert {53, 106} < set(bits)
    assert (run.current.stage, run.current.stage_label) == ("exact", f"{bits[-1]} bits")
    assert diagnose(run) == []
    first = next(iterate for iterate in run.history if iterate.stage == "exact")
    assert len(run.scalar_steps(first.index)) == first.moving.sum()
    assert 0 <= run.current.backward_errors.max() < 1e-16


@pytest.mark.parametrize("seed", range(8))
def test_copies_and_branches_go_on_to_the_same_bits(seed):
    def fingerprint(run):
        return [(each.points.tobytes(), each.radii.tobytes(), each.bits) for each in run.history]

    polynomial, truth = instance(seed)
    run = EhrlichAberth(polynomial)
    run.solution()
    earlier = run.branch(max(run.current.index - 3, 0))
    for twin in (pickle.loads(pickle.dumps(earlier)), copy.deepcopy(earlier), earlier):
        twin.solution()
        assert fingerprint(twin) == fingerprint(run)
    edited = run.branch(-1, {0: run.current.points[0] * (1.3 + 0.4j)})
    check_run(edited, truth)
    assert edited.solution().converged.all()


@pytest.mark.parametrize("seconds", [0, 0.0015])
def test_where_the_budget_ends_the_radii_say_so(monkeypatch, seconds):
    monkeypatch.setattr(exact, "_VALUES_SECONDS", seconds)
    polynomial = MatrixPolynomial(math.prod(X - j for j in range(1, 61)))
    with pytest.warns(ConvergenceWarning, match="they stopped"):
        solution = solve(polynomial)
    assert not solution.converged.all()
    assert (
        (abs(solution.eigenvalues[:, None] - range(1, 61)) <= solution.radii[:, None]).any(0).all()
    )


def test_flint_is_not_imported_for_a_problem_that_doubles_settle():
    code = "import sys, solver; solver.solve([1.5, 2, 3]); print(int('flint' in sys.modules))"
    result = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert json.loads(result.stdout) == 0
