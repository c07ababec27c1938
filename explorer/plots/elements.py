"""The glyphs and legend entries of the dashboard's layers, as HoloViews elements."""

from typing import Any

import holoviews as hv
import numpy as np

from explorer.geometry import Columns, Picture
from explorer.layers import Field, Glyph, LegendEntry
from explorer.plots.frame import styled

_COORDINATES = {"x", "y", "x0", "y0", "x1", "y1", "xs", "ys", "radius", "text"}
# HoloViews's labels have no spacing, and take the name of a font for that of a column.
_UNSUPPORTED = {"x_offset", "y_offset", "padding", "text_font"}
_AREAS = {
    "disk": ("circle", 0.2),
    "ring": ("circle", 0.0),
    "band": ("square", 0.2),
    "square_dot": ("square_dot", 0.0),
}


def element(glyph: Glyph, columns: Columns, axes: list[str], name: str, picture: Picture) -> Any:
    """One HoloViews element. A property that varies by row becomes a value dimension."""
    if glyph.kind == "ImageRGBA":
        return _image(columns, axes, name)
    options: dict[str, Any] = {"text_align": "left"} if glyph.kind == "Text" else {}
    options["show_legend"] = False
    if glyph.kind == "Segment":  # HoloViews fails on their ranges in an animation beside a figure
        options["apply_ranges"] = False
    varying = {}
    for key, value in glyph.properties.items():
        if key in _COORDINATES | _UNSUPPORTED:
            continue
        if isinstance(value, Field):
            cells = columns[value.column]
            varying[key] = [value.table[cell] for cell in cells] if value.table else list(cells)
        options[key] = hv.dim(key) if key in varying else value

    if glyph.kind == "Text":
        columns = _lettered(glyph, columns, picture)
        if "angle" in varying:
            varying["angle"] = np.degrees(varying["angle"]).tolist()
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
        return styled(kind(data, dimensions, values, **group), **options)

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
    return styled(kind(shapes, axes, list(varying), **group), **options)


def _lettered(glyph: Glyph, columns: Columns, picture: Picture) -> Columns:
    """The texts, at their places after the offsets in pixels."""
    right, down = (glyph.properties.get(key, 0) for key in ("x_offset", "y_offset"))
    text = glyph.properties["text"]
    return {
        "x": np.add(columns["x"], right * picture.window.width / picture.pixels[0]),
        "y": np.add(columns["y"], -down * picture.window.height / picture.pixels[1]),
        "text": columns[text.column] if isinstance(text, Field) else [text] * len(columns["x"]),
    }


def _image(columns: Columns, axes: list[str], name: str) -> hv.RGB:
    image, x, y, width, height = (columns[key][0] for key in ("image", "x", "y", "dw", "dh"))
    channels = np.ascontiguousarray(image[::-1]).view(np.uint8).reshape(*image.shape, 4)
    bounds = (x, y, x + width, y + height)
    return hv.RGB(channels, axes, list("RGBA"), bounds=bounds, group=name.capitalize())


def legend_key(entry: LegendEntry, axes: list[str]) -> Any:
    """An element that draws nothing but its entry in the legend."""
    nowhere, color = [(np.nan, np.nan)], entry.color
    if entry.shape in ("line", "dashed", "arrow"):
        line = hv.Curve(nowhere, *axes, label=entry.label)
        return styled(line, color=color, line_dash="dashed" if entry.shape == "dashed" else "solid")
    marker, fill = _AREAS.get(entry.shape, (entry.shape, 1.0))
    mark = hv.Points(nowhere, axes, label=entry.label)
    return styled(mark, marker=marker, color=color, fill_alpha=fill, size=10)
