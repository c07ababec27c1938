"""Columns for what stands still: starting circles, rings, the unit circle and fixed points."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.base.style import Palette
from explorer.base.wording import counted, number, telling_digits
from explorer.geometry.picture import Columns, Picture
from explorer.geometry.projection import DECADES, LOG_POLAR

MOST_CIRCLES = 40
MOST_LABELS = 6
_LINE_HEIGHT, _LETTER_WIDTH = 19, 5.6  # pixels
_NARROW = 480  # pixels; in a narrower plane the gutter holds a count but no word
_ROOMY_RING = 3  # lines of type; in a thinner ring, the points would cover a label


def curves(picture: Picture, radii: Sequence[float]) -> Columns:
    lines = [picture.projection.circle(radius, picture.window) for radius in radii]
    return {"xs": [x for x, _ in lines], "ys": [y for _, y in lines], "radius": list(radii)}


def _spaced(picture: Picture, labels: list[tuple[float, float, str, str]]) -> Columns:
    """Labels (x, y, text, colour), without those that would cover an earlier one."""
    kept: list[tuple[float, float, str, str]] = []
    for label in labels:
        if all(
            abs(label[1] - other[1]) > 0.9 * _LINE_HEIGHT * picture.type_pixel[1] for other in kept
        ):
            kept.append(label)
    names = ("x", "y", "text", "color")
    return {name: [label[i] for label in kept] for i, name in enumerate(names)}


def coloured_circles(circles: Sequence[Any], palette: Palette) -> list[tuple[Any, str]]:
    """The circles that have points, each with the colour that ties it to its polygon edge."""
    used = [circle for circle in circles if circle.count]
    return [(circle, palette.cycle(index)) for index, circle in enumerate(used)]


def _start_circles(picture: Picture) -> list[tuple[Any, str]]:
    run = picture.scene.run
    coloured = coloured_circles(run.circles if run else (), picture.palette)
    return sorted(coloured, key=lambda entry: -entry[0].count)[:MOST_CIRCLES]


def circles(picture: Picture) -> Columns:
    entries = _start_circles(picture)
    return {
        **curves(picture, [circle.radius for circle, _ in entries]),
        "count": [circle.count for circle, _ in entries],
        "color": [color for _, color in entries],
        "alpha": [0.7 if len(entries) <= MOST_LABELS else 0.22] * len(entries),
    }


def circle_labels(picture: Picture) -> tuple[Columns, Columns]:
    """The labels, clear of the points, and the lines that lead from them to their circles."""
    window, (across, up) = picture.window, picture.type_pixel
    entries = _start_circles(picture)
    leaders: Columns = {"x0": [], "y0": [], "x1": [], "y1": [], "color": []}
    if picture.projection is LOG_POLAR:
        x = window.left + 6 * across
        narrow = picture.pixels[0] < _NARROW * picture.scale
        labels = [
            (x, np.log10(c.radius), f"{c.count:,}" if narrow else counted(c.count, "start"), color)
            for c, color in entries[:MOST_LABELS]
        ]
        return _spaced(picture, labels), leaders
    labels, digits = [], telling_digits([circle.radius for circle, _ in entries[:MOST_LABELS]])
    for circle, color in sorted(entries[:MOST_LABELS], key=lambda entry: -entry[0].radius):
        text = f"{circle.count:,} on |x| = {number(circle.radius, digits)}"
        x, y = window.left + 10 * across, window.top - (len(labels) + 0.9) * _LINE_HEIGHT * up
        start = complex(x + (_LETTER_WIDTH * len(text) + 6) * across, y)
        end = circle.radius * np.exp(1j * np.angle(start))
        fresh = picture.iterate.index == 0  # later on, a leader could be taken for a trail
        if fresh and window.holds(end.real, end.imag) and abs(start) > circle.radius:
            row = (start.real, start.imag, end.real, end.imag, color)
            for column, value in zip(leaders.values(), row, strict=True):
                column.append(value)
        if len(picture.projection.circle(circle.radius, window)[0]):
            labels.append((x, y, text, color))
    return _spaced(picture, labels), leaders


def _clipped(picture: Picture, ring: Any) -> tuple[float, float]:
    """A ring's radii, with 0 and ∞ replaced by values just out of sight."""
    window = picture.window
    if picture.projection is LOG_POLAR:
        ends = np.clip(
            [window.bottom - window.height, window.top + window.height], -DECADES, DECADES
        )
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
    """Each is just inside its ring's outer edge, or outside a thin ring if the window allows."""
    window, labels, is_polar = picture.window, [], picture.projection is LOG_POLAR
    for ring in found[:MOST_CIRCLES]:
        inner, outer = _clipped(picture, ring)
        if is_polar:
            low, high = np.log10([inner, outer])
        else:
            low, high = -outer, -inner
        low, high = max(low, window.bottom), min(high, window.top)
        if low <= high:
            text = counted(ring.count, "eigenvalue")
            line = _LINE_HEIGHT * picture.type_pixel[1]
            beyond = window.top - high if is_polar else low - window.bottom
            is_inside = high - low > _ROOMY_RING * line or beyond < 1.2 * line
            inset = 0.7 * line if is_inside else -0.7 * line
            y = high - inset if is_polar else low + inset
            labels.append((0.0, y, text, picture.palette.isolated))
    return _spaced(picture, labels)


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
    return {"x": x[rows], "y": y[rows], "text": [marks[row][1] for row in rows.tolist()]}
