"""The lesson on the page: the menu that opens one, and the card with a scene's words."""

from typing import Any, ClassVar

import panel as pn
import panel_material_ui as pmui
import param
from panel.custom import Children

from explorer.base.assets import beside
from explorer.lessons import titles
from explorer.lessons.lecture import LOOKS, Lecture
from explorer.lessons.typesetting import Outline
from explorer.widgets.parts import Component, hinted
from explorer.widgets.uploader import Uploader
from explorer.widgets.view import ON_HEADER, View


def scaled(size: float) -> str:
    """A CSS length that grows with the type in presenter mode."""
    return f"calc({size}px * var(--scale, 1))"


SCALED_BUTTON = {"fontSize": scaled(12.5), "height": scaled(24), "px": scaled(7)}
_PAGES = {
    "& ul": {"flexWrap": "nowrap"},
    "& .MuiPaginationItem-previousNext": {"display": "none"},
    "& .MuiPaginationItem-root": {
        **dict.fromkeys(("height", "minWidth"), scaled(16)),
        **{"fontSize": scaled(9.5), "m": 0, "p": 0, "borderRadius": "50%"},
    },
}


class LectureComponent(Component):
    _stylesheets: ClassVar = [*Component._stylesheets, beside(__file__, "lecture.css")]


class SceneCard(LectureComponent):
    words = param.Dict({}, doc="What stays the same throughout a scene.")
    away = param.Boolean(False, doc="Whether the run on show is not the one they speak of.")
    tall = param.Boolean(False, doc="A column beside the plane, rather than a band above it.")
    controls = Children(doc="The first closes the card; the rest go along its foot.")

    _esm = beside(__file__, "card.js")


class LectureView(View):
    def __init__(self, lecture: Lecture) -> None:
        super().__init__(lecture.store)
        self.lecture = lecture

    def follow_lecture(self, redraw: Any, *names: str) -> None:
        self.follow(redraw, *names, source=self.lecture)


class LessonMenu(LectureView):
    """The header's Lessons and Present buttons."""

    def __init__(self, lecture: Lecture) -> None:
        super().__init__(lecture)
        self._uploader = Uploader(
            self.store, lambda files: lecture.upload(files[0][1]), ending=".toml", width=0
        )
        self._menu = self.menu("Lessons", self._pick, **ON_HEADER)
        present = self.button("Present", lambda: setattr(lecture, "presenting", True), **ON_HEADER)
        self.layout = pn.Row(
            self._uploader, self._menu, hinted(present, "Fill the screen (P)"), align="center"
        )
        self.follow_lecture(self._show, "own")

    def _show(self) -> None:
        course = enumerate(titles().items(), 1)
        self._menu.items = [
            *(
                {"label": f"{number}\u2003{title}", "lesson": name}
                for number, (name, title) in course
            ),
            {"label": "---"},
            *([{"label": self.lecture.own.title, "own": True}] if self.lecture.own else []),
            {"label": "Load your own lesson…"},
        ]

    def _pick(self, item: dict[str, Any]) -> None:
        if "lesson" in item:
            self.lecture.open(item["lesson"])
        elif "own" in item:
            self.lecture.open_own()
        else:
            self._uploader.choose()


class LessonCard(LectureView):
    def __init__(self, lecture: Lecture) -> None:
        super().__init__(lecture)
        small: dict[str, Any] = {"margin": 0, "sx": SCALED_BUTTON}
        self._resume = self.button(
            "Return to the script", lecture.resume, color="warning", css_classes=["resume"], **small
        )
        self._pages = pmui.Pagination(margin=0, sx=_PAGES, css_classes=["pages"], align="center")
        self._forward = self.button(
            "", lecture.forward, "contained", css_classes=["forward"], **small
        )
        self.on_input(self._pages, lecture.show)
        controls = [
            self.button("Close", lecture.close, "text", **small),
            self._resume,
            self._pages,
            self.button("Previous", lecture.backward, "text", **small),
            self._forward,
        ]
        self.layout = SceneCard(
            controls=controls, sizing_mode="stretch_both", styles={"position": "relative"}
        )
        self.follow_lecture(self._write, "staged")
        self.follow_lecture(self._prompt, "staged")
        self.follow(self._prompt, "track", "scene", "activity", *LOOKS)

    def _write(self) -> None:
        lecture, staged = self.lecture, self.lecture.staged
        if staged:
            count = len(lecture.lesson.slides)
            self._pages.value = 0
            self._pages.count = count  # which bounds the value, but only once it is set
            self._pages.value = lecture.index
            self.layout.words = {
                "place": f"{lecture.lesson.title} · {lecture.index + 1}/{count}",
                "title": staged.slide.title,
                "caption": [_plain(piece) for piece in staged.caption],
                "formula": [_plain(line) for line in staged.formula],
            }

    def _prompt(self) -> None:
        lecture = self.lecture
        if lecture.staged:
            label, action = lecture.cue()
            self._forward.param.update(label=label, disabled=action is None)
            self._resume.visible, self.layout.away = lecture.strayed, not lecture.on_script


def _plain(piece: str | Outline) -> Any:
    return piece if isinstance(piece, str) else piece._asdict()
