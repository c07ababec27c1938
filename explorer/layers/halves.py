"""The starts of divide and conquer, in a colour and a shape for each half of the matrix."""

from typing import Any

from explorer.base.style import Palette
from explorer.geometry import Columns, Picture, points
from explorer.layers.base import Field, Glyph, Layer, LegendEntry, fields

_NAMES, _MARKERS = ("first half", "second half"), ("circle", "square")


def _colors(palette: Palette) -> tuple[str, str]:
    return palette.series[0], palette.isolated


class Halves(Layer):
    key = "halves"
    variables = ("x", "z")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        look = {"marker": Field("half", _MARKERS), "fill_color": Field("half", _colors(palette))}
        return {"halves": Glyph("Scatter", fields("x", "y", "size") | look | {"line_color": None})}

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        return {"halves": marks} if (marks := points.half_marks(picture)) else {}

    def legend(self, picture: Picture) -> list[LegendEntry]:
        if points.halves_of(picture.scene) is None:
            return []
        return list(map(LegendEntry, _NAMES, _MARKERS, _colors(picture.palette)))
