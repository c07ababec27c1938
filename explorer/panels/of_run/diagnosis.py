"""Why the run is slow or stuck: each finding with its evidence, and a button for its remedy."""

from functools import partial

import panel as pn

from explorer.base.wording import counted, with_powers
from explorer.panels.base import SCROLLING, SidePanel
from explorer.runs import topics
from explorer.state.store import Store
from explorer.widgets.parts import Text
from explorer.widgets.view import View
from solver.analysis.diagnosis.findings import Finding

_SOUGHT = (
    "The checks look for starts trapped by symmetry or far from the moduli, near collisions, "
    "drift to 0 or ∞, multiple eigenvalues, stagnation and premature stops."
)


class _Card(View):
    """Rewritten as the run goes on, never replaced: a click on a replaced button would be lost."""

    def __init__(self, store: Store, index: int) -> None:
        super().__init__(store)
        self._title, self._remedy = Text(tone="heading"), Text()
        self._evidence = Text(margin=(4, 0))
        self._try = self.button("Try the remedy", partial(store.try_remedy, index), "contained")
        self._highlight = self.button("", partial(setattr, store, "finding", index), "text")
        self.layout = pn.Column(
            self._title,
            self._evidence,
            self._remedy,
            pn.Row(self._try, self._highlight),
            sizing_mode="stretch_width",
            margin=(0, 0, 10, 0),
        )

    def fill(self, finding: Finding, chosen: bool) -> None:
        self._title.text = finding.title
        self._evidence.text = with_powers(finding.evidence)
        self._remedy.text = f"Remedy. {finding.remedy}"
        self._try.visible = bool(finding.changes)
        points = counted(len(finding.points), "point")
        label = f"{points} highlighted" if chosen else f"Highlight {points}"
        self._highlight.param.update(label=label, disabled=chosen)
        edge = f"4px solid var(--{'warning' if chosen else 'faint'})"
        self.layout.styles = {"border-left": edge, "padding-left": "10px"}


class DiagnosisPanel(SidePanel):
    topic = topics.DIAGNOSIS
    title = "Diagnosis"
    hint = "Why a run is slow or stuck, and the cure"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._verdict = Text(margin=(2, 0, 6, 0))
        self._cards: list[_Card] = []
        self._column = pn.Column(sizing_mode="stretch_width")
        self._sought = Text(tone="muted")
        self.layout = pn.Column(
            self._verdict, self._column, self._sought, sizing_mode="stretch_both", styles=SCROLLING
        )
        self.follow_while_shown(self._show, "findings", "finding", "extent")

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
        while len(self._cards) < len(findings or ()):
            self._cards.append(_Card(self.store, len(self._cards)))
            self._column.append(self._cards[-1].layout)
        for index, card in enumerate(self._cards):
            card.layout.visible = index < len(findings or ())
            if findings and card.layout.visible:
                card.fill(findings[index], index == chosen)
