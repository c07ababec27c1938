"""The problem's name and shape, and the actions. To add an action, list it in ACTIONS."""

from collections.abc import Callable
from typing import Any

import panel as pn

from explorer.narration import summary
from explorer.store import Store
from explorer.views.base import View
from explorer.views.export import ExportMenu
from explorer.views.parts import Text

# Each makes a button or a menu for the right of the header.
ACTIONS: list[Callable[[Store], Any]] = [ExportMenu]


class Header(View):
    def __init__(self, store: Store, *leading: Any) -> None:
        super().__init__(store)
        self._summary = Text(tone="line", align="center", margin=(0, 12, 0, 24))
        actions = [*leading, *(action(store) for action in ACTIONS)]
        self.layout = pn.Row(self._summary, *actions, sizing_mode="stretch_width", align="center")
        self.follow(self._show, "track")

    def _show(self) -> None:
        if run := self.store.run:
            self._summary.text = f"{self.store.problem.title} · {summary(run)}"
