"""The visitor's own problem: uploaded or typed, shown as it was understood, and put in order."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import param

from explorer.canvas import script
from explorer.problem import LIMITS, Problem
from explorer.restoring import load
from explorer.saving import sources
from explorer.saving.exploration import Exploration
from explorer.saving.trial import tried
from explorer.store import Store
from explorer.understanding import understand
from explorer.uploads import Upload
from explorer.views.base import View
from explorer.views.parts import Part
from solver import InputError
from solver.formats import AmbiguousOrderError
from solver.formats.errors import listing


class ProblemDialog(Part):
    cap = param.Integer(LIMITS.input_bytes, doc="Bytes. A larger upload is announced, not sent.")
    editable = param.String(doc="The label of the button that reopens the problem on show.")
    asked = param.Dict({}, doc="A change opens the dialog, with this title, text and order.")
    account = param.Dict({}, doc="The answer to the dialog's latest request.")

    _esm = script("elements.js") + script("problem.js")
    _stylesheets: ClassVar = [script("dialog.css")]


class OwnProblem(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.layout = ProblemDialog(self.hearing(self._hear), margin=(8, 0, 2, 0))
        self._upload: Upload | None = None
        self._in_order: Callable[[str | None], Problem] | None = None  # of the files in the dialog
        self._times_asked = 0
        self.follow(self._offer, "track")

    def _offer(self) -> None:
        problem = self.store.problem
        label = "Edit" if problem and problem.text is not None else "Check or change the order"
        self.layout.editable = label if problem and problem.reading else ""

    def _send(self, **values: Any) -> None:
        self.store.painter.request(lambda: self.layout.param.update(**values))

    def _hear(self, message: dict[str, Any]) -> None:
        kind = message.get("kind")
        try:
            if kind == "files":
                self._upload = Upload(list(message["names"]), list(message["sizes"]))
                self.store.param.update(waiting="Uploading…", message="")
            elif kind == "piece" and self._upload:
                self._upload.add(bytes(memoryview(message["data"])))
            elif kind == "unreadable":
                raise InputError("The browser could not read that. Choose files, not a folder.")
            elif kind == "read":
                self._read(message)
            elif kind == "edit" and (problem := self.store.problem) and problem.reading:
                self._ask(problem.title, problem.reordered, problem.text, problem.order)
            elif kind == "close":
                self._in_order = None
        except InputError as error:
            self._upload = None
            self.store.param.update(waiting="", message=str(error))
        if self._upload and self._upload.complete:
            files, self._upload = self._upload.files(), None
            self._open_files(files)

    def _open_files(self, files: list[tuple[str, bytes]]) -> None:
        def read() -> Exploration | None:
            try:
                return tried(sources.from_uploads(files))
            except AmbiguousOrderError:
                return None

        title = listing([name for name, _ in files], 4)
        load(self.store, read, lambda: self._ask(title, partial(Problem.from_uploads, files)))

    def _ask(
        self,
        title: str,
        in_order: Callable[[str | None], Problem],
        text: str | None = None,
        order: str | None = None,
    ) -> None:
        self._in_order = in_order
        self._times_asked += 1
        self._send(
            asked={"serial": self._times_asked, "title": title, "text": text, "order": order}
        )

    def _read(self, request: dict[str, Any]) -> None:
        """Answer the dialog, and open the problem too if that was asked and it can be read."""
        text, order = request.get("text"), str(request.get("order") or "").strip() or None
        in_order = partial(Problem.from_text, text) if isinstance(text, str) else self._in_order
        if in_order is None:
            return

        async def job() -> None:
            problem, account = await self.store.tasks.thread(understand, partial(in_order, order))
            opened = bool(problem and request.get("open"))
            self._send(account={**account, "serial": request.get("serial"), "opened": opened})
            if problem and opened:
                self.store.open(problem)

        self.store.tasks.start("reading", job)
