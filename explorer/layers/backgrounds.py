"""The backgrounds. Each is computed for the visible window, coarse first and then finer."""

import time
from collections.abc import Callable, Hashable, Iterator
from typing import Any, ClassVar, NamedTuple

import numpy as np

from explorer.base.style import Palette
from explorer.geometry import Columns, Picture, Window, backgrounds
from explorer.geometry.backgrounds import Raster
from explorer.geometry.curves import followed
from explorer.geometry.points import MOST_TARGETS, mark_size
from explorer.layers.base import Field, Glyph, Layer, fields, lettering
from solver import Status
from solver.backgrounds import BasinMap, PhasePortrait, basin_maps, phase_portrait, pseudospectrum

FIRST_IMAGE = 0.06  # seconds of sampling, roughly
SLICE = 0.2  # seconds of work, roughly, after which it can be abandoned
PATIENCE = 45.0  # seconds, after which an image is refined no further
FEWEST_SAMPLES, BASIN_SAMPLES = 12, 192  # across the window
_REFINEMENT = 2.5  # times as many samples across, so that all coarser images cost a fifth more
_CLOCK_TICK = 1e-6  # seconds; a probe may be too quick to time


class Background(Layer):
    moves = False
    choices: ClassVar[tuple[str, ...]]  # the values of Picture.background that it draws

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        card = fields("xs", "ys") | {"fill_color": Field("color"), "line_color": None}
        words = lettering(palette, scale, text_align=Field("align"), padding=0)
        return {
            self.key: Glyph("ImageRGBA", fields("image", "x", "y", "dw", "dh")),
            f"{self.key}_key": Glyph("Patches", card, raised=True),
            f"{self.key}_key_words": Glyph("Text", words.properties, raised=True),
        }

    def subject(self, picture: Picture) -> Hashable:
        run = picture.scene.run
        return run and (run.polynomial, picture.projection, picture.palette)

    def needs(self, picture: Picture) -> Hashable:
        window = backgrounds.covered(picture)
        wanted = picture.background in self.choices and picture.scene.run
        if not wanted or window.width <= 0 or window.height <= 0:
            return None
        return self.subject(picture), window, picture.pixels

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        if result is None:
            return {}
        card, words = backgrounds.key_columns(result.key, picture)
        return {self.key: result.columns(), f"{self.key}_key": card, f"{self.key}_key_words": words}


def _refined(
    picture: Picture, sample: Callable[[np.ndarray], np.ndarray]
) -> Iterator[np.ndarray | None]:
    """`sample` on ever finer grids, with a None wherever the work may be abandoned."""
    probe, began = backgrounds.grid(picture, 4).ravel(), time.monotonic()
    sample(probe)
    cost, finest = (
        max(time.monotonic() - began, _CLOCK_TICK) / len(probe),
        backgrounds.finest(picture),
    )
    across = int(np.clip(np.sqrt(FIRST_IMAGE / cost), FEWEST_SAMPLES, finest // 6 + 1))
    while True:
        places, parts, began = backgrounds.grid(picture, across), [], time.monotonic()
        count = int(np.clip(places.size * cost / SLICE, 1, places.size))
        for part in np.array_split(places.ravel(), count):
            parts.append(sample(part))
            yield None
        cost = (time.monotonic() - began) / places.size
        yield np.concatenate(parts).reshape(*places.shape, *parts[0].shape[1:])
        finer = min(finest, int(_REFINEMENT * across))
        if finer == across or cost * places.size * (finer / across) ** 2 > PATIENCE:
            return
        across = finer


class Phase(Background):
    key = "phase"
    choices = ("phase",)

    def compute(self, picture: Picture) -> Iterator[Raster | None]:
        def sample(places: np.ndarray) -> np.ndarray:
            values = phase_portrait(picture.scene.run and picture.scene.run.polynomial, places)
            return np.column_stack([values.argument, values.log_modulus])

        for values in _refined(picture, sample):
            if values is None:
                yield None
            else:
                yield backgrounds.phase(PhasePortrait(values[..., 0], values[..., 1]), picture)


class Pseudospectrum(Background):
    key = "pseudospectrum"
    choices = ("pseudospectrum",)

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        line = {"line_color": palette.ink, "line_alpha": 0.3, "line_width": 0.9 * scale}
        return super().glyphs(palette, scale) | {
            "contours": Glyph("MultiLine", fields("xs", "ys") | line),
            "contour_labels": lettering(
                palette, 0.9 * scale, text_align="center", text_color=palette.ink
            ),
        }

    def compute(self, picture: Picture) -> Iterator[Raster | None]:
        polynomial = picture.scene.run and picture.scene.run.polynomial
        for errors in _refined(picture, lambda places: pseudospectrum(polynomial, places)):
            yield None if errors is None else backgrounds.pseudospectrum(errors, picture)

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        if result is None:
            return {}
        return super().columns(picture, result) | {
            "contours": result.lines,
            "contour_labels": result.labels,
        }


class WindowedBasins(NamedTuple):
    found: BasinMap
    window: Window


def mapped_start(picture: Picture) -> int | None:
    """The selected point if it can be moved, or else the first that can."""
    iterate, point = picture.iterate, picture.selected
    if point is not None and iterate.codes[point] != Status.KNOWN:
        return point
    return next(iter(followed(iterate)[:1].tolist()), None)


class Basins(Background):
    key = "basins"
    choices = ("basins", "iterations")

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        dots = {"fill_color": Field("color"), "line_color": palette.paper}
        return super().glyphs(palette, scale) | {
            "basin_ends": Glyph("Scatter", fields("x", "y", "size") | dots)
        }

    def subject(self, picture: Picture) -> Hashable:
        return picture.scene.run, mapped_start(picture), picture.projection

    def compute(self, picture: Picture) -> Iterator[WindowedBasins]:
        run, point = picture.scene.run, mapped_start(picture)
        if run is None or point is None:
            return
        places, deadline = backgrounds.grid(picture, BASIN_SAMPLES), time.monotonic() + PATIENCE
        for found in basin_maps(run, point, places, interval=SLICE):
            yield WindowedBasins(found, backgrounds.covered(picture))
            if time.monotonic() > deadline:
                return

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        if result is None:
            return {}
        by_target, values = picture.background == "basins", result.found.eigenvalues
        columns = super().columns(
            picture, backgrounds.basins(result.found, result.window, picture.palette, by_target)
        )
        if by_target and 0 < len(values) <= MOST_TARGETS:
            x, y = picture.projection.project(values)
            columns["basin_ends"] = {
                "x": x,
                "y": y,
                "size": np.full(len(x), 1.5 * mark_size(picture)),
                "color": backgrounds.eigenvalue_colors(values, picture.palette),
            }
        return columns

    def note(self, picture: Picture) -> str:
        if picture.background not in self.choices or (point := mapped_start(picture)) is None:
            return ""
        what = "where it ends" if picture.background == "basins" else "how long it takes"
        return f"if point {point} starts here: {what}"
