"""What the HoloViews figures share: the backend, and the dashboard's look."""

import threading
from contextvars import ContextVar
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # unlike `hv.extension`, it leaves a chosen backend as it is

from explorer.base.style import FONT, Look, Palette
from explorer.canvas.canvas import decade_ticks, dress, tick_labels

# HoloViews keeps the options of all figures in one global table.
LOCK = threading.RLock()


# Figures are meant for a projector. A side panel sets this to 1 while it renders.
TYPE_SCALE = ContextVar("type_scale", default=1.15)
MOST_TICKS = 9  # values that each get a tick of their own; more labels would collide
FRAME = (400, 350)  # two such frames fit side by side in a notebook on a small screen


def framed(
    elements: list[Any], palette: Palette, ticks: str = "", across: str = "", **options: Any
) -> hv.Overlay:
    """The elements as one figure. `ticks` and `across` are the kinds of y and x label."""

    def finish(plot: Any, element: Any) -> None:
        figure, scale = plot.state, TYPE_SCALE.get()
        figure.update(output_backend="canvas", sizing_mode=None)
        figure.styles = {"flex": "none"}  # or a notebook's row stretches the frame off its canvas
        figure.min_border_top = 32  # or a neighbour's title pushes the x label off the canvas
        figure.toolbar.logo = None
        dress(figure, palette, scale)
        for kind, name in ((across, "x"), (ticks, "y")):
            axis, grid = getattr(figure, f"{name}axis"), getattr(figure, f"{name}grid")
            if not options.get(f"{name}ticks"):
                axis.formatter = tick_labels(
                    kind or ("log" if options.get(f"log{name}") else "plain")
                )
            if kind == "power":
                axis.ticker = grid.ticker = decade_ticks()
        if figure.title:
            figure.title.update(text_color=palette.ink, text_font=FONT, text_font_size="16px")
        for legend in figure.legend:
            legend.update(label_text_color=palette.ink, label_text_font=FONT, spacing=7, margin=0)
            legend.update(label_text_font_size=f"{12 * scale:.0f}px", padding=4, label_standoff=3)
            legend.update(background_fill_alpha=0, border_line_color=None)

    shared = {"show_grid": True, "shared_axes": False, "legend_position": "bottom", "title": ""}
    # Scrolling belongs to the page, until the reader picks the zoom tool.
    shared |= {"frame_width": FRAME[0], "frame_height": FRAME[1], "active_tools": ["pan"]}
    # Without `axiswise`, figures side by side would be stretched to each other's ranges.
    apart = [styled(element, axiswise=True, hooks=[_signature]) for element in elements]
    # `*` makes a new overlay without our options, which then takes those of its first element.
    styled(apart[0], **accepted(apart[0], shared | options), hooks=[_signature, finish])
    return styled(hv.Overlay(apart), **shared | options, axiswise=True, hooks=[finish])


def styled(element: Any, **options: Any) -> Any:
    """The element with these options of Bokeh's, whichever backend the user has chosen."""
    return element.opts(**options, backend="bokeh")


def accepted(element: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Those of the options that Bokeh has for this kind of element."""
    groups = hv.Store.options(backend="bokeh")[type(element).__name__].groups.values()
    known = {name for group in groups for name in group.allowed_keywords.values}
    return {name: value for name, value in options.items() if name in known}


def is_ours(part: Any) -> bool:
    """Whether this is an element of one of our figures."""
    options = hv.Store.lookup_options("bokeh", part, "plot", defaults=False)
    return _signature in options.kwargs.get("hooks", ())


def _signature(plot: Any, element: Any) -> None:
    """A hook that marks an element, since its options stay with it through every composition."""


def series(palette: Palette, position: int) -> tuple[str, str, str]:
    """The colour, dash and marker of one of several compared things."""
    colors = (palette.looks[Look.MOVING], palette.accent, palette.isolated, *palette.series[::2])
    dashes, markers = ("solid", "dashed", "dotdash"), ("circle", "square", "triangle", "diamond")
    return colors[position % len(colors)], dashes[position // 2 % 3], markers[position % 4]


def for_side_panel(overlay: hv.Overlay) -> Any:
    """The figure in Bokeh's terms, to fill a panel."""
    token = TYPE_SCALE.set(1.0)
    try:
        figure = hv.render(styled(overlay, legend_position="top"), backend="bokeh")
    finally:
        TYPE_SCALE.reset(token)
    figure.update(frame_width=None, frame_height=None, styles={})
    figure.update(sizing_mode="stretch_both", width=None, height=None, toolbar_location=None)
    figure.update(min_border=6, min_border_top=6, min_border_right=12)
    figure.toolbar.update(active_drag=None, active_scroll=None)
    return figure
