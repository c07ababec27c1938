"""Light components, mostly for what changes at every frame. They show text as text, never as HTML.

Panel's own panes lay the whole page out again at each change, which is too slow for playing.
"""

import json
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from explorer.base.assets import beside
from explorer.canvas import LEGEND_SCRIPT


class Component(JSComponent):
    _stylesheets: ClassVar = [beside(__file__, "parts.css")]

    def __init__(self, on_message: Callable[[Any], None] | None = None, **parameters: Any) -> None:
        if "width" not in parameters:
            parameters.setdefault("sizing_mode", "stretch_width")
        if "height" in parameters:  # so that a change lays out nothing around it
            parameters["styles"] = {"contain": "strict", **parameters.get("styles", {})}
        super().__init__(**{"margin": 0, **parameters})
        self._on_message = on_message

    def _handle_msg(self, data: Any) -> None:
        if self._on_message:
            self._on_message(data)


class Hints(Component):
    """One on the page serves all that is `hinted`."""

    _esm = beside(__file__, "hints.js")


def hinted(widget: Any, hint: str, **styles: str) -> Any:
    """The widget with a tooltip. A Material `description` would replace its spoken name."""
    widget.styles = {**widget.styles, **styles, "--hint": json.dumps(hint, ensure_ascii=False)}
    return widget


class Text(Component):
    text = param.String()
    tone = param.String("plain", doc="A class of .text in parts.css.")
    live = param.Boolean(False, doc="Whether a screen reader says each change.")

    _esm = beside(__file__, "text.js")


class LegendRow(Component):
    # The Material theme takes any model whose name ends in "Legend" for Bokeh's.
    entries = param.List(doc="Label, shape and colour of each.")

    _esm = LEGEND_SCRIPT


class Timeline(Component):
    state = param.Dict({"cursor": 0, "last": 0, "polishing": [], "raised": [], "edits": []})

    _esm = beside(__file__, "pacing.js") + beside(__file__, "timeline.js")


class Formula(Component):
    content = param.Dict({}, doc="From `captions.formula`.")

    _esm = beside(__file__, "formula.js")


class Veil(Component):
    share = param.Number(0.0, doc="Where the cursor is, from 0 at the left to 1 at the right.")

    _esm = beside(__file__, "veil.js")


class Grid(Component):
    """A table. Without a header it is a list of facts, each a name and a value."""

    content = param.Dict({"header": [], "rows": [], "keys": [], "selected": None})

    _esm = beside(__file__, "grid.js")

    def fill(
        self,
        rows: Sequence[Sequence[str]],
        header: Sequence[str] = (),
        keys: Sequence[Any] = (),
        selected: Any = None,
        colors: Sequence[str] = (),
    ) -> None:
        """A click on a row sends its key to `on_message`. A colour marks its row's first cell."""
        cells = [list(row) for row in rows]
        self.content = {
            "header": [*header],
            "rows": cells,
            "keys": [*keys],
            "selected": selected,
            "colors": [*colors],
        }
