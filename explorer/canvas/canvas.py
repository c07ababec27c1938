"""The complex plane as a Bokeh figure that draws Pictures. It needs neither Panel nor a server."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from bokeh import events, models
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.plotting import figure

from explorer.base.assets import beside
from explorer.base.style import FONT, LIGHT, Palette
from explorer.canvas.columns import for_sending, same
from explorer.geometry import LINEAR, LOG_POLAR, Columns, Picture, Projection, Window
from explorer.internals.painting import steady
from explorer.layers import LAYERS, Field, Glyph, switched_on
from solver import Status

# The renderers that the manual promises to scripts, so they are there from the start.
HANDLES = ("approximations", "trails", "circles", "disks", "log_polar_disks", "pairs")

_INPUT = beside(__file__, "pointer.js") + beside(__file__, "keyboard.js")
_FOCUS = """:host, .bk-Canvas { --outline-width: 0; --outline-style: none; }
:host([role="application"]:focus) { outline: 2px solid var(--accent); outline-offset: -2px; }
:host([role="application"].holding:focus) { outline: 2px dashed var(--warning); }"""
_HOVER = """<div style="font: 13px/1.5 Roboto, Helvetica, sans-serif; color: #1b2430">
<b>@x{value}</b><br>point @key: @status{status}<br>@radius{radius}</div>"""


def tick_labels(kind: str) -> Any:
    """A formatter for "plain" or "log" values, for a "power" of ten, or for an "angle"."""
    return models.CustomJSTickFormatter(args={"kind": kind}, code=beside(__file__, "ticks.js"))


def decade_ticks(most: int = 7) -> Any:
    return models.CustomJSTicker(
        args={"most": most}, major_code=beside(__file__, "decades.js"), minor_code="return []"
    )


def dress(plot: Any, palette: Palette, scale: float = 1.0) -> None:
    """Give a Bokeh figure's frame, axes and grid the look of the dashboard."""
    plot.update(background_fill_color=palette.paper, border_fill_color=palette.paper)
    plot.outline_line_color = palette.faint
    for grid in plot.grid:
        grid.grid_line_color = palette.faint
    for axis in plot.axis:
        axis.update(axis_line_color=None, major_tick_line_color=None, minor_tick_line_color=None)
        axis.update(major_tick_out=0, minor_tick_out=0, axis_label_standoff=4)
        for text in ("major_label", "axis_label"):
            size = f"{(12 if text == 'major_label' else 13) * scale:.0f}px"
            values = {"color": palette.muted, "font": FONT, "font_size": size}
            axis.update(**{f"{text}_text_{name}": value for name, value in values.items()})
        axis.axis_label_text_font_style = "normal"


