"""The shell of the served page, and how it is rearranged for a lesson and for a hall."""

from typing import Any

import panel as pn

from explorer.base.assets import beside
from explorer.internals.shell import Page
from explorer.lessons.lecture import Lecture
from explorer.state.store import Store
from explorer.views.centre import Centre
from explorer.views.controls.sidebar import Sidebar
from explorer.views.export import ExportButton
from explorer.views.header import Header
from explorer.views.side import SideBox
from explorer.views.teaching.keys import Keys
from explorer.views.teaching.lesson import LectureView, LessonCard, LessonMenu
from explorer.widgets.theme import THEME
from explorer.widgets.view import variables

TITLE = "Aberth explorer"
SIDEBAR, CARD = 252, 132  # pixels

_SHELL = {
    "& .header": {"background": "#1b2430", "color": "#e9edf2", "boxShadow": "none"},
    "& .MuiToolbar-root": {"minHeight": "48px"},
    "& .title": {"fontSize": 18, "fontWeight": 700, "whiteSpace": "nowrap"},
    "& .sidebar": {"overflowX": "hidden", "scrollbarWidth": "thin"},
}
_HALL = _SHELL | {"& .header, & .MuiToolbar-root": {"display": "none"}}


class Dashboard(LectureView):
    def __init__(self, store: Store) -> None:
        super().__init__(Lecture(store))
        self.centre, self.side = Centre(store), SideBox(store)
        self._card = pn.Column(sizing_mode="stretch_width", height=CARD, visible=False)
        self._unseen = pn.Row(Keys(self.lecture), styles={"flex": "0 0 0", "min-width": "0"})
        self._views = pn.Row(self.centre, self.side, sizing_mode="stretch_both")
        self._views.styles = {"min-width": "0", "min-height": "0"}
        self._main = pn.Column(self._card, self._views, self._unseen, sizing_mode="stretch_both")
        self._sidebar = pn.Column(Sidebar(store), sizing_mode="stretch_width")
        header = Header(store, LessonMenu(self.lecture), ExportButton(store, self.attach))
        self.layout = page = Page(
            title=TITLE,
            header=[header],
            sidebar=[self._sidebar],
            main=[self._main],
            sidebar_width=SIDEBAR,
            sidebar_resizable=False,
            sidebar_variant="persistent",
            theme_config=THEME,
            sx=_SHELL,
        )
        store.dark = page.dark_theme
        for part in self._roles():
            part.stylesheets = [*part.stylesheets, beside(__file__, "hall.css")]
        self._sidebar_before: bool | None = None
        self.on_input(page, lambda dark: setattr(store, "dark", dark), "dark_theme")
        self.follow(self._arrange, "dark")
        self.follow_lecture(self._arrange, "presenting", "side", "controls", "scale", "lesson")

    def attach(self, *unseen: Any) -> None:
        """Add parts that take no room."""
        self._unseen.extend(unseen)

    def _arrange(self) -> None:
        lecture = self.lecture
        hall, scale = lecture.presenting, lecture.scale if lecture.presenting else 1.0
        self.store.type_scale = scale
        self.layout.param.update(dark_theme=self.store.dark, sx=_HALL if hall else _SHELL)
        self._fold_sidebar()
        self._sidebar.styles = colours = variables(self.palette)
        left = f"{SIDEBAR if lecture.controls else 0}px"
        self._main.styles = colours | {"--hall": str(scale), "--left": left}
        if lecture.lesson and not len(self._card):
            self._card.append(LessonCard(lecture).layout)
        self._card.visible = lecture.lesson is not None
        self.side.layout.visible = lecture.side or not hall
        for part, classes in self._roles().items():
            usual = [name for name in part.css_classes if not name.startswith("hall-")]
            part.css_classes = usual + (classes.split() if hall else [])

    def _roles(self) -> dict[Any, str]:
        """The classes of hall.css for each part. A lesson's caption replaces the sentence."""
        centre, side, lesson = self.centre, self.side, self.lecture.lesson
        return {
            self._main: "hall-main hall-lesson" if lesson else "hall-main",
            self._card: "hall-card",
            side.layout: "hall-side",
            centre.transport: "hall-transport",
            centre.sentence: "hall-hidden" if lesson else "hall-sentence",
            **dict.fromkeys((side.tabs, side.selected, centre.sign, *centre.tools), "hall-hidden"),
        }

    def _fold_sidebar(self) -> None:
        """Presenting closes it, unless it is asked for. Afterwards it is as it was."""
        page = self.layout
        if self.lecture.presenting:
            if self._sidebar_before is None:
                self._sidebar_before = page.sidebar_open
            page.sidebar_open = self.lecture.controls
        elif self._sidebar_before is not None:
            page.sidebar_open, self._sidebar_before = self._sidebar_before, None
