"""Columns for what stands still: starting circles, rings, the unit circle and fixed points."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.geometry.picture import Columns, Picture
from explorer.geometry.projection import LOG_POLAR
from explorer.wording import counted, number

MOST_CIRCLES = 40
_LABEL_GAP = 17  # pixels


def curves(picture: Picture, radii: Sequence[float]) -> Columns:
    lines = [picture.projection.circle(radius, picture.window) for radius in radii]
    return {"xs": [x for x, _ in lines], "ys": [y for _, y in lines], "radius": list(radii)}


def _labels(picture: Picture, entries: list[tuple[float, str, str]], side: int) -> Columns:
    """Labels (radius, text, colour) on their circles, above or to the left if `side` is 1.

    A label that would cover an earlier one, or the middle of a tiny circle, is left out.
    """
    window, columns = picture.window, dict[str, list](x=[], y=[], text=[], color=[], align=[])
    pixel = window.height / picture.pixels[1] * picture.scale
    for radius, text, color in entries:
        if picture.projection is LOG_POLAR:
            x = float(np.clip(-side * np.pi * 0.985, window.left, window.right))
            y, align = np.log10(radius) + 10 * pixel, "left" if side > 0 else "right"
        elif radius > _LABEL_GAP * pixel:
            x, y, align = 0.0, side * (radius + 11 * pixel), "center"
        else:
            continue
        if all(abs(y - other) > _LABEL_GAP * pixel for other in columns["y"]):
            for column, value in zip(columns.values(), (x, y, text, color, align), strict=True):
                column.append(value)
    return columns


def _start_circles(picture: Picture) -> list[tuple[Any, str]]:
    circles = picture.scene.run.circles if picture.scene.run else ()
    used = [circle for circle in circles if circle.count]
    coloured = [(circle, picture.palette.cycle(i)) for i, circle in enumerate(used)]
    return sorted(coloured, key=lambda entry: -entry[0].count)[:MOST_CIRCLES]


def circles(picture: Picture) -> Columns:
    entries = _start_circles(picture)
    return {
        **curves(picture, [circle.radius for circle, _ in entries]),
        "count": [circle.count for circle, _ in entries],
        "color": [color for _, color in entries],
    }


def circle_labels(picture: Picture) -> Columns:
    entries = [
        (circle.radius, f"{circle.count:,} on |x| = {number(circle.radius)}", color)
        for circle, color in _start_circles(picture)
    ]
    return _labels(picture, entries, side=1)


def _clipped(picture: Picture, ring: Any) -> tuple[float, float]:
    """A ring's radii, with 0 and ∞ replaced by values just out of sight."""
    window = picture.window
    if picture.projection is LOG_POLAR:
        ends = np.clip([window.bottom - window.height, window.top + window.height], -307, 307)
        least, most = 10.0**ends
    else:
        least, most = 0.0, abs(window.centre) + np.hypot(window.width, window.height)
    inner, outer = np.clip([ring.inner, ring.outer], least, most)
    return inner, outer


def rings(picture: Picture, found: Sequence[Any]) -> Columns:
    """Each ring (inner, outer, count) as one polygon."""
    xs, ys = [], []
    turn = np.exp(np.linspace(0, 2j * np.pi, 361))
    for ring in found[:MOST_CIRCLES]:
        inner, outer = _clipped(picture, ring)
        if picture.projection is LOG_POLAR:
            xs.append(np.pi * np.array([-1, 1, 1, -1]))
            ys.append(np.log10([inner, inner, outer, outer]))
        else:
            rim = np.r_[outer * turn, inner * turn[::-1]]
            xs.append(rim.real.copy())
            ys.append(rim.imag.copy())
    return {"xs": xs, "ys": ys}


def ring_labels(picture: Picture, found: Sequence[Any]) -> Columns:
    window, entries = picture.window, []
    for ring in found[:MOST_CIRCLES]:
        inner, outer = _clipped(picture, ring)
        if picture.projection is LOG_POLAR:
            outer = min(outer, 10.0 ** min(window.top - 0.06 * window.height, 307))
        else:
            outer = min(outer, -window.bottom - 0.06 * window.height)
        if outer >= inner:
            text = f"ring of {counted(ring.count, 'eigenvalue')}"
            entries.append((outer, text, picture.palette.isolated))
    return _labels(picture, entries, side=-1)


def fixed_points(picture: Picture) -> Columns:
    """In x, the fixed points of the pairing; in z, their images."""
    run = picture.scene.run
    marks: Sequence[tuple[complex, str]] = ()
    if run and picture.variable == "z" and run.variable:
        marks = run.variable.marks
    elif run and run.structure and run.structure.pairing:
        marks = [(point, "f(x) = x") for point in run.structure.pairing.fixed_points]
    x, y = picture.projection.project(np.array([point for point, _ in marks], dtype=complex))
    rows = np.flatnonzero(np.isfinite(x))
    return {"x": x[rows], "y": y[rows], "text": [marks[row][1] for row in rows]}
