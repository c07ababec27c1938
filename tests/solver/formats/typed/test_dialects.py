"""What is pasted from LaTeX, Mathematica and SymPy means what it means there."""

import numpy as np
import pytest

from solver import MatrixPolynomial
from solver.formats import ParseError, parse

QUADRATIC = "[2 - x^2, -1; -1, 2 - 3x^2]"
PENCIL = "[1 - x, 2; 3, 4 - x]"
A = r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}"


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        (r"\lambda^{10} - \frac{1}{3}\lambda + \frac12", "x^10 - x/3 + 1/2"),
        (r"$$p(\lambda) = \left(\lambda - 0{,}1\right)^2 \cdot 2 = 0.$$", "2(x - 0.1)^2"),
        (r"\[ \frac{x^2}{4} + 2\mathrm{i}x + 1.5 \times 10^{-3} \]", "x^2/4 + 2i*x + 0.0015"),
        (r"\sqrt{4}z + \sqrt[3]{27} + 2\frac{z^2}{3} + z^2\frac{1}{3}", "2x + 3 + x^2"),
        (r"\left[x - 1\right]\,{(x+1)}^{2}", "(x - 1)(x + 1)^2"),
        (r"\begin{pmatrix} 2 -\lambda^2 & -1 \\ -1 & 2 - 3 \lambda^2 \end{pmatrix}", QUADRATIC),
        (
            "\\begin{bmatrix}\n 2 - s^2 &\n -1 \\\\[2pt]\n -1 & 2 - 3s^2 \\\\\n\\end{bmatrix}",
            QUADRATIC,
        ),
        (r"\left(\begin{array}{cc} 1-x & 2 \\ 3 & 4-x \end{array}\right)", PENCIL),
        (r"\begin{vmatrix} 1-\lambda & 2 \\ 3 & 4-\lambda \end{vmatrix} = 0", PENCIL),
        (r"\left|\begin{matrix} 1-x & 2 \\ 3 & 4-x \end{matrix}\right| = 0", PENCIL),
        (rf"\det\left({A} - \lambda I\right) = 0", PENCIL),
        (rf"\mathbf{{A}} = {A}, \quad \det(\lambda I - A^T) = 0", f"-{PENCIL}.'"),
        (rf"\det(-\lambda I_{{2}} + {A})", PENCIL),
        (rf"\det(\lambda I - {A}) = 0", f"-{PENCIL}"),
        (rf"A_{{1}} = {A} \\ A_0 = 2{A}", "(2 + x)*[1 2; 3 4]"),
        (
            rf"P(\lambda) = \lambda^2 {A} + {A}" + "\n" + r"\det P(\lambda) = 0",
            "(1 + x^2)*[1 2; 3 4]",
        ),
        ("{{2 - x^2, -1}, {-1, 2 - 3 x^2}}", QUADRATIC),
        ("Out[3]= {{2 -x^2, -1},\n {-1, 2 -\n 3 x^2}} // MatrixForm (* note *)", QUADRATIC),
        (r"Det[{{1, 2}, {3, 4}} - \[Lambda] IdentityMatrix[2]] == 0", PENCIL),
        ("1.5*^-3 x^2 + 2.*^3 I x + 0.1`20 + Sqrt[4]", "0.0015x^2 + 2000i*x + 2.1"),
        ("k = {{2, -1}, {-1, 2}}; m = -DiagonalMatrix[{1, 3}];", QUADRATIC),
        ("{{{1, 2}, {3, 4}}, {{-1, 0}, {0, -1}}}", PENCIL),
        ("a = {{1, 2}, {3, 4}}; a.Transpose[a] + x a", "[5 11; 11 25] + x*[1 2; 3 4]"),
        ("Matrix([[2 - x**2, -1], [-1, 2 - 3*x**2]])", QUADRATIC),
        ("Matrix([\n[1 - lamda,         2],\n[        3, 4 - lamda]])", PENCIL),
        (
            "import sympy as sp\nx = sp.symbols('x')\nsp.Matrix(2, 2, [1 - x, 2, 3, 4 - x]).det()",
            PENCIL,
        ),
        ("Eq(det(Matrix([[1, 2], [3, 4]]) - x*diag(1, 1)), 0)", PENCIL),
        ("Rational(1, 3)*x**2 + I*x", "x^2/3 + i*x"),
        ("v = Matrix([1, 2]); v*v.T + x*eye(2)", "[1 + x, 2; 2, 4 + x]"),
        ("[Matrix([[1, 2], [3, 4]]), Matrix([[-1, 0], [0, -1]])]", PENCIL),
        (f"det({PENCIL}) = 0", PENCIL),
        ("A = [1 2; 3 4]\ndet(A - x*I) == 0", PENCIL),
        (f">> p = det({PENCIL});\np", PENCIL),
        ("x^2 - 1 = 0.0 % as in \\cite{{a}}", "x^2 - 1"),
    ],
    ids=lambda text: ascii(text[:30]),
)
def test_a_pasted_form_is_the_plain_one(pasted, plain):
    assert parse(pasted).polynomial == parse(plain).polynomial


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        (f"det({PENCIL}) ▸+ 1", "whole problem"),
        (f"2*▸det({PENCIL})", "whole problem"),
        (f"det({PENCIL})▸^2", "whole problem"),
        (f"p = det({PENCIL}); q = ▸p + eye(2)", "whole problem"),
        (f"▸det({PENCIL}) = 1", "= 0"),
        ("x*eye(2) + Matrix([[1, 2], [3, x]])▸.det()", "whole problem"),
        ("▸det([1 2; 3 4])", "with the variable"),
        (r"x + ▸\begin{vmatrix} x & 1 \\ 1 & x \end{vmatrix}", "whole problem"),
        (r"x + 2▸\frac{1}{2}", "mixed number"),
        (r"x + ▸\frac{1}{x}", "Dividing by the variable"),
        (r"x + ▸\int x", "not understood"),
        (r"\begin{pmatrix} x & 1 \\ ▸2 \end{pmatrix}", "Row 2 has 1"),
        (r"▸\begin{pmatrix} x & 1", "never closed"),
        ("▸{{x, 1}, {2}}", "Row 2 has 1"),
        ("a = {{x, 1}, {2, 3}}; a ▸a", "entry by entry"),
        ("{{x, 1}, {2, 3}}▸^2", "entry by entry"),
        ("x + ▸1*^999999999", "limit"),
        ("[1 2; 3 4] + x*▸I", "eye"),
    ],
    ids=lambda text: ascii(text[:30]),
)
def test_what_has_another_meaning_is_refused(marked, message):
    with pytest.raises(ParseError, match=message) as caught:
        parse(marked.replace("▸", ""))
    assert caught.value.column == marked.index("▸") + 1


@pytest.mark.parametrize("seed", range(6))
def test_what_sympy_prints_reads_back(seed):
    sympy = pytest.importorskip("sympy")
    rng, x = np.random.default_rng(seed), sympy.Symbol("lamda" if seed % 2 else "x")
    size, degree = 2 + seed % 2, 1 + 2 * seed

    def number():
        real, imaginary = (sympy.Rational(rng.integers(-20, 20), rng.integers(1, 4)) for _ in "ri")
        return real + imaginary * sympy.I * int(seed % 3 == 0)

    matrix = sympy.Matrix(size, size, lambda *_: sum(number() * x**j for j in range(degree + 1)))
    wolfram = sympy.mathematica_code(matrix).replace("lamda", r"\[Lambda]")
    latex = [sympy.latex(matrix, mat_str=name) for name in ("matrix", "array")]
    for text in (str(matrix), repr(matrix), wolfram, *latex, sympy.latex(matrix, mat_delim="(")):
        for each in (text, text.replace("\n", "\r\n")):
            assert parse(each).polynomial == MatrixPolynomial(matrix), each