class Canvas:
    """The figure, and two small sources through which it talks with the script in the browser.

    `orders` says which window to show. In `reports` the browser answers with the window that
    fits its frame, and tells of clicks and drags.
    """

    def __init__(self, variable: str = "x") -> None:
        self.variable = variable
        self.layers = [layer for layer in LAYERS if variable in layer.variables]
        self.orders = models.ColumnDataSource({"order": []})
        self.reports = models.ColumnDataSource({"report": []})
        self._prefix = "" if variable == "x" else f"{variable}_"
        self._renderers: dict[str, Any] = {}
        self._moving = {
            name for layer in self.layers if layer.moves for name in layer.glyphs(LIGHT, 1.0)
        }
        self._drawn: dict[str, Columns] = {}
        self._style = LIGHT, 1.0
        self._projection: Projection | None = None
        # Every message costs time for each model on the page, so these idle ones are shared.
        self._all_rows = models.AllIndices()
        self._unselected = {
            "selected": models.Selection(),
            "selection_policy": models.UnionRenderers(),
        }
        self.serial = 0  # of the latest order

        self._wheel = wheel = models.WheelZoomTool(zoom_on_axis=False, speed=1 / 400)
        self.figure = plot = figure(
            name=f"{self._prefix}plane",
            x_range=models.Range1d(start=-1, end=1, syncable=False),
            y_range=models.Range1d(start=-1, end=1, syncable=False),
            tools=[models.PanTool(), wheel],
            active_scroll=wheel,
            toolbar_location=None,
            sizing_mode="stretch_both",
            min_border=6,
            lod_threshold=None,
        )
        plot.stylesheets = [_FOCUS]
        self._glide = models.CustomJS(code=beside(__file__, "glide.js"))
        self._dress()
        self.build(HANDLES)
        self._connect()
        self._project(LINEAR)

    def source(self, name: str) -> Any:
        self.build([name])
        return self._renderers[name].data_source

    def build(self, names: Collection[str]) -> None:
        """Give these glyphs a renderer. Most never have anything to draw, and each costs time."""
        if set(names) <= self._renderers.keys():
            return
        glyphs = self._glyphs()
        for name in glyphs.keys() & set(names) - self._renderers.keys():
            self._renderers[name] = self._renderer(name, glyphs[name])
        self.figure.renderers = [self._renderers[k] for k in glyphs if k in self._renderers]

    def show(self, window: Window, projection: Projection) -> None:
        """Have the browser show at least this window."""
        self._project(projection)
        self.serial += 1
        order = {"serial": self.serial, "window": list(window), "equal": projection.equal_aspect}
        self.orders.data = {"order": [order | {"polar": projection is LOG_POLAR}]}

    def draw(
        self,
        picture: Picture,
        keys: Collection[str],
        results: Mapping[str, Any] | None = None,
        glide: float = 0.0,
    ) -> None:
        """Draw the layers in `keys`. The browser moves the marks there in `glide` seconds."""
        self._restyle(picture.palette, picture.scale)
        columns: dict[str, Columns] = {}
        for layer in switched_on(keys, self.variable):
            columns |= layer.columns(picture, (results or {}).get(layer.key))
        self.build([name for name, data in columns.items() if any(map(len, data.values()))])
        for name, renderer in self._renderers.items():
            data = columns.get(name) or {column: [] for column in self._drawn[name]}
            if not same(data, self._drawn[name]):
                self._drawn[name] = data
                # The duration travels with the rows, so that it cannot arrive after them.
                timing = {"glide": np.full(len(data["key"]), 1000 * glide)} if "key" in data else {}
                renderer.data_source.data = for_sending(data | (timing if glide else {}))
                renderer.visible = any(map(len, data.values()))  # an empty one still costs time

    def _glyphs(self) -> dict[str, Glyph]:
        """From the bottom up."""
        stack = [
            (layer.moves, glyph.raised, name, glyph)
            for layer in self.layers
            for name, glyph in layer.glyphs(*self._style).items()
        ]
        return {name: glyph for _, _, name, glyph in sorted(stack, key=lambda row: row[:2])}

    def _renderer(self, name: str, glyph: Glyph) -> Any:
        used = [v.column for v in glyph.properties.values() if isinstance(v, Field)]
        self._drawn[name] = {column: [] for column in used}
        source = models.ColumnDataSource(
            dict(self._drawn[name]), tags=[glyph.glide], **self._unselected
        )
        if glyph.glide:
            source.js_on_change("data", self._glide)
        model = getattr(models, glyph.kind)()
        _style(model, glyph)
        return GlyphRenderer(
            name=self._prefix + name,
            glyph=model,
            data_source=source,
            view=models.CDSView(filter=self._all_rows),
            visible=False,
            # A canvas of its own, so that a step does not paint the axes and the guides again.
            level="overlay" if name in self._moving else "glyph",
            selection_glyph=None,
            nonselection_glyph=None,
            muted_glyph=None,
        )

    def _connect(self) -> None:
        plot, points = self.figure, self._renderers["approximations"]
        shared = {"plot": plot, "orders": self.orders, "reports": self.reports}
        frame = models.CustomJS(args=shared, code=beside(__file__, "frame.js"))
        draggable = {"points": points.data_source, "draggable": self.variable == "x"}
        pointer = models.CustomJS(args=shared | draggable, code=_INPUT)
        for side in ("inner_width", "inner_height"):
            plot.js_on_change(side, frame, pointer, self._glide)
        plot.js_on_change("renderers", self._glide)
        steady(plot)
        plot.js_on_event(events.RangesUpdate, frame)
        self.orders.js_on_change("data", frame, pointer)
        labels = {int(status): status.label for status in Status}
        text = models.CustomJSHover(
            args={"source": points.data_source, "orders": self.orders, "labels": labels},
            code=beside(__file__, "hover.js"),
        )
        formatters: Any = dict.fromkeys(("@x", "@status", "@radius"), text)
        tooltips = _HOVER if self.variable == "x" else _HOVER.replace("<br>@radius{radius}", "")
        plot.add_tools(
            models.HoverTool(renderers=[points], tooltips=tooltips, formatters=formatters, limit=2)
        )

    def _restyle(self, palette: Palette, scale: float) -> None:
        if self._style == (palette, scale):
            return
        self._style = palette, scale
        self._dress()
        glyphs = self._glyphs()
        for name, renderer in self._renderers.items():
            _style(renderer.glyph, glyphs[name])

    def _dress(self) -> None:
        palette, scale = self._style
        dress(self.figure, palette, scale)
        self.figure.min_border_left = round(58 * scale)  # so that the frame keeps still

    def _project(self, projection: Projection) -> None:
        if projection is self._projection:
            return
        self._projection = projection
        polar = projection is LOG_POLAR
        self._wheel.zoom_on_axis = not projection.equal_aspect
        axes = self.figure.xaxis[0], self.figure.yaxis[0]
        labels = projection.axis_labels(self.variable)
        for axis, label, kind in zip(axes, labels, ("angle", "power"), strict=True):
            axis.axis_label = label
            axis.formatter = tick_labels(kind if polar else "plain")
        quarter = models.AdaptiveTicker(base=2, mantissas=[np.pi / 2], desired_num_ticks=5)
        tickers = (quarter, decade_ticks()) if polar else (models.BasicTicker(),) * 2
        for axis, grid, ticker in zip(axes, self.figure.grid, tickers, strict=True):
            axis.ticker = grid.ticker = ticker


def _style(model: Any, glyph: Glyph) -> None:
    model.update(**{name: _spec(model, name, value) for name, value in glyph.properties.items()})


def _spec(model: Any, name: str, value: Any) -> Any:
    """A property's value as Bokeh wants it; a bare string might be taken for a column's name."""
    if not isinstance(value, Field):
        return {"value": value} if name in model.dataspecs() else value
    if value.table is None:
        return {"field": value.column}
    if name.endswith("color"):
        last = len(value.table) - 0.5
        lookup: Any = models.LinearColorMapper(palette=list(value.table), low=-0.5, high=last)
    else:
        code = "return Array.from(xs, (i) => table[i])"
        lookup = models.CustomJSTransform(args={"table": list(value.table)}, v_func=code)
    return {"field": value.column, "transform": lookup}
