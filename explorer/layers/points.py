"""The approximations, and the layers that follow them."""

from typing import Any

import numpy as np

from explorer.base.style import Look, Palette
from explorer.base.wording import counted
from explorer.geometry import Columns, Picture, points
from explorer.layers.base import (
    SEGMENT,
    Field,
    Glyph,
    Layer,
    LegendEntry,
    fields,
    gliding,
    lettering,
)


class Approximations(Layer):
    key = "approximations"
    label = "Approximations"
    hint = "One point for each finite eigenvalue. Shape and colour show its status."
    variables = ("x", "z")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        properties = {
            **fields("x", "y", "size"),
            "marker": Field("look", tuple(look.marker for look in Look)),
            "fill_color": Field("look", palette.looks),
            "line_color": palette.paper,
            "line_width": Field("rim"),
        }
        beside = {"x_offset": 11 * scale, "y_offset": -14 * scale, "text_color": palette.ink}
        return {
            "multiplicities": lettering(palette, scale, background_fill_alpha=0, **beside),
            "approximations": Glyph("Scatter", properties, gliding("x", "y")),
        }

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        counts = {"multiplicities": points.multiplicities(picture)}
        return {"approximations": points.approximations(picture)} | (
            counts if picture.variable == "x" else {}
        )

    def legend(self, picture: Picture) -> list[LegendEntry]:
        looks, origins = points.looks(picture.iterate), points.halves_of(picture.scene)
        uncovered = looks if origins is None else looks[origins < 0]
        present = [Look(code) for code in np.unique(uncovered)]
        return [LegendEntry(k.label, k.marker, picture.palette.looks[k]) for k in present]

    def note(self, picture: Picture) -> str:
        lost = int(np.isnan(picture.positions[0]).sum())
        return f"{counted(lost, 'point')} at 0 or ∞ cannot be drawn" if lost else ""


class Selection(Layer):
    key = "selection"
    variables = ("x", "z")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        properties = {
            **fields("x", "y", "size"),
            "fill_color": None,
            "line_color": palette.ink,
            "line_width": Field("width"),
        }
        return {"selection": Glyph("Scatter", properties, gliding("x", "y"))}

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        return {"selection": points.selection(picture)}


class Trails(Layer):
    key = "trails"
    label = "Trails"
    hint = "The recent path of each point, fading with age."
    variables = ("x", "z")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        def trail(color: str, width: float, alpha: Any) -> Glyph:
            line = {"line_color": color, "line_width": width * scale, "line_alpha": alpha}
            glide = {"x0": "x0", "y0": "y0", "x1": "x0", "y1": "y0"}
            return Glyph("Segment", fields(*SEGMENT) | line, glide)

        return {
            "trails": trail(palette.looks[Look.MOVING], 1.4, Field("alpha")),
            "selected_trail": trail(palette.ink, 1.8, 0.85),
        }

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        chosen = np.intersect1d(picture.members, picture.highlighted)
        return {"trails": points.trails(picture), "selected_trail": points.trails(picture, chosen)}

    def note(self, picture: Picture) -> str:
        shown, every = len(points.trailed(picture)), len(picture.members)
        return f"trails for {shown:,} of {every:,}" if shown < every and picture.scene.past else ""


class Pairs(Layer):
    key = "pairs"
    label = "Pair links"
    hint = "A line from each x to its partner f(x), in a structured problem."

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        line = {
            "line_color": palette.muted,
            "line_alpha": Field("alpha"),
            "line_width": Field("width"),
        }
        return {"pairs": Glyph("Segment", fields(*SEGMENT) | line, gliding(*SEGMENT))}

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        return {"pairs": points.pairs(picture)}

    def legend(self, picture: Picture) -> list[LegendEntry]:
        paired = len(points.linked(picture.iterate))
        return [LegendEntry("pair", "line", picture.palette.muted)] if paired else []

    def note(self, picture: Picture) -> str:
        every = len(points.linked(picture.iterate))
        return f"{points.MOST_LINKS} of {every:,} links" if every > points.MOST_LINKS else ""


class Targets(Layer):
    key = "targets"
    label = "Eigenvalues"
    hint = "Where the points must end, found by a separate run."
    moves = False
    variables = ("x", "z")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        line = {"line_color": palette.muted, "line_alpha": 0.75, "line_width": 1.3 * scale}
        return {"targets": Glyph("Scatter", fields("x", "y", "size") | {"marker": "x"} | line)}

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        return {"targets": points.targets(picture)}

    def legend(self, picture: Picture) -> list[LegendEntry]:
        known = picture.spectrum is not None
        return [LegendEntry("eigenvalue", "x", picture.palette.muted)] if known else []

    def note(self, picture: Picture) -> str:
        many = picture.spectrum is not None and len(picture.spectrum) > points.MOST_TARGETS
        return f"at most {points.MOST_TARGETS:,} eigenvalues marked" if many else ""


class EdgeMarks(Layer):
    key = "edge_marks"
    variables = ("x", "z")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        properties = {
            **fields("x", "y", "angle"),
            "text": "›",
            "text_align": "center",
            "text_baseline": "middle",
            "text_font_size": f"{24 * scale:.0f}px",
            "text_font_style": "bold",
            "text_color": Field("look", palette.looks),
        }
        return {"edge_marks": Glyph("Text", properties)}

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        return {"edge_marks": points.edge_marks(picture)}

    def note(self, picture: Picture) -> str:
        count = len(points.outside(picture))
        where = " in z" if picture.variable == "z" else ""
        return f"{counted(count, 'point')} out of view{where}" if count else ""
