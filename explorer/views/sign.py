"""The quiet sign under the plane that the run has findings. It leads to the Diagnosis panel."""

from typing import Any

import panel as pn

from explorer.runs import topics
from explorer.state.store import Store
from explorer.widgets.view import View

_CORNER = {"position": "absolute", "z-index": "5", "right": "6px", "bottom": "0"}
_PILL = {
    "height": 22,
    "borderRadius": 11,
    "color": "text.primary",
    "background": "color-mix(in srgb, var(--warning) 18%, var(--paper))",
    "&::before": {"content": '"!"', "mr": 1, "fontWeight": 700, "color": "var(--warning)"},
}


class Sign(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.layout = pn.Row(styles=_CORNER, css_classes=["sign"])
        self._button: Any = None
        self.follow(self._show, "findings", "held_back")

    def _show(self) -> None:
        findings = None if self.store.held_back else self.store.findings
        titles = [finding.title for finding in findings or ()]
        if titles and self._button is None:
            self._button = self.button("", self._open, "text", margin=0, sx=_PILL)
            self.layout.append(self._button)
        if self._button is not None:
            more = f"{len(titles)} findings: " if len(titles) > 1 else ""
            self._button.param.update(
                label=more + titles[0] if titles else "", visible=bool(titles)
            )

    def _open(self) -> None:
        self.store.panel = topics.DIAGNOSIS.key
