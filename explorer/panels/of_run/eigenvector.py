"""The selected point's eigenvector, as a motion or by its parts, and its condition number."""

import math
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import panel as pn

from explorer.base.wording import number
from explorer.geometry.motion import Body, Pace, body_of, drawing, whirl
from explorer.panels.base import SPARE, Content, FigurePanel, rendered
from explorer.runs import topics
from explorer.state.store import Store
from explorer.widgets.exhibits.components import GROWING, Motion
from solver import Iterate, MatrixPolynomial
from solver.running import eigenvectors

NEAR = 1e-6  # relative. A point is shown as a mode once its disk puts an eigenvalue this close
_RESOLVED = 1e14  # the largest condition number that doubles can tell


class Shown(NamedTuple):
    content: Content
    motion: dict[str, Any] | None = None
    is_mode: bool = False


class EigenvectorPanel(FigurePanel):
    topic = topics.VECTOR
    title = "Vector"
    hint = "The selected mode in motion, and its condition"
    follows = ("scene", "selected", "activity", "region")

    def __init__(self, store: Store) -> None:
        self._by_parts = False
        self._motion = Motion(sizing_mode="stretch_both", styles={"position": "relative"})
        self._switch: Any = None
        super().__init__(store)
        self._switch = self.button(
            "Show v", self._turn, "text", align="end", visible=False, sx=GROWING
        )
        facts = pn.Row(self._grid, self._switch, sizing_mode="stretch_width", margin=(4, 0, 0, 0))
        facts.styles = SPARE
        self._still = pn.Column(self._figure, sizing_mode="stretch_both")
        self.layout[:] = [self._caption, self._motion, self._still, facts]
        self.store.painter.request(self._draw_latest)

    def _turn(self) -> None:
        self._by_parts = not self._by_parts
        self.store.painter.request(self._refresh)

    def _point(self) -> int | None:
        """The selected one, unless it is on its way just now."""
        store, point = self.store, self.store.selected
        passing = point is None or (store.scene.iterate.moving[point] and store.activity != "idle")
        return None if passing else point

    def needs(self) -> Hashable:
        store, point = self.store, self._point()
        place: Hashable = store.selected is None
        if point is not None:
            iterate = store.scene.iterate
            # The disk of a point that has stopped goes on shrinking with those of the others.
            near = store.scene.has_disks and _is_near(iterate, point)
            place = complex(iterate.points[point]), near
        return store.problem, place, store.dark, store.region, self._by_parts

    def compute(self) -> Iterator[Shown]:
        store, problem, point = self.store, self.store.problem, self._point()
        discrete = store.region == "disk"  # as the visitor has told the Modes panel
        body = body_of(problem.gallery_name, problem.values, problem.polynomial.size, discrete)
        if point is not None:
            asked = store.scene.iterate, point, self._by_parts, store.dark
            return _examine(problem.polynomial, body, *asked)
        if store.selected is None:
            return _at_rest(body, "Select an eigenvalue to see its mode move.")
        return _at_rest(body, "The mode appears when the point has reached its eigenvalue.")

    def draw(self, result: Any) -> None:
        if self._switch is None:  # without an event loop, a result comes before the layout
            return
        super().draw(result.content)
        colors = self.palette
        named = {name: getattr(colors, name) for name in ("paper", "ink", "muted", "faint")}
        self._motion.param.update(
            content=result.motion or {},
            colors=named | {"moving": colors.accent},
            label=result.content.caption,
            visible=result.motion is not None,
        )
        self._still.visible = result.motion is None
        label = "Show motion" if self._by_parts else "Show v"
        self._switch.param.update(label=label, visible=result.is_mode)


def _is_near(iterate: Iterate, point: int) -> bool:
    return bool(iterate.error_bounds[point] <= NEAR * abs(iterate.points[point]))


def _at_rest(body: Body, words: str, rows: Any = ()) -> Iterator[Shown]:
    if body.kind == "components":
        yield Shown(Content(words, None, rows))
    else:
        yield Shown(Content(f"{body.sentence} {words}", None, rows), drawing(body))


def _examine(
    polynomial: MatrixPolynomial,
    body: Body,
    iterate: Iterate,
    point: int,
    by_parts: bool,
    dark: bool,
) -> Iterator[Shown]:
    x, is_mode = complex(iterate.points[point]), _is_near(iterate, point)
    right, left = eigenvectors.eigenvectors(polynomial, [x])
    vectors, vector = (polynomial, [x], right, left), right[:, 0]
    facts = [
        ("Condition number", eigenvectors.condition_numbers(*vectors)),
        ("Chordal, as in MATLAB", eigenvectors.chordal_condition_numbers(*vectors)),
        ("Backward error", eigenvectors.backward_errors(*vectors[:3])),
    ]
    rows = [(name, number(float(values[0]))) for name, values in facts]
    if _RESOLVED < facts[0][1][0] < math.inf:
        rows[:2] = [(rows[0][0], "10¹⁴ or more"), (rows[1][0], "beyond double precision")]
    doubt = "This point is not known to be an eigenvalue, so nothing moves."
    if is_mode and not by_parts and body.discrete and not x:
        words = [body.sentence, "The eigenvalue is 0, so the shape is gone after one step."]
        yield Shown(Content(" ".join(words), None, rows), drawing(body, vector), True)
    elif is_mode and not by_parts:
        pace = Pace.of(x, float(iterate.error_bounds[point]), body.discrete)
        words = [body.sentence, pace.sentence(body.unit)]
        if body.parts.get("spins"):
            words.append(whirl(vector, pace.rate))
        if iterate.cluster_sizes[point] > 1 and body.size > 1:
            words.append("The eigenvalue is in a cluster, and may have other shapes too.")
        yield Shown(Content(" ".join(words), None, rows), drawing(body, vector, pace), True)
    elif not is_mode and body.kind != "components" and not by_parts:
        yield from _at_rest(body, doubt, rows)
    elif body.size == 1:
        words = ["The eigenvector of a scalar polynomial is 1.", *[doubt] * (not is_mode)]
        yield Shown(Content(" ".join(words), None, rows), None, is_mode)
    else:
        caption = "The unit vector v with P(x)v = 0."
        if not is_mode:
            caption = f"{doubt} Here is the vector that P(x) shrinks most."
        figure = rendered("eigenvector", vector, dark=dark)
        yield Shown(Content(caption, figure, rows), None, is_mode)
