"""Free letters of typed text, as sliders, in links and files, and in Sweep."""

from fractions import Fraction
from urllib.parse import parse_qsl

import pytest

from explorer.panels.of_problem.sweep import _trace
from explorer.runs.problem import Problem
from explorer.saving import file, link
from explorer.saving.exploration import Exploration
from solver import InputError
from solver.formats import ParseError, parse


@pytest.mark.parametrize(
    ("text", "values", "same"),
    [
        ("x^2 + c*x + 1", {"c": 0.3}, "x^2 + 0.3x + 1"),
        ("ax^2 + bx + c", {"a": 2, "b": -1, "c": 1}, "2x^2 - x + 1"),
        ("mu*x + x^2 + 1", {"mu": 3}, "3x + x^2 + 1"),
        ("w^2 + 2*zeta*w*s + s^2", {"w": 3, "zeta": 0.1}, "9 + 0.6s + s^2"),
        ("L s^2 + R s + 1/C", {"L": 1, "R": 2, "C": 3}, "s^2 + 2s + 1/3"),
        (r"\lambda^2 + \alpha\lambda + k_1", {"alpha": 2, "k_1": 5}, "x^2 + 2x + 5"),
        ("K = [2 1; 1 2]; M = eye(2); C = a*K", {"a": 2}, "K = [2 1; 1 2]; M = eye(2); C = 2K"),
        ("c = 2; t^2 + c*t + i", {}, "x^2 + 2x + i"),
    ],
)
def test_a_letter_is_a_slider_whose_value_is_kept(text, values, same):
    problem = Problem.from_text(text, values={})
    assert problem.values == dict.fromkeys(values, 1)
    problem = problem.varied(values)
    assert problem.polynomial == parse(same).polynomial
    query = dict(parse_qsl(link.write(Exploration(problem))))
    for opened in (link.read(query, None), file.loads(file.dumps(Exploration(problem)))):
        assert (opened.problem.values, opened.complaints) == (values, ())
        assert opened.problem.polynomial == problem.polynomial
    if values:
        with pytest.raises(ParseError, match=r"no value|needs a value"):
            parse(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("y^2 - 2", "Use x for the variable"),
        ("x^2 + f(x)", "no known function"),
        ("x^2 + e", "has no value"),
        ("x^2 + speed", "has no value"),
        ("p = x^2 + a*x + 1\na = 2", "has no value"),
        ("x + a + b + c + d + f + g + h + k + m", "“m” has no value"),
    ],
)
def test_what_is_no_slider_is_still_refused(text, message):
    with pytest.raises(InputError, match=message):
        Problem.from_text(text, values={})


def test_a_value_in_python_is_exact():
    P = parse("x + c", values={"c": Fraction(1, 3)}).reversed().polynomial
    assert P.exact_coefficients().ravel().tolist() == [1, Fraction(1, 3)]
    for values in ({"c": "1"}, {"c": float("nan")}, [1]):
        with pytest.raises(InputError, match="value"):
            parse("x + c", values=values)


def test_a_bad_value_in_a_link_loses_only_the_values():
    opened = link.read({"text": "x^2 + c", "values": "c:nan"}, None)
    assert opened.problem.values == {"c": 1} and "“values”" in opened.complaints[0]


def test_sweep_takes_a_letter_and_passes_over_a_value_that_is_refused():
    problem = Problem.from_text("x^2 + x/c + 1", values={"c": 20})
    (letter,) = problem.variables
    *_, (sweep, total) = _trace(problem, letter)
    assert 0 not in sweep.values and len(sweep.values) == total
    ((low, high),) = sweep.stable_intervals
    assert abs(low) <= 1 and high == 50
