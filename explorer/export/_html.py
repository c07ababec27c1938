"""A run as one web page that needs no server: the live Canvas, and the columns of each frame."""

import base64
import gzip
import html
import json
import math
from dataclasses import astuple
from string import Template
from typing import Any

import numpy as np
from bokeh.embed import json_item
from bokeh.resources import Resources

from explorer.canvas import Canvas, script
from explorer.export._film import Film, Frame, Progress, sampled
from explorer.geometry import Columns, Picture
from explorer.layers import Layer

MOST_FRAMES = 400
FRAME_BYTES = 3_000_000  # for all frames; BokehJS and the still layers make it up to under 5 MB
FEWEST_FRAMES = 6
PIXELS = (900, 520)
_OUTLINES = {"xs", "ys", "rims", "x0", "y0", "x1", "y1"}
_ALPHAS = {"alpha", "fill_alpha", "line_alpha", "size"}


def page(film: Film) -> Progress:
    yield from film.finish()
    last, canvas = film.run.current.index, Canvas()
    # A layer that is off is still offered, unless it would take slow work.
    layers = [
        layer for layer in canvas.layers if layer in film.shown or layer.needs(film.picture) is None
    ]
    first = film.frame(0, PIXELS, layers)
    canvas.show(first.picture.window, first.picture.projection)
    results = {layer.key: film.result(layer, first.picture) for layer in layers}
    canvas.draw(first.picture, [layer.key for layer in layers], results)

    frames: dict[int, str] = {}
    drawn = set(first.columns)
    count = min(12, last + 1)
    indices, probing = sampled(last, count), True
    while True:
        for position, index in enumerate(indices, 1):
            if index not in frames:
                yield f"frame {position} of {len(indices)}"
                frame = film.frame(index, PIXELS, layers)
                frames[index] = _packed(frame, first)
                drawn |= frame.columns.keys()
        size = sum(len(frames[index]) for index in indices)
        if not probing and (size <= FRAME_BYTES or len(indices) <= FEWEST_FRAMES):
            break
        count = int(0.95 * len(indices) * FRAME_BYTES / size)
        indices, probing = sampled(last, min(max(count, FEWEST_FRAMES), MOST_FRAMES)), False

    data = {
        "plot": json_item(canvas.figure),
        "frames": [frames[index] for index in indices],
        "indices": indices,
        "speed": film.speed,
        "layers": [each for layer in layers if (each := _switch(layer, film, drawn))],
    }
    yield _filled(film, data).encode(errors="replace")


def _switch(layer: Layer, film: Film, drawn: set[str]) -> dict[str, Any] | None:
    glyphs = [name for name in layer.glyphs(film.picture.palette, 1.0) if name in drawn]
    about = {"key": layer.key, "label": layer.label, "hint": layer.hint}
    return about | {"glyphs": glyphs, "on": layer in film.shown} if glyphs else None


def _packed(frame: Frame, first: Frame) -> str:
    """A frame's text, and those columns that differ from the first frame's, which the page has."""
    changed = {
        name: _plain(frame.columns[name], frame.picture) if name in frame.columns else None
        for name in frame.columns.keys() | first.columns.keys()
        if not _equal(frame.columns.get(name), first.columns.get(name))
    }
    content = {
        "columns": changed,
        "legends": {key: [astuple(e) for e in entries] for key, entries in frame.legends.items()},
        "notes": frame.notes,
        "caption": frame.caption,
    }
    text = json.dumps(content, separators=(",", ":"), sort_keys=False, allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def _equal(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_equal(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_equal, one, other))
    return np.array_equal(one, other)


def _plain(columns: Columns, picture: Picture) -> dict[str, Any]:
    """Points and disks stay exact. Lines are rounded to a fiftieth of a pixel, to save room."""
    decimals = math.ceil(-math.log10(min(picture.window.width, picture.window.height) / 25_000))

    def listed(values: Any, places: int | None) -> Any:
        if isinstance(values, list) and values and np.ndim(values[0]):
            return [listed(value, places) for value in values]
        array = np.asarray(values)
        if array.dtype.kind != "f":
            return array.tolist()
        array = array.astype(float)
        if places is not None:
            with np.errstate(all="ignore"):
                array = np.where(np.isfinite(rounded := array.round(places)), rounded, array)
        cells = array.astype(object)
        cells[~np.isfinite(array)] = None
        return cells.tolist()

    return {
        name: listed(values, decimals if name in _OUTLINES else 3 if name in _ALPHAS else None)
        for name, values in columns.items()
    }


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
