"""The selected point's digits as they turn right, and many proved digits of its eigenvalue."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import NamedTuple

import panel as pn
import panel_material_ui as pmui

from explorer.captions.right_digits import SHOWN, Pair, written
from explorer.geometry import Scene
from explorer.panels.base import SCROLLING, SPARE, ComputedPanel
from explorer.runs import topics
from explorer.runs.ends import destination
from explorer.runs.track import Survey, Track
from explorer.state.playback import SLICE
from explorer.state.store import Store
from explorer.widgets.exhibits.components import GROWING, DigitRows
from explorer.widgets.parts import Text
from solver import InputError, Iterate
from solver.support.digits import as_fraction, proved_parts
from solver.support.display import times_ten

CHOICES = (30, 50, 100, 300, 1000)
MOST_ROWS = 7


class Proof(NamedTuple):
    caption: str
    parts: tuple[str, ...] = ("", "")
    truth: Pair | None = None
    doubt: Fraction = Fraction(0)


class DigitsPanel(ComputedPanel):
    topic = topics.DIGITS
    title = "Digits"
    hint = "Digits that turn right, and many proved ones"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        choice = pmui.RadioButtonGroup(
            options={f"{count:,}": count for count in CHOICES},
            size="small",
            sx={"& .MuiToggleButton-root": GROWING},
            sizing_mode="stretch_width",
            margin=(4, 0),
            styles=SPARE,
        )
        self._caption = Text(tone="muted", margin=(4, 0))
        measured = {"container-type": "inline-size"}
        self._parts = [Text(tone="digits", margin=(0, 0, 6, 0), styles=measured) for _ in range(2)]
        self._titles = [Text(text=f"{part} part", tone="heading") for part in ("Real", "Imaginary")]
        self._rows = DigitRows(margin=(2, 0))
        self._rule = Text(tone="muted", margin=(0, 0, 8, 0), styles=SPARE)
        self.layout = pn.Column(
            self._rows,
            self._rule,
            self.bind(choice, "digits"),
            self._caption,
            *(each for pair in zip(self._titles, self._parts, strict=True) for each in pair),
            sizing_mode="stretch_both",
            styles=SCROLLING,
        )
        self.keep_up("track", "selected", "digits")
        self.follow_while_shown(self._draw_rows, "scene", "selected", "dark")

    def needs(self) -> Hashable:
        return self.store.track, self.store.selected, self.store.digits

    def compute(self) -> Iterator[Proof | None]:
        store = self.store
        return _prove(store.track, store.survey(), store.selected, store.digits)

    def draw(self, result: Proof) -> None:
        self._caption.text = result.caption
        for title, part, text in zip(self._titles, self._parts, result.parts, strict=True):
            title.visible, part.text = bool(text), text
        self._draw_rows()

    def _draw_rows(self) -> None:
        proof, point = self._latest, self.store.selected
        # The painter may come here before it has seen that the proof is of another point.
        if point is None or not (proof and proof.truth and self._begun == (self.needs(),)):
            self._rows.content, self._rule.text = {"rows": []}, ""
            return
        moves = _moves(self.store.scene, point)
        with_bits = len({iterate.bits for iterate in moves}) > 1
        path = [
            (f"{iterate.index}" + f", {iterate.bits}" * with_bits, complex(iterate.points[point]))
            for iterate in moves
        ]
        factor, rows = written(proof.truth, proof.doubt, path)
        self._rows.content = {
            "title": "Step, bits" if with_bits else "Step",
            "factor": factor,
            "rows": [list(row) for row in rows],
        }
        self._rows.styles = self._rows.styles | {"--right": self.palette.accent}
        self._rule.text = "A digit is right only if the error is at most half a unit in its place."


def _moves(scene: Scene, point: int) -> list[Iterate]:
    """The latest iterates at which the point is in a new place, up to the one on show."""
    moves: list[Iterate] = []
    for iterate in (*scene.past, scene.iterate):
        if not moves or iterate.points[point] != moves[-1].points[point]:
            moves.append(iterate)
    return moves[-MOST_ROWS:]


def _prove(track: Track, survey: Survey, point: int | None, digits: int) -> Iterator[Proof | None]:
    if point is None:
        yield Proof("Select a point to see the digits of its eigenvalue.")
        return
    for index in track.finish(4 * SLICE):
        yield Proof(f"Running to the end: iteration {index:,}…")
    yield Proof(f"Proving {digits:,} digits…")
    last, nearest = yield from destination(track, survey, point, 4 * SLICE)
    try:
        (ball,) = last.refined(max(digits, 2 * SHOWN), [nearest])
    except InputError as error:
        yield Proof(str(error))
        return
    where = "at which" if last is track.run.current else "nearest to where"
    caption = f"The eigenvalue {where} point {point} ends. Each digit is proved in ball arithmetic."
    parts = tuple(times_ten(part).replace("-", "−") for part in proved_parts(ball, digits))
    truth = as_fraction(ball.real.mid()), as_fraction(ball.imag.mid())
    yield Proof(caption, parts, truth, max(map(as_fraction, (ball.real.rad(), ball.imag.rad()))))
