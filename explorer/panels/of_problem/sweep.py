"""The eigenvalues as one of a problem's parameters varies."""

import time
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui
from bokeh import events

from explorer.base.style import FONT
from explorer.base.wording import number
from explorer.geometry import charts
from explorer.panels.base import ComputedPanel
from explorer.runs import topics
from explorer.runs.problem import LARGEST_SIZE, Problem
from explorer.state.store import Store
from explorer.widgets.chart import Chart
from explorer.widgets.parts import Text, hinted
from solver import EhrlichAberth, InputError, MatrixPolynomial
from solver.analysis.continuation import Sweep, default_values, sweeping

REPORT = 0.4  # seconds between two drawings of a sweep that is under way
_PARTS = {"real": "Real parts", "imag": "Imaginary parts"}
_CAMPBELL = "Campbell diagram, in rad/s. Critical speeds are on the dashed line."


class SweepPanel(ComputedPanel):
    topic = topics.SWEEP
    title = "Sweep"
    hint = "The eigenvalues as a parameter varies"

    @classmethod
    def applies(cls, store: Store) -> bool:
        return bool(store.problem.variables)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._menu = pmui.Select(label="Vary", size="small", width=108, margin=(8, 10, 2, 0))
        self.on_input(self._menu, lambda name: setattr(store, "swept", name))
        self._caption = Text(tone="muted", align="center")
        self._charts = {
            part: Chart(f"sweep_{part}", title, "…" * (part == "imag")).with_series()
            for part, title in _PARTS.items()
        }
        plot = self._charts["real"].figure
        self._zero = plot.hspan(y=[0], line_width=1)
        self._ends = plot.text(
            source={"x": [], "y": [], "text": [], "align": []},
            text_align="align",
            text_baseline="top",
            text_font={"value": FONT},
            text_font_style="bold",
            padding=3,
            name="stable_ends",
        )
        self._values = np.empty(0)
        for chart in self._charts.values():
            chart.figure.on_event(events.Tap, self.hearing(self._open_at))
        self.layout = pn.Column(
            pn.Row(
                hinted(self._menu, "Each solve starts from the one before"),
                self._caption,
                sizing_mode="stretch_width",
            ),
            *(part for chart in self._charts.values() for part in chart.parts),
            Text(
                text="Click a chart to open the problem there.", tone="muted", margin=(0, 0, 4, 0)
            ),
            sizing_mode="stretch_both",
        )
        self.keep_up("problem", "swept")
        self.follow_while_shown(self._draw_latest, "dark", "type_scale", "problem")

    @property
    def _parameter(self) -> Any:
        """The chosen one, or else the first that is real."""
        return min(
            self.store.problem.variables,
            key=lambda p: (p.name != self.store.swept, isinstance(p.default, int)),
        )

    def _fixed(self) -> dict[str, Any]:
        values = self.store.problem.values
        del values[self._parameter.name]
        return values

    def needs(self) -> Hashable:
        problem = self.store.problem
        return (
            problem.gallery_name,
            problem.text,
            problem.order,
            self._parameter,
            tuple(self._fixed().items()),
        )

    def compute(self) -> Iterator[Any]:
        names = [parameter.name for parameter in self.store.problem.variables]
        self._menu.param.update(options=names, value=self._parameter.name)
        if self.store.problem.polynomial.size > LARGEST_SIZE and self._parameter.name != "size":
            self._caption.text = f"Beyond n = {LARGEST_SIZE} a sweep takes too long here."
            self._clear()
            return iter(())
        self._caption.text = "Solving…"
        return _trace(self.store.problem, self._parameter)

    def _clear(self) -> None:
        self._values = np.empty(0)
        self._ends.data_source.data = {name: [] for name in self._ends.data_source.data}
        for chart in self._charts.values():
            chart.draw([], self.palette, self.scale)
            chart.bands.data_source.data = {"x0": [], "x1": []}

    def _open_at(self, event: Any) -> None:
        if not self.shown or not len(self._values) or event.x is None:
            return
        value = float(f"{self._values[np.argmin(abs(self._values - event.x))]:.12g}")
        self.store.open(partial(self.store.problem.varied, {self._parameter.name: value}))

    def draw(self, result: tuple[Sweep, int]) -> None:
        (sweep, total), colors, varied = result, self.palette, self._parameter
        if sweep.parameter != varied.name:
            return
        self._values, stable = sweep.values, sweep.stable_intervals
        self._caption.text = _verdict(sweep, total, stable)
        ends = sweep.values[[0, -1]]
        if isinstance(varied.default, float):
            ends = np.array([varied.minimum, varied.maximum])
        for part, chart in self._charts.items():
            lines, heights = charts.branches(sweep, part, colors), charts.telling_range(sweep, part)
            is_campbell = varied.is_spin and part == "imag"
            if is_campbell:
                lines.append(charts.Series("", colors.ink, ends, ends, "dashed"))
                heights = 0.075 * heights[1], heights[1]  # which the margin takes down to 0
            chart.title.text = _CAMPBELL if is_campbell else _PARTS[part]
            chart.draw(lines, colors, self.scale)
            chart.limit("x", *ends)
            chart.limit("y", *heights, 0.08)
            chart.bands.data_source.data = {
                "x0": [a for a, _ in stable],
                "x1": [b for _, b in stable],
            }
            chart.bands.glyph.update(fill_color=colors.isolated, fill_alpha=0.16)
            chart.cursor_at(self.store.problem.values[varied.name])
        self._charts["imag"].figure.xaxis.axis_label = varied.name
        self._zero.glyph.line_color, self._ends.glyph.text_color = colors.muted, colors.isolated
        self._ends.glyph.text_font_size = f"{13 * self.scale:.0f}px"
        marks = [
            (end, align)
            for interval in stable[:2]
            for end, align in zip(interval, ("right", "left"), strict=True)
            if end not in sweep.values[[0, -1]]
        ]
        self._ends.data_source.data = {
            "x": [end for end, _ in marks],
            "y": [self._charts["real"].figure.y_range.end] * len(marks),
            "text": [number(end, 3) for end, _ in marks],
            "align": [align for _, align in marks],
        }


def _trace(problem: Problem, parameter: Any) -> Iterator[tuple[Sweep, int] | None]:
    def build(value: float) -> MatrixPolynomial:
        """Within the dashboard's limits."""
        return problem.varied({parameter.name: value}).polynomial

    shown, values = time.monotonic(), default_values(parameter)
    if problem.text is not None:  # it may divide by the letter, or be singular at some value
        usable = []
        for value in values:
            yield None
            with suppress(InputError):
                EhrlichAberth(build(value))
                usable.append(value)
        values = usable or values
    for done, total, so_far in sweeping(build, values, parameter.name, None, {"polish": False}):
        if done == total or time.monotonic() > shown + REPORT:
            yield so_far(), total
            shown = time.monotonic()


def _verdict(sweep: Sweep, total: int, stable: tuple[tuple[float, float], ...]) -> str:
    if len(sweep.values) < total:
        return f"Solved at {len(sweep.values)} of {total} values…"
    spans = " and ".join(f"from {number(a, 3)} to {number(b, 3)}" for a, b in stable[:3])
    text = (
        f"Stable {spans}: every real part is negative."
        if stable
        else "None of these values makes every real part negative."
    )
    failed = np.count_nonzero(~sweep.converged)
    return f"{text} {failed} of {total} solves did not converge." if failed else text
