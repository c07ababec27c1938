"""Finding the band, and keeping to it from the input onwards."""

import pickle
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from solver import EhrlichAberth, InputError, MatrixPolynomial, gallery, load
from solver.formats import Limits, read_uploads
from tests.solver.band.bands import random_band, shuffled, toeplitz
from tests.solver.formats.writers import mat, written

LONG = 20_000  # a dense matrix would take 3 GB


@pytest.mark.parametrize(("lower", "upper"), [(0, 0), (1, 1), (2, 2), (1, 3), (4, 4)])
def test_a_band_is_found_among_shuffled_rows_and_columns(lower, upper):
    rng = np.random.default_rng(0)
    stack = shuffled(rng, random_band(rng, 90, lower, upper))
    polynomial = MatrixPolynomial(stack)
    assert sum(polynomial.bandwidths) == lower + upper
    assert np.array_equal(polynomial.coefficients, stack)
    np.testing.assert_allclose(polynomial([2, 3])[1], stack[0] + 3 * stack[1] + 9 * stack[2])


def test_small_and_full_problems_have_no_band():
    assert gallery.problem("spring", size=39).bandwidths is None
    assert gallery.problem("random", size=40).bandwidths is None
    assert gallery.problem("spring", size=40).bandwidths == (1, 1)


def test_every_form_of_input_gives_one_value():
    stack = shuffled(rng := np.random.default_rng(0), random_band(rng, 50, 1, 2, whole=True))
    stack[1] = 0
    first, last = sparse.csc_matrix(stack[0]), sparse.coo_array(stack[2].astype(int))
    twice = sparse.coo_array((np.tile(last.data / 2, 2), np.tile(last.coords, 2)), last.shape)
    forms = [stack, [first, 0, last], [first, stack[1].tolist(), twice]]
    polynomials = [MatrixPolynomial(form) for form in forms]
    assert len({*polynomials, pickle.loads(pickle.dumps(polynomials[0]))}) == 1
    assert polynomials[0] != MatrixPolynomial(stack[:, ::-1, ::-1])
    options = {"basis": "legendre", "domain": (0, 3), "exact_entries": {(1, 0, 7): Fraction(1, 7)}}
    converted = [MatrixPolynomial(form, **options) for form in (*forms, polynomials[0])]
    assert len(set(converted)) == 1 and converted[0].exact_entries
    assert pickle.loads(pickle.dumps(converted[0])) == converted[0]


def test_a_bad_entry_is_named_by_its_own_place():
    matrix = toeplitz(50, 1, 2, 1).tolil()
    matrix[7, 8] = np.nan
    with pytest.raises(InputError, match="x\\^1 is NaN in row 8, column 9"):
        MatrixPolynomial([sparse.eye_array(50), matrix])


def test_a_long_band_is_never_dense(tmp_path):
    matrices = {"K": toeplitz(LONG, -1, 2, -1).tocsc(), "M": sparse.eye_array(LONG, format="csc")}
    for name, matrix in matrices.items():
        mmwrite(tmp_path / f"{name}.mtx", matrix)
    uploads = [(f"{name}.npz", written(sparse.save_npz, each)) for name, each in matrices.items()]
    tracemalloc.start()
    try:
        found = {
            MatrixPolynomial([matrices["K"], 0, matrices["M"]]),
            read_uploads([("model.mat", mat(matrices))]).polynomial,
            read_uploads(uploads).polynomial,
        }
        assert gallery.problem("beam", size=LONG).bandwidths == (3, 3)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
    assert found == {load(tmp_path / "K.mtx", tmp_path / "M.mtx")}
    with pytest.raises(InputError, match="limit is 8,000"):
        EhrlichAberth(gallery.problem("chain", size=4001), start="qz")


def test_limits_tell_a_band_from_any_other_sparse_matrix():
    def read(matrix):
        data = mat({"A0": matrix.tocsc(), "A1": sparse.eye_array(matrix.shape[0], format="csc")})
        return read_uploads([("P.mat", data)], limits=Limits(size=100, banded_work=3000))

    assert read(toeplitz(1000, 1, 2, 1)).size == 1000
    with pytest.raises(InputError, match="limit here is 600 for a band of 5 diagonals"):
        read(toeplitz(1000, 1, 1, 2, 1, 1))
    with pytest.raises(InputError, match=r"No narrow band .* limit here is 100×100"):
        read(sparse.random_array((200, 200), density=0.05, rng=0))
