"""The numbers and containers of other libraries are read by their meaning, and kept exactly."""

import collections
import io
import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from numpy import polynomial as series
from scipy.io import loadmat, savemat
from scipy.sparse import csr_array

from solver import ComplexFraction, InputError, MatrixPolynomial, roots

x, y = sympy.symbols("x y")
TENTH, LONG = Fraction(1, 10), 2**80 + 1
KINDS = {
    "monomial": series.Polynomial,
    "chebyshev": series.Chebyshev,
    "legendre": series.Legendre,
    "laguerre": series.Laguerre,
    "hermite": series.Hermite,
    "hermite_e": series.HermiteE,
}


def entries(given, **keywords):
    return MatrixPolynomial(given, **keywords).exact_coefficients().ravel().tolist()


def from_matlab(row):
    savemat(file := io.BytesIO(), {"p": row})
    return loadmat(file)["p"]


with mpmath.workprec(100):
    NUMBERS = [
        (LONG, LONG),
        (Decimal("0.1"), TENTH),
        (0.1, Fraction(0.1)),
        (np.int64(2**62 + 1), 2**62 + 1),
        (np.longdouble(1) / 3, Fraction(*(np.longdouble(1) / 3).as_integer_ratio())),
        (mpmath.mpf(LONG), LONG),
        (mpmath.mpc(-0.5, LONG), ComplexFraction(-0.5, LONG)),
        (sympy.Rational(1, 10) + sympy.I * LONG, ComplexFraction(TENTH, LONG)),
        (sympy.Float(LONG, 40), LONG),
        (flint.fmpz(LONG), LONG),
        (flint.fmpq(1, 10), TENTH),
        (flint.acb(LONG, 1), ComplexFraction(LONG, 1)),
    ]


@pytest.mark.parametrize(("number", "value"), NUMBERS)
def test_numbers_are_kept(number, value):
    assert entries([number, 0.5]) == [value, 0.5]
    polynomial = MatrixPolynomial([[[number, 0.5], [0, 1]], np.eye(2)])
    assert polynomial.exact_coefficients()[0, 0, 0] == value
    assert polynomial.coefficients[0, 0, 0] == complex(value)
    assert not polynomial.notices
    for twin in (
        pickle.loads(pickle.dumps(polynomial)),
        MatrixPolynomial(polynomial.exact_coefficients()),
        MatrixPolynomial(polynomial.coefficients, exact_entries=polynomial.exact_entries),
    ):
        assert (twin, hash(twin)) == (polynomial, hash(polynomial))


@pytest.mark.parametrize("number", [sympy.sqrt(2), mpmath.pi, flint.arb(1) / 3])
def test_what_no_fraction_equals_is_rounded_with_a_notice(number):
    polynomial = MatrixPolynomial([number, 1])
    assert polynomial.coefficients[0, 0, 0] == float(number)
    assert "rounded" in polynomial.notices[0]
    with pytest.warns(UserWarning, match="rounded"):
        assert roots([1, number]).tolist() == [-float(number)]


@pytest.mark.parametrize(
    "given",
    [
        pd.DataFrame([[6.0, -5, 1]]),
        pd.DataFrame([[1, -5, 6]], columns=[2, 1, 0]),
        pd.DataFrame({"coefficient": [6, -5, 1]}),
        pd.Series([1, -5, 6], index=[2, 1, 0]),
        mpmath.matrix([6, -5, 1]),
        sympy.Matrix([[6, -5, 1]]),
        from_matlab([6, -5, 1]),
        collections.deque([6, -5, 1]),
        (x - 2) * (x - 3),
        sympy.Poly([1, -5, 6], x),
        flint.fmpz_poly([6, -5, 1]),
        flint.acb_poly([6, -5, 1]),
        np.poly1d([1, -5, 6]),
    ],
    ids=lambda given: type(given).__name__,
)
def test_containers_of_one_polynomial(given):
    assert entries(given) == [6, -5, 1]


@pytest.mark.parametrize(
    "given",
    [
        sympy.Matrix([[x + LONG, 2], [0, x]]),
        [[flint.fmpq_poly([LONG, 1]), 2], [0, series.Chebyshev([0, 1])]],
        [sympy.Matrix([[LONG, 2], [0, 0]]), mpmath.eye(2)],
        [flint.fmpz_mat([[LONG, 2], [0, 0]]), csr_array(np.eye(2, dtype=int))],
        [pd.DataFrame([[LONG, 2.0], [0, 0.0]]), pd.DataFrame([[0, 1], [1, 0]], columns=[1, 0])],
    ],
)
def test_containers_of_matrices(given):
    assert entries(given) == [LONG, 2, 0, 0, 1, 0, 0, 1]


