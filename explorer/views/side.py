"""The right of the screen: one panel at a time, above the selected point."""

from collections.abc import Sequence

import panel as pn
import panel_material_ui as pmui

from explorer.panels import PANELS, SidePanel
from explorer.store import Store
from explorer.views.base import View
from explorer.views.selected import SelectedPoint

_TABS = {
    "gap": "2px 0",
    "& .MuiChip-root": {"border": 0, "borderRadius": "6px", "fontSize": 13, "height": 26},
    "& .MuiChip-colorPrimary": {"background": "color-mix(in srgb, currentColor 14%, transparent)"},
    "& .MuiChip-label": {"px": "7px"},
}


class Side(View):
    def __init__(self, store: Store, panels: Sequence[type[SidePanel]] = PANELS) -> None:
        super().__init__(store)
        self._kinds = {kind.title: kind for kind in panels}
        self._built: dict[str, SidePanel] = {}
        self._tabs = pmui.Pill(
            options=[panels[0].title],
            size="small",
            sizing_mode="stretch_width",
            margin=(12, 0, 4, 0),
            sx=_TABS,
        )
        self._body = pn.Column(sizing_mode="stretch_both", styles={"min-height": "0"})
        self.layout = pn.Column(
            self._tabs,
            self._body,
            SelectedPoint(store),
            sizing_mode="stretch_both",
            styles={
                "flex": "0 0 clamp(340px, 30%, 520px)",
                "min-width": "0",
                "padding": "0 12px",
                "border-left": "1px solid var(--faint)",
            },
        )
        self.on_input(self._tabs, self._pick)
        self.follow(self._show, "panel", "track")

    def _pick(self, title: str | None) -> None:
        if title:
            self.store.panel = title
        self.store.painter.request(self._show)  # a second click must not unselect the tab

    def _show(self) -> None:
        store = self.store
        if not store.run:
            return
        titles = [title for title, kind in self._kinds.items() if kind.applies(store)]
        if store.panel not in titles:
            store.panel = titles[0]
        self._tabs.param.update(options=titles, value=store.panel)
        if store.panel not in self._built:
            self._built[store.panel] = self._kinds[store.panel](store)
            self._body.append(self._built[store.panel].layout)
        for title, panel in self._built.items():
            panel.layout.visible = title == store.panel
