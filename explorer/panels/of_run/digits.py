"""Many proved digits of the eigenvalue at which the selected point ends."""

from collections.abc import Hashable, Iterator

import panel as pn
import panel_material_ui as pmui

from explorer.panels.base import SCROLLING, ComputedPanel
from explorer.runs import topics
from explorer.runs.track import Track
from explorer.state.playback import SLICE
from explorer.state.store import Store
from explorer.widgets.parts import Text
from solver import InputError
from solver.support.digits import proved_parts
from solver.support.display import times_ten

CHOICES = (30, 50, 100, 300, 1000)


class DigitsPanel(ComputedPanel):
    topic = topics.DIGITS
    title = "Digits"
    hint = "The selected eigenvalue, to many proved digits"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        choice = pmui.RadioButtonGroup(
            options={f"{count:,}": count for count in CHOICES},
            size="small",
            sizing_mode="stretch_width",
            margin=(4, 0),
        )
        self._caption = Text(tone="muted", margin=(4, 0))
        self._parts = [Text(tone="digits", margin=(0, 0, 6, 0)) for _ in range(2)]
        self._titles = [Text(text=f"{part} part", tone="heading") for part in ("Real", "Imaginary")]
        self.layout = pn.Column(
            self.bind(choice, "digits"),
            self._caption,
            *(each for pair in zip(self._titles, self._parts, strict=True) for each in pair),
            sizing_mode="stretch_both",
            styles=SCROLLING,
        )
        self.keep_up("track", "selected", "digits")

    def needs(self) -> Hashable:
        return self.store.track, self.store.selected, self.store.digits

    def compute(self) -> Iterator[tuple[str, ...]]:
        return _prove(self.store.track, self.store.selected, self.store.digits)

    def draw(self, result: tuple[str, ...]) -> None:
        self._caption.text, *parts = result
        for title, part, text in zip(self._titles, self._parts, parts or ("", ""), strict=True):
            title.visible, part.text = bool(text), text


def _prove(track: Track, point: int | None, digits: int) -> Iterator[tuple[str, ...]]:
    if point is None:
        yield ("Select a point to see the digits of its eigenvalue.",)
        return
    for index in track.finish(4 * SLICE):
        yield (f"Running to the end: iteration {index:,}…",)
    yield (f"Proving {digits:,} digits…",)
    try:
        (ball,) = track.run.current.refined(digits, [point])
    except InputError as error:
        yield (str(error),)
        return
    caption = (
        f"The eigenvalue at which point {point} ends. Each digit is proved in ball arithmetic."
    )
    yield caption, *(times_ten(part).replace("-", "−") for part in proved_parts(ball, digits))
