"""The layers of the plane, from the bottom up. To add one, write a Layer and list it here."""

from explorer.layers.base import Field, Glyph, Layer, LegendEntry
from explorer.layers.disks import Disks, NewtonDisks
from explorer.layers.guides import Circles, FixedPoints, Rings, UnitCircle
from explorer.layers.points import Approximations, EdgeMarks, Pairs, Selection, Targets, Trails

LAYERS: list[Layer] = [
    Rings(),
    UnitCircle(),
    Circles(),
    FixedPoints(),
    Targets(),
    NewtonDisks(),
    Disks(),
    Pairs(),
    Trails(),
    Approximations(),
    Selection(),
    EdgeMarks(),
]
DEFAULT_LAYERS = tuple(layer.key for layer in LAYERS if layer.label and layer.default)

__all__ = ["DEFAULT_LAYERS", "LAYERS", "Field", "Glyph", "Layer", "LegendEntry"]
