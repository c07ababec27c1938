import math

import numpy as np
import pytest

from solver.formats import ParseError, parse

EYE, ZERO, A = [[1, 0], [0, 1]], [[0, 0], [0, 0]], [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x^3 - 2x + 1", [1, -2, 0, 1]),
        ("(x-1)(x-2)^2", [-4, 8, -5, 1]),
        ("λ² − 2λ", [0, -2, 1]),
        ("p(z) = -z**2 + z/4", [0, 0.25, -1]),
        ("2^-1 x^{2} + 1d1 = 0", [10, 0, 0.5]),
        ("ix + (1+2j)'", [1 - 2j, 1j]),
        ("p = x^2\n  - x\n  + 1", [1, -1, 1]),
        ("x^2\n+ 1\n", [1, 0, 1]),
        ("(x + 0.1)^2", [0.01, 0.2, 1]),
        ("(x+1)^2 - x^2", [1, 2]),
        ("1/2x + sqrt(4)pi", [2 * math.pi, 0.5]),
        ("a = 2; b = a^2 % note\nx^2 - b", [-4, 0, 1]),
        ("m = 2; c = 3; k = 5; p = [k c m]", [5, 3, 2]),
        ("[1 -2 3]", [1, -2, 3]),
        ("[1 - 2, 3]", [-1, 3]),
        ("[1 - 2 3]", [-1, 3]),
        ("[1,\n 2, 3]", [1, 2, 3]),
        ("```matlab\nx + 1\n```", [1, 1]),
    ],
)
def test_scalar_polynomials(text, expected):
    assert parse(text).polynomial.coefficients.ravel().tolist() == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[x + 1, 2; 3, x + 4]", [A, EYE]),
        ("[x+1 2\n 3 x+4]", [A, EYE]),
        ("[[x + 1, 2],\n [3, x + 4]]", [A, EYE]),
        ("[[[1, 2], [3, 4]], 0, [[1, 0], [0, 1]]]", [A, ZERO, EYE]),
        (str(np.array([A, EYE])), [A, EYE]),
        ("import numpy as np\nA0 = np.array([[1, 2], [3, 4]])\nA1 = np.eye(2)", [A, EYE]),
        ("[np.array([[1, 2], [3, 4]]), np.zeros((2, 2)), np.eye(2)]", [A, ZERO, EYE]),
        ("[1 2; 3 4]\n[1 0; 0 1]", [A, EYE]),
        ("clear all\nM = eye(2); K = [1 3; 2 4]';\nC = 0*K", [A, ZERO, EYE]),
        ("A = [1 2; ...\n 3 4]; B = eye(2); [X, e] = polyeig(A, 0, B)", [A, ZERO, EYE]),
        ("A = [1 2; 3 4]; B = eye(2); P = λ²B + A", [A, ZERO, EYE]),
        ("c = {diag([1 4]) + diag(2, 1) + diag(3, -1), ones(2) - [0 1; 1 0]}", [A, EYE]),
        ("A0 = [1 2; 3 4]; A1 = eye(2); f = (A0 + A1)*[1; 0]", [A, EYE]),
        ("P{2} = eye(2); P{1} = [1:2; 3:4]", [A, EYE]),
        ("[0 1i; 0 0]' + x*[0 1i; 0 0].'", [[[0, 0], [-1j, 0]], [[0, 0], [1j, 0]]]),
        ("[1 1; 0 1]^2 + x*[1 2; 0 1].^2", [[[1, 2], [0, 1]], [[1, 4], [0, 1]]]),
    ],
)
def test_matrices(text, expected):
    assert parse(text).polynomial.coefficients.tolist() == expected


def test_products_are_expanded_exactly():
    exact = [1]
    for root in range(1, 21):
        exact = [low - root * high for low, high in zip([0, *exact], [*exact, 0], strict=True)]
    P = parse("".join(f"(x-{root})" for root in range(1, 21))).polynomial
    assert P.exact_coefficients().ravel().tolist() == exact
    assert P.notices == ()


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ("x^2 + ▸* 3", "Expected a number"),
        ("K = [1 2; 3 4]\nM = [1 2\n ▸3]", "Row 2 has 1 entries"),
        ("x + ▸(1 - x", "never closed"),
        ("x + ▸y", "no value"),
        ("x + ▸z", "already x"),
        ("1▸/x", "Dividing by the variable"),
        ("x▸^-1", "whole number"),
        ("x▸^0.5", "whole number"),
        ("x^2▸^3", "two meanings"),
        ("x + 1▸/0", "zero"),
        ("2,▸5x + 1", "second expression"),
        ("x + 2 ▸3", "Expected an operator"),
        ("▸[x^2 -1, 2; 3, x -1]", "both commas and spaces"),
        ("[1 2; 3 4] ▸- x", "eye"),
        ("A = eye(2); A▸(1, 2) = 3", "Indexing"),
        ("A = np.eye(2); x*A▸*A", "Python and MATLAB"),
        ("▸sin(x)", "constant"),
        ("▸__import__('os').getcwd()", "no known function"),
        ("x▸^999999999", "degree is over"),
        ("(x+1)▸^90000", "limit of work"),
        ("x + 9▸^999999999", "limit of work"),
        ("x*▸eye(99999)", "limit"),
        ("x + ▸1e999999999", "range"),
        ("(" * 40 + "▸(" + "(" * 5000 + "x", "nested"),
    ],
    ids=lambda text: text[:24],
)
def test_mistakes_are_pointed_at(marked, message):
    before = marked.partition("▸")[0].split("\n")
    with pytest.raises(ParseError, match=message) as caught:
        parse(marked.replace("▸", ""))
    assert (caught.value.line, caught.value.column) == (len(before), len(before[-1]) + 1)
    shown, caret = caught.value.excerpt.split("\n")
    assert shown[caret.index("^")] == marked.partition("▸")[2][0]
