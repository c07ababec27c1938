"""The layers of the plane, from the bottom up. To add one, write a Layer and list it here."""

from collections.abc import Collection

from explorer.layers.backgrounds import Basins, Phase, Pseudospectrum
from explorer.layers.base import Field, Glyph, Layer, LegendEntry
from explorer.layers.debugging import Marked, Orders, Rivals, StepAnatomy, SweepSoFar
from explorer.layers.disks import Disks, NewtonDisks
from explorer.layers.guides import Circles, FixedPoints, Rings, UnitCircle
from explorer.layers.halves import Halves
from explorer.layers.points import Approximations, EdgeMarks, Pairs, Selection, Targets, Trails
from explorer.layers.rounding import Rounded

LAYERS: list[Layer] = [
    Phase(),
    Pseudospectrum(),
    Basins(),
    Rings(),
    UnitCircle(),
    Circles(),
    FixedPoints(),
    Targets(),
    Rounded(),
    NewtonDisks(),
    Disks(),
    Marked(),
    Pairs(),
    Rivals(),
    Trails(),
    SweepSoFar(),
    Orders(),
    Approximations(),
    Halves(),
    Selection(),
    StepAnatomy(),
    EdgeMarks(),
]
DEFAULT_LAYERS = tuple(layer.key for layer in LAYERS if layer.label and layer.default)

__all__ = ["DEFAULT_LAYERS", "LAYERS", "Field", "Glyph", "Layer", "LegendEntry", "switched_on"]


def switched_on(keys: Collection[str], variable: str = "x") -> list[Layer]:
    """The layers of this plane that have these keys, and those that have no switch."""
    in_plane = (layer for layer in LAYERS if variable in layer.variables)
    return [layer for layer in in_plane if layer.label is None or layer.key in keys]
