"""The served page. Everything in it is built anew for each visitor."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from explorer.problem import Problem
from explorer.store import Store
from explorer.theme import OWN_FIGURES, THEME
from explorer.views.base import View, variables
from explorer.views.header import Header
from explorer.views.side import Side
from explorer.views.sidebar import Sidebar
from explorer.views.stage import Stage
from solver import gallery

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


def first_problem(files: Sequence[str], order: str | None) -> Callable[[], Problem]:
    """The gallery problem in the address, or else the server's files, or else the default."""
    asked = pn.state.session_args.get("problem")
    if asked:
        return partial(Problem.from_gallery, asked[0].decode(errors="replace"))
    if files:
        return partial(Problem.from_paths, files, order)
    return partial(Problem.from_gallery, gallery.DEFAULT)


def _open_first(store: Store, problem: Callable[[], Problem]) -> None:
    """If the first problem fails, the default takes its place under the message."""

    def fall_back(event: Any) -> None:
        if event.new and store.problem is None:
            store.param.unwatch(watcher)
            store.open(partial(Problem.from_gallery, gallery.DEFAULT))
            store.message = event.new

    watcher = store.param.watch(fall_back, "message")
    store.open(problem)


def build() -> Dashboard:
    """An empty dashboard, whose work ends with the visit."""
    store, document = Store(), pn.state.curdoc
    if document and document.session_context:
        document.theme = OWN_FIGURES
        pn.state.on_session_destroyed(lambda _: store.close())
    return Dashboard(store)


def visit(files: Sequence[str] = (), order: str | None = None) -> Any:
    """The page for one visitor. It shows at once, and the problem follows."""
    dashboard = build()
    _open_first(dashboard.store, first_problem(files, order))
    return dashboard.layout
