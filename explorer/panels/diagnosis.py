"""Why the run is slow or stuck: each finding with its evidence, and a button for its remedy."""

from typing import Any, ClassVar

import panel as pn
import param

from explorer.canvas import script
from explorer.panels.base import SCROLLING, SidePanel
from explorer.store import Store
from explorer.views.parts import Part, Text
from explorer.wording import counted, with_powers

_SOUGHT = (
    "The checks look for starts trapped by symmetry or far from the moduli, near collisions, "
    "drift to 0 or ∞, multiple eigenvalues, stagnation and premature stops."
)


class FindingCards(Part):
    content = param.Dict({"cards": [], "chosen": 0})

    _esm = script("findings.js")
    _stylesheets: ClassVar = [*Part._stylesheets, script("debugging.css")]


class DiagnosisPanel(SidePanel):
    title = "Diagnosis"
    hint = "Why a run is slow or stuck, and the cure"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._verdict = Text(margin=(2, 0, 6, 0))
        self._cards = FindingCards(self.hearing(self._hear))
        self._sought = Text(tone="muted")
        self.layout = pn.Column(
            self._verdict, self._cards, self._sought, sizing_mode="stretch_both", styles=SCROLLING
        )
        self.follow_while_shown(self._show, "findings", "finding", "extent")

    def _hear(self, message: Any) -> None:
        if message["index"] in range(len(self.store.findings or ())):
            self.store.finding = message["index"]
            if message["remedy"]:
                self.store.try_remedy(message["index"])

    def _show(self) -> None:
        findings, extent = self.store.findings, self.store.extent
        scope = "in this run" if extent.done else "so far; the run has not ended"
        if findings is None:
            self._verdict.text = "Examining the run…"
        elif findings:
            self._verdict.text = f"{counted(len(findings), 'finding')} {scope}."
        else:
            self._verdict.text = f"Nothing is wrong {scope}."
        self._sought.text = "" if findings else _SOUGHT
        cards = [
            {
                "title": finding.title,
                "points": counted(len(finding.points), "point"),
                "evidence": with_powers(finding.evidence),
                "remedy": finding.remedy,
                "curable": bool(finding.changes),
            }
            for finding in findings or ()
        ]
        self._cards.content = {"cards": cards, "chosen": min(self.store.finding, len(cards) - 1)}
