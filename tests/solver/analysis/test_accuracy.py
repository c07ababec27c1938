"""The data of the accuracy figure."""

import numpy as np
import pytest

from solver import InputError, gallery
from solver.accuracy import compare
from solver.analysis.accuracy import compare_with_proof
from tests.support import as_complex, nlevp

ROOTS = np.arange(1.0, 16)


def test_polishing_beats_the_plain_iteration_and_qz():
    result = compare(gallery.problem("wilkinson", degree=15), reference=ROOTS[::-1])
    largest = {method: pair[0] for method, pair in result.summary().items()}
    assert result.independent and np.array_equal(result.eigenvalues, ROOTS)
    assert largest["polished"] < 3e-16 and 1e-10 < largest["plain"] < 1e-3
    assert largest["QZ"] > 1e-10 and largest["scaled QZ"] > 1e-10


def test_without_a_reference_the_polished_error_is_a_bound_and_says_so():
    problem = gallery.problem("wilkinson", degree=15)
    result, measured = compare(problem), compare(problem, ROOTS)
    assert not result.independent and "bound" in result.note and "bound" in result._repr_html_()
    assert (measured.errors["polished"] <= result.errors["polished"]).all()
    assert result.errors["polished"].max() < 1e-13
    np.testing.assert_allclose(result.errors["plain"], measured.errors["plain"], atol=1e-15)


def test_with_a_proof_the_polished_errors_are_measured_like_the_others():
    coefficients, entry = nlevp("hospital")
    result = compare_with_proof(coefficients)
    assert result.independent and set(result.eigenvalues) == set(as_complex(entry["eigenvalues"]))
    assert (result.errors["polished"] <= result.errors["plain"]).all()
    assert result.errors["polished"].max() < result.errors["plain"].max() / 4


def test_a_bound_is_not_listed_among_errors():
    page = compare([6, -5, 1])._repr_html_()
    assert ">plain<" in page and ">polished<" not in page
    assert ">polished<" in compare([6, -5, 1], reference=[2, 3])._repr_html_()


def test_zero_and_infinite_eigenvalues_are_left_out():
    assert len(compare(gallery.problem("jordan_chains")).eigenvalues) == 15 - 3 - 2
    assert repr(compare([0, 0, 1])) == "<Accuracy of 0 eigenvalues>"
    assert len(compare_with_proof(gallery.problem("jordan_chains")).eigenvalues) == 15 - 3 - 2
    assert repr(compare_with_proof([0, 0, 1])) == "<Accuracy of 0 eigenvalues>"


def test_bad_reference():
    with pytest.raises(InputError, match="3 values, for only 1"):
        compare([1, 1], reference=[1, 2, 3])
    with pytest.raises(InputError, match="NaN"):
        compare([1, 1], reference=[np.nan])
