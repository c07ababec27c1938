"""A run as one web page that needs no server: the live Canvas, and the columns of each frame."""

import html
import json
from collections.abc import Iterator
from importlib.resources import files
from string import Template
from typing import Any

from bokeh.embed import json_item

from explorer.base.assets import beside
from explorer.base.style import DARK
from explorer.canvas import LEGEND_SCRIPT
from explorer.canvas.canvas import Canvas
from explorer.export.film import Film, Frame, Progress, sampled
from explorer.export.packing import packed
from explorer.layers import Layer

MOST_FRAMES = 400
PAGE_BYTES = 4_700_000  # iterates are left out to keep to this
FEWEST_FRAMES = 6
PIXELS = (900, 520)
_PROBES = 12  # frames from which the size of the others is estimated
_FILL = 0.95  # of the budget, since the other frames may be larger than the probes


def page(film: Film) -> Progress:
    yield from film.finish()
    canvas, wanted = Canvas(), min(film.run.current.index + 1, MOST_FRAMES)
    # Layers that are off are offered too, unless that takes slow work or the room of iterates.
    layers = [k for k in canvas.layers if k in film.shown or k.needs(film.picture) is None]
    still = [layer for layer in layers if not layer.moves]
    yield from film.prepare(0, PIXELS)
    base = film.frame(0, PIXELS, still)
    results = {layer.key: film.result(layer, base.picture) for layer in still}
    canvas.build([name for layer in layers for name in layer.glyphs(film.picture.palette, 1.0)])
    canvas.show(base.picture.window, base.picture.projection)
    canvas.draw(base.picture, list(results), results)
    plot: Any = json_item(canvas.figure)
    plot["doc"].pop("defs", None)  # Panel's models, wherever it has been imported
    data = {"plot": plot, "speed": film.speed}
    budget = PAGE_BYTES - len(_filled(film, data))

    reel = _Reel(film, layers, base, budget)
    yield from reel.record(_PROBES)
    if reel.room < wanted:
        reel = _Reel(film, [k for k in layers if k in film.shown + still], base, budget)
        yield from reel.record(_PROBES)
    yield from reel.record(min(reel.room, wanted))
    while reel.size > budget and len(reel.indices) > FEWEST_FRAMES:
        yield from reel.record(reel.room)
    data |= {
        "frames": [reel.frames[index] for index in reel.indices],
        "indices": reel.indices,
        "layers": [each for layer in reel.layers if (each := _switch(layer, film, reel.glyphs))],
    }
    yield _filled(film, data)


class _Reel:
    """The packed frames of these layers."""

    def __init__(self, film: Film, layers: list[Layer], base: Frame, budget: int) -> None:
        self.film, self.layers, self.base, self.budget = film, layers, base, budget
        self.frames: dict[int, str] = {}
        self.indices: list[int] = []
        self.glyphs: set[str] = set()  # those that draw something

    def record(self, count: int) -> Iterator[str]:
        self.indices = sampled(self.film.run.current.index, count)
        for position, index in enumerate(self.indices, 1):
            if index not in self.frames:
                yield f"frame {position} of {len(self.indices)}"
                frame = self.film.frame(index, PIXELS, self.layers)
                self.frames[index] = packed(frame, self.base)
                self.glyphs |= frame.columns.keys()

    @property
    def size(self) -> int:
        return sum(len(self.frames[index]) for index in self.indices)

    @property
    def room(self) -> int:
        """How many frames like the recorded ones would fit."""
        return max(FEWEST_FRAMES, int(_FILL * len(self.indices) * self.budget / self.size))


def _switch(layer: Layer, film: Film, drawn: set[str]) -> dict[str, Any] | None:
    glyphs = [name for name in layer.glyphs(film.picture.palette, 1.0) if name in drawn]
    about = {"key": layer.key, "label": layer.label, "hint": layer.hint}
    return about | {"glyphs": glyphs, "on": layer in film.shown} if glyphs else None


def _filled(film: Film, data: dict[str, Any]) -> bytes:
    palette = film.picture.palette
    named = ("paper", "ink", "muted", "faint", "accent")
    # Not Bokeh's Resources, which would also link the scripts of whatever else is imported.
    bokeh = files("bokeh") / "server" / "static" / "js" / "bokeh.min.js"
    return (
        Template(beside(__file__, "player.html"))
        .substitute(
            name=html.escape(film.title or "Ehrlich-Aberth iteration"),
            subtitle=html.escape(film.subtitle),
            colors="".join(f"--{name}: {getattr(palette, name)}; " for name in named),
            scheme="dark" if palette is DARK else "light",
            bokeh=bokeh.read_text(encoding="utf-8"),
            # Escaped so that no text in the data can end the script element.
            data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
            player=LEGEND_SCRIPT + beside(__file__, "player.js"),
        )
        .encode(errors="replace")
    )
