"""The shell of the served page, and how it is rearranged for a lesson and for a hall."""

from collections.abc import Mapping, Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from explorer.lessons.lecture import Lecture
from explorer.store import Store
from explorer.theme import THEME
from explorer.views.base import variables
from explorer.views.header import Header
from explorer.views.keys import Keys
from explorer.views.lesson import LectureView, LessonCard, LessonMenu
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
_HALL = _SHELL | {"& .header, & .MuiToolbar-root": {"display": "none"}}

# While presenting, the sentence and the transport run along the foot of the whole screen.
# Their heights are in pixels at scale 1.
_SENTENCE, _TRANSPORT = 20, 30
_FOOT = {"position": "fixed", "left": "0", "margin": "0", "box-sizing": "border-box"}


class Dashboard(LectureView):
    def __init__(self, store: Store) -> None:
        super().__init__(Lecture(store))
        self.stage, self.side = Stage(store), Side(store)
        self._card = LessonCard(self.lecture).layout
        self._views = pn.Row(self.stage, self.side, sizing_mode="stretch_both")
        self._main = pn.Column(
            self._card, self._views, Keys(self.lecture), sizing_mode="stretch_both"
        )
        self._sidebar = pn.Column(Sidebar(store), sizing_mode="stretch_width")
        self.layout = page = pmui.Page(
            title=TITLE,
            header=[Header(store, LessonMenu(self.lecture))],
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
        self._usual: dict[Any, dict[str, str]] = {}
        self._sidebar_before: bool | None = None
        self.on_input(page, lambda dark: setattr(store, "dark", dark), "dark_theme")
        self.follow(self._arrange, "dark")
        self.follow_lecture(self._arrange, "presenting", "side", "controls", "scale")
        self._obey(pn.state.session_args or {})

    def _obey(self, address: Mapping[str, Sequence[bytes]]) -> None:
        """?lesson=NAME&scene=2&present=1"""
        asked = {key: values[0].decode(errors="replace") for key, values in address.items()}
        self.lecture.presenting = asked.get("present", "0") not in ("0", "false")
        if "lesson" in asked:
            scene = asked.get("scene", "")[:4]
            index = int(scene) - 1 if scene.isdecimal() else 0
            pn.state.onload(lambda: self.lecture.open(asked["lesson"], index))

    def _arrange(self) -> None:
        lecture, page, stage, side = self.lecture, self.layout, self.stage, self.side
        hall, scale = lecture.presenting, lecture.scale if lecture.presenting else 1.0
        self.store.type_scale = scale
        page.param.update(dark_theme=self.store.dark, sx=_HALL if hall else _SHELL)
        self._fold_sidebar()
        self._sidebar.styles = colours = variables(self.palette)
        foot = {
            "flex-direction": "row",
            "box-sizing": "border-box",
            "padding-bottom": f"{(_SENTENCE + _TRANSPORT) * scale}px",
        }
        self._main.styles = colours | {"--scale": str(scale)} | (foot if hall else {})
        self._views.styles = {"min-width": "0", "min-height": "0"}
        self._card.param.update(
            tall=hall, styles={"flex": "0 0 31%" if hall else "0 0 132px", "align-self": "stretch"}
        )
        side.layout.visible = lecture.side or not hall
        for part in (side.layout[0], side.layout[2], *stage.layout[0][1:]):
            self._restyle(part, {"display": "none"})
        self._restyle(side.layout, {"flex": "0 0 46%", "padding-top": "12px", "--scale": str(0.8 * scale)})
        zoom = scale * _TRANSPORT / 36
        self._restyle(
            stage.layout[2],
            _FOOT | {"bottom": "0", "zoom": str(zoom), "padding": "0 68px 0 8px", "--scale": "1"},
        )
        self._restyle(
            stage.layout[3],
            _FOOT
            | {
                "bottom": f"{_TRANSPORT * scale}px",
                "height": f"{_SENTENCE * scale}px",
                "padding": "0.2em 1em 0",
                "border-top": "1px solid var(--faint)",
                "--scale": str(0.78 * scale),
            },
        )

    def _restyle(self, part: Any, in_hall: dict[str, str]) -> None:
        usual = self._usual.setdefault(part, dict(part.styles))
        part.styles = usual | in_hall if self.lecture.presenting else usual

    def _fold_sidebar(self) -> None:
        """Presenting closes it, unless it is asked for. Afterwards it is as it was."""
        page = self.layout
        if self.lecture.presenting:
            if self._sidebar_before is None:
                self._sidebar_before = page.sidebar_open
            page.sidebar_open = self.lecture.controls
        elif self._sidebar_before is not None:
            page.sidebar_open, self._sidebar_before = self._sidebar_before, None
