"""Each point's correction and backward error against the iteration."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import panel as pn
from bokeh import models
from bokeh.models.annotations.labels import Label

from explorer.base.style import FONT, Look
from explorer.geometry.curves import MOST_CURVES, QUANTITIES, Curves, followed
from explorer.geometry.points import thinned
from explorer.panels.base import SPARE, ComputedPanel
from explorer.runs import topics
from explorer.runs.track import Extent, Track
from explorer.state.store import Store
from explorer.widgets.chart import Chart
from explorer.widgets.parts import Text
from solver.convergence import observed_orders

_UNTOLD = 10  # iterations of empty axis, so that its length does not tell the run's
_COSTLY_SIZE, _COSTLY_CURVES = 100, 12  # above this size, backward errors are drawn for so many


class _QuantityChart(Chart):
    """One quantity. The curves are sent once; a step only moves the cursor and its veil."""

    def __init__(self, quantity: str) -> None:
        super().__init__(quantity, QUANTITIES[quantity], "Iteration", log=True)
        self.count_along("x")
        plot = self.figure
        empty: dict[str, list] = {"key": [], "xs": [], "ys": []}
        self.lines = plot.multi_line("xs", "ys", source=dict(empty), name=f"{quantity}_curves")
        self.lines.update(selection_glyph=None, nonselection_glyph=None)
        self.chosen = plot.multi_line("xs", "ys", source=dict(empty))
        self.label = Label(x=0, y=1.0, angle=np.pi / 2, text="", text_align="right")
        plot.add_layout(self.label)
        plot.add_tools(models.TapTool(renderers=[self.lines], mode="replace"))


class ConvergencePanel(ComputedPanel):
    topic = topics.CONVERGENCE
    title = "Convergence"
    hint = "Each point's correction and backward error"
    discreet = True

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._charts = {quantity: _QuantityChart(quantity) for quantity in QUANTITIES}
        self._caption = Text(tone="muted", margin=(2, 0))
        self._curves: tuple[Track, dict[str, Curves]] | None = None
        self.layout = pn.Column(self._caption, sizing_mode="stretch_both")
        for chart in self._charts.values():
            self.layout.extend(chart.parts)
            self._select_on_tap(chart.lines.data_source)
        for part in self._charts["backward_error"].parts:
            part.styles = part.styles | SPARE
        self.follow_while_shown(self._colour, "dark", "type_scale")
        self.follow_while_shown(self._point_at_cursor, "scene")
        self.follow(self._conceal, "held_back")
        self.keep_up("track", "extent", "selected", "scene")

    def _conceal(self) -> None:
        """At once, since the shortened curves take a moment."""
        if self.store.held_back:
            self._caption.text = ""
            for chart in self._charts.values():
                for lines in (chart.lines, chart.chosen):
                    lines.data_source.data = {"key": [], "xs": [], "ys": []}

    @property
    def _until(self) -> int | None:
        return self.store.cursor if self.store.held_back else None

    def _select_on_tap(self, source: Any) -> None:
        def tapped(rows: list[int]) -> None:
            if rows and rows[0] < len(source.data["key"]):
                self.store.selected = int(source.data["key"][rows[0]])
                self.store.painter.request(lambda: source.selected.update(indices=[]))

        self.on_report(source.selected, "indices", tapped)

    def needs(self) -> Hashable:
        return self.store.track, self.store.extent, self.store.selected, self._until

    def compute(self) -> Iterator[Any]:
        store = self.store
        every = followed(store.scene.iterate)
        if not self._curves or self._curves[0] is not store.track:
            fewer = _COSTLY_CURVES if _is_costly(store.track) else MOST_CURVES
            most = {"correction": MOST_CURVES, "backward_error": fewer}
            self._curves = store.track, {q: Curves(thinned(every, most[q]), q) for q in QUANTITIES}
        chosen = np.array([] if store.selected is None else [store.selected], dtype=int)
        return _measure(*self._curves, chosen, store.extent, len(every), self._until)

    def draw(self, result: Any) -> None:
        columns, extent, every, order = result
        counts = {quantity: len(lines["key"]) for quantity, (lines, _) in columns.items()}
        drawn, fewer = counts["correction"], counts["backward_error"]
        of_fewer = f", of {fewer} of them" * (fewer < drawn)
        self._charts["backward_error"].title.text = QUANTITIES["backward_error"] + of_fewer
        which = "each point" if drawn == every else f"{drawn} of the {every:,} points"
        self._caption.text = f"One line for {which}, until it stops. {order}".strip()
        firsts, lasts = [a - 1 for a, _ in extent.polishing], [b for _, b in extent.polishing]
        for quantity, chart in self._charts.items():
            chart.limit("x", 0, max(extent.last, 1))
            chart.lines.data_source.data, chart.chosen.data_source.data = columns[quantity]
            count = max(counts[quantity], 1)
            chart.lines.glyph.line_alpha = float(np.clip(2.6 * count**-0.5, 0.2, 0.9))
            chart.bands.data_source.data = {"x0": firsts, "x1": lasts}
            chart.label.update(text="polishing" * bool(lasts), x=lasts[-1] if lasts else 0)
        self._point_at_cursor()

    def _point_at_cursor(self) -> None:
        for chart in self._charts.values():
            chart.cursor_at(self.store.cursor, veiled=True)

    def _colour(self) -> None:
        colors = self.palette
        polishing, size = colors.looks[Look.POLISHING], f"{12 * self.scale:.0f}px"
        for chart in self._charts.values():
            chart.dress(colors, self.scale)
            chart.lines.glyph.update(line_color=colors.accent, line_width=1.4 * self.scale)
            chart.chosen.glyph.update(line_color=colors.ink, line_width=2.5 * self.scale)
            chart.bands.glyph.update(fill_color=polishing, fill_alpha=0.14)
            chart.label.update(text_color=polishing, text_font=FONT, text_font_size=size)


def _is_costly(track: Track) -> bool:
    polynomial = track.run.polynomial
    return polynomial.size > _COSTLY_SIZE and not polynomial.bandwidths


def _measure(
    track: Track,
    curves: dict[str, Curves],
    chosen: np.ndarray,
    extent: Extent,
    every: int,
    until: int | None,
) -> Iterator:
    if until is None:
        order = _order(observed_orders(track.run), chosen)
    else:
        extent, order = Extent(until + _UNTOLD), "The rest is held back."
    pairs = {quantity: (each, Curves(chosen, quantity)) for quantity, each in curves.items()}

    def so_far() -> tuple:
        columns = {q: [each.columns(until) for each in pair] for q, pair in pairs.items()}
        return columns, extent, every, order

    for each in pairs["correction"]:
        each.extend(track.run.history)
    if _is_costly(track):  # the corrections need not wait
        yield so_far()
    for each in pairs["backward_error"]:
        each.extend(track.run.history)
    yield so_far()


def _order(orders: np.ndarray, chosen: np.ndarray) -> str:
    known = orders[np.isfinite(orders)]
    if not len(known):
        return ""
    own = "".join(f", point {j} has {orders[j]:.1f}" for j in chosen if np.isfinite(orders[j]))
    return f"Observed order: median {np.median(known):.1f}{own}."
