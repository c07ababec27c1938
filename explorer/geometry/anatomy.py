"""Columns for one point's step: its two arrows, and the lines to the points that push it."""

import numpy as np

from explorer.geometry.picture import Columns, Picture
from explorer.geometry.points import mark_size
from explorer.geometry.projection import LOG_POLAR
from solver.anatomy import Anatomy

_HEAD = 12  # pixels
_LONGEST = 3000  # pixels; a browser drops a dashed line that is far longer than its canvas
_SHORTEST = 2  # pixels; a shorter offset has no direction that can be seen
_NEARBY = 6  # step lengths; holding a farther neighbour would shrink the arrows to nothing


def _per_pixel(picture: Picture) -> tuple[float, float]:
    return picture.window.width / picture.pixels[0], picture.window.height / picture.pixels[1]


def _offset(picture: Picture, start: complex, end: complex) -> complex:
    """From one point to the other on the screen, in pixels. Log-polar takes the short way round."""
    x, y = picture.projection.project(np.array([start, end]))
    across = x[1] - x[0]
    if picture.projection is LOG_POLAR:
        across = (across + np.pi) % (2 * np.pi) - np.pi
    wide, high = _per_pixel(picture)
    with np.errstate(over="ignore"):
        return complex(across / wide, (y[1] - y[0]) / high)


def _placed(picture: Picture, start: complex, pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    (x,), (y,) = picture.projection.project(np.array([start]))
    wide, high = _per_pixel(picture)
    return x + pixels.real * wide, y + pixels.imag * high


def arrow(picture: Picture, start: complex, end: complex) -> tuple[Columns, Columns]:
    """The shaft and the head, true to scale. Empty if it is too short to see, or has no end."""
    tip = _offset(picture, start, end)
    if not _SHORTEST < abs(tip) < np.inf:
        return {"xs": [], "ys": []}, {"xs": [], "ys": []}
    direction = tip / abs(tip)
    tip = direction * min(abs(tip), _LONGEST)
    head = direction * min(_HEAD * picture.scale, 0.6 * abs(tip))
    shapes = np.array([0, tip - 0.9 * head]), tip - head * np.array([0, 1 + 0.4j, 1 - 0.4j])
    shaft, point = (_placed(picture, start, shape) for shape in shapes)
    return {"xs": [shaft[0]], "ys": [shaft[1]]}, {"xs": [point[0]], "ys": [point[1]]}


def _between_marks(picture: Picture, tip: complex) -> np.ndarray:
    """The ends of a line to this offset that covers neither mark."""
    gap = min(0.75 * mark_size(picture) / (abs(tip) or 1), 0.5)
    return tip * np.array([gap, 1 - gap])


def pushes(picture: Picture, step: Anatomy) -> Columns:
    """A line to each strong neighbour, as thick as its share of the push."""
    seen = [n for n in step.neighbours if np.isfinite(_offset(picture, step.old, n.position))]
    tips = [_offset(picture, step.old, neighbour.position) for neighbour in seen]
    lines = [_placed(picture, step.old, _between_marks(picture, tip)) for tip in tips]
    terms = np.array([abs(neighbour.term) for neighbour in seen])
    return {
        "xs": [x for x, _ in lines],
        "ys": [y for _, y in lines],
        "width": picture.scale * (1 + 4 * terms / (terms.max(initial=0) or 1)),
    }


def seen_ahead(picture: Picture, step: Anatomy) -> Columns:
    """The neighbours that will have moved by this point's turn, where they will be."""
    places = [n.position for n in step.neighbours if n.position != picture.scene.points[n.point]]
    x, y = picture.projection.project(np.array(places, dtype=complex))
    return {"x": x, "y": y, "size": np.full(len(x), 0.9 * mark_size(picture))}


def landmarks(step: Anatomy) -> np.ndarray:
    """What a window must hold to show this step: both arrows, and the neighbours that matter."""
    reach = _NEARBY * max(abs(step.move), abs(step.newton))
    near = [n.position for n in step.neighbours if abs(n.position - step.old) < reach]
    places = np.array([step.old, step.new, step.newton_target, *near])
    return places[np.isfinite(places)]


def neighbour_labels(picture: Picture, step: Anatomy) -> Columns:
    """Each neighbour's number, just beyond it."""
    tips = np.array([_offset(picture, step.old, n.position) for n in step.neighbours], complex)
    rows = np.flatnonzero(np.isfinite(tips) & (abs(tips) > _SHORTEST))
    beyond = tips[rows] * (1 + (mark_size(picture) / 2 + 11 * picture.scale) / abs(tips[rows]))
    x, y = _placed(picture, step.old, beyond)
    return {"x": x, "y": y, "text": [str(step.neighbours[row].point) for row in rows.tolist()]}


def sweep_so_far(picture: Picture) -> tuple[Columns, Columns]:
    """In mid-sweep: the moves made so far, and the new places that Jacobi order is holding back."""
    scene = picture.scene
    old = picture.mapped(scene.iterate.points)
    new = picture.mapped(scene.steps[scene.turn - 1].points) if scene.turn else old
    moved = new != old
    x, y = picture.projection.project(new[moved & (scene.points == scene.iterate.points)])
    held = {"x": x, "y": y, "size": np.full(len(x), mark_size(picture))}
    return picture.projection.segments(old[moved], new[moved]), held
