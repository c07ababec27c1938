"""The address bar, kept so that a link, a reload or Back gives this view again."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

import param

from explorer.base.assets import beside
from explorer.geometry import Window
from explorer.geometry.fitting import first_view
from explorer.lessons.lecture import Lecture
from explorer.runs.problem import Problem
from explorer.saving import file, link
from explorer.saving.exploration import Exploration
from explorer.saving.view import DEFAULT_VIEW
from explorer.serving.keeper import Keeper
from explorer.state.restoring import snapshot
from explorer.views.teaching.lesson import LectureView
from explorer.widgets.parts import Component

_NOT_KEPT = "This browser cannot keep the {}, so a reload will lose it."


class AddressBar(Component):
    query = param.String(None, allow_None=True, doc="None leaves the address alone.")
    iteration = param.Integer(None, allow_None=True, doc="Apart, so that a step sends one number.")
    entry = param.Integer(0, doc="A change begins a new entry in the browser's history.")
    shared = param.String(
        None, allow_None=True, doc="The query for another browser, if any will do."
    )
    whole = param.Boolean(True, doc="Whether that has the pinned runs too.")

    _esm = beside(__file__, "address.js")


class Address(LectureView):
    """What is too large for the address goes to the keeper, and the address names it there."""

    served: Exploration | None = None  # what the server shows if the address names no problem
    kept: tuple[str, Exploration] | None = None
    kept_lesson: tuple[str, bytes] | None = None

    def __init__(
        self, lecture: Lecture, keeper: Keeper, go_to: Callable[[dict[str, str]], None]
    ) -> None:
        super().__init__(lecture)
        self._keeper = keeper
        self._problem: Problem | None = None  # of the present entry in the history
        self._usual = 0  # the iteration that the address need not name

        def back(query: str) -> None:
            self._problem = None
            go_to(dict(parse_qsl(query, keep_blank_values=True)))

        self.layout = AddressBar(self.hearing(back), width=0, height=0)
        self.follow(self._write, "track", "pins", "dark", "waiting", "held_back", *DEFAULT_VIEW)
        self.follow_lecture(self._write, "staged", "presenting")
        self.follow(self._count, "scene")

    def _write(self) -> None:
        store, lecture, bar = self.store, self.lecture, self.layout
        if not store.track or store.waiting:
            return
        served = self._served_on_show()
        exploration = replace(snapshot(store), view=self._view(served))
        whole = link.write(exploration, served)
        shared = whole if whole is not None else link.write(replace(exploration, pins=()), served)
        query = whole if whole is not None else self._as_kept(exploration)
        self._usual = served.cursor if served and whole is not None else 0
        if lecture.on_script:
            self._usual = lecture.staged.first
        rest = ["theme=dark" * store.dark, "present=1" * lecture.presenting]
        scene = self._scene()
        public = scene if lecture.on_script and lecture.lesson.name else ""
        bar.param.update(
            query=_joined(query, scene, *rest),
            shared=None if shared is None else _joined(shared, public, *rest),
            whole=whole is not None,
            entry=bar.entry + (self._problem not in (None, store.problem)),
        )
        self._problem = store.problem
        self._count()

    def for_others(self) -> str | None:
        """The query that gives this view on another screen, outside presenter mode."""
        bar = self.layout
        if bar.shared is None:
            return None
        scene = self._scene() if self.lecture.on_script and self.lecture.lesson.name else ""
        iteration = "" if bar.iteration is None else f"iteration={bar.iteration}"
        return _joined(scene or bar.shared.removesuffix("present=1").removesuffix("&"), iteration)

    def _count(self) -> None:
        if not self.store.waiting:
            self.layout.iteration = None if self.store.clock == self._usual else self.store.clock

    def _as_kept(self, exploration: Exploration) -> str:
        kept = self.kept if self.kept and self.kept[1].problem is exploration.problem else None
        if kept and (query := link.write_kept(exploration, *kept)):
            return query
        whole = replace(exploration, cursor=0, view={})
        warning = _NOT_KEPT.format("problem") + " Export ▸ Save keeps it in a file."
        self.kept = self._keeper.keep(partial(file.dumps, whole), warning), whole
        return link.write_kept(exploration, *self.kept) or f"kept={self.kept[0]}"

    def _scene(self) -> str:
        lecture = self.lecture
        if not lecture.lesson:
            return ""
        place = f"scene={lecture.index + 1}" + "&experiment=1" * (not lecture.on_script)
        if lecture.staged.slide.question:
            place += f"&answer={int(not lecture.asking)}"
        if lecture.lesson.name:
            return f"lesson={lecture.lesson.name}&{place}"
        data = lecture.own_file
        if not self.kept_lesson or self.kept_lesson[1] != data:
            self.kept_lesson = self._keeper.keep(lambda: data, _NOT_KEPT.format("lesson")), data
        return f"kept_lesson={self.kept_lesson[0]}&{place}"

    def _served_on_show(self) -> Exploration | None:
        """The server's file, if the address leaves it to that to name the problem."""
        served, problem = self.served, self.store.problem
        return served if served and served.problem is problem and not problem.gallery_name else None

    def _view(self, served: Exploration | None) -> dict[str, Any]:
        """Without what opening the problem would choose anyway."""
        store, view = self.store, self.store.view()
        saved = served.view if served else {}
        usual = {**first_view(store.track.run, store.spectrum, store.projection), **saved}
        for name in ("window", "z_window"):
            if view[name] == usual[name] or (name == "z_window" and not store.show_z):
                del view[name]
            else:
                view[name] = _rounded(view[name])
        if view["projection"] == usual["projection"] and "window" not in view:
            del view["projection"]
        return view


def _joined(*parts: str) -> str:
    return "&".join(filter(None, parts))


def _rounded(window: Window) -> Window:
    """To well below a pixel."""
    decimals = 4 - math.floor(math.log10(min(window.width, window.height) or 1.0))
    return Window(*(round(side, decimals) for side in window))
