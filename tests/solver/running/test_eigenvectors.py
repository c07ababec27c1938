"""Eigenvectors, backward errors and condition numbers of given eigenvalues."""

import numpy as np
import pytest
from numpy.linalg import norm

from solver import InputError, MatrixPolynomial, gallery
from solver.running.eigenvectors import (
    backward_errors,
    chordal_condition_numbers,
    condition_numbers,
    eigenvectors,
)
from solver.support.precision import EPSILON
from tests.support import as_complex, case, names_in, nlevp

pytestmark = pytest.mark.filterwarnings("error")


def spectrum(entry):
    ends = [0] * entry["zeros"] + [np.inf] * entry["infinite"]
    return np.concatenate([as_complex(entry["eigenvalues"]), ends])


def plain_backward_error(stack, x, v):
    if abs(x) > 1:
        stack, x = stack[::-1], 0 if np.isinf(x) else 1 / x
    residual = norm(np.polynomial.polynomial.polyval(x, stack) @ v)
    scale = np.polynomial.polynomial.polyval(abs(x), norm(stack, 2, axis=(1, 2)))
    return residual and residual / scale


@pytest.mark.parametrize(
    ("read", "name"),
    [(nlevp, name) for name in names_in("nlevp", "reference.json")]
    + [(case, name) for name in names_in("cases.json") if name != "singular"],
)
def test_reference_eigenpairs_have_small_backward_errors(read, name):
    stack, entry = read(name)
    stack = MatrixPolynomial(stack).coefficients
    values, n, k = spectrum(entry), stack.shape[1], len(stack) - 1
    right, left = eigenvectors(stack, values)
    np.testing.assert_allclose(norm([right, left], axis=1), 1, rtol=1e-14)
    # Rounding a root of a scalar polynomial already costs up to k/4 roundings.
    bound = max(10 * n, k / 4) * EPSILON
    assert backward_errors(stack, values, right).max() <= bound
    assert backward_errors(stack.mT, values, left.conj()).max() <= bound
    if n > 1:
        for i in (0, -1):
            assert plain_backward_error(stack, values[i], right[:, i]) <= bound
    assert not np.isnan(chordal_condition_numbers(stack, values, right, left)).any()


def test_measures_equal_their_formulas():
    rng = np.random.default_rng(1)
    stack = rng.normal(size=(70, 3, 3, 2)) @ [1, 1j]
    values = np.array([0.3 - 0.1j, 1.05j, -2.5])
    right, left = rng.normal(size=(2, 3, 3, 2)) @ [1, 1j]
    derivative = MatrixPolynomial(np.polynomial.polynomial.polyder(stack))
    for i, x in enumerate(values):
        v, u = right[:, i] / norm(right[:, i]), left[:, i] / norm(left[:, i])
        powers, slope = abs(x) ** np.arange(70), abs(u.conj() @ derivative(x) @ v)
        assert backward_errors(stack, values, right)[i] == pytest.approx(
            plain_backward_error(stack, x, v), rel=1e-10
        )
        assert condition_numbers(stack, values, right, left)[i] == pytest.approx(
            powers @ norm(stack, 2, axis=(1, 2)) / (abs(x) * slope), rel=1e-10
        )
        assert chordal_condition_numbers(stack, x, v, u)[0] == pytest.approx(
            norm(powers * norm(stack, axis=(1, 2))) / ((1 + abs(x) ** 2) * slope), rel=1e-10
        )


def test_zero_and_infinity_have_vectors_and_chordal_condition_numbers():
    stack, values = [np.diag([0.0, 3]), np.diag([2.0, 0])], [0, np.inf]
    right, left = eigenvectors(stack, values)
    assert np.array_equal(right, np.eye(2)) and np.array_equal(left, np.eye(2))
    assert chordal_condition_numbers(stack, values, right, left) == pytest.approx([3 / 2, 2 / 3])
    assert np.isinf(condition_numbers(stack, values, right, left)).all()


@pytest.mark.parametrize(("read", "name"), [(nlevp, "sleeper"), (case, "scalar_times_identity")])
def test_semisimple_copies_get_independent_vectors(read, name):
    stack, entry = read(name)
    exact = spectrum(entry)
    values = exact * (1 + EPSILON * (np.arange(len(exact)) % 2))
    right, left = eigenvectors(stack, values)
    for x in exact:
        for vectors in (right, left):
            assert np.linalg.svd(vectors[:, exact == x], compute_uv=False).min() > 0.5
    assert condition_numbers(stack, values, right, left).max() < 1e3


def test_skew_symmetric_double_eigenvalue_is_well_conditioned():
    stack = np.array([-2.0, 1])[:, None, None] * [[0, 1], [-1, 0]]
    vectors = eigenvectors(stack, [2, 2], clusters=[0, 0])
    assert condition_numbers(stack, [2, 2], *vectors) == pytest.approx([2, 2])


def test_defective_eigenvalue_repeats_its_one_vector():
    right, _ = eigenvectors([[[2.0, 1], [0, 2]], -np.eye(2)], [2, 2])
    assert np.array_equal(right, [[1, 1], [0, 0]])


@pytest.mark.parametrize(("row_bits", "column_bits"), [(100, 0), (0, 100), (60, 60)])
def test_vectors_follow_a_change_of_units(row_bits, column_bits):
    stack, entry = nlevp("acoustic_wave_1d")
    values = spectrum(entry)
    pattern = np.random.default_rng(2).uniform(-4, 4, 10)
    rows, columns = 2.0 ** np.rint(row_bits * pattern), 2.0 ** np.rint(column_bits * pattern)
    rescaled = rows[:, None] * stack * columns
    found = eigenvectors(rescaled, values)
    assert backward_errors(rescaled, values, found[0]).max() <= 100 * EPSILON
    for ours, units, plain in zip(found, (columns, rows), eigenvectors(stack, values), strict=True):
        restored = ours * units[:, None]
        restored /= abs(restored).max(axis=0)
        cosines = abs(np.vecdot(restored, plain, axis=0)) / norm(restored, axis=0)
        np.testing.assert_allclose(cosines, 1, rtol=1e-10)


@pytest.mark.parametrize(("outer", "variable"), [(1000, 0), (-1000, 0), (990, 990), (-990, -990)])
def test_nothing_overflows_at_the_ends_of_the_double_range(outer, variable):
    stack, entry = nlevp("bicycle")
    values = spectrum(entry)
    rescaled = np.ldexp(stack, (outer - variable * np.arange(3))[:, None, None])
    moved = values * 2.0**variable
    vectors = eigenvectors(rescaled, moved)
    assert backward_errors(rescaled, moved, vectors[0]).max() <= 20 * EPSILON
    expected = condition_numbers(stack, values, *eigenvectors(stack, values))
    assert condition_numbers(rescaled, moved, *vectors) == pytest.approx(expected)


def test_high_degree_with_extreme_coefficients():
    stack, root = [-(2.0**1000), *[0] * 3999, 2.0**-1000], np.sqrt(2)
    assert condition_numbers(stack, root, [1], [1]) == pytest.approx([2 / 4000])


def test_empty_and_bad_input():
    problem = gallery.problem("bicycle")
    assert eigenvectors(problem, [])[0].shape == (2, 0)
    with pytest.raises(InputError, match="NaN"):
        eigenvectors(problem, [np.nan])
    with pytest.raises(InputError, match="one label for each"):
        eigenvectors(problem, [1, 2], clusters=[0])
    with pytest.raises(InputError, match=r"right must have shape \(2, 1\)"):
        backward_errors(problem, [1], np.ones((3, 1)))
