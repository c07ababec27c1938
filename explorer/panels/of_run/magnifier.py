"""The selected point, its true disk and its eigenvalue, at whatever scale shows them."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import panel as pn
from bokeh import models
from bokeh.plotting import figure

from explorer.base.style import FONT, Look
from explorer.base.wording import number
from explorer.canvas.canvas import dress
from explorer.geometry.magnifier import Magnified, account, magnified
from explorer.internals.painting import steady
from explorer.panels.base import ComputedPanel
from explorer.runs import topics
from explorer.runs.ends import End, ends
from explorer.state.playback import SLICE
from explorer.state.store import Store
from explorer.widgets.parts import LegendRow, Text

_BAR = (-0.92, -0.92)  # where the scale bar begins
# The figure is square in a box of any shape, or its two axes would differ in scale.
_MEASURED = {"container-type": "size", "min-height": "0"}
_SQUARE = {"flex": "none", "margin": "0 auto", **dict.fromkeys(("width", "height"), "100cqmin")}


class MagnifierPanel(ComputedPanel):
    topic = topics.MAGNIFIER
    title = "Magnifier"
    hint = "The selected point in its disk, at any scale"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._caption = Text(tone="muted", margin=(2, 0), min_height=36)
        self._distances = Text(margin=(4, 0), min_height=40)
        self._legend = LegendRow(height=40)
        self._figure: Any = figure(
            name="magnifier",
            x_range=models.Range1d(start=-1, end=1),
            y_range=models.Range1d(start=-1, end=1),
            x_axis_type=None,
            y_axis_type=None,
            tools="",
            toolbar_location=None,
            min_border=1,
            sizing_mode="stretch_both",
            visible=False,
        )
        steady(self._figure)
        self._marks = self._add_marks(self._figure)
        pane = pn.pane.Bokeh(self._figure, sizing_mode="stretch_both", margin=0)
        square = pn.Column(pane, sizing_mode="stretch_both", styles=_SQUARE)
        self.layout = pn.Column(
            self._caption,
            pn.Column(square, sizing_mode="stretch_both", styles=_MEASURED),
            self._legend,
            self._distances,
            sizing_mode="stretch_both",
        )
        self.keep_up("track", "selected")
        self.follow_while_shown(self._draw_scene, "scene", "selected", "dark", "type_scale")

    @staticmethod
    def _add_marks(plot: Any) -> dict[str, Any]:
        def source(*more: str) -> dict[str, list]:
            return {name: [] for name in ("x", "y", *more)}

        disk = {"fill_color": "color", "line_color": "color", "fill_alpha": "alpha"}
        marks = {
            "doubles": plot.scatter(source=source(), size=3, line_color=None),
            "disks": plot.circle(
                radius="radius", source=source("radius", "color", "alpha"), **disk
            ),
            "trail": plot.line(source=source()),
            "points": plot.scatter(
                marker="marker", color="color", source=source("marker", "color")
            ),
            "eigenvalues": plot.scatter(marker="x", source=source()),
            "bar": plot.line(source=source()),
            "length": plot.text(source=source("text"), text_font={"value": FONT}, y_offset=-4),
        }
        for name, mark in marks.items():
            mark.name = f"magnified_{name}"
        return marks

    def needs(self) -> Hashable:
        return self.store.track, self.store.selected

    def compute(self) -> Iterator[End | None]:
        store = self.store
        if store.selected is None:
            return iter(())
        return ends(store.track, store.survey(), store.selected, 4 * SLICE)

    def draw(self, result: End) -> None:
        self._draw_scene()

    def _draw_scene(self) -> None:
        end, point = self._latest, self.store.selected
        self._figure.visible = self._legend.visible = ready = point is not None and end is not None
        if point is None or not ready:
            waiting = "Finding its eigenvalue…"
            self._caption.text = "Select a point to magnify it." if point is None else waiting
            self._distances.text = ""
            return
        view = magnified(self.store.scene, point, end.eigenvalues)
        centre = "its eigenvalue" if end.proved else "the best double known for its eigenvalue"
        self._caption.text = f"Point {point}, centred on {centre}. The disks are true to scale."
        self._distances.text = f"Distance from the centre, step by step:\n{account(view)}"
        self._fill(view)

    def _fill(self, view: Magnified) -> None:
        colors, scale, columns = self.palette, self.scale, dict(view.columns)
        own, look = columns["disks"]["own"], columns["points"]["look"]
        columns["disks"] = columns["disks"] | {
            "color": [colors.isolated if mine else colors.series[0] for mine in own],
            "alpha": np.where(own, 0.12, 0.0),
        }
        columns["points"] = columns["points"] | {
            "marker": [Look(code).marker for code in look],
            "color": [colors.looks[code] for code in look],
        }
        left, bottom = _BAR
        columns["bar"] = {"x": [left, left + view.bar / view.half_width], "y": [bottom] * 2}
        columns["length"] = {"x": [left], "y": [bottom], "text": [number(view.bar, 1)]}
        dress(self._figure, colors, scale)
        styles: dict[str, dict[str, Any]] = {
            "doubles": {"fill_color": colors.muted, "size": 3 * scale},
            "disks": {"line_width": 1.4 * scale},
            "trail": {"line_color": colors.looks[Look.MOVING], "line_width": 1.4 * scale},
            "points": {"size": 13 * scale},
            "eigenvalues": {"line_color": colors.ink, "size": 13 * scale, "line_width": 2 * scale},
            "bar": {"line_color": colors.ink, "line_width": 3 * scale},
            "length": {"text_color": colors.ink, "text_font_size": f"{14 * scale:.0f}px"},
        }
        for name, mark in self._marks.items():
            mark.glyph.update(**styles[name])
            mark.data_source.data = columns[name]
        self._legend.entries = [
            ("eigenvalue", "x", colors.ink),
            ("its disk", "disk", colors.isolated),
            *[("other disks", "ring", colors.series[0])] * (not own.all()),
            *[("doubles", "circle", colors.muted)] * bool(len(columns["doubles"]["x"])),
        ]
