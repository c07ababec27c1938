"""The points as a table, a page at a time."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui

from explorer.captions import tables
from explorer.geometry.points import cluster_leaders
from explorer.panels.base import ComputedPanel
from explorer.runs import topics
from explorer.state.store import Store
from explorer.widgets.parts import Grid, Text
from explorer.widgets.view import UNLABELLED
from solver import EhrlichAberth, Iterate
from solver.convergence import observed_orders

PAGE = 100
_NARROW = ".grid table :is(th, td) { padding: 3px 2px; }"


class TablePanel(ComputedPanel):
    topic = topics.TABLE
    title = "Table"
    hint = "Certain digits, radii and observed orders"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._caption = Text(tone="muted", margin=(2, 0))
        self._grid = Grid(
            self.hearing(self.select),
            sizing_mode="stretch_both",
            styles={"min-height": "0"},
            stylesheets=[_NARROW],
        )
        self._order = pmui.Select(
            label="Order of the rows",
            stylesheets=[UNLABELLED],
            options={f"By {name}": name for name in tables.ORDERS},
            variant="standard",
            size="small",
            width=124,
            margin=(4, 0),
        )
        self._pages = pmui.Pagination(
            count=1, size="small", sibling_count=0, margin=0, align="center", visible=False
        )
        self._page = 0
        self._located: int | None = None  # the selection whose page was last turned to
        self.layout = pn.Column(
            self._caption, self._grid, pn.Row(self._order, self._pages), sizing_mode="stretch_both"
        )
        self.on_input(self._order, lambda _: self._turn(0))
        self.on_input(self._pages, self._turn)
        self.keep_up("scene", "selected")

    def _turn(self, page: int) -> None:
        self._page = page
        self.store.painter.request(self._refresh)

    def needs(self) -> Hashable:
        return self.store.scene, self.store.selected, self._order.value, self._page

    def compute(self) -> Iterator[Any]:
        selected = self.store.selected
        page = None if selected not in (None, self._located) else self._page
        return _tabulate(
            self.store.track.run, self.store.scene.iterate, self._order.value, page, selected
        )

    def draw(self, result: Any) -> None:
        rows, points, leader, self._page, pages, self._located = result
        self._grid.fill(rows, tables.HEADER, points, leader)
        self._pages.value = min(self._pages.value or 0, self._page)
        self._pages.count = pages  # which bounds the value, but only once it is set
        self._pages.param.update(value=self._page, visible=pages > 1)
        infinite = self.store.track.run.deflation.infinite
        self._caption.text = (
            "Each eigenvalue is correctly rounded, to the digits on which its whole cluster of "
            "disks agrees. Count: eigenvalues in that cluster. Order: of convergence, as observed."
            + (f" Not listed: {infinite:,} at ∞." if infinite else "")
        )


def _tabulate(
    run: EhrlichAberth, iterate: Iterate, order: str, page: int | None, selected: int | None
) -> Iterator:
    """Without a page, the one that has the selected point."""
    ranking = tables.ordered(iterate, order)
    leader = None if selected is None else int(cluster_leaders(iterate)[selected])
    pages = max(1, -(-len(ranking) // PAGE))
    page = int(np.argmax(ranking == leader)) // PAGE if page is None else min(page, pages - 1)
    points = ranking[page * PAGE : (page + 1) * PAGE].tolist()
    rows = tables.rows(iterate, points, observed_orders(run, iterate.index))
    yield rows, points, leader, page, pages, selected
