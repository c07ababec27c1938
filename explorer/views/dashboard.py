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
from explorer.views.header import Summary
from explorer.views.side import SideBox
from explorer.views.teaching.keys import Keys
from explorer.views.teaching.lesson import LectureView, LessonCard, LessonMenu
from explorer.widgets.theme import THEME
from explorer.widgets.view import variables

TITLE = "Aberth explorer"
SIDEBAR, CARD, CARD_WITH_CHOICES = 252, 132, 160  # pixels
NARROW = 960  # pixels, below which narrow.css applies
HALL_SCALE = 1.7  # of type and marks, on a screen of 1280×720

_SHELL = {
    "& .header": {"background": "#1b2430", "color": "#e9edf2", "boxShadow": "none"},
    "& .MuiToolbar-root": {"minHeight": "48px"},
    "& .title": {"fontSize": 18, "fontWeight": 700, "whiteSpace": "nowrap"},
    "& .MuiLinearProgress-root": {"display": "none"},
    "& .sidebar": {"overflowX": "hidden", "scrollbarWidth": "thin"},
    "@media (max-width: 599px)": {"& .title": {"display": "none"}},
}
_HALL = _SHELL | {"& .header, & .MuiToolbar-root": {"display": "none"}}
_SHEETS = [beside(__file__, "hall.css"), beside(__file__, "narrow.css")]


class Dashboard(LectureView):
    def __init__(self, store: Store) -> None:
        super().__init__(Lecture(store))
        self.centre, self.side = Centre(store), SideBox(store)
        self._card: Any = pn.Column(sizing_mode="stretch_width", height=CARD, visible=False)
        self._unseen = pn.Row(Keys(self.lecture), styles={"flex": "0 0 0", "min-width": "0"})
        self._views = pn.Row(self.centre, self.side, sizing_mode="stretch_both")
        self._views.styles = {"min-width": "0", "min-height": "0"}
        self._main = pn.Column(self._card, self._views, self._unseen, sizing_mode="stretch_both")
        self._sidebar: Any = pn.Column(sizing_mode="stretch_width")
        self._summary = Summary(store, tone="line", align="center", margin=(0, 12, 0, 24)).layout
        self._header: Any = pn.Row(
            self._summary,
            sizing_mode="stretch_width",
            align="center",
            styles={"justify-content": "end"},
        )
        self.follow(self._add_controls, "crowded")
        self.layout = page = Page(
            title=TITLE,
            header=[self._header],
            sidebar=[self._sidebar],
            main=[self._main],
            sidebar_width=SIDEBAR,
            sidebar_resizable=False,
            sidebar_variant="persistent",
            theme_config=THEME,
            sx=_SHELL,
        )
        store.dark = page.dark_theme
        self._lower = self.button("Hide", self._lower_sheet, "text", margin=0, visible=False)
        self.side.tabs.append(self._lower)
        self.centre.summary.visible = True
        self._narrow, self._classes = False, dict[Any, list[str]]()
        self._sidebar_before: bool | None = None
        for part in self._roles():
            part.stylesheets = [*part.stylesheets, *_SHEETS]
        store.param.watch(self._raise_sheet, "panel")
        self.follow(self._arrange, "raised", source=self.side)
        self.on_input(page, lambda dark: setattr(store, "dark", dark), "dark_theme")
        self.follow(self._arrange, "dark")
        self.follow_lecture(self._arrange, "presenting", "side", "controls", "screen", "staged")

    def attach(self, *unseen: Any) -> None:
        """Add parts that take no room."""
        self._unseen.extend(unseen)

    def _add_controls(self) -> None:
        store = self.store
        if not store.crowded and not len(self._sidebar):
            self._sidebar.append(Sidebar(store))
            self._header.extend([LessonMenu(self.lecture), ExportButton(store, self.attach)])

    def _lower_sheet(self) -> None:
        self.side.raised = False

    def _raise_sheet(self, _: Any) -> None:
        """Not over a lesson's caption."""
        self.side.raised = self.lecture.lesson is None

    def _arrange(self) -> None:
        lecture, (width, height) = self.lecture, self.lecture.screen
        narrow = width < NARROW
        hall = lecture.presenting and not narrow
        scale = (
            round(min(max(HALL_SCALE * min(width / 1280, height / 720), 1), 4), 1) if hall else 1
        )
        if narrow != self._narrow:  # the controls become a sheet that slides in from the side
            self._narrow, variant = narrow, "temporary" if narrow else "persistent"
            self.layout.param.update(sidebar_variant=variant, sidebar_open=not narrow)
            self._sidebar_before = None
        self._lower.visible = narrow and self.side.raised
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
        self._card.height = CARD_WITH_CHOICES if self._choosing else CARD
        for card in self._card:
            card.shape = ("tall short" if lecture.side else "tall") if hall else "wide"
        for part, classes in self._roles().items():
            usual = self._classes.setdefault(part, part.css_classes)
            part.css_classes = usual + [k for k in classes.split() if hall or "hall-" not in k]

    @property
    def _choosing(self) -> bool:
        challenge = self.lecture.staged and self.lecture.staged.slide.challenge
        return bool(challenge and challenge.choose)

    def _roles(self) -> dict[Any, str]:
        """The style sheets' classes for each part. A lesson's caption replaces the sentence."""
        centre, side, lesson = self.centre, self.side, self.lecture.lesson
        stacked = " hall-stacked" * bool(lesson and self.lecture.side)
        return {
            self._main: "narrow-main hall-main" + " hall-lesson" * bool(lesson),
            self._card: "narrow-card hall-card" + stacked + " choosing" * self._choosing,
            self._summary: "wide-only",
            centre.summary: "narrow-only narrow-summary" + " taught" * bool(lesson),
            side.layout: "narrow-sheet hall-side" + stacked + " raised" * side.raised,
            centre.transport: "hall-transport",
            centre.sentence: "narrow-sentence "
            + ("taught hall-hidden" if lesson else "hall-sentence"),
            **dict.fromkeys((side.tabs, side.selected, centre.sign, *centre.tools), "hall-hidden"),
        }

    def _fold_sidebar(self) -> None:
        """Presenting and lessons close it, until it is asked for. Afterwards it is as it was."""
        page, lecture = self.layout, self.lecture
        if lecture.presenting or lecture.lesson:
            if self._sidebar_before is None:
                self._sidebar_before, page.sidebar_open = page.sidebar_open, False
            if lecture.presenting:
                page.sidebar_open = lecture.controls
        elif self._sidebar_before is not None:
            page.sidebar_open, self._sidebar_before = self._sidebar_before, None
