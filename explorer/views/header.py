"""The problem's name and shape, and the actions to the right of it."""

from typing import Any

import panel as pn

from explorer.captions.narration import summary
from explorer.state.store import Store
from explorer.widgets.parts import Text
from explorer.widgets.view import View


class Header(View):
    def __init__(self, store: Store, *actions: Any) -> None:
        super().__init__(store)
        self._summary = Text(tone="line", align="center", margin=(0, 12, 0, 24))
        self.layout = pn.Row(self._summary, *actions, sizing_mode="stretch_width", align="center")
        self.follow(self._show, "track")

    def _show(self) -> None:
        if run := self.store.run:
            self._summary.text = f"{self.store.problem.title} · {summary(run)}"
