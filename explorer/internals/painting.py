"""Keeping a Bokeh figure whole and quick while its data changes."""

from typing import Any

from bokeh.models import CustomJS

from explorer.base.assets import beside


def steady(plot: Any) -> None:
    """For a figure whose data changes on show. Its renderers may then use the level "overlay"."""
    callback = CustomJS(code=beside(__file__, "painting.js"))
    for name in ("inner_width", "renderers"):
        plot.js_on_change(name, callback)
