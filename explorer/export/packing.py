"""One frame as compact text, which player.js unpacks."""

import base64
import gzip
import json
from dataclasses import astuple
from typing import Any

import numpy as np

from explorer.canvas.columns import same
from explorer.export.film import Frame
from explorer.geometry import Columns, Picture

# Points and disks stay exact. Lines, which take most of the room, are kept to a part of a pixel.
_AXIS_OF = {"xs": 0, "x0": 0, "x1": 0, "ys": 1, "y0": 1, "y1": 1, "rims": 1}
_PARTS_OF_A_PIXEL = 10
_COSMETIC = {"alpha", "fill_alpha", "line_alpha", "size"}
_MOST_UNITS = 1e15  # JavaScript's whole numbers are exact to 9e15


def packed(frame: Frame, base: Frame) -> str:
    """A frame's text, and those columns that differ from those that the page comes with.

    In place of columns, None draws nothing, and a glyph's name stands for that glyph's columns.
    """
    changed: dict[str, Any] = {}
    owners: dict[int, str] = {}
    for name in sorted(frame.columns.keys() | base.columns.keys()):
        columns = frame.columns.get(name)
        if columns is None:
            changed[name] = None
        elif not same(columns, base.columns.get(name, {})):
            owner = owners.setdefault(id(columns), name)
            changed[name] = _plain(columns, frame.picture) if owner == name else owner
    content = {
        "columns": changed,
        "legends": {key: [astuple(e) for e in entries] for key, entries in frame.legends.items()},
        "notes": frame.notes,
        "caption": frame.caption,
    }
    text = json.dumps(content, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def _plain(columns: Columns, picture: Picture) -> dict[str, Any]:
    window, plain = picture.window, dict[str, Any]()
    for name, values in columns.items():
        if name in _AXIS_OF:
            axis = _AXIS_OF[name]
            origin = (window.left, window.bottom)[axis]
            unit = (window.width, window.height)[axis] / picture.pixels[axis] / _PARTS_OF_A_PIXEL
            plain[name] = {"origin": origin, "unit": unit, "steps": _steps(values, origin, unit)}
        else:
            array = np.asarray(values)
            if array.dtype.kind == "f":
                array = array.astype(float).round(3) if name in _COSMETIC else array
                array = np.where(np.isfinite(array), array, np.array(None))
            plain[name] = array.tolist()
    return plain


def _steps(values: Any, origin: float, unit: float) -> list[Any]:
    """Whole units from each value to the next, or such a list for each curve. A gap is None."""
    if len(values) and np.ndim(values[0]):
        return [_steps(curve, origin, unit) for curve in values]
    with np.errstate(all="ignore"):
        units = (
            ((np.asarray(values, dtype=float) - origin) / unit)
            .round()
            .clip(-_MOST_UNITS, _MOST_UNITS)
        )
    placed = ~np.isnan(units)
    steps = np.full(len(units), None)
    steps[placed] = np.diff(units[placed].astype(np.int64), prepend=0)
    return steps.tolist()
