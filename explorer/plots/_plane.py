"""The complex plane in HoloViews, translated from the layers that the dashboard draws."""

from collections.abc import Collection
from typing import Any

import holoviews as hv
import numpy as np

from explorer.geometry import PROJECTIONS, Columns, Picture, Scene
from explorer.geometry.projection import suitable
from explorer.layers import DEFAULT_LAYERS, LAYERS, Field, Glyph
from explorer.plots._frame import framed
from explorer.style import palette
from solver import EhrlichAberth, InputError, Iterate

_PIXELS = (480, 400)
_ANGLES = [(k * np.pi / 2, text) for k, text in enumerate(["−π", "−π/2", "0", "π/2", "π"], -2)]
_COORDINATES = {"x", "y", "x0", "y0", "x1", "y1", "xs", "ys", "radius", "text"}
_TEXT_OPTIONS = {"text_color", "text_font_size", "text_align", "text_baseline"}


def plane(
    source: Iterate | EhrlichAberth,
    index: int = -1,
    projection: str | None = None,
    layers: Collection[str] = DEFAULT_LAYERS,
    dark: bool = False,
) -> hv.Overlay:
    """An iterate; or iterate `index` of a run, with its trails and starting circles.

    `projection` is "linear" or "log-polar". By default it suits the moduli.
    """
    scene = Scene.of(source, index) if isinstance(source, EhrlichAberth) else Scene(source)
    landmarks = np.concatenate([scene.landmarks(), *(it.points for it in scene.past[:1])])
    if projection is not None and projection not in PROJECTIONS:
        raise InputError(f"projection must be {' or '.join(PROJECTIONS)}, not {projection!r}.")
    lens = PROJECTIONS[projection] if projection else suitable(landmarks)
    window = lens.fit(landmarks)
    if lens.equal_aspect:
        window = window.widened(_PIXELS[0] / _PIXELS[1])
    picture = Picture(scene, window, lens, _PIXELS, palette(dark))
    axes, elements = list(lens.axis_labels("x")), []
    for layer in LAYERS:
        if layer.key in layers:
            results = list(layer.compute(picture)) if layer.needs(picture) is not None else []
            columns = layer.columns(picture, results[-1] if results else None)
            for name, glyph in layer.glyphs(picture.palette, 1.0).items():
                if name in columns and len(next(iter(columns[name].values()))):
                    elements.append(_element(glyph, columns[name], axes, name))
    return framed(
        elements,
        picture.palette,
        "plain" if lens.equal_aspect else "power",
        xlim=window[:2],
        ylim=window[2:],
        frame_width=_PIXELS[0],
        frame_height=_PIXELS[1],
        show_legend=False,
        xticks=None if lens.equal_aspect else _ANGLES,
    )


def _element(glyph: Glyph, columns: Columns, axes: list[str], name: str) -> Any:
    """One HoloViews element. A property that varies by row becomes a value dimension."""
    options: dict[str, Any] = {"text_align": "left"} if glyph.kind == "Text" else {}
    varying = {}
    for key, value in glyph.properties.items():
        if key in _COORDINATES or (glyph.kind == "Text" and key not in _TEXT_OPTIONS):
            continue
        if isinstance(value, Field):
            cells = columns[value.column]
            varying[key] = [value.table[cell] for cell in cells] if value.table else list(cells)
        options[key] = hv.dim(key) if key in varying else value

    if glyph.kind in ("MultiLine", "Patches"):
        columns = {name: columns[glyph.properties[name].column] for name in ("xs", "ys")}
    group = {"group": name.capitalize()}
    if glyph.kind in ("Scatter", "Text", "Segment"):
        kind, fixed, dimensions = {
            "Scatter": (hv.Points, ["x", "y"], axes),
            "Text": (hv.Labels, ["x", "y", "text"], axes),
            "Segment": (hv.Segments, ["x0", "y0", "x1", "y1"], [*axes, "x1", "y1"]),
        }[glyph.kind]
        data = (*(columns[column] for column in fixed), *varying.values())
        values = [*fixed[len(dimensions) :], *varying]
        return kind(data, dimensions, values, **group).opts(**options)

    if glyph.kind == "Circle":
        turn = np.exp(np.linspace(0, 2j * np.pi, 97))
        rims = (columns["x"] + 1j * columns["y"])[:, None] + columns["radius"][:, None] * turn
        columns = {"xs": rims.real, "ys": rims.imag}
    shapes = [
        {axes[0]: x, axes[1]: y} | {key: cells[row] for key, cells in varying.items()}
        for row, (x, y) in enumerate(zip(columns["xs"], columns["ys"], strict=True))
        if len(x)
    ]
    if glyph.kind == "MultiLine" and "line_color" in options:
        options["color"] = options.pop("line_color")  # or HoloViews applies a colour map
    kind = hv.Contours if glyph.kind == "MultiLine" else hv.Polygons
    return kind(shapes, axes, list(varying), **group).opts(**options)
