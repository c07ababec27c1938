"""What a layer of the plane is: glyphs to draw with, and the columns that feed them."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from explorer.base.style import FONT, Palette
from explorer.geometry import Columns, Picture

SEGMENT = ("x0", "y0", "x1", "y1")


@dataclass(frozen=True)
class Field:
    """A glyph property that is read from a column, and looked up in `table` if there is one."""

    column: str
    table: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Glyph:
    kind: str  # the name of a Bokeh glyph model, such as "Scatter"
    properties: Mapping[str, Any]
    # The columns that glide between iterates, matched by the column "key". Each names the
    # column that a new row sets out from.
    glide: Mapping[str, str] = field(default_factory=dict)
    raised: bool = False  # above the other layers that stand still


@dataclass(frozen=True)
class LegendEntry:
    label: str
    shape: str  # a marker's name, or "line", "dashed", "disk", "band"
    color: str


def fields(*names: str) -> dict[str, Field]:
    return {name: Field(name) for name in names}


def gliding(*names: str) -> dict[str, str]:
    return {name: name for name in names}


def lettering(palette: Palette, scale: float, **properties: Any) -> Glyph:
    """Text on the plane, on a patch of paper so that lines do not run through it."""
    return Glyph(
        "Text",
        {
            **fields("x", "y", "text"),
            "text_font": FONT,
            "text_font_size": f"{13 * scale:.0f}px",
            "text_baseline": "middle",
            "text_color": palette.muted,
            "background_fill_color": palette.paper,
            "background_fill_alpha": 0.75,
            "padding": (3, 0),
            **properties,
        },
    )


class Layer:
    """A layer holds no state: one instance serves every plane of every visitor."""

    key: ClassVar[str]  # in Store.layers
    label: ClassVar[str | None] = None  # of its switch; without one the layer is always on
    hint: ClassVar[str] = ""
    default: ClassVar[bool] = True
    listed: ClassVar[bool] = True  # among the layers of the sidebar; else its switch is elsewhere
    moves: ClassVar[bool] = True  # with the iterate; such layers lie above all that do not
    variables: ClassVar[tuple[str, ...]] = ("x",)  # the planes that it appears in

    def glyphs(self, palette: Palette, scale: float) -> dict[str, Glyph]:
        """By the name that each renderer gets, from the bottom up."""
        raise NotImplementedError

    def columns(self, picture: Picture, result: Any) -> dict[str, Columns]:
        """By glyph name; a glyph that is left out draws nothing. This must be quick.

        `result` is the latest value that `compute` yielded, or None.
        """
        raise NotImplementedError

    def needs(self, picture: Picture) -> Hashable:
        """What `compute` depends on: it runs again when this changes. None if there is no work."""
        return None

    def subject(self, picture: Picture) -> Hashable:
        """While this stays the same, an old result is drawn until a new one arrives."""
        return self.needs(picture)

    def compute(self, picture: Picture) -> Iterator[Any]:
        """Slow work, done on a thread. Each value is drawn as it comes: coarse, then finer.

        A None only marks a place where the work may be abandoned.
        """
        return iter(())

    def legend(self, picture: Picture) -> list[LegendEntry]:
        return []

    def note(self, picture: Picture) -> str:
        """A few words on what is left out of the picture, if anything is."""
        return ""
