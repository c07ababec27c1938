"""Each point's correction and backward error against the iteration."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import panel as pn
from bokeh import models
from bokeh.models.annotations.labels import Label
from bokeh.plotting import figure

from explorer.canvas import dress, tick_labels
from explorer.geometry.curves import FLOOR, MOST_CURVES, QUANTITIES, Curves, followed
from explorer.geometry.points import thinned
from explorer.panels.base import ComputedPanel
from explorer.store import Store
from explorer.style import FONT, Look
from explorer.track import Extent, Track
from explorer.views.parts import Text, Veil

_TOP, _RIGHT, _LEFT = 6, 10, 46  # pixels around the frame, which the veil must match
_OVERLAY = {"position": "absolute", "z-index": "1", "contain": "strict", "pointer-events": "none"}


class _Chart:
    """One quantity. The curves are sent once; a step only moves the cursor and its veil."""

    def __init__(self, quantity: str, iterations: Any) -> None:
        last = quantity == list(QUANTITIES)[-1]
        bottom = 42 if last else 24
        plot: Any = figure(
            name=f"{quantity}_plot",
            x_range=iterations,
            y_range=models.Range1d(start=FLOOR / 3, end=100),
            y_axis_type="log",
            tools="",
            toolbar_location=None,
            sizing_mode="stretch_both",
            x_axis_label="Iteration" if last else None,
            min_border_top=_TOP,
            min_border_right=_RIGHT,
            min_border_bottom=bottom,
            min_border_left=_LEFT,
        )
        self.figure = plot
        plot.xaxis.ticker = models.BasicTicker(min_interval=1, desired_num_ticks=5)
        plot.yaxis.ticker = models.FixedTicker(ticks=[1e-16, 1e-12, 1e-8, 1e-4, 1.0])
        plot.yaxis.formatter = tick_labels("log")
        plot.xgrid.ticker, plot.ygrid.ticker = plot.xaxis[0].ticker, plot.yaxis[0].ticker
        self.bands = plot.vstrip("x0", "x1", source={"x0": [], "x1": []}, line_color=None)
        empty: dict[str, list] = {"key": [], "xs": [], "ys": []}
        self.lines = plot.multi_line("xs", "ys", source=dict(empty), name=f"{quantity}_curves")
        self.lines.update(selection_glyph=None, nonselection_glyph=None)
        self.chosen = plot.multi_line("xs", "ys", source=dict(empty), line_width=2.5)
        self.label = Label(x=0, y=1.0, angle=np.pi / 2, text="", text_align="right")
        plot.add_layout(self.label)
        plot.add_tools(models.TapTool(renderers=[self.lines], mode="replace"))
        frame = {
            "top": f"{_TOP}px",
            "left": f"{_LEFT}px",
            "width": f"calc(100% - {_LEFT + _RIGHT}px)",
            "height": f"calc(100% - {_TOP + bottom}px)",
        }
        self.veil = Veil(sizing_mode=None, styles=frame | _OVERLAY)
        self.layout = pn.Column(
            pn.pane.Bokeh(plot, sizing_mode="stretch_both", margin=0),
            self.veil,
            sizing_mode="stretch_both",
            styles={"position": "relative"},
        )


class ConvergencePanel(ComputedPanel):
    title = "Convergence"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._iterations: Any = models.Range1d(start=0, end=1)
        self._charts = {quantity: _Chart(quantity, self._iterations) for quantity in QUANTITIES}
        self._caption = Text(tone="muted", margin=(2, 0))
        self._curves: tuple[Track, Curves] | None = None
        self.layout = pn.Column(self._caption, sizing_mode="stretch_both")
        for quantity, chart in self._charts.items():
            self.layout.extend([Text(text=QUANTITIES[quantity], margin=(2, 0, 0, 0)), chart.layout])
            self._select_on_tap(chart.lines.data_source)
        self.follow_while_shown(self._colour, "dark")
        self.follow_while_shown(self._point_at_cursor, "scene")
        self.keep_up("track", "extent", "selected")

    def _select_on_tap(self, source: Any) -> None:
        def tapped(attribute: str, old: Any, rows: list[int]) -> None:
            if rows and rows[0] < len(source.data["key"]):
                self.store.selected = int(source.data["key"][rows[0]])
                self.store.painter.request(lambda: source.selected.update(indices=[]))

        source.selected.on_change("indices", tapped)

    def needs(self) -> Hashable:
        return self.store.track, self.store.extent, self.store.selected

    def compute(self) -> Iterator[Any]:
        store = self.store
        every = followed(store.scene.iterate)
        if not self._curves or self._curves[0] is not store.track:
            self._curves = store.track, Curves(thinned(every, MOST_CURVES))
        chosen = Curves(np.array([] if store.selected is None else [store.selected], dtype=int))
        return _measure(*self._curves, chosen, store.extent, len(every))

    def draw(self, result: Any) -> None:
        columns, extent, drawn, every = result
        self._iterations.update(start=-0.02 * max(extent.last, 1), end=1.02 * max(extent.last, 1))
        which = "each point" if drawn == every else f"{drawn} of the {every:,} points"
        self._caption.text = f"One line for {which}, until it stops."
        firsts, lasts = [a - 1 for a, _ in extent.polishing], [b for _, b in extent.polishing]
        for quantity, chart in self._charts.items():
            chart.lines.data_source.data, chart.chosen.data_source.data = columns[quantity]
            chart.lines.glyph.line_alpha = float(np.clip(2.6 * max(drawn, 1) ** -0.5, 0.2, 0.9))
            chart.bands.data_source.data = {"x0": firsts, "x1": lasts}
            chart.label.update(text="polishing" * bool(lasts), x=lasts[-1] if lasts else 0)
        self._point_at_cursor()

    def _point_at_cursor(self) -> None:
        start, end = self._iterations.start, self._iterations.end
        for chart in self._charts.values():
            chart.veil.share = min(1.0, (self.store.cursor - start) / (end - start))

    def _colour(self) -> None:
        colors = self.palette
        polishing = colors.looks[Look.POLISHING]
        for chart in self._charts.values():
            dress(chart.figure, colors)
            chart.lines.glyph.update(line_color=colors.accent, line_width=1.4)
            chart.chosen.glyph.line_color = colors.ink
            chart.bands.glyph.update(fill_color=polishing, fill_alpha=0.14)
            chart.label.update(text_color=polishing, text_font=FONT, text_font_size="12px")


def _measure(track: Track, curves: Curves, chosen: Curves, extent: Extent, every: int) -> Iterator:
    curves.extend(track.run.history)
    chosen.extend(track.run.history)
    columns = {name: (curves.columns(name), chosen.columns(name)) for name in QUANTITIES}
    yield columns, extent, len(curves.points), every
