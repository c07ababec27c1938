"""The band evaluator gives what the dense one gives, and bounds its errors at any length."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu

from solver import MatrixPolynomial, solve
from solver.evaluators.direct import in_both_precisions
from tests.solver.band.bands import KINDS, banded, in_full, random_band, shuffled, toeplitz
from tests.support import large_coefficients


def somewhere(rng, count):
    return np.exp(rng.standard_normal(count) + 2j * np.pi * rng.random(count))


@pytest.mark.parametrize("kind", KINDS)
def test_values_are_those_of_the_dense_evaluator(kind):
    rng = np.random.default_rng(1)
    polynomial, x = banded(shuffled(rng, KINDS[kind](rng, 24))), somewhere(rng, 11)
    expected = in_both_precisions(in_full(polynomial))[1](x)
    for evaluator in in_both_precisions(polynomial):
        values = evaluator.with_norms(x)
        for name in ("newton", "componentwise", "backward_error", "rcond"):
            np.testing.assert_allclose(values[name], expected[name], rtol=1e-7, err_msg=name)
        errors = abs(np.exp(values["log_det"] - expected["log_det"]) - 1)
        assert (errors < values["noise"] + 1e-14 * abs(values["log_det"]) + 1e-14).all()
        assert np.array_equal(evaluator(x)["newton"], values["newton"])


@pytest.mark.parametrize(
    "diagonals", [(2, 1, 0.5), (16, 4, 1, 0.25, 0.0625), (0, -1, 1, 1, 1), (1, -4, 6, -4, 1)]
)
def test_the_bound_holds_and_stays_small_where_the_inverse_overflows(diagonals):
    n, x = 2500, somewhere(np.random.default_rng(0), 24)
    polynomial = MatrixPolynomial([toeplitz(n, *diagonals), sparse.eye_array(n)])
    rough, fine = (evaluator(x) for evaluator in in_both_precisions(polynomial))
    assert rough["noise"].max() < 1e-8 and fine["noise"].max() < 1e-23
    assert (abs(np.exp(rough["log_det"] - fine["log_det"]) - 1) < rough["noise"]).all()
    np.testing.assert_allclose(rough["newton"], fine["newton"], rtol=1e-10)


@pytest.mark.parametrize("kind", ["real", "free chain", "twins", "repeated", "whole numbers"])
def test_the_bound_holds_at_the_eigenvalues(kind):
    polynomial = banded(KINDS[kind](np.random.default_rng(2), 16))
    x = solve(polynomial).eigenvalues
    x = x[np.isfinite(x) & (x != 0)]
    rough, fine = (evaluator(x) for evaluator in in_both_precisions(polynomial))
    upper = rough["log_det"].real + np.log1p(rough["noise"])
    assert (fine["log_det"].real <= upper).all()


def test_the_norm_of_the_inverse_is_right_along_a_long_band():
    stack = large_coefficients("schrodinger")
    polynomial, x = MatrixPolynomial(stack), 3000 + 1900j
    inverse = splu(sparse.csc_array(polynomial(x))).solve(np.eye(polynomial.size, dtype=complex))
    scale = np.linalg.norm(stack, axis=(1, 2)) @ abs(x) ** np.arange(3)
    (value,) = in_both_precisions(polynomial)[0].with_norms(x)
    assert value["backward_error"] * np.linalg.norm(inverse) * scale == pytest.approx(1, rel=1e-8)


def test_exact_entries_are_not_rounded():
    n, third = 40, Fraction(1, 3)
    exact = {(0, i, (i + 1) % n): third + i for i in range(n)}
    polynomial = MatrixPolynomial(
        [toeplitz(n, -1, 2, -1), sparse.eye_array(n)], exact_entries=exact
    )
    assert polynomial.bandwidths and polynomial.exact_entries == exact
    x = solve(polynomial, start="halves").eigenvalues
    found, expected = (in_both_precisions(each)[1](x) for each in (polynomial, in_full(polynomial)))
    np.testing.assert_allclose(found["newton"], expected["newton"], rtol=1e-6)
    rounded = in_both_precisions(polynomial.rounded())[1](x)
    assert not np.allclose(rounded["newton"], expected["newton"], rtol=1e-3, atol=0)


def test_no_bit_depends_on_the_threads(monkeypatch):
    stack, found = random_band(np.random.default_rng(0), 80, 2, 2), []
    for threads in "13":
        monkeypatch.setenv("ABERTH_THREADS", threads)
        solution = solve(stack)
        found.append((solution.eigenvalues.tobytes(), solution.radii.tobytes()))
    assert found[0] == found[1]


@pytest.mark.parametrize("stored", [lambda polynomial: polynomial, in_full])
def test_polishing_is_right_beside_a_defective_eigenvalue(stored):
    """There the entries of the inverse cancel in the trace, by far more than a double holds."""
    rng = np.random.default_rng(7)
    polynomial = stored(banded(shuffled(rng, KINDS["hidden ends"](rng, 46))))
    offsets = 1 + np.array([1e-8, 1e-11, 3e-14]) * (1 + 1j) - 1
    newton = in_both_precisions(polynomial)[1](1 + offsets)["newton"]
    np.testing.assert_allclose(newton, offsets / 2, rtol=0.01)
