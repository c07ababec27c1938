"""The lesson on the page: the menu that opens one, and the card with a scene's words."""

import base64
from typing import Any, ClassVar

import param

from explorer.canvas import script
from explorer.lessons import LARGEST_FILE, titles
from explorer.lessons.lecture import LOOKS, Lecture
from explorer.lessons.typesetting import Outline
from explorer.views.base import View, variables
from explorer.views.parts import Part


class LecturePart(Part):
    _stylesheets: ClassVar = [script("parts.css"), script("lecture.css")]


class CourseMenu(LecturePart):
    lessons = param.List(doc="The name and title of each.")
    own = param.String(doc="The title of the uploaded lesson.")
    largest = param.Integer(LARGEST_FILE)

    _esm = script("course.js")


class SceneCard(LecturePart):
    words = param.Dict({}, doc="What stays the same throughout a scene.")
    cue = param.Dict({})
    tall = param.Boolean(False, doc="A column beside the plane, rather than a band above it.")

    _esm = script("card.js")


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
        lessons = [list(item) for item in titles().items()]
        self.layout = CourseMenu(
            self.hearing(self._hear), lessons=lessons, width=176, align="center"
        )
        self.follow_lecture(self._show, "own")
        self.follow(self._show, "dark")

    def _show(self) -> None:
        own = self.lecture.own
        self.layout.param.update(own=own.title if own else "", styles=variables(self.palette))

    def _hear(self, message: dict[str, Any]) -> None:
        if "file" in message:
            self.lecture.upload(base64.b64decode(message["file"]))
        elif "lesson" in message:
            self.lecture.open(str(message["lesson"]))
        elif "own" in message:
            self.lecture.open_own()
        elif "present" in message:
            self.lecture.presenting = True


class LessonCard(LectureView):
    def __init__(self, lecture: Lecture) -> None:
        super().__init__(lecture)
        self.layout = SceneCard(self.hearing(self._hear), height=132)
        self.follow_lecture(self._write, "staged")
        self.follow_lecture(self._prompt, "staged")
        self.follow(self._prompt, "track", "scene", "activity", *LOOKS)

    def _write(self) -> None:
        lecture, staged = self.lecture, self.lecture.staged
        self.layout.visible = staged is not None
        if staged:
            self.layout.words = {
                "lesson": lecture.lesson.title,
                "scenes": [slide.title for slide in lecture.lesson.slides],
                "index": lecture.index,
                "caption": [_plain(piece) for piece in staged.caption],
                "formula": [_plain(line) for line in staged.formula],
            }

    def _prompt(self) -> None:
        lecture = self.lecture
        if lecture.staged:
            label, action = lecture.cue()
            self.layout.cue = {
                "label": label,
                "enabled": action is not None,
                "away": not lecture.on_script,
                "strayed": lecture.strayed,
            }

    def _hear(self, message: str | int) -> None:
        lecture = self.lecture
        if isinstance(message, int):
            lecture.show(message)
        elif message in ("forward", "backward", "resume", "close"):
            getattr(lecture, message)()


def _plain(piece: str | Outline) -> Any:
    return piece if isinstance(piece, str) else piece._asdict()
