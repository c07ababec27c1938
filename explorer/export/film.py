"""A run as a sequence of pictures, all seen the same way. Every exported picture starts here."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from explorer.base.style import palette
from explorer.captions.narration import sentence, summary
from explorer.geometry import PROJECTIONS, Columns, Picture, Scene, Window
from explorer.layers import Layer, LegendEntry, switched_on
from explorer.runs.pins import Pin, in_step
from explorer.runs.topics import topic_of
from explorer.runs.track import Track
from solver import EhrlichAberth
from solver.formats.errors import printable

_LONGEST_TITLE = 200  # letters; more fit no heading, and are slow to measure
_SLICE = 0.25  # seconds of stepping, after which an export can be abandoned

# A slow export yields a few words on its progress, and last of all the file. Whoever drives it
# can stop between any two.
Progress = Iterator[str | bytes]


class Frame(NamedTuple):
    picture: Picture
    columns: dict[str, Columns]  # by glyph name
    legends: dict[str, list[LegendEntry]]  # by layer, from the top one down
    notes: dict[str, str]
    caption: str


@dataclass(eq=False)
class Film:
    """`picture` says how to look, and holds the iterate of a still. `size` is in pixels."""

    picture: Picture
    layers: Collection[str]
    title: str = ""
    size: tuple[int, int] = (800, 600)
    speed: float = 2.0
    pins: tuple[Pin, ...] = ()
    _results: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        assert self.picture.scene.run is not None
        # A copy, so that stepping to the end leaves the owner's run where it is.
        self.run: EhrlichAberth = self.picture.scene.run.branch(-1)
        self._track = Track(self.run)
        self.title = printable(self.title)[:_LONGEST_TITLE]
        self.subtitle = summary(self.run)

    @classmethod
    def of(
        cls,
        scene: Scene,
        spectrum: np.ndarray | None,
        view: Mapping[str, Any],
        pins: tuple[Pin, ...] = (),
        title: str = "",
        dark: bool = False,
        size: tuple[int, int] = (800, 600),
        speed: float = 2.0,
    ) -> "Film":
        """`view` is complete, as `Store.view` gives it. Type and marks grow with the size."""
        picture = Picture(
            scene,
            view["window"],
            PROJECTIONS[view["projection"]],
            palette=palette(dark),
            scale=min(size[0] / 720, size[1] / 540),
            selected=view["selected"],
            spectrum=spectrum,
            background=view["background"],
        )
        layers = [*view["layers"], *topic_of(view["panel"]).layers]
        return cls(picture, layers, title, size, float(speed), pins)

    @property
    def shown(self) -> list[Layer]:
        return switched_on(self.layers)

    def finish(self) -> Iterator[str]:
        return to_the_end(self._track)

    def look(self, index: int | None, pixels: tuple[float, float]) -> Picture:
        """Iterate `index`, or else the picture's own scene, on a plane of this many pixels."""
        window: Window = self.picture.window
        if self.picture.projection.equal_aspect:
            window = window.widened(pixels[0] / pixels[1])
        scene = self.picture.scene if index is None else in_step(self._track, self.pins, index)
        return replace(self.picture, scene=scene, window=window, pixels=pixels)

    def frame(
        self, index: int | None, pixels: tuple[float, float], layers: list[Layer] | None = None
    ) -> Frame:
        picture = self.look(index, pixels)
        columns: dict[str, Columns] = {}
        legends, notes = {}, {}
        for layer in reversed(self.shown if layers is None else layers):
            drawn = layer.columns(picture, self.result(layer, picture))
            columns |= {name: data for name, data in drawn.items() if rows(data)}
            legends[layer.key], notes[layer.key] = layer.legend(picture), layer.note(picture)
        return Frame(picture, columns, legends, notes, sentence(picture.scene))

    def prepare(self, index: int | None, pixels: tuple[float, float]) -> Iterator[str]:
        """Do the slow work of this frame's layers ahead, so that it can be abandoned."""
        picture = self.look(index, pixels)
        for layer in self.shown:
            yield from self._work(layer, picture)

    def result(self, layer: Layer, picture: Picture) -> Any:
        """The finest result of the layer's slow work, which is kept for as long as it applies."""
        list(self._work(layer, picture))
        return self._results[layer.key][1]

    def _work(self, layer: Layer, picture: Picture) -> Iterator[str]:
        needs, finest = layer.needs(picture), None
        if layer.key in self._results and self._results[layer.key][0] == needs:
            return
        for result in () if needs is None else layer.compute(picture):
            finest = finest if result is None else result
            yield "computing the layers"
        self._results[layer.key] = needs, finest


def to_the_end(track: Track) -> Iterator[str]:
    return (f"iteration {index:,}" for index in track.finish(_SLICE))


def rows(columns: Columns) -> int:
    return max(map(len, columns.values()), default=0)


def sampled(last: int, most: int) -> list[int]:
    """At most `most` of the indices 0 to `last`. The first and last steps say most, and stay."""
    if last < most:
        return list(range(last + 1))
    head, tail = most // 3, most // 6
    middle = np.linspace(head, last - tail, most - head - tail).astype(int).tolist()
    return [*range(head), *middle, *range(last - tail + 1, last + 1)]
