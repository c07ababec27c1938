"""A small live chart of Series, and the parts that the panels with charts share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import panel as pn
from bokeh import models
from bokeh.plotting import figure

from explorer.base.style import Palette
from explorer.canvas.canvas import decade_ticks, dress, tick_labels
from explorer.geometry.charts import Series
from explorer.geometry.curves import FLOOR
from explorer.internals.painting import steady
from explorer.widgets.parts import Text, Veil

_TOP, _RIGHT, _LEFT = 6, 10, 46  # pixels around the frame, which the veil must match
_OVERLAY = {"position": "absolute", "z-index": "1", "contain": "strict", "pointer-events": "none"}


class Chart:
    """With `log`, the y axis runs from rounding level up. A veil can cover what is yet to come."""

    def __init__(self, name: str, title: str, x_label: str = "", log: bool = False) -> None:
        self._bottom = 42 if x_label else 24
        self.figure: Any = figure(
            name=f"{name}_plot",
            x_range=models.Range1d(start=0, end=1),
            y_range=models.Range1d(start=FLOOR / 3, end=100),
            y_axis_type="log" if log else "linear",
            tools="",
            toolbar_location=None,
            sizing_mode="stretch_both",
            x_axis_label=x_label or None,
        )
        steady(self.figure)
        self.ticks("x", models.BasicTicker(desired_num_ticks=4), "plain")
        if log:
            self.ticks("y", models.FixedTicker(ticks=[1e-16, 1e-12, 1e-8, 1e-4, 1.0]), "log")
        else:
            self.ticks("y", models.BasicTicker(desired_num_ticks=4), "plain")
        self.bands: Any = self.figure.vstrip(
            "x0", "x1", source={"x0": [], "x1": []}, line_color=None
        )
        self._name = name
        self._lines: dict[str, Any] = {}
        self._veil = Veil(sizing_mode=None, styles=_OVERLAY, visible=False)
        plot = pn.Column(
            pn.pane.Bokeh(self.figure, sizing_mode="stretch_both", margin=0),
            self._veil,
            sizing_mode="stretch_both",
            styles={"position": "relative", "min-height": "0"},
        )
        self.title = Text(text=title, margin=(2, 0, 0, 0))
        self.parts = [self.title, plot]

    def ticks(self, axis: str, ticker: Any, kind: str) -> None:
        getattr(self.figure, f"{axis}axis").update(ticker=ticker, formatter=tick_labels(kind))
        getattr(self.figure, f"{axis}grid").ticker = ticker

    def count_along(self, *axes: str) -> None:
        for axis in axes:
            self.ticks(axis, models.BasicTicker(min_interval=1, desired_num_ticks=5), "plain")

    def decades_across(self) -> None:
        self.ticks("x", decade_ticks(4), "power")

    def limit(self, axis: str, low: float, high: float, margin: float = 0.02) -> None:
        room = margin * (high - low) or 0.5 * abs(high) or 0.5
        getattr(self.figure, f"{axis}_range").update(
            start=float(low - room), end=float(high + room)
        )

    def dress(self, palette: Palette, scale: float) -> None:
        dress(self.figure, palette, scale)
        top, right, bottom, left = (round(scale * n) for n in (_TOP, _RIGHT, self._bottom, _LEFT))
        self.figure.update(min_border_top=top, min_border_bottom=bottom)
        self.figure.update(min_border_left=left, min_border_right=right)
        self._veil.styles = self._veil.styles | {
            "top": f"{top}px",
            "left": f"{left}px",
            "width": f"calc(100% - {left + right}px)",
            "height": f"calc(100% - {top + bottom}px)",
        }

    def draw(self, series: Sequence[Series], palette: Palette, scale: float) -> None:
        self.dress(palette, scale)
        for dash, renderer in self._lines.items():
            chosen = [line for line in series if line.dash == dash]
            renderer.glyph.line_width = scale * (2.2 if len(series) <= 8 else 1.2)
            renderer.data_source.data = {
                "xs": [np.asarray(line.x, dtype=float) for line in chosen],
                "ys": [np.asarray(line.y, dtype=float) for line in chosen],
                "color": [line.color for line in chosen],
            }

    def with_series(self) -> "Chart":
        """Make room for `draw`."""
        for dash in ("solid", "dashed"):
            self._lines[dash] = self.figure.multi_line(
                "xs",
                "ys",
                source={"xs": [], "ys": [], "color": []},
                line_color="color",
                line_dash="6 3" if dash == "dashed" else dash,
                name=f"{self._name}_{dash}",
            )
        return self

    def cursor_at(self, x: float, veiled: bool = False) -> None:
        """Moving the cursor repaints no canvas."""
        start, end = self.figure.x_range.start, self.figure.x_range.end
        styles = self._veil.styles | (
            {} if veiled else {"--paper": "transparent", "opacity": "0.5"}
        )
        share = float(np.clip((x - start) / (end - start), 0, 1))
        self._veil.param.update(share=share, styles=styles, visible=True)
