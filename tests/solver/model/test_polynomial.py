import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from numpy.polynomial import Chebyshev, Polynomial
from scipy import sparse

from solver import InputError, MatrixPolynomial

A = np.array([[1.0, 2.0], [3.0, 4.0]])


@pytest.mark.parametrize(
    "given",
    [
        [A, np.zeros((2, 2)), -A],
        [A.tolist(), 0, (-A).astype(int)],
        (sparse.csr_array(A), Fraction(0), sparse.coo_matrix(-A)),
        np.asfortranarray([A, 0 * A, -A], dtype=np.complex64),
        iter([A, 0.0, -A]),
    ],
)
def test_every_spelling_gives_the_same_value(given):
    P = MatrixPolynomial(given)
    assert P.coefficients.tolist() == [A.tolist(), [[0, 0], [0, 0]], (-A).tolist()]
    assert P.coefficients.dtype == np.float64 and P.coefficients.flags.c_contiguous
    assert (P.size, P.degree, P.notices) == (2, 2, ())
    assert hash(P) == hash(MatrixPolynomial([A, -0.0 * A, -A]))


def test_evaluation_and_kept_top_coefficient():
    P = MatrixPolynomial([A, 1j * A.T, 0])
    assert P.degree == 2
    assert np.array_equal(P(2), A + 2j * A.T)
    assert np.array_equal(P([2, 3])[1], A + 3j * A.T)


@pytest.mark.parametrize(
    "series",
    [
        Polynomial([1, 2, 3]),
        Polynomial([1, 2, 3], domain=[0, 4]),
        Chebyshev([1, 2, 3], window=[0, 1]),
        np.poly1d([1, 2, 3]),
    ],
)
def test_numpy_polynomials_keep_their_values(series):
    assert MatrixPolynomial(series)(0.75)[0, 0] == pytest.approx(series(0.75), rel=1e-15)


@pytest.mark.parametrize(
    ("given", "rounded"),
    [
        ([2**53 + 1, 1], True),
        ([2**200, 1], False),
        (np.array([2**62 + 1, 1]), True),
        ([[[2**60 + 1, 0.5], [0, 1]], A], True),
        ([Fraction(1, 3), 1j], True),
        ([Fraction(1, 4), Decimal("0.5")], False),
    ],
)
def test_only_asking_for_the_doubles_rounds_and_says_so(given, rounded):
    polynomial = MatrixPolynomial(given)
    assert not polynomial.notices
    assert bool(polynomial.exact_entries) == (polynomial.rounded() != polynomial) == rounded
    assert any("rounded" in notice for notice in polynomial.rounded().notices) == rounded


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([], "empty"),
        ([A], "degree 0"),
        (A, "degree 0"),
        (3, "degree 0"),
        ([A, np.ones((2, 3))], r"x\^1 is 2×3, and must be a square"),
        (np.ones((2, 2, 3)), "first axis"),
        ([A, np.eye(3)], "sizes differ"),
        ([A, 1], "Only 0"),
        ([A, [[1, 2], [3]]], "different lengths"),
        ([A, [[1, np.nan], [0, 1]]], "NaN in row 1, column 2"),
        ([1, np.inf], "infinite"),
        ([1, 10**200_000], "100,000 digits"),
        ([1, Decimal("1e999999999")], "100,000 digits"),
        ("model.mat", "load"),
        (["1", "2"], "text"),
        ([1, None], "None"),
        ({0: A, 1: A}, "dict"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
        ([sparse.coo_array((10**6, 10**6))] * 2, "limit is 200,000×200,000"),
        ([sparse.coo_array((10**5, 10**5))] * 2, "limit is 1 GiB"),
        (np.broadcast_to(1.0, (3, 10**5, 10**5)), "limit is 1 GiB"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(InputError, match=message):
        MatrixPolynomial(given)


def test_it_is_an_immutable_value():
    source = np.array([A, A])
    P = MatrixPolynomial(source, notices=["<b>"])
    source[0] = 0
    assert MatrixPolynomial([A, A]) == P
    assert MatrixPolynomial([A, A, 0]) != P
    for twin in (P, pickle.loads(pickle.dumps(P)), copy.deepcopy(P), MatrixPolynomial(P)):
        assert twin == P and twin.notices == ("<b>",)
        with pytest.raises(ValueError):
            twin.coefficients.flags.writeable = True
    with pytest.raises(AttributeError):
        P.extra = 1
    assert repr(P) == "<MatrixPolynomial 2x2, degree 1, real>"
    assert "&lt;b&gt;" in P._repr_html_()
