"""The layers' glyphs as Matplotlib artists. One unit is one pixel of the plane, and one point."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.image import AxesImage
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, IdentityTransform

from explorer.export.film import rows
from explorer.geometry import Columns, Picture
from explorer.layers import Field, Glyph

# Matplotlib's own font, so that a file is the same everywhere. Text is never read as TeX.
TYPE: dict[str, Any] = {"fontfamily": "DejaVu Sans", "parse_math": False, "usetex": False}
NARROWING = 0.86  # DejaVu Sans runs wider than the page's type
_FAR = 1e6  # pixels; renderers lose their precision beyond


def _polygon(corners: int, turn: float, radii: Any = 0.5, narrow: float = 1.0) -> Path:
    z = np.resize(radii, corners) * np.exp(2j * np.pi * (np.arange(corners) / corners + turn))
    z = np.r_[z, z[0]]
    return Path(np.c_[narrow * z.real, z.imag], closed=True)


def _cross(turn: float) -> Path:
    z = 0.5 * np.exp(2j * np.pi * turn) * np.array([-1, 1, -1j, 1j])
    return Path(np.c_[z.real, z.imag], [Path.MOVETO, Path.LINETO] * 2)


_SQUARE = _polygon(4, 1 / 8, 0.5**0.5)
# By Bokeh's names and in its proportions, for a size of 1.
MARKERS = {
    "circle": Path.circle(radius=0.5),
    "triangle": _polygon(3, 1 / 4, 3**-0.5),
    "inverted_triangle": _polygon(3, -1 / 4, 3**-0.5),
    "diamond": _polygon(4, 0, narrow=2 / 3),
    "square": _SQUARE,
    "star": _polygon(10, 1 / 4, [0.5, 0.19]),
    "hex": _polygon(6, 0),
    "x": _cross(1 / 8),
    "cross": _cross(0),
    "square_dot": Path.make_compound_path(_SQUARE, Path.circle(radius=0.06)),
}


class _Rows:
    """A glyph's properties, with one value for each row."""

    def __init__(self, glyph: Glyph, columns: Columns, picture: Picture) -> None:
        self.glyph, self.columns, self.picture = glyph, columns, picture

    def get(self, name: str, default: Any = None) -> Any:
        value = self.glyph.properties.get(name, default)
        if not isinstance(value, Field):
            return [value] * rows(self.columns)
        cells = self.columns[value.column]
        return [value.table[cell] for cell in cells] if value.table else cells

    def colors(self, part: str) -> np.ndarray:
        colors = to_rgba_array([color or "none" for color in self.get(f"{part}_color")])
        colors[:, 3] *= np.clip(self.get(f"{part}_alpha", 1.0), 0, 1)
        return colors

    def stroke(self) -> dict[str, Any]:
        widths = np.asarray(self.get("line_width", 1.0), dtype=float)
        style: dict[str, Any] = {"edgecolors": self.colors("line"), "linewidths": widths}
        dash = self.glyph.properties.get("line_dash", "solid")
        if dash != "solid":
            dash = {"dashed": "6 6", "dotted": "2 4"}.get(str(dash), dash)
            lengths = dash.split() if isinstance(dash, str) else dash
            style["linestyles"] = [(0, [float(length) / widths.max() for length in lengths])]
        return style

    def place(self, x: Any, y: Any) -> np.ndarray:
        window, (width, height) = self.picture.window, self.picture.pixels
        with np.errstate(all="ignore"):
            across = (np.asarray(x, dtype=float) - window.left) / window.width * width
            up = (np.asarray(y, dtype=float) - window.bottom) / window.height * height
            places = np.column_stack([across, up])
            return places / np.maximum(abs(places).max(axis=1, keepdims=True) / _FAR, 1)

    def at(self, x: str = "x", y: str = "y") -> np.ndarray:
        return self.place(self.get(x), self.get(y))

    def curves(self) -> list[np.ndarray]:
        return [self.place(x, y) for x, y in zip(self.get("xs"), self.get("ys"), strict=True)]


