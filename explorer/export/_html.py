"""A run as one web page that needs no server: the live Canvas, and the columns of each frame."""

import html
import json
from collections.abc import Iterator
from string import Template
from typing import Any

from bokeh.embed import json_item
from bokeh.resources import Resources

from explorer.canvas import Canvas, script
from explorer.export._film import Film, Progress, sampled
from explorer.export._packing import packed
from explorer.layers import Layer

MOST_FRAMES = 400
FRAME_BYTES = 3_000_000  # for all frames; BokehJS and the still layers make it up to under 5 MB
FEWEST_FRAMES = 6
PIXELS = (900, 520)
_PROBES = 12  # frames from which the size of the others is estimated


def page(film: Film) -> Progress:
    yield from film.finish()
    canvas, wanted = Canvas(), min(film.run.current.index + 1, MOST_FRAMES)
    # Layers that are off are offered too, unless that takes slow work or the room of iterates.
    quick = [layer for layer in canvas.layers if layer.needs(film.picture) is None]
    reel = _Reel(film, [layer for layer in canvas.layers if layer in film.shown + quick])
    yield from reel.record(_PROBES)
    if reel.room < wanted:
        reel = _Reel(film, [k for k in reel.layers if k in film.shown or not k.moves])
        yield from reel.record(_PROBES)
    yield from reel.record(min(reel.room, wanted))
    while reel.size > FRAME_BYTES and len(reel.indices) > FEWEST_FRAMES:
        yield from reel.record(reel.room)

    picture, layers = reel.first.picture, reel.layers
    canvas.show(picture.window, picture.projection)
    results = {layer.key: film.result(layer, picture) for layer in layers}
    canvas.draw(picture, [layer.key for layer in layers], results)
    data = {
        "plot": json_item(canvas.figure),
        "frames": [reel.frames[index] for index in reel.indices],
        "indices": reel.indices,
        "speed": film.speed,
        "layers": [each for layer in layers if (each := _switch(layer, film, reel.glyphs))],
    }
    yield _filled(film, data).encode(errors="replace")


class _Reel:
    """The packed frames of these layers."""

    def __init__(self, film: Film, layers: list[Layer]) -> None:
        self.film, self.layers = film, layers
        self.first = film.frame(0, PIXELS, layers)
        self.frames: dict[int, str] = {}
        self.indices: list[int] = []
        self.glyphs: set[str] = set()  # those that draw something

    def record(self, count: int) -> Iterator[str]:
        self.indices = sampled(self.film.run.current.index, count)
        for position, index in enumerate(self.indices, 1):
            if index not in self.frames:
                yield f"frame {position} of {len(self.indices)}"
                frame = self.film.frame(index, PIXELS, self.layers)
                self.frames[index] = packed(frame, self.first)
                self.glyphs |= frame.columns.keys()

    @property
    def size(self) -> int:
        return sum(len(self.frames[index]) for index in self.indices)

    @property
    def room(self) -> int:
        """How many frames like the recorded ones would fit."""
        return max(FEWEST_FRAMES, int(0.95 * len(self.indices) * FRAME_BYTES / self.size))


def _switch(layer: Layer, film: Film, drawn: set[str]) -> dict[str, Any] | None:
    glyphs = [name for name in layer.glyphs(film.picture.palette, 1.0) if name in drawn]
    about = {"key": layer.key, "label": layer.label, "hint": layer.hint}
    return about | {"glyphs": glyphs, "on": layer in film.shown} if glyphs else None


def _filled(film: Film, data: dict[str, Any]) -> str:
    palette = film.picture.palette
    named = ("paper", "ink", "muted", "faint", "accent")
    bokeh = Resources(mode="inline", components=["bokeh"], log_level="warn")
    return Template(script("player.html")).substitute(
        name=html.escape(film.title or "Ehrlich-Aberth iteration"),
        subtitle=html.escape(film.subtitle),
        colors="".join(f"--{name}: {getattr(palette, name)}; " for name in named),
        bokeh=bokeh.render_js(),
        # Escaped so that no text in the data can end the script element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        player=script("legend.js") + script("player.js"),
    )
