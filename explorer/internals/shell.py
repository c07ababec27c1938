"""A Material page that does not follow the server's global `busy` flag."""

import threading
from typing import Any

import panel_material_ui as pmui
from panel.util import edit_readonly

# Bokeh 3.10 builds pages on threads. Side by side, they only fight over the interpreter.
BUILDING = threading.Lock()


class Page(pmui.Page):
    """Or every visitor's page would be sent two messages at every other visitor's click."""

    def __init__(self, **parameters: Any) -> None:
        super().__init__(busy_indicator=None, **parameters)
        with edit_readonly(self):
            self.busy = False  # cuts the reference by which panel-material-ui 0.16 follows it

    def server_doc(self, *arguments: Any, **options: Any) -> Any:
        with BUILDING:
            return super().server_doc(*arguments, **options)

    def _watch_busy(self) -> None:
        """By which 0.17 does."""
