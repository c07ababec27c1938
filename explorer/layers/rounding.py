"""What rounding exact coefficients to doubles does to the eigenvalues."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from explorer.base.style import Palette
from explorer.base.wording import number
from explorer.geometry import Columns, Picture
from explorer.geometry.points import MOST_TARGETS, mark_size, thinned
from explorer.layers.base import SEGMENT, Glyph, Layer, LegendEntry, fields, lettering
from solver import EhrlichAberth, InputError
from solver.linalg.matching import assignment, on_cylinder
from solver.running.solution import Solution
from solver.running.solve import AUTOMATIC


class Rounded(Layer):
    key = "rounded"
    label = "Round the coefficients to doubles"
    hint = "Also show the eigenvalues that the nearest doubles have. The run stays exact."
    default = moves = listed = False

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        color = palette.series[0]
        line = {"line_color": color, "line_width": 1.6 * scale}
        link = {"line_color": color, "line_width": scale, "line_alpha": 0.3}
        mark = {"marker": "square", "fill_color": None}
        words = {"text_color": color, "text_align": "center", "y_offset": -20 * scale}
        return {
            "rounded_links": Glyph("Segment", fields(*SEGMENT) | link),
            "rounded": Glyph("Scatter", fields("x", "y", "size") | mark | line),
            "rounded_label": lettering(palette, scale, **words),
        }

    def needs(self, picture: Picture) -> Hashable:
        run = picture.scene.run
        return id(run.polynomial) if run and run.polynomial.exact_entries else None

    def compute(self, picture: Picture) -> Iterator[Any]:
        assert picture.scene.run
        shown = picture.scene.run
        # The picture's spectrum will not do: it may be unpolished, or not yet complete.
        solved = shown.done and shown.options.polish and Solution(shown.current).converged.all()
        exact, spectra = shown.polynomial, [shown.current.points] if solved else []
        try:
            for polynomial in (exact, exact.rounded())[len(spectra) :]:
                run = EhrlichAberth(polynomial, **AUTOMATIC)
                yield from (None for _ in run)
                spectra.append(run.current.points[~run.current.moving])
        except InputError as error:
            raise InputError(f"Rounded to doubles, this problem is refused. {error}") from None
        rows, columns = assignment(on_cylinder(spectra[0]), on_cylinder(spectra[1]))
        yield spectra[1], spectra[0][rows], spectra[1][columns]

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        if result is None or not len(result[1]):
            return {}
        rounded, before, after = (thinned(values, MOST_TARGETS) for values in result)
        x, y = picture.projection.project(rounded)
        shifts = abs(result[2] - result[1])
        top = np.lexsort((shifts, result[2].imag))[-1:]  # above it, the words cover no mark
        words = f"largest shift: {number(shifts.max())}" if shifts.any() else "no double differs"
        label = dict(zip("xy", picture.projection.project(result[2][top]), strict=True))
        return {
            "rounded_links": picture.projection.segments(before, after),
            "rounded": {"x": x, "y": y, "size": np.full(len(x), 1.1 * mark_size(picture))},
            "rounded_label": {**label, "text": [words]},
        }

    def legend(self, picture: Picture) -> list[LegendEntry]:
        entry = LegendEntry("with rounded coefficients", "square", picture.palette.series[0])
        return [] if self.needs(picture) is None else [entry]
