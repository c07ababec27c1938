"""The shell of the served page: header, sidebar, stage and side panels."""

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from explorer.store import Store
from explorer.theme import THEME
from explorer.views.base import View, variables
from explorer.views.header import Header
from explorer.views.side import Side
from explorer.views.sidebar import Sidebar
from explorer.views.stage import Stage

TITLE = "Aberth explorer"

_SHELL = {
    "& .header": {"background": "#1b2430", "color": "#e9edf2", "boxShadow": "none"},
    "& .MuiToolbar-root": {"minHeight": "48px"},
    "& .title": {"fontSize": 18, "fontWeight": 700, "whiteSpace": "nowrap"},
    "& .sidebar": {"overflowX": "hidden", "scrollbarWidth": "thin"},
}


class Dashboard(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.stage, self.side = Stage(store), Side(store)
        self._main = pn.Row(self.stage, self.side, sizing_mode="stretch_both")
        self._sidebar = pn.Column(Sidebar(store), sizing_mode="stretch_width")
        self.layout = page = pmui.Page(
            title=TITLE,
            header=[Header(store)],
            sidebar=[self._sidebar],
            main=[self._main],
            sidebar_width=252,
            sidebar_resizable=False,
            sidebar_variant="persistent",
            busy_indicator=None,
            theme_config=THEME,
            sx=_SHELL,
        )
        with edit_readonly(page):
            page.busy = False  # or the whole page renders again at every visitor's every click
        store.dark = page.dark_theme
        self.on_input(page, lambda dark: setattr(store, "dark", dark), "dark_theme")
        self.follow(self._colour, "dark")

    def _colour(self) -> None:
        self.layout.dark_theme = self.store.dark
        self._main.styles = self._sidebar.styles = variables(self.palette)
