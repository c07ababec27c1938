"""The gallery's formulas, identities and parameter checks."""

import re
from fractions import Fraction

import numpy as np
import pytest

from solver import InputError, gallery
from tests.support import case, nlevp


def coefficients(name, **parameters):
    return gallery.problem(name, **parameters).coefficients


@pytest.mark.parametrize("name", gallery.names())
def test_entry_is_described_and_builds_at_the_ends_of_its_ranges(name):
    entry = gallery.entry(name)
    assert len(re.findall(r"\.( |$)", entry.description)) == 2
    assert name in repr(entry) and entry.parameters[0].name in entry._repr_html_()
    assert np.array_equal(coefficients(name), coefficients(name))
    for parameter in entry.parameters:
        assert parameter.minimum <= parameter.default <= parameter.maximum
        large = parameter.name in ("size", "degree") and parameter.maximum > 100
        for value in [parameter.minimum] + [parameter.maximum] * (not large):
            assert np.isfinite(coefficients(name, **{parameter.name: value})).all()


@pytest.mark.parametrize(
    "name", ["spring", "sleeper", "acoustic_wave_1d", "wiresaw1", "butterfly", "bicycle"]
)
def test_model_reproduces_nlevp(name):
    np.testing.assert_allclose(coefficients(name), nlevp(name)[0], rtol=1e-13, atol=0)
    assert "NLEVP" in gallery.entry(name).credit


def test_orr_sommerfeld_reproduces_nlevp_at_its_size():
    pairs = zip(coefficients("orr_sommerfeld", size=64), nlevp("orr_sommerfeld")[0], strict=True)
    for ours, theirs in pairs:
        assert np.linalg.norm(ours - theirs) <= 1e-10 * np.linalg.norm(theirs)


def test_unbalanced_is_the_papers_example():
    assert np.array_equal(coefficients("unbalanced"), case("unbalanced")[0])


def j_matrix(n):
    return np.kron([[0, 1], [-1, 0]], np.eye(n // 2))


def signs(stack):
    return (-1.0) ** np.arange(len(stack))[:, None, None]


IMAGES = {
    "palindromic": lambda c: c[::-1],
    "t_palindromic": lambda c: c[::-1].mT,
    "anti_palindromic": lambda c: -c[::-1],
    "anti_t_palindromic": lambda c: -c[::-1].mT,
    "even": lambda c: signs(c) * c.mT,
    "odd": lambda c: -signs(c) * c.mT,
    "skew_symmetric": lambda c: -c.mT,
    "skew_hamiltonian": lambda c: -j_matrix(len(c[0])) @ c.mT @ j_matrix(len(c[0])),
    "alternating_hamiltonian": lambda c: (
        signs(c) * (j_matrix(len(c[0])) @ c.mT @ j_matrix(len(c[0])))
    ),
}


@pytest.mark.parametrize("name", IMAGES)
@pytest.mark.parametrize("degree", [3, 4])
def test_structure_holds_exactly(name, degree):
    for size in (2, 6) if gallery.entry(name).parameter("size").choices else (2, 3):
        stack = coefficients(name, size=size, degree=degree, seed=5)
        assert stack.shape == (degree + 1, size, size) and stack.any()
        assert np.array_equal(stack, IMAGES[name](stack))


@pytest.mark.parametrize("size", [2, 6, 20])
def test_symplectic_and_hamiltonian_matrices_are_exactly_so(size):
    exact = np.vectorize(Fraction)
    j = exact(j_matrix(size))
    s, top = exact(coefficients("symplectic_matrix", size=size))
    assert np.array_equal(s.T @ j @ s, j) and np.array_equal(top, -np.eye(size))
    h = exact(coefficients("hamiltonian_matrix", size=size)[0])
    assert np.array_equal(h.T @ j, -j @ h)


@pytest.mark.parametrize("degree", [2, 10, 14])
def test_wilkinson_pairs_has_exactly_its_eigenvalues(degree):
    stack = np.vectorize(Fraction)(coefficients("wilkinson_pairs", degree=degree))
    for root in map(Fraction, (0, *range(2, degree + 1))):
        for x in (root, (root + 1) / (root - 1)):
            (a, b), (c, d) = sum(matrix * x**j for j, matrix in enumerate(stack))
            assert a * d == b * c


def test_jordan_chains_are_hidden_from_ranks_and_zero_rows():
    for end in coefficients("jordan_chains")[[0, -1]]:
        assert np.linalg.matrix_rank(end) == 2
        assert end.any(axis=0).all() and end.any(axis=1).all()


def test_random_has_the_size_degree_and_seed_asked_for():
    stack = coefficients("random", size=np.int64(5), degree=7.0, seed=1)
    assert stack.shape == (8, 5, 5)
    assert not np.array_equal(stack, coefficients("random", size=5, degree=7, seed=2))


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("buterfly", {}, "Did you mean 'butterfly'"),
        (["spring"] * 9, {}, "no problem"),
        ("spring", {"name": 3}, "no parameter 'name'. It has: size, stiffness, damping"),
        ("spring", {"size": "5"}, "real number, not str"),
        ("spring", {"size": True}, "real number, not bool"),
        ("spring", {"damping": 1j}, "real number, not complex"),
        ("spring", {"size": 2.5}, "whole number"),
        ("spring", {"size": 0}, "from 1 to 20000, not 0"),
        ("spring", {"size": 10**5000}, "from 1 to 20000"),
        ("bicycle", {"speed": np.nan}, "not nan"),
        ("butterfly", {"size": 50}, "perfect square. Try 49 or 64"),
        ("skew_symmetric", {"size": 3}, "even number. Try 2 or 4"),
        ("random", {"size": 1000, "degree": 100_000}, "Lower the size or the degree"),
    ],
)
def test_bad_request_names_its_cause(name, parameters, message):
    with pytest.raises(InputError, match=message):
        gallery.problem(name, **parameters)
