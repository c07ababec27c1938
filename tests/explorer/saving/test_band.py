"""A banded problem on the page, in a saved file and in a script."""

import base64
import json
import zlib
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from explorer.base.style import LIGHT
from explorer.captions import narration
from explorer.captions.formula import formula
from explorer.geometry import Picture, Scene
from explorer.geometry.projection import Window
from explorer.layers.halves import Halves
from explorer.runs.problem import Problem
from explorer.saving import file, sources
from explorer.saving.exploration import Exploration
from explorer.saving.script import script
from solver import EhrlichAberth, InputError, MatrixPolynomial, gallery
from tests.solver.band.bands import toeplitz
from tests.solver.formats.writers import mat


def own(n):
    order = np.random.default_rng(0).permutation(n)
    matrices = [
        toeplitz(n, -1, 2, -1).tocsr()[order] * (1 + 2j),
        sparse.eye_array(n).tocsr()[order],
    ]
    exact = {(0, 0, int(order[0])): Fraction(1, 3)}
    return Problem(MatrixPolynomial(matrices, exact_entries=exact))


@pytest.mark.parametrize(("size", "version"), [(50, 2), (2000, 3)])
def test_a_band_is_saved_and_scripted_without_being_kept_in_full(size, version):
    problem = own(size)
    data = file.dumps(Exploration(problem, {"start": "halves"}))
    assert json.loads(data)["version"] == version and len(data) < 50_000
    assert file.loads(data).problem.polynomial == problem.polynomial
    names = {}
    exec(script(Exploration(problem)).partition("run = ")[0], names)
    assert names["P"] == problem.polynomial
    pattern = formula(problem.polynomial)["figures"][0]
    assert pattern["label"].startswith(f"{3 * size - 2:,} of {size**2:,} entries")
    assert problem.polynomial._coefficients is None


def test_a_place_outside_the_matrix_is_damage():
    document = json.loads(file.dumps(Exploration(own(501))))
    places = np.full((3, document["problem"]["entries"]), 501, "<u4")
    document["problem"]["places"] = base64.b64encode(zlib.compress(places.tobytes())).decode()
    with pytest.raises(InputError, match=r"damaged\. Its places"):
        file.loads(json.dumps(document).encode())


def test_a_long_band_opens_from_its_halves_and_a_longer_one_is_refused():
    data = mat({"K": toeplitz(2000, -1, 2, -1).tocsc(), "M": sparse.eye_array(2000, format="csc")})
    opened = sources.from_uploads([("model.mat", data)])
    assert EhrlichAberth(opened.problem.polynomial, **opened.options).start == "halves"
    with pytest.raises(InputError, match="band of 7 diagonals"):
        Problem.from_gallery("beam", {"size": 8000})


def test_the_halves_are_drawn_and_named_at_the_start_only():
    run = EhrlichAberth(gallery.problem("chain"), start="halves")
    run.step()
    first, second = (Picture(Scene.of(run, i), Window(-2, 2, -2, 2), palette=LIGHT) for i in (0, 1))
    marks = Halves().columns(first, None)["halves"]
    drawn = (marks["x"] + 1j * marks["y"])[marks["half"] == 1]
    np.testing.assert_allclose(np.sort(drawn), np.sort(first.iterate.points[run.halves == 1]), 1e-6)
    assert [entry.label for entry in Halves().legend(first)] == ["first half", "second half"]
    assert "40 eigenvalues of its first half and 40 of" in narration.sentence(first.scene)
    assert not Halves().columns(second, None) and not Halves().legend(second)
    assert narration.summary(run) == "40×40, degree 2 · band of width 3"
