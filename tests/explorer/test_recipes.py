"""The explorer's recipes on the architecture page, followed."""

from dataclasses import replace

import numpy as np

from explorer import export, plots
from explorer.layers import LAYERS, Glyph, Layer
from explorer.layers.base import fields
from explorer.panels import PANELS, SidePanel
from explorer.runs.pins import describe
from explorer.runs.problem import Problem
from explorer.runs.topics import Topic
from explorer.state.store import Store
from explorer.views.controls.starts import StartControls
from explorer.views.plane import Plane
from explorer.views.side import SideBox
from explorer.widgets.parts import Text
from solver.planning.options import CHOICES
from solver.planning.starts import STARTS


class Count(SidePanel):
    topic = Topic("Count")
    title = "How many"

    def __init__(self, store):
        super().__init__(store)
        self.layout = Text()
        self.follow_while_shown(self._show, "scene")

    def _show(self):
        self.layout.text = f"{self.store.scene.iterate.moving.sum()} moving"


class Centroid(Layer):
    key = "centroid"

    def glyphs(self, palette, scale):
        return {"centroid": Glyph("Scatter", fields("x", "y") | {"fill_color": "#123456"})}

    def columns(self, picture, result):
        mean = picture.scene.points.mean(keepdims=True)
        return {"centroid": {"x": mean.real, "y": mean.imag}}


def opened():
    store = Store()
    store.open(Problem.from_text("(x-1)(x-2)(x-6)"))
    return store


def test_a_side_panel():
    store = opened()
    side = SideBox(store, [*PANELS, Count])
    store.panel = "Count"
    assert "3 moving" in [part.text for part in side.layout.select(Text)]


def test_a_layer(tmp_path):
    LAYERS.append(Centroid())
    try:
        store = opened()
        canvas = Plane(store).canvas
        store.finish()
        np.testing.assert_allclose(canvas.source("centroid").data["x"], [3])
        assert [[3, 0]] in [part.array([0, 1]).round(9).tolist() for part in plots.plane(store.run)]
        export.save(store.run, tmp_path / "frame.svg")
        assert "#123456" in (tmp_path / "frame.svg").read_text()
    finally:
        LAYERS.pop()


def test_a_new_start_reaches_the_menu_and_the_name_of_a_run(monkeypatch):
    start = replace(STARTS["polygon"], name="mine", label="My start", adjective="my")
    monkeypatch.setitem(STARTS, "mine", start)
    monkeypatch.setitem(CHOICES, "start", (*CHOICES["start"], "mine"))
    store = opened()
    menu = StartControls(store).layout[0]
    menu.value = menu.options["My start"]
    assert (store.message, describe(store.run)) == ("", "my starts")
