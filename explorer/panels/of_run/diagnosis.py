"""Why the run is slow or stuck: each finding with its evidence, and a button for its remedy."""

from functools import partial
from typing import Any

import panel as pn

from explorer.base.wording import counted, with_powers
from explorer.panels.base import SCROLLING, SidePanel
from explorer.runs import topics
from explorer.state.store import Store
from explorer.widgets.parts import Text
from solver.analysis.diagnosis.findings import Finding

_SOUGHT = (
    "The checks look for starts trapped by symmetry or far from the moduli, near collisions, "
    "drift to 0 or ∞, multiple eigenvalues, stagnation and premature stops."
)


class DiagnosisPanel(SidePanel):
    topic = topics.DIAGNOSIS
    title = "Diagnosis"
    hint = "Why a run is slow or stuck, and the cure"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._verdict = Text(margin=(2, 0, 6, 0))
        self._cards = pn.Column(sizing_mode="stretch_width")
        self._shown: Any = None
        self._sought = Text(tone="muted")
        self.layout = pn.Column(
            self._verdict, self._cards, self._sought, sizing_mode="stretch_both", styles=SCROLLING
        )
        self.follow_while_shown(self._show, "findings", "finding", "extent")

    def _choose(self, index: int) -> None:
        self.store.finding = index

    def _card(self, index: int, finding: Finding, chosen: bool) -> Any:
        points = counted(len(finding.points), "point")
        label = f"{points} highlighted" if chosen else f"Highlight {points}"
        foot = pn.Row(self.button(label, partial(self._choose, index), "text", disabled=chosen))
        if finding.changes:
            remedy = partial(self.store.try_remedy, index)
            foot.insert(0, self.button("Try the remedy", remedy, "contained"))
        edge = f"4px solid var(--{'warning' if chosen else 'faint'})"
        return pn.Column(
            Text(text=finding.title, tone="heading"),
            Text(text=with_powers(finding.evidence), margin=(4, 0)),
            Text(text=f"Remedy. {finding.remedy}"),
            foot,
            sizing_mode="stretch_width",
            margin=(0, 0, 10, 0),
            styles={"border-left": edge, "padding-left": "10px"},
        )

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
        chosen = min(self.store.finding, len(findings or ()) - 1)
        if self._shown != (findings, chosen):
            self._shown = findings, chosen
            cards = enumerate(findings or ())
            self._cards.objects = [self._card(i, finding, i == chosen) for i, finding in cards]
