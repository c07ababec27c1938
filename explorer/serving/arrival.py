"""Showing what an address names: when the page loads, and when the visitor goes back."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from explorer.lessons import Lesson, built_in, read
from explorer.lessons.lecture import Lecture, Place
from explorer.runs.problem import Problem
from explorer.saving import file, link
from explorer.saving.exploration import Exploration
from explorer.saving.replay import runnable
from explorer.serving.address import Address
from explorer.serving.keeper import Keeper
from explorer.state.restoring import begin_reading, restore
from solver import InputError, gallery

Query = Mapping[str, str]
Source = Callable[[], Exploration]  # reads the files that the server was started on

_RUN = ("options", "edits", "pins")
_GONE = (
    "This address names a {} that was kept in the browser that opened it, and this browser does "
    "not have it. Upload it again."
)


class Arrival:
    """The problem is the address's, or else the server's files, or else the gallery's default."""

    def __init__(self, lecture: Lecture, source: Source | None = None) -> None:
        self._lecture, self._store = lecture, lecture.store
        self._source = source
        self.keeper = Keeper(self._store)
        self.address = Address(lecture, self.keeper, self.go_to)

    def go_to(self, query: Query) -> None:
        begin_reading(self._store, lambda: self._show(query))

    async def _show(self, query: Query) -> None:
        complaints: list[str] = []
        lesson = await self._lesson(query, complaints)
        on_script = lesson is not None and not is_set(query, "experiment")
        kept = None
        if "kept" in query and not on_script:
            kept = await self._kept(query["kept"], complaints)
            query = query if kept else {}  # the rest was meant for that problem
        asked = await self._store.tasks.thread(self._read, query, kept, on_script)
        asked = replace(asked, complaints=(*complaints, *asked.complaints))
        if lesson and query:
            scene = query.get("scene", "")[:4]
            cursor = asked.cursor if "iteration" in query else None
            place = Place(cursor, asked.view) if on_script else asked
            # A link into the midst of a scene is past its question, unless it says otherwise.
            answered = is_set(query, "answer") if "answer" in query else bool(cursor)
            index = int(scene) - 1 if scene.isdecimal() else 0
            self._lecture.return_to(lesson, index, place, answered)
        else:
            self._lecture.close()
            restore(self._store, asked)

    async def _lesson(self, query: Query, complaints: list[str]) -> Lesson | None:
        try:
            if key := query.get("kept_lesson"):
                if (data := await self.keeper.fetch(key)) is None:
                    raise InputError(_GONE.format("lesson"))
                lesson = await self._store.tasks.thread(read, data)
                self._lecture.param.update(own=lesson, own_file=data)
                self.address.kept_lesson = key, data
                return lesson
            return built_in(query["lesson"]) if "lesson" in query else None
        except InputError as error:
            complaints.append(str(error))
            return None

    async def _kept(self, key: str, complaints: list[str]) -> Exploration | None:
        try:
            if (data := await self.keeper.fetch(key)) is None:
                raise InputError(_GONE.format("problem"))
            kept = await self._store.tasks.thread(file.loads, data)
        except InputError as error:
            complaints.append(f"{error} Another problem is shown in its place.")
            return None
        self.address.kept = key, kept
        return kept

    def _read(self, query: Query, kept: Exploration | None, on_script: bool) -> Exploration:
        if on_script:  # only the iteration and the view count
            return link.read(query, _default)
        asked, served = link.read(query, lambda: kept or self._served()), self.address.served
        # What the server's own file asks for is trusted, however long it takes.
        if served and all(getattr(asked, k) is getattr(served, k) for k in ("problem", *_RUN)):
            return asked
        return runnable(asked)

    def _served(self) -> Exploration:
        if self._source is None:
            return _default()
        try:
            self.address.served = self._source()
        except InputError as error:
            return replace(_default(), complaints=(str(error),))
        return self.address.served


def _default() -> Exploration:
    problem = Problem.from_gallery(gallery.DEFAULT)
    return Exploration(problem, problem.options)


def is_set(query: Query, key: str) -> bool:
    return query.get(key, "0") not in ("0", "false")
