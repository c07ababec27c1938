"""The problem's name and shape."""

from typing import Any

from explorer.captions.narration import summary
from explorer.state.store import Store
from explorer.widgets.parts import Text
from explorer.widgets.view import View


class Summary(View):
    def __init__(self, store: Store, **look: Any) -> None:
        super().__init__(store)
        self.layout = Text(**look)
        self.follow(self._show, "track", "held_back")

    def _show(self) -> None:
        if run := self.store.run:
            # Its structure, or a typed problem's factors, may be the answer to a question.
            held = self.store.held_back
            self.layout.text = "" if held else f"{self.store.problem.title} · {summary(run)}"
