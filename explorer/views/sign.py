"""The quiet sign under the plane that the run has findings. It leads to the Diagnosis panel."""

from typing import ClassVar

import param

from explorer.canvas import script
from explorer.store import Store
from explorer.views.base import View
from explorer.views.parts import Part

_CORNER = {
    "position": "absolute",
    "z-index": "5",
    "right": "6px",
    "bottom": "0",
    "max-width": "42%",
}


class SignButton(Part):
    text = param.String()

    _esm = script("sign.js")
    _stylesheets: ClassVar = [*Part._stylesheets, script("debugging.css")]


class Sign(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.layout = SignButton(
            self.hearing(lambda _: setattr(store, "panel", "Diagnosis")),
            sizing_mode=None,
            styles=_CORNER,
        )
        self.follow(self._show, "findings")

    def _show(self) -> None:
        titles = [finding.title for finding in self.store.findings or ()]
        more = f"{len(titles)} findings: " if len(titles) > 1 else ""
        self.layout.text = more + titles[0] if titles else ""
