"""Columns for the approximations, and for what hangs on them: trails, links and edge marks.

A `key` column says which row is which from one iterate to the next.
"""

import numpy as np

from explorer.base.style import Look, point_size
from explorer.geometry.picture import TRAIL_LENGTH, Columns, Picture, Scene
from solver import Iterate, Status
from solver.support.digits import certain_units

GLANCE_DIGITS = 7  # in the hover, and on the selected point's card
MOST_SEGMENTS = 1200  # of all trails together; the oldest go first
MOST_WHOLE_TRAILS = 64
MOST_COUNTS = 60
MOST_LINKS = 512
MOST_TARGETS = 3000
MOST_RIMMED = 150, 400  # moving and other points that are set apart by a rim of paper
MOST_EDGE_MARKS = 200  # more would run together along the edge
_LABEL = (28, 16)  # pixels; closer numbers would overlap
_EDGE_INSET = 9  # pixels
_SHORTEST = 0.5  # pixels, of a trail segment

_LOOK_OF_STATUS = {
    Status.MOVING: Look.MOVING,
    Status.KNOWN: Look.KNOWN,
    Status.STAGNATED: Look.STAGNATED,
    Status.CLUSTER: Look.CLUSTER,
    Status.MULTIPLE: Look.CLUSTER,
    Status.WAITING: Look.WAITING,
}
_WEIGHTS = np.array([look.weight for look in Look], dtype=np.float32)
_HALF_WEIGHTS = np.array([1.2, 1.0])  # a disk and a square of equal area, which cover the point


def thinned(rows: np.ndarray, most: int) -> np.ndarray:
    """At most `most` of the rows, evenly spread."""
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(int)]


def looks(iterate: Iterate) -> np.ndarray:
    result = np.full(len(iterate.points), Look.STOPPED, dtype=np.int8)
    for status, look in _LOOK_OF_STATUS.items():
        result[iterate.codes == status] = look
    if iterate.polishing:
        result[result == Look.MOVING] = Look.POLISHING
    return result


def mark_size(picture: Picture) -> float:
    roomy = min(max(picture.pixels[1] / 560, 1.0), 1.3)
    return roomy * picture.scale * point_size(len(picture.iterate.points))


def approximations(picture: Picture) -> Columns:
    iterate, members = picture.iterate, picture.members
    x, y = picture.positions
    look = looks(iterate)[members]
    return {
        "key": members.astype(np.int32),
        "x": x,
        "y": y,
        "look": look,
        "size": mark_size(picture) * _WEIGHTS[look],
        "rim": (len(x) <= np.where(look == Look.MOVING, *MOST_RIMMED)).astype(np.float32),
        "status": iterate.codes[members],
        "radius": iterate.radii[members] if picture.scene.has_disks else np.full(len(x), np.nan),
        **(_certain_digits(picture) if picture.variable == "x" else {}),
    }


def _certain_digits(picture: Picture) -> Columns:
    """For the hover. Text for every point of every frame would cost too much."""
    points = picture.iterate.points
    bounds = (
        picture.iterate.error_bounds if picture.scene.has_disks else np.full(len(points), np.inf)
    )
    (real, imag), places = certain_units(points, bounds, GLANCE_DIGITS)
    return {
        "certain_real": real.astype(np.int32),
        "certain_imag": imag.astype(np.int32),
        "certain_place": places.astype(np.float32),
    }


def cluster_leaders(iterate: Iterate) -> np.ndarray:
    """For each point, the one that stands for it among the merged points at one place."""
    leaders = np.arange(len(iterate.points))
    merged = np.flatnonzero(np.isin(iterate.codes, (Status.KNOWN, Status.CLUSTER, Status.MULTIPLE)))
    _, first, group = np.unique(iterate.points[merged], return_index=True, return_inverse=True)
    leaders[merged] = merged[first][group]
    return leaders


def multiplicities(picture: Picture) -> Columns:
    """A count beside each mark that stands for several eigenvalues."""
    counts = np.bincount(cluster_leaders(picture.iterate))
    leaders = np.flatnonzero(counts > 1)
    x, y = picture.projection.project(picture.iterate.points[leaders])
    rows = labelled(picture, x, y, np.arange(len(leaders)), MOST_COUNTS)
    return {"x": x[rows], "y": y[rows], "text": [f"×{count}" for count in counts[leaders[rows]]]}


def labelled(
    picture: Picture, x: np.ndarray, y: np.ndarray, rows: np.ndarray, most: int
) -> list[int]:
    """Those of the rows that are in view, and have room for a short number beside them."""
    window, kept = picture.window, list[int]()
    wide, high = np.multiply(_LABEL, picture.type_pixel)
    for row in thinned(rows[window.holds(x[rows], y[rows])], 4 * most).tolist():
        near = (abs(x[kept] - x[row]) < wide) & (abs(y[kept] - y[row]) < high)
        if len(kept) < most and not near.any():
            kept.append(row)
    return kept


def halves_of(scene: Scene) -> np.ndarray | None:
    """The half of the matrix that each start of divide and conquer came from, until it moves."""
    if not scene.run or scene.iterate.index or scene.turn or (halves := scene.run.halves) is None:
        return None
    moved = np.array([point for index, point, _ in scene.run.edits if index == 0], int)
    partners = scene.iterate.partner[moved]
    halves[np.append(moved, partners[partners >= 0])] = -1
    return halves


