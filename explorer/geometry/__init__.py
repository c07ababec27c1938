"""From an iterate to columns of numbers to draw. Pure: nothing here knows a plotting library."""

from explorer.geometry.picture import Columns, Picture, Scene
from explorer.geometry.projection import LINEAR, LOG_POLAR, PROJECTIONS, Projection, Window

__all__ = [
    "LINEAR",
    "LOG_POLAR",
    "PROJECTIONS",
    "Columns",
    "Picture",
    "Projection",
    "Scene",
    "Window",
]
