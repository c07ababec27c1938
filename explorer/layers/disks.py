"""The two kinds of inclusion disk."""

from typing import Any

import numpy as np

from explorer.base.style import Palette
from explorer.geometry import Columns, Picture, disks
from explorer.layers.base import Field, Glyph, Layer, LegendEntry, fields, gliding
from solver import Status


class Disks(Layer):
    key = "disks"
    label = "Inclusion disks"
    hint = "A connected group of c disks holds exactly c eigenvalues. Drawn true to scale."

    def radii(self, picture: Picture) -> np.ndarray:
        return picture.iterate.radii

    def paint(self, palette: Palette) -> dict[str, Any]:
        colors = {"fill_color": Field("color"), "line_color": Field("color")}
        return fields("fill_alpha", "line_alpha") | colors

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        paint = self.paint(palette) | {"line_width": 1.1 * scale}
        fill = {name: value for name, value in paint.items() if name.startswith("fill")}
        line = {name: value for name, value in paint.items() if name.startswith("line")}
        circle, patch = ("x", "y", "radius"), fields("xs", "ys") | {"line_color": None}
        rim = {"xs": Field("xs"), "ys": Field("rims")}
        return {
            self.key: Glyph("Circle", fields(*circle) | paint, gliding(*circle)),
            f"log_polar_{self.key}": Glyph("Patches", patch | fill, gliding("xs", "ys")),
            f"log_polar_{self.key}_rims": Glyph("MultiLine", rim | line, gliding("xs", "rims")),
        }

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        if not picture.scene.has_disks or picture.scene.turn:
            return {}
        circles = disks.disks(picture, self.radii(picture))
        if not picture.projection.equal_aspect:
            shapes = disks.polygons(picture, circles)
            return {f"log_polar_{self.key}": shapes, f"log_polar_{self.key}_rims": shapes}
        return {self.key: circles}

    def _visible(self, picture: Picture) -> np.ndarray:
        if not picture.scene.has_disks or picture.scene.turn:
            return np.empty(0, dtype=int)
        return disks.visible(picture, self.radii(picture))

    def legend(self, picture: Picture) -> list[LegendEntry]:
        rows, palette = self._visible(picture), picture.palette
        if not len(rows):
            return []
        alone = picture.iterate.cluster_sizes[rows] == 1
        sought = picture.iterate.codes != Status.KNOWN
        label = "isolated disk" if alone.any() else "isolated (too small to see)"
        isolated = [LegendEntry(label, "disk", palette.isolated)]
        in_view = sought & picture.window.holds(*picture.positions)
        overlapping = [LegendEntry("overlapping disks", "disk", palette.cycle(0))]
        return isolated * bool(
            alone.any() or (picture.iterate.cluster_sizes[in_view] == 1).any()
        ) + overlapping * (not alone.all())

    def note(self, picture: Picture) -> str:
        if not picture.scene.has_disks:
            return "disks only at the last iterate"
        shown, count = len(disks.drawn(picture, self.radii(picture))), len(self._visible(picture))
        return f"{shown} of {count:,} disks" if shown < count else ""


class NewtonDisks(Disks):
    key = "newton_disks"
    label = "Newton disks"
    hint = "Radius N·|p/p′|. Each holds at least one eigenvalue."
    default = False

    def radii(self, picture: Picture) -> np.ndarray:
        return picture.iterate.newton_radii

    def paint(self, palette: Palette) -> dict[str, Any]:
        return {"fill_color": None, "line_color": palette.accent, **fields("line_alpha")}

    def legend(self, picture: Picture) -> list[LegendEntry]:
        return [LegendEntry("Newton disk", "ring", picture.palette.accent)]
