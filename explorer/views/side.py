"""The right of the screen: one panel at a time, above the selected point."""

from collections.abc import Sequence
from typing import ClassVar

import panel as pn
import param

from explorer.canvas import script
from explorer.panels import PANELS, SidePanel
from explorer.store import Store
from explorer.views.base import View
from explorer.views.parts import Part
from explorer.views.selected import SelectedPoint


class TabRow(Part):
    state = param.Dict({"panels": [], "chosen": ""})

    _esm = script("tabs.js")
    _stylesheets: ClassVar = [*Part._stylesheets, script("debugging.css")]


class Side(View):
    def __init__(self, store: Store, panels: Sequence[type[SidePanel]] = PANELS) -> None:
        super().__init__(store)
        self._kinds = {kind.title: kind for kind in panels}
        self._built: dict[str, SidePanel] = {}
        self.tabs = TabRow(
            self.hearing(self._pick),
            margin=(12, 0, 4, 0),
            styles={"position": "relative", "z-index": "10"},
        )
        self._body = pn.Column(sizing_mode="stretch_both", styles={"min-height": "0"})
        self.selected = SelectedPoint(store).layout
        self.layout = pn.Column(
            self.tabs,
            self._body,
            self.selected,
            sizing_mode="stretch_both",
            styles={
                "flex": "0 0 clamp(340px, 30%, 520px)",
                "min-width": "0",
                "padding": "0 12px",
                "border-left": "1px solid var(--faint)",
            },
        )
        self.follow(self._show, "panel", "track")

    def _pick(self, title: str) -> None:
        if title in self._kinds:
            self.store.panel = title

    def _show(self) -> None:
        store = self.store
        if not store.run:
            return
        titles = [title for title, kind in self._kinds.items() if kind.applies(store)]
        if store.panel not in titles:
            store.panel = titles[0]
        panels = [(title, self._kinds[title].hint) for title in titles]
        self.tabs.state = {"panels": panels, "chosen": store.panel}
        if store.panel not in self._built:
            self._built[store.panel] = self._kinds[store.panel](store)
            self._body.append(self._built[store.panel].layout)
        for title, panel in self._built.items():
            panel.layout.visible = title == store.panel