def half_marks(picture: Picture) -> Columns | None:
    if (halves := halves_of(picture.scene)) is None:
        return None
    halves, (x, y) = halves[picture.members], picture.positions
    # In order of position, so that neither half covers the other where the marks are crowded.
    rows = np.flatnonzero(halves >= 0)
    rows = rows[np.argsort(x[rows] + y[rows], kind="stable")]
    size = mark_size(picture) * _HALF_WEIGHTS[halves[rows]]
    return {"x": x[rows], "y": y[rows], "half": halves[rows].astype(np.int8), "size": size}


def selection(picture: Picture) -> Columns:
    rows = np.flatnonzero(np.isin(picture.members, picture.highlighted))
    x, y = picture.positions
    chosen = (picture.members[rows] == picture.selected) | (picture.variable == "z")
    return {
        "key": picture.members[rows].astype(np.int32),
        "x": x[rows],
        "y": y[rows],
        "size": np.full(len(rows), mark_size(picture) + 13 * picture.scale),
        "width": np.where(chosen, 2.4, 1.2) * picture.scale,
    }


def trailed(picture: Picture) -> np.ndarray:
    """The points that get a trail."""
    return thinned(picture.members, MOST_SEGMENTS // 3)


def trails(
    picture: Picture, points: np.ndarray | None = None, longest: int = TRAIL_LENGTH
) -> Columns:
    """One segment for each recent move of `points`. Older moves are fainter."""
    points = trailed(picture) if points is None else points
    iterates = (*picture.scene.past[-longest:], picture.iterate)
    path = np.array([picture.mapped(iterate.points[points]) for iterate in iterates])
    step, column = np.nonzero(path[1:] != path[:-1])
    age = len(iterates) - 2 - step
    index = picture.iterate.index - age
    strength = np.clip(1.7 * max(len(points), 1) ** -0.3, 0.3, 0.7) * picture.boldness
    # A few points keep their whole paths; of many, only the last moves stay.
    fade = 0.3 + 0.7 * np.exp(-age / 4) if len(points) <= MOST_WHOLE_TRAILS else 1 - age / 4
    columns = {
        "key": (index * len(picture.iterate.points) + points[column]).astype(float),
        **picture.projection.segments(path[step, column], path[step + 1, column]),
        "alpha": np.minimum(strength * fade, 1).astype(np.float32),
    }
    with np.errstate(over="ignore"):
        length = np.hypot(
            (columns["x1"] - columns["x0"]) / picture.window.width * picture.pixels[0],
            (columns["y1"] - columns["y0"]) / picture.window.height * picture.pixels[1],
        )
    rows = np.flatnonzero((length > _SHORTEST) & (fade > 0))[-MOST_SEGMENTS:]
    return {name: values[rows] for name, values in columns.items()}


def linked(iterate: Iterate) -> np.ndarray:
    """The first point of each pair."""
    return np.flatnonzero(iterate.partner > np.arange(len(iterate.partner)))


def pairs(picture: Picture) -> Columns:
    """A link between partners. Many links become a faint wash, with the selected one on top."""
    iterate = picture.iterate
    every = linked(iterate)
    first = np.union1d(thinned(every, MOST_LINKS), np.intersect1d(every, picture.highlighted))
    chosen = np.isin(first, picture.highlighted)
    x0, y0 = picture.projection.project(picture.scene.points[first])
    x1, y1 = picture.projection.project(picture.scene.points[iterate.partner[first]])
    wash = np.clip(1.1 / np.sqrt(max(len(first), 1)), picture.palette.link, 0.5)
    return {
        "key": first.astype(np.int32),
        "x0": x0,
        "y0": y0,
        "x1": x1,
        "y1": y1,
        "alpha": np.where(chosen, 1.0, wash),
        "width": np.where(chosen, 2.0, 1.0) * picture.scale,
    }


def targets(picture: Picture) -> Columns:
    spectrum = np.empty(0, dtype=complex) if picture.spectrum is None else picture.spectrum
    x, y = picture.projection.project(picture.mapped(spectrum))
    rows = thinned(np.flatnonzero(picture.window.holds(x, y)), MOST_TARGETS)
    if len(x) <= MOST_TARGETS:
        rows = np.arange(len(x))
    return {"x": x[rows], "y": y[rows], "size": np.full(len(rows), 0.95 * mark_size(picture))}


def outside(picture: Picture) -> np.ndarray:
    """The rows of `approximations` that have a place, but not in the window."""
    x, y = picture.positions
    return np.flatnonzero(np.isfinite(x) & ~picture.window.holds(x, y))


def edge_marks(picture: Picture) -> Columns:
    """An arrowhead on the window's edge, towards each point that lies beyond it."""
    window, (width, height) = picture.window, picture.pixels
    rows = thinned(outside(picture), MOST_EDGE_MARKS)
    x, y = (coordinate[rows] for coordinate in picture.positions)
    with np.errstate(over="ignore"):
        angle = np.arctan2(
            (y - window.centre.imag) / window.height * height,
            (x - window.centre.real) / window.width * width,
        )
    inset = _EDGE_INSET * picture.scale
    dx, dy = np.cos(angle), np.sin(angle)
    reach = 1 / np.maximum(abs(dx) / (width / 2 - inset), abs(dy) / (height / 2 - inset))
    return {
        "x": window.centre.real + reach * dx / width * window.width,
        "y": window.centre.imag + reach * dy / height * window.height,
        "angle": angle,
        "look": looks(picture.iterate)[picture.members[rows]],
    }
