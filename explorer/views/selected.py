"""The selected point in a few lines, with the buttons that open the panels about it."""

from functools import partial
from typing import Any

import panel as pn

from explorer.captions.tables import point_facts
from explorer.runs import topics
from explorer.state.store import Store
from explorer.widgets.parts import Grid, Text, hinted
from explorer.widgets.view import View

_OPENERS = (
    ("Mode", topics.VECTOR, "Its eigenvector, in motion"),
    ("Digits", topics.DIGITS, "Many proved digits of its eigenvalue"),
    ("Zoom to disk", topics.MAGNIFIER, "Magnify this point, its disk and its eigenvalue"),
)


class SelectedPoint(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._title = Text(align="center", live=True)
        self._facts = Grid(sizing_mode="stretch_both")
        self._heading: Any = pn.Row(self._title, sizing_mode="stretch_width", height=34)
        self.layout = pn.Column(
            self._heading,
            self._facts,
            sizing_mode="stretch_width",
            height=118,
            styles={"border-top": "1px solid var(--faint)"},
        )
        self.follow(self._show, "scene", "selected", "held_back")

    def _opener(self, label: str, topic: topics.Topic, hint: str) -> Any:
        opening = partial(setattr, self.store, "panel", topic.key)
        return hinted(self.button(label, opening, "text", margin=0), hint)

    def _show(self) -> None:
        scene, point = self.store.scene, self.store.selected
        if point is not None and len(self._heading) == 1:
            self._heading.extend([self._opener(*each) for each in _OPENERS])
        for button in self._heading[1:]:
            button.visible = point is not None
        if point is None:
            self._title.param.update(text="No point selected", tone="muted")
            self._facts.fill(
                [
                    ("Click", "a point to follow it in every panel"),
                    ("Drag", "a point to go on from somewhere else"),
                    ("Scroll", "to zoom, and drag the paper to pan"),
                ]
            )
        else:
            self._title.param.update(text=f"Point {point}", tone="heading")
            self._facts.fill([] if self.store.held_back else point_facts(scene, point))
