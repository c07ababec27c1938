"""One frame on a Matplotlib figure: title, legend, plane and caption.

Nothing here touches pyplot or changes Matplotlib's settings, so any thread may draw.
"""

import io
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from explorer.base.style import Look
from explorer.export import glyphs
from explorer.export.film import Film, Frame, Progress
from explorer.export.glyphs import MARKERS, NARROWING, TYPE
from explorer.export.ticks import ticks
from explorer.geometry import Columns, Picture
from explorer.layers import Layer, LegendEntry

_SOLID = {look.marker: look.weight for look in Look}
_LINE = Path([(-0.7, 0), (0.7, 0)])
_ARROW = Path.make_compound_path(_LINE, Path([(0.3, 0.3), (0.7, 0), (0.3, -0.3)]))
_SHAPES = {"line": _LINE, "dashed": _LINE, "arrow": _ARROW, "band": MARKERS["square"], **MARKERS}
_MARGIN, _HEAD, _LEGEND, _AXIS, _CAPTION, _LINE_HEIGHT = 18, 40, 24, 42, 46, 18  # pixels
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Sheet:
    """`density` is the number of dots to a pixel. The plane keeps its place for all `indices`."""

    def __init__(self, film: Film, indices: Sequence[int | None], density: float = 1.0) -> None:
        self.film, self.palette, self.scale = film, film.picture.palette, film.picture.scale
        self.width, self.height = film.size
        inches = self.width / 72, self.height / 72
        self.figure = Figure(inches, 72 * density, facecolor=self.palette.paper)
        self.figure.set_layout_engine("none")
        self.canvas = FigureCanvasAgg(self.figure)
        self._density, self._margin = density, _MARGIN * self.scale
        samples = [film.look(index, film.size) for index in indices]
        self._legend_rows = max(1, *(len(self._legend_layout(each)) for each in samples))
        self._bottom = (_CAPTION + _AXIS) * self.scale
        self._top = self.height - (_HEAD + _LEGEND + 18 * (self._legend_rows - 1)) * self.scale
        self._left = 64 * self.scale
        labels = ticks(film.look(indices[0], self.pixels))[1]
        widest = max((self._measure(text, 12) for text in labels.values()), default=0)
        self._left = max(self._left, min(widest + 40 * self.scale, self.width / 3))

    @property
    def pixels(self) -> tuple[float, float]:
        return self.width - self._margin - self._left, self._top - self._bottom

    def begin(self, frame: Frame) -> None:
        """A clean sheet with everything but the layers."""
        self.figure.clear()
        self._page = self._axes(0, 0, self.width, self.height)
        self._plane = self._axes(self._left, self._bottom, *self.pixels)
        self._draw_grid(frame)
        self._draw_heading(frame)
        self._draw_legend(frame)
        lines = self._wrapped(frame.caption, 15, self.width - 2 * self._margin, 2)
        for row, line in enumerate(lines):
            y = _CAPTION / 2 + 4 + _LINE_HEIGHT * ((len(lines) - 1) / 2 - row)
            self._write(self._margin, y * self.scale, line, 15, color=self.palette.ink)

    def add(self, frame: Frame, layers: list[Layer], columns: dict[str, Columns]) -> list[Artist]:
        return [
            artist
            for layer in layers
            for name, glyph in layer.glyphs(self.palette, self.scale).items()
            if name in columns
            for artist in glyphs.draw(
                self._plane,
                glyph,
                columns[name],
                frame.picture,
                4 if layer.moves else 2 + glyph.raised,
            )
        ]

    def _axes(self, left: float, bottom: float, width: float, height: float) -> Any:
        box = left / self.width, bottom / self.height, width / self.width, height / self.height
        axes = self.figure.add_axes(box, xlim=(0, width), ylim=(0, height), autoscale_on=False)
        axes.set_axis_off()
        return axes

    def _draw_grid(self, frame: Frame) -> None:
        window, (width, height), scale = frame.picture.window, self.pixels, self.scale
        line: dict[str, Any] = {"color": self.palette.faint, "linewidth": 1, "zorder": 1}
        across, up = ticks(frame.picture)
        free = -float("inf")  # where the next label may begin
        for value, text in across.items():
            x, half = (value - window.left) / window.width * width, self._measure(text, 12) / 2
            self._plane.plot([x, x], [0, height], linestyle="-", marker="", **line)
            if x - half > free and self._left + x + half < self.width:
                self._write(self._left + x, self._bottom - 12 * scale, text, 12, ha="center")
                free = x + half + 12
        for value, text in up.items():
            y = (value - window.bottom) / window.height * height
            self._plane.plot([0, width], [y, y], linestyle="-", marker="", **line)
            self._write(self._left - 6 * scale, self._bottom + y, text, 12, ha="right")
        self._page.add_patch(
            Rectangle((self._left, self._bottom), *self.pixels, fill=False, **line)
        )
        names = frame.picture.projection.axis_labels("x")
        self._write(self._left + width / 2, self._bottom - 30 * scale, names[0], 13, ha="center")
        upright = {"rotation": 90, "rotation_mode": "anchor", "ha": "center"}
        self._write(self._margin + 4, self._bottom + height / 2, names[1], 13, **upright)
        notes = " · ".join(filter(None, frame.notes.values()))
        for note in self._wrapped(notes, 11, width / 2 - 30 * scale, 1):
            self._write(self._left + width, self._bottom - 30 * scale, note, 11, ha="right")

    def _draw_heading(self, frame: Frame) -> None:
        run, y, x = self.film.run, self.height - 24 * self.scale, self._margin
        total = f" of {run.current.index:,}" if run.done else ""
        counter = f"Iteration {frame.picture.iterate.index:,}{total}"
        self._write(self.width - x, y, counter, 14, ha="right", color=self.palette.ink)
        end = self.width - x - self._measure(f"Iteration 00{total}", 14) - 16 * self.scale
        for title in self._wrapped(self.film.title, 17, (end - x) / 1.15, 1):
            self._write(x, y, title, 17, color=self.palette.ink, fontweight="bold")
            x += self._measure(title, 17, "bold") + 12 * self.scale
        parts = self.film.subtitle.split(" · ")
        while parts and self._measure(" · ".join(parts), 14) > end - x:
            parts.pop()
        self._write(x, y, " · ".join(parts), 14)

    def _legend_layout(self, picture: Picture) -> list[list[tuple[float, LegendEntry]]]:
        lines: list[list[tuple[float, LegendEntry]]] = []
        x = float("inf")
        entries = (entry for layer in self.film.shown[::-1] for entry in layer.legend(picture))
        for entry in dict.fromkeys(entries):
            width = self._measure(entry.label, 13) + 19 * self.scale
            if x + width > self.width - self._margin:
                lines.append([])
                x = self._margin
            lines[-1].append((x, entry))
            x += width + 13 * self.scale
        return lines

    def _draw_legend(self, frame: Frame) -> None:
        for row, line in enumerate(self._legend_layout(frame.picture)[: self._legend_rows]):
            y = self.height - (_HEAD + 9 + 18 * row) * self.scale
            for x, entry in line:
                self._page.add_patch(self._key(entry, x + 7 * self.scale, y))
                self._write(x + 19 * self.scale, y, entry.label, 13)

    def _key(self, entry: LegendEntry, x: float, y: float) -> PathPatch:
        solid = entry.shape in _SOLID
        size = self.scale * (9 * _SOLID[entry.shape] if solid else 11)
        path = _SHAPES.get(entry.shape.removeprefix("open_"), MARKERS["circle"])
        tint = 1.0 if solid else 0.18 * (entry.shape in ("disk", "band"))
        return PathPatch(
            path.transformed(Affine2D().scale(size).translate(x, y)),
            facecolor=to_rgba(entry.color, tint),
            edgecolor=entry.color,
            linewidth=0 if solid else 1.2 * self.scale,
            linestyle="--" if entry.shape == "dashed" else "-",
        )

    def _write(self, x: float, y: float, text: str, size: float, **style: Any) -> None:
        """With the middle of its small letters at y."""
        style = {"color": self.palette.muted, "va": "baseline", **TYPE, **style}
        size *= NARROWING * self.scale
        self._page.text(
            x, y - (0 if "rotation" in style else 4 * self.scale), text, size=size, **style
        )

    def _measure(self, text: str, size: float, weight: str = "normal") -> float:
        size *= NARROWING * self.scale
        font = FontProperties(family=[TYPE["fontfamily"]], size=size, weight=weight)
        extent = self.canvas.get_renderer().get_text_width_height_descent(text, font, False)
        return extent[0] / self._density

    def _wrapped(self, text: str, size: float, width: float, most: int) -> list[str]:
        """At most `most` lines of this width. What does not fit becomes an ellipsis."""
        lines: list[str] = []
        for word in text.split():
            if lines and (len(lines) == most or self._measure(f"{lines[-1]} {word}", size) < width):
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        while lines and len(lines[-1]) > 1 and self._measure(lines[-1], size) > width:
            lines[-1] = lines[-1][:-2] + "…"
        return lines


def still(film: Film, kind: str) -> Progress:
    """The film's own iterate as "svg", "pdf" or "png"."""
    sheet = Sheet(film, [None], density=2)
    yield from film.prepare(None, sheet.pixels)
    frame = film.frame(None, sheet.pixels)
    sheet.begin(frame)
    sheet.add(frame, film.shown, frame.columns)
    stream = io.BytesIO()
    sheet.figure.savefig(
        stream,
        format=kind,
        dpi="figure",
        facecolor=sheet.palette.paper,
        transparent=False,
        bbox_inches=sheet.figure.bbox_inches,
        metadata=_UNDATED.get(kind),
    )
    yield stream.getvalue()
