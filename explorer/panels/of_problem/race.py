"""The solver against QZ on this computer: two clocks, and the time against the degree."""

import time
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import panel as pn

from explorer.base.style import FONT
from explorer.base.wording import number
from explorer.canvas.canvas import decade_ticks
from explorer.geometry.charts import Series
from explorer.panels.base import ComputedPanel
from explorer.runs import topics
from explorer.runs.race import LAST_HEAT, RUNNERS, Standings, race
from explorer.runs.stopwatch import ABERTH, QZ, Time
from explorer.state.store import Store
from explorer.widgets.chart import Chart
from explorer.widgets.exhibits.components import GROWING, Clocks
from explorer.widgets.parts import Text

_NAMES = {ABERTH: "Aberth: last bit, disks", QZ: "QZ: eigenvalues only"}
_GUIDES = {ABERTH: (2, -1), QZ: (3, 1)}  # the slope of each, and whether it lies below or above
_CLOSE = 1.25  # a smaller ratio is within the scatter of the times


class RacePanel(ComputedPanel):
    topic = topics.RACE
    title = "Race"
    hint = "Our time against QZ's, on this computer"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._since = -np.inf
        self._heat = Text(align="center", margin=(2, 0))
        self._button = self.button(
            "Stop", self._press, "text", margin=0, align="center", sx=GROWING
        )
        self._clocks = Clocks(margin=(2, 0, 4, 0))
        self._chart = chart = Chart("race", "", "Degree k").with_series()
        for axis in "xy":
            chart.ticks(axis, decade_ticks(7), "power")
        marks: dict[str, list] = {name: [] for name in ("x", "y", "color", "marker", "size")}
        self._marks = chart.figure.scatter(
            color="color", marker="marker", size="size", source=marks, name="race_marks"
        )
        self._labels = chart.figure.text(
            source={"x": [], "y": [], "text": [], "color": [], "anchor": []},
            text_color="color",
            text_font={"value": FONT},
            anchor="anchor",
        )
        chart.title.tone = "muted"
        self.layout = pn.Column(
            pn.Row(self._heat, self._button, sizing_mode="stretch_width"),
            self._clocks,
            *chart.parts,
            sizing_mode="stretch_both",
        )
        self._stopped = False
        self.keep_up("problem")
        self.follow_while_shown(self._draw_latest, "dark", "type_scale")

    def needs(self) -> Hashable:
        return self.store.problem, self._since

    def compute(self) -> Iterator[Standings]:
        self._stopped = False
        return race(self.store.problem, self._since)

    def _press(self) -> None:
        if self._stopped or (self._latest and self._latest.done):
            self._since = time.monotonic()
            self.store.painter.request(self._refresh)
        else:
            self._stopped = True
            self.store.tasks.cancel(f"panel {self.topic.key}")
            self.store.painter.request(self._draw_latest)

    def draw(self, result: Standings) -> None:
        self._heat.text = "The race was stopped." if self._stopped else headline(result)
        self._button.label = "Race again" if self._stopped or result.done else "Stop"
        colors = {ABERTH: self.palette.accent, QZ: self.palette.looks[0]}
        running = None if self._stopped else result.running
        self._clocks.clocks = [
            {
                "name": _NAMES[runner],
                "color": colors[runner],
                "reading": reading(result.times.get(runner)),
                "heat": runner == running and f"{runner} {result.degree} {result.own}",
            }
            for runner in RUNNERS
        ]
        n = result.size
        self._chart.title.text = (
            f"Seconds on one core, for random {n}×{n} coefficients. Stars are this problem."
        )
        self._draw_curves(result, colors)

    def _draw_curves(self, result: Standings, colors: dict[str, str]) -> None:
        """In decimal logarithms."""
        lines, labels = [], []
        marks: list[tuple[Any, ...]] = []
        for runner, color in colors.items():
            if curve := result.curves[runner]:
                x, y = np.log10(curve).T
                lines.append(Series(runner, color, x, y))
                marks += [(*at, color, "circle", 7 * self.scale) for at in zip(x, y, strict=True)]
            if len(curve) > 1 and (result.own or curve[-1][1] >= LAST_HEAT):
                slope, side = _GUIDES[runner]
                run = np.array([-min(0.7, x[-1]), 0])
                guide = Series("", color, x[-1] + run, y[-1] + slope * run + 0.4 * side, "dashed")
                lines.append(guide)
                # Beyond the upper guide's end, and under the lower one: clear of every line.
                y, anchor = (guide.y[1], "center_left") if side > 0 else (guide.y[0], "top_right")
                labels.append((guide.x[1], y, f"   slope {slope}", color, anchor))
            if result.own and (seconds := result.times.get(runner, Time(None)).seconds):
                place = np.log10([max(result.degree or 1, 1), seconds])
                marks.append((*place, color, "star", 20 * self.scale))
        across, up = ([mark[axis] for mark in marks] for axis in (0, 1))
        # The degrees are those of a finished race from the start, so that the curves grow.
        self._chart.limit("x", 0, max([np.log10(5000 / result.size**1.4), 1, *across]) + 0.35, 0.04)
        lowest = min([*up, *(label[1] - 0.7 for label in labels)], default=-4)
        self._chart.limit("y", min(lowest, -2), max([0, *up]) + 0.7, 0.04)
        self._chart.draw(lines, self.palette, self.scale)
        self._labels.glyph.text_font_size = f"{13 * self.scale:.0f}px"
        _fill(self._marks, marks, ("x", "y", "color", "marker", "size"))
        _fill(self._labels, labels, ("x", "y", "text", "color", "anchor"))


def _fill(renderer: Any, rows: list[Any], names: tuple[str, ...]) -> None:
    renderer.data_source.data = {name: [row[i] for row in rows] for i, name in enumerate(names)}


def reading(measured: Time | None) -> str:
    if measured is None or measured.seconds is None:
        return "–"
    seconds = float(f"{measured.seconds:.2g}")
    return f"{seconds:g} s" if seconds >= 0.1 else f"{1000 * seconds:g} ms"


def headline(state: Standings) -> str:
    if state.waiting:
        return "Waiting for the stopwatch…"
    if not state.own:
        return f"Random, of degree {state.degree:,}…"
    if not state.done:
        return f"This problem, of degree {state.degree:,}…"
    remarks = [f"{runner} {each.remark}." for runner, each in state.times.items() if each.remark]
    ours, theirs = (state.times[runner].seconds for runner in RUNNERS)
    if not (ours and theirs):
        return " ".join(["This problem:", *remarks])
    winner, ratio = ABERTH if ours < theirs else QZ, max(ours / theirs, theirs / ours)
    verdict = f"{winner} is {number(float(f'{ratio:.2g}'), 6)} times as fast"
    return " ".join([f"This problem: {'about level' if ratio < _CLOSE else verdict}.", *remarks])
