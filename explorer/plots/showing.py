"""In a notebook, whatever holds one of our figures is drawn by Bokeh, whichever backend is on."""

from collections.abc import Iterator
from typing import Any

import holoviews as hv
import panel as pn

from explorer.cells.extension import load_in_notebook
from explorer.plots.frame import LOCK, accepted, is_ours, styled


def show_in_notebook() -> None:
    """Composing gives plain HoloViews objects, so only IPython's formatter can tell ours apart."""
    extension = load_in_notebook()
    if extension is None:
        return

    def bundle(figure: Any) -> Any:
        parts = list(_parts(figure))
        if not any(map(is_ours, parts)):
            return before(figure) if before else figure._repr_mimebundle_()
        with LOCK:
            pane = pn.pane.HoloViews(_for_bokeh(figure), backend="bokeh", widget_location="right")
            return extension.show(pane.layout, any(isinstance(part, hv.HoloMap) for part in parts))

    formatter = extension.shell.display_formatter.mimebundle_formatter
    before = formatter.for_type(hv.core.Dimensioned, bundle)


def _parts(figure: Any) -> Iterator[Any]:
    """Also what a DynamicMap is made from, since it has no frames until it is drawn."""
    for part in figure.traverse():
        yield part
        if isinstance(part, hv.DynamicMap):
            for source in part.callback.inputs:
                yield from _parts(source) if isinstance(source, hv.core.Dimensioned) else ()


def _for_bokeh(figure: Any) -> Any:
    """`.opts(title=…)` files its options under the user's backend. Take those that Bokeh has."""
    backend = hv.Store.current_backend
    if backend == "bokeh":
        return figure

    def translated(part: Any) -> Any:
        chosen: dict[str, Any] = {}
        for group in ("plot", "style"):
            chosen |= hv.Store.lookup_options(backend, part, group, defaults=False).kwargs
        chosen.pop("hooks", None)  # they expect the other backend's plot
        return styled(part, **accepted(part, chosen), clone=True) if chosen else part

    return figure.map(translated, [hv.Element, hv.Overlay, hv.Layout])
