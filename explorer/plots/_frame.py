"""What the HoloViews figures share: the backend, and the dashboard's look."""

import threading
from functools import cache
from typing import Any

import holoviews as hv

from explorer.canvas import decade_ticks, dress, tick_labels
from explorer.style import FONT, Palette

hv.renderer("bokeh")

# HoloViews keeps the options of all figures in one global table.
LOCK = threading.RLock()


@cache
def _load_extension() -> None:
    """Let a notebook show HoloViews objects without a network, unless it can already."""
    if not getattr(hv.extension, "_loaded", False):
        hv.extension("bokeh", logo=False, inline=True)


def framed(elements: list[Any], palette: Palette, ticks: str = "", **options: Any) -> hv.Overlay:
    """The elements as one figure. `ticks` is the kind of label on the y axis."""

    def finish(plot: Any, element: Any) -> None:
        figure = plot.state
        figure.output_backend = "canvas"
        dress(figure, palette)
        figure.yaxis.formatter = tick_labels(ticks or ("log" if options.get("logy") else "plain"))
        if ticks == "power":
            figure.yaxis.ticker = figure.ygrid.ticker = decade_ticks()
        for legend in figure.legend:
            legend.update(
                label_text_color=palette.ink, label_text_font=FONT, border_line_color=None
            )
            legend.update(label_text_font_size="12px", background_fill_alpha=0, margin=0, padding=4)
            legend.spacing = 8

    if threading.current_thread() is threading.main_thread():  # and not a side panel's worker
        _load_extension()
    size = {} if "frame_width" in options else {"width": 520, "height": 360}
    shared = {"show_grid": True, "shared_axes": False, "legend_position": "top", "title": ""}
    return hv.Overlay(elements).opts(**shared | size | options, hooks=[finish], backend="bokeh")


def for_side_panel(overlay: hv.Overlay) -> Any:
    """The figure in Bokeh's terms, to fill a panel."""
    figure = hv.render(overlay, backend="bokeh")
    figure.update(sizing_mode="stretch_both", width=None, height=None, toolbar_location=None)
    figure.update(min_border=6, min_border_right=12)
    figure.toolbar.update(active_drag=None, active_scroll=None)
    return figure
