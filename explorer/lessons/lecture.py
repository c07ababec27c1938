"""Where a lecturer is in a lesson, and what the clicker does next. It drives the store."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

import param

from explorer.lessons.attempt import Attempt
from explorer.lessons.model import Lesson
from explorer.lessons.reading import built_in, read, titles
from explorer.lessons.staging import Staged, proofread, stage
from explorer.runs.viewpoint import Viewpoint
from explorer.saving.exploration import Exploration
from explorer.state.restoring import restore
from explorer.state.store import Store
from solver import InputError

LOOKS = ("layers", "window", "show_z", "background", "pins")  # what a lecturer may stray from
_LANE = "lesson"


class Place(NamedTuple):
    """Where in a scene the lecturer was. Without a cursor, at its beginning."""

    cursor: int | None = None
    view: Mapping[str, Any] = {}


class Lecture(param.Parameterized):
    lesson: Any = param.Parameter(doc="The Lesson on show, if any.")
    index = param.Integer(0, doc="Of the scene on show.")
    staged: Any = param.Parameter(doc="That scene, typeset.")
    own: Any = param.Parameter(doc="The Lesson that was uploaded last.")
    own_file: Any = param.Parameter(doc="Its bytes.")
    presenting = param.Boolean(False)
    side = param.Boolean(False, doc="Whether the side panel shows while presenting.")
    controls = param.Boolean(False, doc="Whether the sidebar does.")
    screen: Any = param.Parameter((1280, 720), doc="The width and height of the window.")
    public = param.String(doc="The address at which others reach the page, if they can.")
    sharing = param.Boolean(False, doc="Whether the link is on show as a QR code.")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store, self.attempt = store, Attempt(store)
        self._heading: tuple[Lesson, int] | None = None  # so that quick clicks add up
        self._arriving: tuple[Staged, Place | Exploration, dict[str, Any]] | None = None
        self._track: Any = None  # the scene's own run, and how it was first looked at
        self._view: dict[str, Any] = {}
        self._stop_at: int | None = None
        store.param.watch(self._follow_run, "track")
        store.param.watch(self._halt, ["scene", "activity"])

    # Choosing a lesson

    def open(self, name: str, index: int = 0) -> None:
        try:
            self._go(built_in(name), index)
        except InputError as error:
            self.store.message = str(error)

    def return_to(
        self, lesson: Lesson, index: int, place: Place | Exploration, answered: bool = False
    ) -> None:
        """Open a scene where it was left: on its script, or in the midst of an experiment."""
        self._go(lesson, index, place=place, answered=answered)

    def open_own(self) -> None:
        if self.own:
            self._go(self.own, 0)

    def upload(self, data: bytes) -> None:
        """Open a lecturer's file, or say what is wrong with it and change nothing.

        A new version of the lesson on show opens at the same scene.
        """
        tasks = self.store.tasks

        async def job() -> None:
            lesson = await tasks.thread(read, data)
            async for _ in tasks.each(proofread(lesson)):
                pass
            revised = self.own and self.lesson is self.own and lesson.title == self.own.title
            self.param.update(own=lesson, own_file=data)
            self._go(lesson, self.index if revised else 0)

        self.store.param.update(waiting="Checking every scene of the lesson…", message="")
        tasks.start("lesson upload", job)

    def close(self) -> None:
        """Put the script away. The run stays."""
        self.store.tasks.cancel(_LANE)
        self._heading = self._arriving = self._track = None
        self.param.update(lesson=None, staged=None, index=0, side=False)
        self.store.held_back = False
        self.attempt.follow(None)

    # Following it

    @property
    def on_script(self) -> bool:
        """Whether the run on show is the scene's."""
        return self.staged is not None and self.store.track is self._track

    @property
    def strayed(self) -> bool:
        """Whether the run, or the way it is looked at, differs from the scene's."""
        return not self.on_script or self._looks() != self._view

    @property
    def asking(self) -> bool:
        """Whether the scene's question is on show, and not its answer."""
        return self.staged is not None and self.store.held_back

    @property
    def following(self) -> str | None:
        """The name of the next lesson of the course."""
        names = list(titles())
        name = self.lesson.name if self.lesson else None
        return names[names.index(name) + 1] if name in names[:-1] else None

    def cue(self) -> tuple[str, Callable[[], None] | None]:
        """The label of the forward button, and what it does."""
        store, staged = self.store, self.staged
        if self.asking:
            return "Show the answer", self.answer
        if not self.on_script:  # an experiment plays to its end before the script takes over
            if store.activity == "playing":
                return "Skip", store.finish
            if store.activity == "idle" and not store.scene.final:
                return "Play on", self.toggle_play
            if not self.attempt.open:
                return "Resume", self.resume
            if not self.attempt.met:
                return "Try again", store.reset
        elif store.cursor < staged.last:
            if staged.slide.point_by_point:
                return "Next point", store.step_point
            if staged.slide.step_to is not None:
                return "Next step", store.step
            if store.activity != "idle":
                return "Skip", lambda: store.seek(staged.last)
            return "Play scene", self.toggle_play
        if self.index + 1 < len(self.lesson.slides):
            return "Next", lambda: self.turn(1)
        if name := self.following:
            return "Next lesson", lambda: self.open(name)
        return "The end", None

    def answer(self) -> None:
        """Show what was held back, and play the scene if it is one that plays."""
        store, staged = self.store, self.staged
        store.held_back = False
        plays = self.on_script and staged.slide.play_to is not None
        if plays and store.cursor < staged.last and store.activity == "idle":
            self.toggle_play()

    def forward(self) -> None:
        if self._busy():
            self.turn(1)
        elif not self.lesson:
            self.store.step()
        elif action := self.cue()[1]:
            action()

    def backward(self) -> None:
        store = self.store
        if self._busy():
            self.turn(-1)
        elif not self.lesson:
            store.back()
        elif self.attempt.open and store.cursor:
            store.reset()
        elif not self.on_script:
            self.resume()
        elif (store.cursor, store.turn) <= (self.staged.first, 0):
            if self.staged.slide.question and not self.asking:
                store.pause()
                store.held_back = True
            else:
                self.turn(-1, finished=True)
        elif self.staged.slide.point_by_point:
            store.step_point(-1)
        elif self.staged.slide.step_to is not None:
            store.back()
        else:
            store.held_back = bool(self.staged.slide.question)
            store.seek(self.staged.first)

    def turn(self, count: int, finished: bool = False) -> None:
        """Go so many scenes on. Before a lesson's first scene lies the last of the one before."""
        heading = self._heading if self._busy() else None
        lesson, index = heading or (self.lesson, self.index)
        if not lesson:
            return
        names = list(titles())
        if 0 <= index + count < len(lesson.slides):
            self._go(lesson, index + count, finished)
        elif count < 0 and lesson.name in names[1:]:
            before = built_in(names[names.index(lesson.name) - 1])
            self._go(before, len(before.slides) - 1, finished)

    def resume(self) -> None:
        """Show the scene again as it is written. An answer that was given stays."""
        if self.lesson:
            self._go(self.lesson, self.index, answered=not self.asking)

    def show(self, index: int) -> None:
        if self.lesson:
            self._go(self.lesson, index)

    def toggle_play(self) -> None:
        """Play to the end of the scene, or from there to the end of the run; or pause."""
        store = self.store
        if store.activity != "idle":
            store.pause()
            return
        within = self.on_script and store.cursor < self.staged.last
        self._stop_at = self.staged.last if within else None
        store.play()

    def _busy(self) -> bool:
        running = self.store.tasks.running
        return running(_LANE) or (self._arriving is not None and running("open"))

    def _looks(self) -> dict[str, Any]:
        return {name: getattr(self.store, name) for name in LOOKS}

    def _go(
        self,
        lesson: Lesson,
        index: int,
        finished: bool = False,
        place: Place | Exploration | None = None,
        answered: bool = False,
    ) -> None:
        index = max(0, min(index, len(lesson.slides) - 1))
        store = self.store

        async def job() -> None:
            results = store.tasks.each(stage(lesson.slides[index], index + 1))
            staged: Staged = [result async for result in results if result][-1]
            where = place or Place(staged.last if finished else None)
            side = staged.slide.panel is not None
            self._arriving = staged, where, {"lesson": lesson, "index": index, "side": side}
            held = {"held_back": bool(staged.slide.question) and not (answered or finished)}
            if isinstance(where, Exploration):
                restore(store, replace(where, view={**where.view, **held}))
            else:
                cursor = staged.first if where.cursor is None else where.cursor
                store.open(
                    staged.problem,
                    staged.options,
                    edits=staged.slide.moves,
                    cursor=cursor,
                    pins=staged.pins(),
                    **{**staged.view(), **where.view, **held},
                )
            store.tasks.start("lesson figures", load_figures)

        async def load_figures() -> None:
            """It takes seconds, which should pass before a scene needs a side panel."""
            await store.tasks.thread(import_module, "explorer.plots")

        self._heading = lesson, index
        store.pause()
        store.tasks.start(_LANE, job)

    def _follow_run(self, _: Any) -> None:
        self._arrive()
        self.attempt.follow(self.staged)

    def _arrive(self) -> None:
        """The caption changes together with the picture."""
        if not self._arriving:
            return
        staged, place, values = self._arriving
        if isinstance(place, Exploration) and self.store.problem is place.problem:
            self._track = None
        elif self.store.problem is staged.problem:
            written = Viewpoint.checked(staged.view())
            self._track = self.store.track
            self._view = self._looks() | {k: written.get(k) for k in LOOKS if k in place.view}
        else:
            return
        self._arriving = None
        self.param.update(staged=staged, **values)

    def _halt(self, *_: Any) -> None:
        store = self.store
        if self._stop_at is not None and store.activity != "playing":
            self._stop_at = None
        elif self._stop_at is not None and store.cursor >= self._stop_at:
            self._stop_at = None
            store.pause()
