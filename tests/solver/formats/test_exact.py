"""What was written exactly is read exactly."""

from fractions import Fraction as F

import numpy as np
import pytest

from solver import ComplexFraction, InputError, MatrixPolynomial, load
from solver.formats import parse, read_uploads
from tests.solver.formats.writers import read_upload, written
from tests.support import shared

BIG = 2**53 + 1
TENTH = F(1, 10)
MARKET = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(s+0.1)^2", [F(1, 100), F(1, 5), 1]),
        ("x/3 + 0.1i", [ComplexFraction(0, TENTH), F(1, 3)]),
        ("[0.1 0.2 1e-30]", [TENTH, F(1, 5), F(1, 10**30)]),
        ("0.1, 0.2, 1/3", [TENTH, F(1, 5), F(1, 3)]),
        ("1e400 x - 3e400", [-3 * 10**400, 10**400]),
        ("x + 1e-20000", [F(1, 10**20000), 1]),
        pytest.param(f"x - 1{'0' * 4999}1", [-(10**5000) - 1, 1], id="long"),
        ("sqrt(0.01) + sqrt(-4/9)x + 8^(-2/3)x^2", [TENTH, ComplexFraction(0, F(2, 3)), F(1, 4)]),
        ("exp(0) + sin(0) + cos(0)x", [1, 1]),
        (
            "[0.1 1/3; 0 1]^2 + x*eye(2)/3",
            [[[F(1, 100), F(11, 30)], [0, 1]], np.eye(2, dtype=int) * F(1, 3)],
        ),
        ("A = 0.1*ones(2); P = (3*A - 0.3) + x*A", [0, [[TENTH] * 2] * 2]),
    ],
)
def test_typed_text_is_exact(text, expected):
    P = parse(text).polynomial
    assert MatrixPolynomial(expected) == P
    assert "rounded" not in " ".join(P.notices)


@pytest.mark.parametrize("size", [2, 11])
def test_matrix_arithmetic_agrees_with_fractions(size):
    rng = np.random.default_rng(size)
    A, B, C = rng.integers(-999, 999, (3, size, size)).astype(object) * F(1, 100)
    names = {"A": A, "B": B, "C": C}
    text = "".join(f"{name} = {M.astype(float).tolist()}\n" for name, M in names.items())
    P = parse(text + "P = (A + 1i*B)' @ (C/7 - 1i*A) + x*(A.*B - C.')").polynomial
    real, imaginary = A.T @ C / 7 - B.T @ A, -A.T @ A - B.T @ C / 7
    constant = np.frompyfunc(ComplexFraction, 2, 1)(real, imaginary)
    assert MatrixPolynomial([constant, A * B - C.T]) == P


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("x - pi", "pi"),
        ("x*sqrt(2) - 1", "sqrt"),
        ("x - 2^0.3", "power"),
        ("[x exp(1); 0 x]", "exp"),
    ],
)
def test_what_typed_text_must_round_is_said(text, name):
    (notice,) = parse(text).notices
    assert name in notice and "rounded" in notice


@pytest.mark.parametrize(
    "text",
    [
        "x - 1e999999999",
        "[1e999999999 1]",
        "[1e-999999999 1; 0 1] + x*eye(2)",
        "(0.1*ones(30))^99999999",
        "1e-9999*ones(3000) + x*eye(3000)",
        "Degree=1;Real;1 1e-999999999",
        pytest.param("drf 0 299 " + "1e99999 " * 300, id="many exponents"),
        pytest.param("1\n" + "7" * 100_001, id="long"),
    ],
)
def test_numbers_are_bounded(text):
    with pytest.raises(InputError, match="limit"):
        parse(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{BIG},0.1,1/3", [BIG, 0.1, F(1, 3)]),
        (f"1\n{10**400}", [1, 10**400]),
        (f"{BIG}+0.1i;(1,-{BIG})", [ComplexFraction(BIG, 0.1), ComplexFraction(1, -BIG)]),
        (f"re,im\n{BIG},0.1\n1,0", [ComplexFraction(BIG, 0.1), 1]),
        (f'{{"p": [{BIG}, 0.1, -{10**400}]}}', [BIG, 0.1, -(10**400)]),
        (f"p =\n Columns 1 and 2\n {BIG} 0.1", [BIG, 0.1]),
        (f"T\n3 1 1 1\nIUA 2 1 2\n(2I2) (2I2) (2I20)\n1 3\n1 2\n{BIG} 1", [BIG, 1]),
        (f"power,value\n1,{BIG}\n0,0.1", [0.1, BIG]),
        (f"{MARKET}array unsigned-integer general\n2 1\n{BIG}\n1", [BIG, 1]),
        (f"{MARKET}coordinate real general\n1 2 3\n1 1 {BIG}\n1 1 2\n1 2 0.1", [BIG + 2, 0.1]),
        (f"# name: p\n# type: matrix\n# rows: 1\n# columns: 2\n{BIG} 0.1", [BIG, 0.1]),
        (f"drf 0 2 0.1 {BIG} 1e10000", [TENTH, BIG, 10**10000]),
        ("dcq 0 1  1 3 1 10  1 1 0 1", [ComplexFraction(F(1, 3), TENTH), 1]),
        ("Degree=2;Chebyshev;Real;Rational;1/3 1 2", [F(-5, 3), 1, 4]),
        (
            "Degree=3;Chebyshev;Sparse;3 0 0.1",
            [0, ComplexFraction(0, F(-3, 10)), 0, ComplexFraction(0, F(2, 5))],
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_files_keep_whole_numbers_and_fractions(text, expected):
    assert read_upload(text).polynomial == MatrixPolynomial(expected)


def test_exact_numbers_survive_mirroring_and_negation():
    stored = f"{MARKET}coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 {BIG} {BIG}".encode()
    whole = written(np.save, np.array([[BIG, 0], [0, 1]], np.uint64))
    P = read_uploads([("A.mtx", stored), ("B.npy", whole)], "-A,-B").polynomial
    A = [[-1, ComplexFraction(-BIG, BIG)], [ComplexFraction(-BIG, -BIG), 0]]
    assert MatrixPolynomial([A, [[-BIG, 0], [0, -1]]]) == P


def test_wilkinsons_file_is_wilkinsons_polynomial():
    product = parse("".join(f"(x-{root})" for root in range(1, 161))).polynomial
    assert load(shared("exact", "wilk160.pol")) == product
    series = parse("Degree=160;Chebyshev;Sparse;Real;160 1").polynomial
    assert load(shared("exact", "chebyshev160.pol")) == series
