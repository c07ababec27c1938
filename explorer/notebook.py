"""The explorer in a notebook cell."""

from typing import Any

import panel as pn

from explorer.cells.material import pmui  # before the views, which import it unguarded

# isort: split
from explorer.captions.narration import summary
from explorer.cells.extension import load_in_notebook
from explorer.panels import PANELS, SidePanel
from explorer.runs.problem import Problem
from explorer.runs.topics import Topic
from explorer.state.home import running_loop
from explorer.state.store import Store
from explorer.views.centre import Centre
from explorer.views.controls.sidebar import SECTIONS, Sidebar
from explorer.views.side import SideBox
from explorer.widgets.theme import THEME
from explorer.widgets.view import View, variables
from solver import EhrlichAberth, Iterate, MatrixPolynomial

HEIGHT = 600
_VIEW = ("layers", "background", "projection", "panel", "selected", "show_z")


class _Settings(SidePanel):
    """A cell has no room for a sidebar, so its controls are one more panel."""

    topic = Topic("Settings")
    title = "Settings"
    hint = "Start, method, layers and background"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        sections = [section for section in SECTIONS if section.title != "Problem"]
        self.layout = pn.Column(Sidebar(store, sections), sizing_mode="stretch_both", scroll=True)


class Explorer(View):
    """The dashboard on one polynomial. The options are those of `EhrlichAberth`.

    The view is set by `layers`, `background`, `projection`, `panel`, `selected` and `show_z`.
    """

    def __init__(self, polynomial: Any, /, **options: Any) -> None:
        problem = Problem(MatrixPolynomial(polynomial))
        super().__init__(Store(dark=pn.config.theme == "dark"))
        view = {name: options.pop(name) for name in _VIEW if name in options}
        self.store.open_now(problem, options, **view)
        self.layout = pmui.Row(
            Centre(self.store),
            SideBox(self.store, [*PANELS, _Settings]),
            height=HEIGHT,
            sizing_mode="stretch_width",
            styles=variables(self.palette) | {"background": self.palette.paper},
            theme_config=THEME,
        )
        self.store.painter.roots.append(self.layout)
        if running_loop():
            self.store.painter.wait()

    @property
    def run(self) -> EhrlichAberth:
        """The run on show. Dragging a point or changing an option replaces it."""
        return self.store.track.run

    @property
    def iterate(self) -> Iterate:
        """The iterate on show."""
        return self.store.scene.iterate

    def __repr__(self) -> str:
        return f"<Explorer: {summary(self.run)}, at iteration {self.iterate.index}>"

    def __panel__(self) -> Any:
        if extension := load_in_notebook():
            extension.withdraw(self.layout)
        return self.layout

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        extension = load_in_notebook()
        if extension is None:
            return None
        self.store.painter.resume()  # this output loses nothing that is sent early
        return extension.show(self.layout, live=True)


load_in_notebook()
