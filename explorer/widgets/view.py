"""What every view has: the store, and the two directions of binding to it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.base.style import Look, Palette, palette
from explorer.state.store import Store

# For a menu whose label only a screen reader needs.
UNLABELLED = "label { display: none !important; } label + div { margin-top: 0 !important; }"
# A second line on narrow screens. Panel would keep a row as wide as all its parts together.
WRAPPING = {"flex-wrap": "wrap", "min-width": "0"}
ON_HEADER: dict[str, Any] = {
    "variant": "text",
    "align": "center",
    "margin": (0, 4),
    "sx": {"color": "#e9edf2", "fontSize": 14, "& .MuiButton-endIcon": {"ml": 0}},
}
_BUTTON = {
    "fontSize": 13,
    "py": "2px",
    "px": 1,
    "minWidth": 0,
    "height": 28,
    "whiteSpace": "nowrap",
}


class View(pn.viewable.Viewer):
    """A subclass builds `self.layout`, and says which of its methods follow which parameters."""

    layout: Any

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store

    def __panel__(self) -> Any:
        return self.layout

    @property
    def palette(self) -> Palette:
        return palette(self.store.dark)

    def follow(self, redraw: Callable[[], None], *names: str, source: Any = None) -> None:
        """Call `redraw` now, and through the painter whenever these parameters change.

        They are the store's, unless another `source` is given.
        """
        request = self.store.painter.request
        (source or self.store).param.watch(lambda *_: request(redraw), list(names))
        self.store.painter.prime(redraw)

    def on_input(self, widget: Any, handle: Callable[[Any], None], name: str = "value") -> None:
        """Call `handle` when the visitor changes the widget, but not when a redraw does."""

        heard = self.hearing(handle)

        def changed(event: Any) -> None:
            if not self.store.painter.painting:
                heard(event.new)

        widget.param.watch(changed, name)

    def button(
        self, label: str, action: Callable[[], None] | None, variant: str = "outlined", **more: Any
    ) -> Any:
        more["sx"] = _BUTTON | more.get("sx", {})
        more.setdefault("margin", (4, 6, 4, 0))
        button = pmui.Button(label=label, variant=variant, disable_elevation=True, **more)
        if action:
            button.on_click(lambda _: self.store.home.call(action))
        return button

    def menu(self, label: str, pick: Callable[[dict[str, Any]], None], **more: Any) -> Any:
        """Its `items` are dictionaries, each with a `label`. A second line of that is a hint."""
        more = {"variant": "text", "margin": 0, **more, "sx": _BUTTON | more.get("sx", {})}
        return pmui.MenuButton(label=label, on_click=self.hearing(pick), **more)

    def on_report(self, model: Any, name: str, handle: Callable[[Any], None]) -> None:
        """Call `handle` with each new value of a Bokeh model's property."""
        heard = self.hearing(handle)
        model.on_change(name, lambda attribute, old, new: heard(new))

    def hearing(self, handle: Callable[[Any], None]) -> Callable[[Any], None]:
        """The handler, fit to be called on any thread. All input must come through here."""
        return lambda value: self.store.home.call(partial(handle, value))

    def bind(self, widget: Any, name: str) -> Any:
        """Keep a widget's value and a parameter of the view equal."""
        self.on_input(widget, lambda value: setattr(self.store, name, value))
        self.follow(lambda: setattr(widget, "value", getattr(self.store, name)), name)
        return widget


def dialog(title: str, *parts: Any, width: str = "sm") -> Any:
    """At the top of the window, so that it grows downwards only."""
    return pmui.Dialog(
        pn.Column(*parts, sizing_mode="stretch_width", margin=(0, 8, 6, 8)),
        title=title,
        title_variant="h6",
        show_close_button=True,
        close_on_click=True,
        width_option=width,
        sizing_mode="stretch_width",
        margin=0,
        sx={"& .MuiDialog-container": {"alignItems": "flex-start"}, "pt": 3},
    )


def variables(colors: Palette) -> dict[str, str]:
    """The palette as CSS variables, for the `styles` of whatever holds the views."""
    named = ("paper", "ink", "muted", "faint", "accent", "isolated")
    return {f"--{name}": getattr(colors, name) for name in named} | {
        "--polishing": colors.looks[Look.POLISHING],
        "--raised": colors.series[0],
        "--warning": colors.looks[Look.MOVING],
    }
