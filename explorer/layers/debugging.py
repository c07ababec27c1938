"""The layers that explain a run: a step's anatomy, observed orders, findings and pinned runs."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.base.style import Look, Palette
from explorer.geometry import Columns, Picture, anatomy, points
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
from solver.anatomy import anatomy as step_of
from solver.convergence import observed_orders

MOST_ORDERS = 80
MOST_MARKED = 2000
_ORDER_REACH = 36  # pixels right of its point; nearer the edge, a number goes left of it
_LEGEND_LETTERS = 40  # for the names of all pinned runs, so that they fit one line


class StepAnatomy(Layer):
    key = "anatomy"
    label = "Anatomy of a step"
    hint = "The selected point's next move, Newton's move, and the points that push it hardest."
    default = False

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        shape = fields("xs", "ys")
        push = {"line_color": palette.isolated, "line_alpha": 0.45, "line_width": Field("width")}
        names = {"text_align": "center", "text_color": palette.isolated, "text_font_style": "bold"}
        hollow = {
            "fill_color": palette.paper,
            "line_color": palette.isolated,
            "line_width": 1.6 * scale,
        }
        glyphs = {
            "pushes": Glyph("MultiLine", shape | push),
            "pushers": Glyph("Scatter", fields("x", "y", "size") | hollow),
            "push_labels": lettering(palette, scale, **names),
        }
        for name, color, dash in (("newton", palette.accent, "5 3"), ("aberth", palette.ink, "")):
            line = {"line_color": color, "line_width": 2.2 * scale, "line_dash": dash or "solid"}
            glyphs[f"{name}_arrow"] = Glyph("MultiLine", shape | line)
            head = {"fill_color": color, "line_color": None}
            glyphs[f"{name}_head"] = Glyph("Patches", shape | head)
        return glyphs

    def needs(self, picture: Picture) -> Hashable:
        if picture.selected is None or picture.scene.final:
            return None
        return picture.scene.run, picture.iterate.index, picture.selected

    def compute(self, picture: Picture) -> Iterator[Any]:
        if picture.scene.run and picture.selected is not None:
            yield step_of(picture.scene.run, picture.selected, picture.iterate.index)

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        if result is None:
            return {}
        columns = {
            "pushes": anatomy.pushes(picture, result),
            "pushers": anatomy.seen_ahead(picture, result),
            "push_labels": anatomy.neighbour_labels(picture, result),
        }
        for name, end in (("newton", result.newton_target), ("aberth", result.new)):
            columns[f"{name}_arrow"], columns[f"{name}_head"] = anatomy.arrow(
                picture, result.old, end
            )
        if picture.scene.run and not picture.scene.run.rule.keeps_points_apart:
            del columns["newton_arrow"], columns["newton_head"]
        return columns

    def legend(self, picture: Picture) -> list[LegendEntry]:
        if self.needs(picture) is None:
            return []
        palette, run = picture.palette, picture.scene.run
        taken = "Aberth move" if run and not run.rule.for_comparison else "actual move"
        return [
            LegendEntry(taken, "arrow", palette.ink),
            LegendEntry("Newton move", "arrow", palette.accent),
            LegendEntry("push", "line", palette.isolated),
        ]


class SweepSoFar(Layer):
    key = "sweep_so_far"
    variables = ("x", "z")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        color = palette.looks[Look.MOVING]
        line = {"line_color": color, "line_width": 1.5 * scale}
        hollow = line | {"fill_color": palette.paper}
        return {
            "scalar_moves": Glyph("Segment", fields(*SEGMENT) | line | {"line_alpha": 0.7}),
            "held_back": Glyph("Scatter", fields("x", "y", "size") | hollow),
        }

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        if not picture.scene.turn:
            return {}
        return dict(zip(("scalar_moves", "held_back"), anatomy.sweep_so_far(picture), strict=True))

    def legend(self, picture: Picture) -> list[LegendEntry]:
        run, color = picture.scene.run, picture.palette.looks[Look.MOVING]
        held = picture.scene.turn and run and run.options.update == "jacobi"
        return [LegendEntry("not yet used", "ring", color)] if held else []


class Orders(Layer):
    key = "orders"
    label = "Observed orders"
    hint = "Each point's order of convergence: about 3 at a simple eigenvalue, 1 at a multiple one."
    default = False

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        beside = {"x_offset": 8 * scale, "y_offset": 11 * scale, "text_color": palette.ink}
        return {"orders": lettering(palette, 0.92 * scale, padding=(1, 0), **beside)}

    def needs(self, picture: Picture) -> Hashable:
        return picture.scene.run and (picture.scene.run, picture.iterate.index)

    def compute(self, picture: Picture) -> Iterator[Any]:
        if picture.scene.run:
            yield observed_orders(picture.scene.run, picture.iterate.index)

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        if result is None:
            return {}
        (x, y), window = picture.positions, picture.window
        kept = points.labelled(picture, x, y, np.flatnonzero(np.isfinite(result)), MOST_ORDERS)
        reach = _ORDER_REACH * picture.type_pixel[0]
        x = np.where(window.right - x < reach, x - reach, x)
        return {"orders": {"x": x[kept], "y": y[kept], "text": [f"{result[r]:.1f}" for r in kept]}}

    def note(self, picture: Picture) -> str:
        return "numbers are observed orders" if picture.iterate.index > 1 else "orders need 2 steps"


class Marked(Layer):
    key = "marked"
    variables = ("x", "z")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        halo = {"fill_color": palette.highlight, "fill_alpha": 0.55, "line_color": None}
        return {"marked": Glyph("Scatter", fields("x", "y", "size") | halo, gliding("x", "y"))}

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        if not picture.marked:
            return {}
        rows = points.thinned(np.flatnonzero(np.isin(picture.members, picture.marked)), MOST_MARKED)
        x, y = picture.positions
        size = np.full(len(rows), 2.4 * points.mark_size(picture))
        keys = picture.members[rows].astype(np.int32)
        return {"marked": {"key": keys, "x": x[rows], "y": y[rows], "size": size}}

    def legend(self, picture: Picture) -> list[LegendEntry]:
        entry = LegendEntry("in the finding", "circle", picture.palette.highlight)
        return [entry] if picture.marked else []


class Rivals(Layer):
    """The pinned runs, each with a hollow shape and a colour of its own."""

    key = "rivals"

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        color = {"line_color": Field("pin", palette.series)}
        mark = color | {"marker": Field("pin", _SHAPES), "fill_color": None}
        trail = color | {"line_alpha": Field("alpha"), "line_width": 1.2 * scale}
        glide = {"x0": "x0", "y0": "y0", "x1": "x0", "y1": "y0"}
        return {
            "pinned_trails": Glyph("Segment", fields(*SEGMENT) | trail, glide),
            "pinned": Glyph(
                "Scatter",
                fields("x", "y", "size") | mark | {"line_width": 1.5 * scale},
                gliding("x", "y"),
            ),
        }

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        marks, trails = [], []
        for place, (_, scene) in enumerate(picture.scene.rivals):
            rival = replace(picture, scene=scene, selected=None)
            x, y = rival.positions
            size = np.full(len(x), 1.25 * points.mark_size(rival))
            marks.append(_of_pin(place, {"key": rival.members, "x": x, "y": y, "size": size}))
            if scene.iterate.index == picture.scene.clock:
                trails.append(_of_pin(place, points.trails(rival, longest=3)))
        parts = {"pinned": marks, "pinned_trails": trails}
        return {
            name: {column: np.concatenate([p[column] for p in each]) for column in each[0]}
            for name, each in parts.items()
            if each
        }

    def legend(self, picture: Picture) -> list[LegendEntry]:
        room = _LEGEND_LETTERS // max(len(picture.scene.rivals), 1)
        return [
            LegendEntry(_short(name, room), f"open_{_SHAPES[place]}", picture.palette.cycle(place))
            for place, (name, _) in enumerate(picture.scene.rivals)
        ]


_SHAPES = ("circle", "square", "triangle", "hex")


def _of_pin(place: int, columns: Columns) -> Columns:
    keys = len(_SHAPES) * columns["key"].astype(float) + place
    return columns | {"key": keys, "pin": np.full(len(keys), place, dtype=np.int8)}


def _short(name: str, room: int) -> str:
    return name if len(name) <= room else f"{name[: room - 1].strip()}…"
