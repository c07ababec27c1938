"""The run on show against the pinned ones: their work, their error and their curves."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import panel as pn

from explorer.base.style import Look
from explorer.base.wording import number
from explorer.geometry.charts import Course
from explorer.panels.base import SPARE, ComputedPanel
from explorer.runs import topics
from explorer.runs.pins import describe
from explorer.runs.track import Survey, Track
from explorer.state.playback import SLICE
from explorer.state.store import Store
from explorer.widgets.chart import Chart
from explorer.widgets.parts import Grid, Text, hinted
from solver.comparison import compare_runs

_LAST_BIT = 1e-16  # relative


class _Rival(NamedTuple):
    name: str
    color: str
    pin: int | None
    course: Course


class ComparePanel(ComputedPanel):
    topic = topics.COMPARE
    title = "Compare"
    hint = "Pin a run, change an option, and play both"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._courses: WeakKeyDictionary[Track, Course] = WeakKeyDictionary()
        self._caption = Text(tone="muted")
        self._pin = self.button("Pin this run", store.pin)
        self._unpin = self.menu("Unpin", lambda item: store.unpin(item["pin"]), align="center")
        self._table = Grid(margin=(0, 0, 4, 0))
        correction, moving = Course.QUANTITIES
        self._charts = (
            Chart("compared_corrections", correction, "Iteration", log=True).with_series(),
            Chart("compared_moving", moving, "Iteration").with_series(),
        )
        self._charts[0].count_along("x")
        self._charts[1].count_along("x", "y")
        for part in (self._caption, *self._charts[1].parts):
            part.styles = part.styles | SPARE
        self.layout = pn.Column(
            pn.Row(
                hinted(self._pin, "Keep this run, to play in step with the next"),
                self._unpin,
                sizing_mode="stretch_width",
                styles=SPARE,
            ),
            self._caption,
            self._table,
            *(part for chart in self._charts for part in chart.parts),
            sizing_mode="stretch_both",
        )
        self.follow_while_shown(self._point_at_cursor, "scene")
        self.keep_up("track", "pins", "extent", "pin_extents", "dark")
        self.follow_while_shown(self._draw_latest, "type_scale")

    def needs(self) -> Hashable:
        store = self.store
        return store.track, store.pins, store.extent, store.pin_extents, store.dark

    def compute(self) -> Iterator[Any]:
        store, colors = self.store, self.palette

        def course(track: Track) -> Course:
            return self._courses.setdefault(track, Course(track.run))

        own = next((i for i, pin in enumerate(store.pins) if pin.track is store.track), None)
        others = [(i, pin) for i, pin in enumerate(store.pins) if i != own]
        entries = [
            _Rival(describe(store.track.run), colors.looks[Look.MOVING], own, course(store.track))
        ]
        entries += [
            _Rival(pin.name, colors.cycle(rank), place, course(pin.track))
            for rank, (place, pin) in enumerate(others)
        ]
        return _compare(entries, store.survey())

    def draw(self, result: Any) -> None:
        rows, series = result
        pinned = rows[0]["pin"] is not None
        self._pin.disabled = pinned
        if pinned:
            self._caption.text = "Pinned. Now change an option, or drag a point."
        elif len(rows) == 1:
            self._caption.text = "Then change the start, order, structure, stop or rule."
        else:
            self._caption.text = "Hollow marks are pinned runs."
        cells, colors = ([row[key] for row in rows] for key in ("cells", "color"))
        self._table.fill(cells, ("Run", "Iterations", "Evals", "Error"), colors=colors)
        items = [{"label": pin.name, "pin": pin} for pin in self.store.pins]
        self._unpin.param.update(items=items, visible=bool(items))
        for chart, lines in zip(self._charts, zip(*series, strict=True), strict=True):
            chart.draw(lines[::-1], self.palette, self.scale)
            chart.limit("x", 0, max(1, *(line.x[-1] for line in lines)))
        self._charts[1].limit("y", 0, max(1, *(each[1].y.max() for each in series)), 0.06)
        self._point_at_cursor()

    def _point_at_cursor(self) -> None:
        for chart in self._charts:
            chart.cursor_at(self.store.clock)


def _compare(entries: list[_Rival], survey: Survey) -> Iterator[Any]:
    series = [
        entry.course.extend().series(entry.name, entry.color, "dashed" if place else "solid")
        for place, entry in enumerate(entries)
    ]
    if not survey.done:
        yield [_row(entry, None) for entry in entries], series
        yield from survey.finish(SLICE)
    yield [_row(entry, survey.eigenvalues) for entry in entries], series


def _row(entry: _Rival, eigenvalues: Any) -> dict[str, Any]:
    run = entry.course.run
    (summary,) = compare_runs({entry.name: run}, () if eigenvalues is None else eigenvalues).rows
    name = f"{entry.name} (gave up)" if summary.done and summary.moving else entry.name
    more = "" if summary.done else "+"
    error = "…" if eigenvalues is None else _error(summary.error)
    cells = [name, f"{summary.iterations:,}{more}", f"{summary.evaluations:,}{more}", error]
    return {"cells": cells, "color": entry.color, "pin": entry.pin}


def _error(value: float) -> str:
    """The reference is itself rounded, so agreement with it shows no more than this."""
    return number(value, 1) if not value < _LAST_BIT else "<10⁻¹⁶"
