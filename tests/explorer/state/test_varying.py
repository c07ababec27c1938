"""A held slider: warm starts, stale values dropped, and the formula beside it."""

import asyncio

import numpy as np
import pytest

from explorer.captions.formula import formula
from explorer.runs.preview import preview
from explorer.runs.problem import Problem
from explorer.state.store import Store
from explorer.state.varying import Varying
from explorer.widgets.sliders import slider
from solver import gallery, solve
from tests.support import relative_errors


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("three_rings", [{"gap": 1.05}]),
        ("spring", [{"damping": 4.0}, {"damping": 1.0}, {"size": 7}]),  # real ones turn complex
        ("wiresaw1", [{"speed": 0.03}, {"size": 4}]),
    ],
)
def test_a_preview_has_the_eigenvalues_of_its_own_problem(name, values):
    problem = Problem.from_gallery(name)
    last = cold = preview(problem, {}, None, True).solved
    for change in values:
        shown = preview(problem.varied(change), {}, last, True)
        exact = solve(gallery.problem(name, **change)).eigenvalues
        assert relative_errors(shown.scene.iterate.points, exact).max() < 1e-15
        assert shown.scene.run.circles and (shown.solved.partner >= 0).all() == (name == "wiresaw1")
        last = shown.solved
    warm = preview(problem, {}, cold, True).solved
    assert warm.index <= 5 and warm.evaluations < cold.evaluations


def test_stale_values_are_dropped_and_a_release_keeps_the_view():
    async def main():
        store, seen = Store(), []
        store.open(Problem.from_gallery("three_rings"), cursor=99)
        await store.tasks.idle()
        track, window, varying = store.track, store.window, Varying(store)
        store.param.watch(lambda e: e.new and seen.append(e.new.problem.values["gap"]), "preview")
        for gap in (2, 3, 4):
            varying.hold({"gap": gap})
        await store.tasks.idle()
        assert seen == [4] and store.track is track
        varying.hold({"gap": 99})
        await store.tasks.idle()
        assert "must be from" in store.message and store.preview.problem.values["gap"] == 4
        varying.release({"gap": 5})
        await store.tasks.idle()
        assert (store.problem.values["gap"], store.preview, store.window) == (5, None, window)
        assert store.scene.final

    asyncio.run(main())


@pytest.mark.parametrize("name", gallery.names())
def test_every_stop_of_a_slider_is_a_value_of_its_parameter(name):
    for parameter in gallery.entry(name).parameters:
        stops = slider(parameter, parameter.default)["stops"]
        assert [parameter.checked(stop, name) for stop in stops] == sorted(set(stops))
        assert stops[0] <= parameter.default <= stops[-1] and len(stops) > 5


def test_a_small_polynomial_is_typeset_and_says_whether_its_digits_are_all():
    def shown(text):
        content = formula(Problem.from_text(text).polynomial)
        terms = (f"{t['sign']}{t['rows'][0][0]}x{t['power']}" for t in content["terms"])
        return " ".join([content["relation"], *terms])

    assert shown("x^3 - 0.1x + 1") == "= x3 − 0.1x1 + 1x0"
    assert shown("-x^2 + (1 + 2i)x + 1/3") == "≈ −x2 + (1 + 2i)x1 + 0.3333x0"
    pattern, norms = formula(gallery.problem("spring", size=30))["figures"]
    assert pattern["path"].count("M") == 88 and norms["path"].count("M") == 3
    assert np.isfinite(formula(gallery.problem("random", degree=900))["figures"][1]["width"])


@pytest.mark.parametrize(
    ("chosen", "large"),
    [({}, {"start": "auto", "evaluator": "auto"}), ({"start": "halves"}, {"start": "halves"})],
)
def test_a_new_size_brings_its_own_options_unless_the_visitor_chose_some(chosen, large):
    store = Store()
    store.open(Problem.from_gallery("spring"), chosen)
    Varying(store).release({"size": 501}, keep_view=False)
    assert store.problem.polynomial.size == 501 and store.options == large
    Varying(store).release({"size": 6}, keep_view=False)
    assert store.options == chosen
