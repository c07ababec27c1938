"""The keyboard and the clicker. The table below both binds the keys and lists them."""

from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import panel as pn
import param
from panel.custom import Children

from explorer.base.assets import beside
from explorer.lessons import titles
from explorer.lessons.lecture import Lecture
from explorer.runs.viewpoint import SPEEDS
from explorer.views.teaching.lesson import SCALED_BUTTON, LectureComponent, LectureView


class Binding(NamedTuple):
    keys: tuple[str, ...]  # as KeyboardEvent.key names them, in lower case
    label: str
    meaning: str
    action: Callable[[Lecture], None] | None = None  # None if the browser acts alone
    always: bool = False  # also with no lesson open, and outside presenter mode


def _home(lecture: Lecture) -> None:
    lecture.store.seek(lecture.staged.first if lecture.on_script else 0)


def _toggle(name: str) -> Callable[[Lecture], None]:
    return lambda lecture: setattr(lecture, name, not getattr(lecture, name))


def _set_presenting(value: bool) -> Callable[[Lecture], None]:
    return lambda lecture: setattr(lecture, "presenting", value)


def _toggle_dark(lecture: Lecture) -> None:
    lecture.store.dark = not lecture.store.dark


def _share(lecture: Lecture) -> None:
    lecture.sharing = bool(lecture.public)


def _change_speed(notches: int) -> Callable[[Lecture], None]:
    def change(lecture: Lecture) -> None:
        speeds = sorted(SPEEDS.values())
        place = bisect_left(speeds, lecture.store.speed) + notches
        lecture.store.speed = speeds[max(0, min(place, len(speeds) - 1))]

    return change


BINDINGS = (
    Binding(("arrowright", "arrowdown", "pagedown"), "→ ↓ PgDn", "Forward", Lecture.forward),
    Binding(("arrowleft", "arrowup", "pageup"), "← ↑ PgUp", "Backward", Lecture.backward),
    Binding((" ",), "Space", "Play or pause", Lecture.toggle_play),
    Binding(("+", "="), "+", "Faster", _change_speed(1)),
    Binding(("-",), "−", "Slower", _change_speed(-1)),
    Binding(("shift+arrowright",), "Shift →", "One iteration on", lambda it: it.store.step()),
    Binding(("shift+arrowleft",), "Shift ←", "One iteration back", lambda it: it.store.back()),
    Binding(("shift+pagedown",), "Shift PgDn", "Next scene at once", lambda it: it.turn(1)),
    Binding(("shift+pageup",), "Shift PgUp", "Previous scene at once", lambda it: it.turn(-1)),
    Binding(("home",), "Home", "First iterate", _home),
    Binding(("end",), "End", "Last iterate", lambda it: it.store.finish()),
    Binding(("r",), "R", "Return to the script, or start over", Lecture.resume),
    Binding(("h",), "H", "A challenge's hint", lambda it: it.attempt.toggle_hint()),
    Binding(("f",), "F", "Fit every point", lambda it: it.store.fit()),
    Binding(("s",), "S", "Side panel", _toggle("side")),
    Binding(("c",), "C", "Controls", _toggle("controls")),
    Binding(("d",), "D", "Dark or light", _toggle_dark),
    Binding(("q",), "Q", "QR code, if others can connect", _share),
    Binding(("b", "."), "B .", "Blank the screen"),
    Binding((), f"1 to {len(titles())}", "Open that lesson"),
    Binding(("p",), "P", "Present", _set_presenting(True), always=True),
    Binding(("escape",), "Esc", "Stop presenting", _set_presenting(False)),
    Binding(("?",), "?", "This list", always=True),
)


class KeyListener(LectureComponent):
    bindings = param.List(doc="The keys, label and meaning of each, and if it is always bound.")
    state = param.Dict({})
    corner = Children(doc="The buttons that show while presenting.")
    lists = param.Integer(0, doc="A change shows or hides the list of keys.")

    _esm = beside(__file__, "keys.js")


class Keys(LectureView):
    def __init__(self, lecture: Lecture) -> None:
        super().__init__(lecture)
        self._lessons = {str(number): name for number, name in enumerate(titles(), 1)}
        bindings = [[b.keys or [*self._lessons], b.label, b.meaning, b.always] for b in BINDINGS]
        self._corner: Any = pn.Row()
        self.layout = KeyListener(
            self.hearing(self._hear), bindings=bindings, corner=[self._corner], width=0
        )
        self.follow_lecture(self._tell, "presenting", "staged", "public")

    def _tell(self) -> None:
        lecture = self.lecture
        if lecture.presenting and not len(self._corner):
            actions: dict[str, Callable[[], None]] = {
                "QR": partial(_share, lecture),
                "Keys": self._list,
                "Exit": self._leave,
            }
            self._corner.extend(
                self.button(label, action, "text", margin=0, sx=SCALED_BUTTON)
                for label, action in actions.items()
            )
        if len(self._corner):
            self._corner[0].visible = bool(lecture.public)
        self.layout.state = {"presenting": lecture.presenting, "teaching": bool(lecture.lesson)}

    def _list(self) -> None:
        self.layout.lists += 1

    def _leave(self) -> None:
        self.lecture.presenting = False

    def _hear(self, message: dict[str, Any]) -> None:
        if "screen" in message:
            width, height = message["screen"]
            self.lecture.screen = float(width), float(height)
        elif self.lecture.sharing:
            self.lecture.sharing = False
        elif (key := message.get("key")) in self._lessons:
            self.lecture.open(self._lessons[key])
        else:
            for binding in BINDINGS:
                if key in binding.keys and binding.action:
                    binding.action(self.lecture)