def test_a_float_in_an_expression_is_not_rounded_again():
    assert entries((x + 0.1) ** 2) == [Fraction(0.1) ** 2, 2 * Fraction(0.1), 1]


@pytest.mark.parametrize("basis", KINDS)
@pytest.mark.parametrize("domain", [None, (0, 3), (-0.1, 7), (1j, 2)])
def test_every_basis_agrees_with_numpy(basis, domain):
    weights = np.random.default_rng(0).integers(-9, 9, (7, 2, 2)) * (1 if domain else 1 + 2j)
    polynomial = MatrixPolynomial(weights, basis=basis, domain=domain)
    entry = KINDS[basis](weights[:, 0, 1], domain)
    assert polynomial(0.7)[0, 1] == pytest.approx(entry(0.7), rel=1e-12)
    assert entries(entry) == polynomial.exact_coefficients()[:, 0, 1].tolist()


def test_a_series_is_converted_without_rounding():
    expected = sympy.legendre(40, (x - 2) / 3 * 5)
    assert entries(series.Legendre.basis(40, domain=(2, 5), window=(0, 5))) == entries(expected)


def test_coefficients_beyond_doubles_are_scaled_once():
    polynomial = MatrixPolynomial([3 * 10**400, 10**400])
    low, high = entries(polynomial)
    assert low == 3 * high
    assert np.isfinite(polynomial.coefficients).all()
    assert "multiplied by 2^" in polynomial.notices[0]
    for each in (polynomial, MatrixPolynomial([10**900, 0, 0, 0, 1])):
        assert pickle.loads(pickle.dumps(each)).notices == each.notices
        assert MatrixPolynomial(each.exact_coefficients()) == each


class Box:
    def __iter__(self):
        return iter([1, 2])


@pytest.mark.parametrize(
    ("given", "keywords", "message"),
    [
        (Box(), {}, "A Box is no sequence"),
        (mpmath.eye(2), {}, "One matrix alone"),
        (pd.DataFrame(np.eye(2)), {}, "One matrix alone"),
        (pd.Series([1, 2], index=["a", "b"]), {}, "powers of x"),
        (pd.Series([1, 2], index=[1, 1]), {}, "distinct"),
        (x * y + 1, {}, "several variables: x, y"),
        ([[x, 0], [0, y]], {}, "several variables"),
        (sympy.sin(x), {}, "not a polynomial"),
        (x ** (10**9), {}, "limit"),
        ([x, 1], {}, "holds a variable"),
        ([flint.nmod(1, 7), 1], {}, "nmod"),
        ([mpmath.mpf("1e999999999"), 1], {}, "100,000 digits"),
        ([Decimal("1e-999999999"), 1], {}, "100,000 digits"),
        ([mpmath.nan, 1], {}, "NaN"),
        ([1, 2], {"basis": "fourier"}, "basis must be one of"),
        ([1, 2], {"domain": (1, 1)}, "must differ"),
        (x + 1, {"basis": "chebyshev"}, "its own basis"),
        (np.ones(6000), {"basis": "chebyshev"}, "degree 5,000"),
        ([1, 2], {"exact_entries": {(2, 0, 0): 1}}, "no place"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(given, keywords, message):
    with pytest.raises(InputError, match=message):
        MatrixPolynomial(given, **keywords)


@pytest.mark.parametrize(
    "p",
    [[1, -3, 2], [0, 0, 1, -3, 2, 0], [1, 0, 4], [1j, 2j], np.poly1d([2, 1]), [5], [0, 0], []],
    ids=str,
)
def test_roots_is_like_numpys(p):
    found, expected = roots(p), np.roots(p)
    assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
    assert np.sort(found) == pytest.approx(np.sort(expected))


def test_roots_keeps_exact_coefficients_and_refuses_matrices():
    assert roots([1, 2 * TENTH, TENTH**2]).tolist() == [-0.1, -0.1]
    assert roots(from_matlab([1, -5, 6])).tolist() == [3, 2]
    assert roots(pd.Series([1, -5, 6])).tolist() == [3, 2]
    with pytest.raises(InputError, match="one row"):
        roots(np.eye(2))