def _scatter(axes: Axes, data: _Rows) -> Iterator[Artist]:
    yield PathCollection(
        [MARKERS.get(name, MARKERS["circle"]) for name in data.get("marker", "circle")],
        sizes=np.square(np.asarray(data.get("size", 4.0), dtype=float)),
        offsets=np.nan_to_num(data.at(), nan=-_FAR),
        offset_transform=axes.transData,
        transform=IdentityTransform(),
        facecolors=data.colors("fill"),
        **data.stroke(),
    )


def _circles(axes: Axes, data: _Rows) -> Iterator[Artist]:
    window, width = data.picture.window, data.picture.pixels[0]
    radii = np.minimum(np.asarray(data.get("radius")) / window.width * width, _FAR)
    paths = [
        Path.unit_circle().transformed(Affine2D().scale(radius).translate(*centre))
        for centre, radius in zip(data.at(), radii, strict=True)
    ]
    yield PathCollection(paths, facecolors=data.colors("fill"), **data.stroke())


def _segments(axes: Axes, data: _Rows) -> Iterator[Artist]:
    ends = np.stack([data.at("x0", "y0"), data.at("x1", "y1")], axis=1)
    yield LineCollection(list(ends), **data.stroke())


def _lines(axes: Axes, data: _Rows) -> Iterator[Artist]:
    yield LineCollection(data.curves(), **data.stroke())


def _patches(axes: Axes, data: _Rows) -> Iterator[Artist]:
    yield PolyCollection(data.curves(), facecolors=data.colors("fill"), **data.stroke())


def _texts(axes: Axes, data: _Rows) -> Iterator[Artist]:
    style = data.glyph.properties
    places = data.at() + np.c_[data.get("x_offset", 0), np.negative(data.get("y_offset", 0))]
    backing = style.get("background_fill_color"), style.get("background_fill_alpha", 1)
    box = {"facecolor": backing[0], "alpha": backing[1], "linewidth": 0, "pad": 1.5}
    turns, sides = data.get("angle", 0.0), data.get("text_align", "left")
    baseline = style.get("text_baseline", "bottom").replace("middle", "center_baseline")
    for (x, y), text, color, angle, side in zip(
        places, data.get("text"), data.colors("text"), turns, sides, strict=True
    ):
        if np.isfinite(x + y):
            yield axes.text(
                x,
                y,
                text,
                color=color,
                fontsize=NARROWING * float(style["text_font_size"].removesuffix("px")),
                fontweight="bold" if style.get("text_font_style") == "bold" else "normal",
                ha=side,
                va=baseline,
                rotation=np.degrees(angle),
                rotation_mode="anchor",
                bbox=box if all(backing) else None,
                clip_on=True,
                **TYPE,
            )


def _images(axes: Axes, data: _Rows) -> Iterator[Artist]:
    corners = data.at()
    opposite = data.place(
        *(np.add(data.get(a), data.get(b)) for a, b in (("x", "dw"), ("y", "dh")))
    )
    for image, (left, bottom), (right, top), alpha in zip(
        data.get("image"), corners, opposite, data.get("global_alpha", 1.0), strict=True
    ):
        artist = AxesImage(axes, origin="lower", interpolation="nearest", alpha=alpha)
        artist.set_data(np.ascontiguousarray(image).view(np.uint8).reshape(*image.shape[:2], 4))
        artist.set_extent((left, right, bottom, top))
        yield axes.add_image(artist)


KINDS: dict[str, Callable[[Axes, _Rows], Iterator[Any]]] = {
    "Scatter": _scatter,
    "Circle": _circles,
    "Segment": _segments,
    "MultiLine": _lines,
    "Patches": _patches,
    "Text": _texts,
    "ImageRGBA": _images,
}


def draw(axes: Axes, glyph: Glyph, columns: Columns, picture: Picture, level: int) -> list[Artist]:
    """Add the glyph to the axes, above all else of its level."""
    artists = list(KINDS[glyph.kind](axes, _Rows(glyph, columns, picture)))
    for artist in artists:
        artist.set_zorder(level)
        if artist.axes is None:
            axes.add_collection(artist, autolim=False)
    return artists
