"""The selected point in a few lines, with the button that zooms to its disk."""

from functools import partial

import panel as pn

from explorer.captions.tables import point_facts
from explorer.runs import topics
from explorer.state.store import Store
from explorer.widgets.parts import Grid, Text, hinted
from explorer.widgets.view import View


class SelectedPoint(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._title = Text(align="center", live=True)
        self._facts = Grid(sizing_mode="stretch_both")
        self._zoom, self._digits = (
            self.button(label, partial(setattr, store, "panel", topic.key), "text", margin=0)
            for label, topic in (("Zoom to disk", topics.MAGNIFIER), ("Digits", topics.DIGITS))
        )
        self.layout = pn.Column(
            pn.Row(
                self._title,
                hinted(self._digits, "Many proved digits of its eigenvalue"),
                hinted(self._zoom, "Magnify this point, its disk and its eigenvalue"),
                sizing_mode="stretch_width",
                height=34,
            ),
            self._facts,
            sizing_mode="stretch_width",
            height=118,
            styles={"border-top": "1px solid var(--faint)"},
        )
        self.follow(self._show, "scene", "selected")

    def _show(self) -> None:
        scene, point = self.store.scene, self.store.selected
        self._zoom.visible = self._digits.visible = point is not None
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
            self._facts.fill(point_facts(scene, point))
