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
    challenge = param.Dict({}, doc="The choices and the verdict, in a scene that has them.")
    away = param.Boolean(False, doc="Whether the run on show is not the one they speak of.")
    shape = param.String("wide", doc="A class of .scene in lecture.css.")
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
            self.hearing(self._hear),
            controls=controls,
            sizing_mode="stretch_both",
            styles={"position": "relative"},
        )
        for redraw in (self._write, self._prompt, self._judge):
            self.follow_lecture(redraw, "staged")
        self.follow(self._write, "held_back")
        self.follow(self._write, "hinting", source=lecture.attempt)
        self.follow(self._prompt, "track", "scene", "activity", "held_back", *LOOKS)
        self.follow(self._prompt, "verdict", source=lecture.attempt)
        self.follow(self._judge, "track")
        self.follow(self._judge, "verdict", "hinting", source=lecture.attempt)

    def _hear(self, message: dict[str, Any]) -> None:
        if message.get("action") == "hint":
            self.lecture.attempt.toggle_hint()
        elif message.get("action") == "restart":
            self.lecture.resume()
        else:
            self.lecture.attempt.choose(str(message.get("group")), str(message.get("label")))

    def _write(self) -> None:
        lecture, staged = self.lecture, self.lecture.staged
        if staged:
            count = len(lecture.lesson.slides)
            self._pages.value = 0
            self._pages.count = count  # which bounds the value, but only once it is set
            self._pages.value = lecture.index
            title, caption, formula = staged.slide.title, staged.caption, staged.formula
            if lecture.asking:  # a title often is the answer
                title, caption, formula = "What do you expect?", staged.question, []
            elif lecture.attempt.hinting and any(staged.hint):
                title, caption = "Hint", staged.hint
            self.layout.words = {
                "place": f"{lecture.lesson.title} · {lecture.index + 1}/{count}",
                "title": title,
                "caption": [_plain(piece) for piece in caption],
                "formula": [_plain(line) for line in formula],
                "asking": lecture.asking,
            }

    def _prompt(self) -> None:
        lecture = self.lecture
        if lecture.staged:
            label, action = lecture.cue()
            self._forward.param.update(label=label, disabled=action is None)
            self._resume.visible = lecture.strayed and not lecture.staged.slide.challenge
            self.layout.away = not (lecture.on_script or lecture.attempt.open)

    def _judge(self) -> None:
        staged, attempt = self.lecture.staged, self.lecture.attempt
        if not (staged and (challenge := staged.slide.challenge)):
            self.layout.challenge = {}
            return
        verdict = attempt.verdict
        self.layout.challenge = {
            "groups": [[group, list(choices)] for group, choices in challenge.choose.items()],
            "picks": list(attempt.picks.items()),
            "met": verdict.met if verdict else None,
            "text": verdict.text if verdict else "",
            "hinting": attempt.hinting if challenge.hint else None,
        }


def _plain(piece: str | Outline) -> Any:
    return piece if isinstance(piece, str) else piece._asdict()
