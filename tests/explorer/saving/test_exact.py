"""Files, links and scripts keep the exact problem."""

import json
from fractions import Fraction
from urllib.parse import parse_qsl

import numpy as np
import pytest

from explorer.runs.problem import Problem
from explorer.runs.track import Track
from explorer.saving import file, link
from explorer.saving.exploration import Exploration
from explorer.saving.replay import runnable
from explorer.saving.script import script
from explorer.serving.sharing import is_public, qr_code
from solver import ComplexFraction, InputError, MatrixPolynomial, gallery

THIRD = Fraction(1, 3)
POLYNOMIALS = {
    "doubles": MatrixPolynomial([0.1, -1e-300, 3 + 0.3j]),
    "fractions": MatrixPolynomial([THIRD, ComplexFraction(0.5, -THIRD), 0.1, 10**30 + 1]),
    "imaginary": MatrixPolynomial([ComplexFraction(0, 10**30 + 1), 1]),
    "matrices": MatrixPolynomial([[[THIRD, 1], [2, 3]], [[1, 0], [0, 2**70 + 1]]]),
    "long": MatrixPolynomial([Fraction(7**6000 + 1, 7**6000), 1]),
    "large": MatrixPolynomial(np.ones((2, 40, 40)) + np.eye(40), exact_entries={(0, 1, 2): THIRD}),
}


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_the_problem_comes_back_exactly(name):
    exploration = Exploration(Problem(polynomial := POLYNOMIALS[name]))
    assert file.loads(file.dumps(exploration)).problem.polynomial == polynomial
    exec(script(exploration).partition("run = ")[0], names := {})
    assert names["P"] == polynomial
    query = link.write(exploration)
    assert (query is None) == (name in ("long", "large"))
    if query:
        assert link.read(dict(parse_qsl(query)), None).problem.polynomial == polynomial


def test_version_1_opens_as_the_doubles_that_it_holds():
    document = json.loads(
        file.dumps(Exploration(Problem.from_gallery("wilkinson", {"degree": 25})))
    )
    assert document["version"] == 2
    del document["problem"]["exact"]
    problem = file.loads(json.dumps(document | {"version": 1}).encode()).problem
    assert problem.polynomial == gallery.problem("wilkinson", degree=25).rounded()
    assert problem.gallery_name is None


@pytest.mark.parametrize("damage", ["@", "AAAA", "eJwzUDAAAADGAIE="])
def test_damaged_exact_entries_are_named(damage):
    document = json.loads(file.dumps(Exploration(Problem(POLYNOMIALS["fractions"]))))
    document["problem"]["exact"] = damage
    with pytest.raises(InputError, match="exact coefficients"):
        file.loads(json.dumps(document).encode())


def test_a_qr_code_is_only_for_an_address_that_others_can_reach():
    hosts = ["127.0.0.1:80", "localhost", "[::1]:5006", "class.example:5006", "192.0.2.7"]
    assert [is_public(f"http://{host}/") for host in hosts] == [False] * 3 + [True] * 2
    code = qr_code("http://class.example/?lesson=newton")
    assert code["path"].startswith("".join(f"M{x} 4h1v1h-1z" for x in range(4, 11)))


def test_a_released_link_to_an_upload_opens_as_doubles_and_the_same_typed_text_is_exact():
    text = "[[[0.1]],[[1e-05+2j]],[[1]]]"
    assert link.read({"text": text}, None).problem.polynomial == MatrixPolynomial(
        [0.1, 1e-5 + 2j, 1]
    )
    typed = Problem.from_text(text)
    query = dict(parse_qsl(link.write(Exploration(typed))))
    assert typed.polynomial.exact_entries
    assert link.read(query, None).problem.polynomial == typed.polynomial


def test_a_drag_is_kept_if_the_run_now_ends_before_it():
    saved = runnable(Exploration(Problem.from_text("x^3 - 2"), edits=((50, 0, 3j),)))
    run = Track.replay(saved.problem, saved.options, saved.edits).run
    assert not saved.complaints and run.current.points[0] == 3j
