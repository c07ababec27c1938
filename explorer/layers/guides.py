"""The layers that stand still during a run."""

from collections.abc import Hashable, Iterator
from typing import Any

from explorer.base.style import Palette
from explorer.geometry import Columns, Picture, guides
from explorer.layers.base import Field, Glyph, Layer, LegendEntry, fields, lettering
from solver import bounds


class Circles(Layer):
    key = "circles"
    label = "Starting circles"
    hint = "The circles that the points start on, each with its number of points."
    moves = False

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        line = {
            "line_color": Field("color"),
            "line_width": 1.4 * scale,
            "line_alpha": Field("alpha"),
        }
        leader = line | {"line_width": 0.8 * scale, "line_alpha": 0.35}
        return {
            "circles": Glyph("MultiLine", fields("xs", "ys") | line | {"line_dash": "7 4"}),
            "circle_leaders": Glyph("Segment", fields("x0", "y0", "x1", "y1") | leader),
            "circle_labels": lettering(palette, scale, text_color=Field("color")),
        }

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        labels, leaders = guides.circle_labels(picture)
        circles = guides.circles(picture)
        return {"circles": circles, "circle_labels": labels, "circle_leaders": leaders}

    def note(self, picture: Picture) -> str:
        count = len(picture.scene.run.circles) if picture.scene.run else 0
        return f"{guides.MOST_CIRCLES} of {count} circles" if count > guides.MOST_CIRCLES else ""


class UnitCircle(Layer):
    key = "unit_circle"
    label = "Unit circle"
    hint = "The circle |x| = 1."
    default = False
    moves = False

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        line = {"line_color": palette.ink, "line_width": scale, "line_alpha": 0.55}
        return {"unit_circle": Glyph("MultiLine", fields("xs", "ys") | line)}

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        return {"unit_circle": guides.curves(picture, [1.0])}

    def legend(self, picture: Picture) -> list[LegendEntry]:
        return [LegendEntry("|x| = 1", "ring", picture.palette.ink)]


class Rings(Layer):
    key = "rings"
    label = "Rouché and Pellet rings"
    hint = "Rings that must hold the eigenvalues, each with the number that it holds."
    default = False
    moves = False

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        fill = {"fill_color": palette.isolated, "fill_alpha": 0.11, "line_color": None}
        return {
            "rings": Glyph("Patches", fields("xs", "ys") | fill),
            "ring_labels": lettering(
                palette, scale, text_color=Field("color"), text_align="center"
            ),
        }

    def needs(self, picture: Picture) -> Hashable:
        return picture.scene.run and id(picture.scene.run.polynomial)

    def compute(self, picture: Picture) -> Iterator[Any]:
        if picture.scene.run:
            yield bounds.pellet_rings(picture.scene.run.polynomial)

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        return {
            "rings": guides.rings(picture, result or ()),
            "ring_labels": guides.ring_labels(picture, result or ()),
        }

    def legend(self, picture: Picture) -> list[LegendEntry]:
        return [LegendEntry("Pellet ring", "band", picture.palette.isolated)]


class FixedPoints(Layer):
    key = "fixed_points"
    label = "Fixed points"
    hint = "Where f(x) = x, so that partners meet and z(x) is ill conditioned."
    moves = False
    variables = ("x", "z")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        mark = {"marker": "square_dot", "size": 13 * scale, "fill_color": None}
        return {
            "fixed_points": Glyph("Scatter", fields("x", "y") | mark | {"line_color": palette.ink}),
            "fixed_point_labels": lettering(palette, scale, x_offset=10 * scale, y_offset=-12),
        }

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        marks = guides.fixed_points(picture)
        labels = {"fixed_point_labels": marks} if picture.variable == "z" else {}
        return {"fixed_points": marks, **labels}

    def legend(self, picture: Picture) -> list[LegendEntry]:
        # In z the marks carry their own labels, and a Möbius map has no f.
        entry = LegendEntry("fixed point of f", "square_dot", picture.palette.ink)
        return [entry] if picture.variable == "x" and guides.fixed_points(picture)["text"] else []
