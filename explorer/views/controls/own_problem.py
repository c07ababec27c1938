"""The visitor's own problem: the buttons that upload it, type it and put it in order."""

from functools import cached_property, partial
from typing import Any

import panel as pn

from explorer.runs.problem import Problem
from explorer.saving import sources
from explorer.saving.exploration import Exploration
from explorer.saving.replay import runnable
from explorer.state.restoring import load
from explorer.state.store import Store
from explorer.views.controls.problem_dialog import ProblemDialog
from explorer.widgets.editor import DraftFinder
from explorer.widgets.parts import hinted
from explorer.widgets.uploader import Uploader
from explorer.widgets.view import View
from solver.formats import AmbiguousOrderError, AmbiguousReadingError
from solver.formats.errors import listing

_UPLOAD = (
    "One file, one for each coefficient, or a saved exploration. Up to 50 MB; dropping them on the "
    "page works too."
)


class OwnProblem(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        wide: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}
        upload = self.button("Upload files", None, **wide)
        typing = self.button("Type or paste", lambda: self.dialog.type(), **wide)
        pair = pn.Row(
            Uploader(store, self._open_files, object=upload, hint=_UPLOAD),
            hinted(typing, "A polynomial, or matrices"),
            sizing_mode="stretch_width",
            styles={"gap": "6px"},
        )
        self._again: Any = pn.Row()
        draft = DraftFinder(self.hearing(lambda text: self.dialog.type(str(text))), width=0)
        self.layout = pn.Column(
            pair, self._again, draft, sizing_mode="stretch_width", margin=(8, 0, 2, 0)
        )
        self.follow(self._offer, "track")

    @cached_property
    def dialog(self) -> ProblemDialog:
        made = ProblemDialog(self.store)
        self.layout.append(made.layout)
        return made

    def _offer(self) -> None:
        problem = self.store.problem
        label = "Edit" if problem and problem.text is not None else "Check or change the order"
        self._again.visible = bool(problem and problem.reading)
        if self._again.visible and not len(self._again):
            self._again.append(self.button(label, self._edit, "text", margin=(2, 0, 0, 0)))
        for button in self._again:
            button.label = label

    def _edit(self) -> None:
        problem = self.store.problem
        if problem.text is not None:
            self.dialog.type(problem.text, problem.order, problem.read_as)
        elif problem.reading:
            self.dialog.put_in_order(
                problem.title, lambda order, _: problem.reordered(order), problem.order
            )

    def _open_files(self, files: list[tuple[str, bytes]]) -> None:
        def read() -> Exploration | None:
            try:
                return runnable(sources.from_uploads(files))
            except (AmbiguousOrderError, AmbiguousReadingError):
                return None

        def ask() -> None:
            title = listing([name for name, _ in files], 4)
            self.dialog.put_in_order(title, partial(Problem.from_uploads, files))

        if "dialog" in vars(self):
            self.dialog.close()
        load(self.store, read, lambda: self.store.home.call(ask))
