"""One point's step with its numbers, and the sweep one scalar iteration at a time."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
import panel as pn

from explorer.base.wording import number
from explorer.geometry import PROJECTIONS, Scene
from explorer.geometry.anatomy import landmarks
from explorer.panels.base import SCROLLING, ComputedPanel
from explorer.runs import topics
from explorer.runs.track import Track
from explorer.state.store import Store
from explorer.widgets.parts import Grid, Text, hinted
from solver.anatomy import Anatomy, anatomy
from solver.convergence import observed_orders
from solver.support.display import times_ten

_ORDERS = {
    "gauss-seidel": "Gauss-Seidel order: a point moves at once, and the next ones see it there.",
    "jacobi": "Jacobi order: every point sees the old positions, and all move at the end.",
}
_FORMULA = {
    "font-size": "1.2em",
    "text-align": "center",
    "padding": "7px 0",
    "border-radius": "6px",
    "background": "color-mix(in srgb, var(--accent) 9%, transparent)",
}


class _Account(NamedTuple):
    heading: str
    step: Anatomy | None = None
    order: float = np.nan


class StepPanel(ComputedPanel):
    topic = topics.STEP
    title = "Step"
    hint = "One point's move, with the formula's numbers"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._order = Text(tone="muted", margin=(2, 0))
        self._heading = Text(margin=(4, 0))
        self._formula = Text(margin=(2, 0, 4, 0), styles=_FORMULA)
        self._numbers = Grid()
        self._meaning = Text(tone="muted", margin=(4, 0))
        self._pushes = Grid(self.hearing(self.select))
        self._step: Anatomy | None = None
        self._zoom = self.button("Zoom", self._zoom_to_step, "text")
        buttons = pn.Row(
            hinted(
                self.button("Previous point", lambda: store.step_point(-1)), "One scalar step back"
            ),
            hinted(self.button("Next point", store.step_point, "contained"), "Move one point only"),
            hinted(self._zoom, "Look closely at this step. Fit goes back."),
        )
        parts = self._heading, self._formula, self._numbers, self._meaning, self._pushes
        self.layout = pn.Column(
            self._order, buttons, *parts, sizing_mode="stretch_both", styles=SCROLLING
        )
        self.keep_up("scene", "selected")

    def _zoom_to_step(self) -> None:
        if self._step:
            self.store.window = PROJECTIONS[self.store.projection].fit(landmarks(self._step))

    def needs(self) -> Hashable:
        return self.store.scene, self.store.selected

    def compute(self) -> Iterator[Any]:
        return _read(self.store.track, self.store.scene, self.store.selected)

    def draw(self, result: _Account) -> None:
        step = self._step = result.step
        self._zoom.disabled = step is None
        self._order.text = _ORDERS[self.store.track.run.options.update]
        self._heading.text = result.heading
        self._formula.param.update(text=step.lines[0] if step else "", visible=bool(step))
        self._meaning.text = step.explanation if step else ""
        lines = map(times_ten, step.lines[1:] if step else ())
        rows = [line.replace("-", "−").split(" = ") for line in lines]
        if np.isfinite(result.order):
            rows.append(["Observed order", f"{result.order:.1f}"])
        self._numbers.fill(rows)
        pushes = step.neighbours if step else ()
        self._pushes.fill(
            [
                (f"point {n.point}", number(abs(n.term), 3), "new" if n.updated else "old")
                for n in pushes
            ],
            ("Pushed by", "1 / distance", "Position") if pushes else (),
            [n.point for n in pushes],
        )


def _read(track: Track, scene: Scene, point: int | None) -> Iterator[_Account]:
    index = scene.iterate.index
    if point is None:
        yield _Account("Click a point to take its step apart, or press Next point.")
        return
    step = None if scene.final else anatomy(track.run, point, index)
    if step:
        whose = (
            f"Point {point}"
            if step.point == point
            else f"Point {point} mirrors {step.point}, which"
        )
        tense = "has taken" if step.turn < scene.turn else "takes"
        heading = f"{whose} {tense} turn {step.turn + 1:,} of {step.turns:,}."
    elif scene.iterate.moving[point]:
        heading = f"No sweep moves point {point} from this iterate."
    else:
        heading = f"Point {point} takes no step. {scene.iterate.status[point].sentence}"
    yield _Account(heading, step, observed_orders(track.run, index)[point])
