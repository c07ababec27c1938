"""The right of the screen: one panel at a time, above the selected point."""

from collections.abc import Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from explorer.panels import PANELS, SidePanel
from explorer.state.store import Store
from explorer.views.selected import SelectedPoint
from explorer.widgets.parts import Text
from explorer.widgets.view import View

TABS = 4  # as many as the narrowest side has room for; the rest are in a menu

_TABS = {
    "minHeight": 30,
    "& .MuiTab-root": {
        "minHeight": 30,
        "minWidth": 0,
        "p": "0 5px",
        "fontSize": 13,
        "letterSpacing": 0,
    },
    "& .Mui-focusVisible": {"bgcolor": "action.focus"},
}
_MORE = {"px": "3px", "letterSpacing": 0, "& .MuiButton-endIcon": {"m": "0 -4px 0 0"}}


class SideBox(View):
    raised = param.Boolean(False, doc="Whether it shows more than its tabs, on a narrow screen.")

    def __init__(self, store: Store, panels: Sequence[type[SidePanel]] = PANELS) -> None:
        super().__init__(store)
        self._kinds = {kind.topic.key: kind for kind in panels}
        self._built: dict[str, SidePanel] = {}
        tabs = [{"label": kind.title, "key": kind.topic.key} for kind in panels[:TABS]]
        self._tabs = pmui.TabMenu(items=tabs, active=0, sx=_TABS, sizing_mode="stretch_width")
        self._tabs.on_click(self.hearing(self._pick))
        self._more = self.menu("More", self._pick, sx=_MORE, css_classes=["more-panels"])
        self.tabs = pn.Row(
            self._tabs,
            self._more,
            sizing_mode="stretch_width",
            margin=(8, 0, 4, 0),
            css_classes=["tabs"],
        )
        self._cover = Text(tone="muted", margin=(8, 0), visible=False)
        self._body = pn.Column(self._cover, sizing_mode="stretch_both", styles={"min-height": "0"})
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
        self.follow(self._show, "panel", "track", "crowded", "held_back")
        self.follow(self._fade, "preview")

    def _fade(self) -> None:
        """While a slider is held, the panels still speak of the problem as it was."""
        for part in (self._body, self.selected):
            part.styles = part.styles | {"opacity": "0.25" if self.store.preview else "1"}

    def _pick(self, item: dict[str, Any]) -> None:
        self.store.param.update(panel=item["key"], crowded=False)
        self.raised = True

    def _show(self) -> None:
        store = self.store
        if not store.run:
            return
        keys = [key for key, kind in self._kinds.items() if kind.applies(store)]
        if store.panel not in keys:
            store.panel = keys[0]
        place, kind = keys.index(store.panel), self._kinds[store.panel]
        self._tabs.active = place if place < TABS else None
        self._more.param.update(
            items=[
                {"label": f"{self._kinds[key].title}\n{self._kinds[key].hint}", "key": key}
                for key in keys[TABS:]
            ],
            label="More" if place < TABS else kind.title,
            variant="text" if place < TABS else "outlined",
        )
        if store.panel not in self._built and not store.crowded:
            self._built[store.panel] = kind(store)
            self._body.append(self._built[store.panel].layout)
        covered = kind.covered(store)
        words = f"The {kind.title} panel is held back until the answer is shown."
        self._cover.param.update(text=words * covered, visible=covered)
        for key, panel in self._built.items():
            panel.layout.visible = key == store.panel and not covered
