"""Putting the scripts of Bokeh, Panel and HoloViews into a notebook, for use offline."""

import sys
from typing import Any

_loaded_in: int | None = None


def load_in_notebook() -> None:
    """Load them into the output of the running cell. Outside a notebook, do nothing.

    Each new cell that asks gets them again, since clearing an output and reloading the page loses
    them, and running the import cell once more is then the obvious cure.
    """
    global _loaded_in
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel") or shell.execution_count == _loaded_in:
        return

    import holoviews as hv
    import panel as pn
    import panel_material_ui  # noqa: F401 (it changes the defaults that are put back below)
    from panel.viewable import Viewable

    if _loaded_in is None:
        Viewable._preprocessing_hooks.append(_inline_styles_early)
    _loaded_in = shell.execution_count
    pn.config.design = None  # type: ignore[misc]  # the Material one would restyle the figures
    pn.config.inline = True  # type: ignore[misc]
    hv.extension("bokeh", logo=False, inline=True)
    # HoloViews cannot embed frames under the Material slider.
    pane = pn.pane.HoloViews
    pane.default_widgets = {**pane.default_widgets, "discrete_numeric": pn.widgets.DiscreteSlider}
    hv.output(widgets="live")  # an animation draws each frame when it is asked for


def _inline_styles_early(view: Any, root: Any) -> None:
    """Panel does this once the models are in a document, where each change walks all of them."""
    import panel as pn
    from bokeh.models.ui.ui_element import UIElement
    from panel.io.notebook import patch_inline_stylesheets

    if root.document is None and pn.config.inline and pn.state.curdoc is None:
        for model in root.select({"type": UIElement}):
            patch_inline_stylesheets(model)
