"""A point's neighbourhood, measured from its eigenvalue, so that it can be seen at any scale."""

import math
from dataclasses import dataclass

import numpy as np

from explorer.base.wording import number
from explorer.geometry.picture import Columns, Scene
from explorer.geometry.points import looks

MARGIN = 1.3  # the view reaches this far beyond the disk
MOST_SHOWN = 60  # points, the nearest first
MOST_DOUBLES = 40  # across the view; more would be a grey wash
_CLOSEST = 1e-305  # a half-width whose reciprocal, and whose scale bar, are still doubles
_FAR = 1e4  # half-widths, beyond which a disk's rim cannot be drawn truly


@dataclass(frozen=True)
class Eigenvalues:
    """Each is a double and a remainder, which together resolve far less than a last bit."""

    doubles: np.ndarray
    remainders: np.ndarray
    own: int  # the one at the centre

    def offsets(self, points: np.ndarray) -> np.ndarray:
        """The first difference is exact wherever it matters."""
        return (points - self.doubles[self.own]) - self.remainders[self.own]


@dataclass(frozen=True)
class Magnified:
    """The columns are in units of `half_width`."""

    half_width: float
    columns: dict[str, Columns]
    bar: float  # the length of the scale bar
    distances: tuple[float, ...]  # of the point from the centre, at this iterate and those before


def magnified(scene: Scene, point: int, eigenvalues: Eigenvalues) -> Magnified:
    iterate = scene.iterate
    offsets = eigenvalues.offsets(iterate.points)
    radii = iterate.radii if scene.has_disks else np.zeros(len(offsets))
    radii = np.where(np.isfinite(radii), radii, 0)
    centre = eigenvalues.doubles[eigenvalues.own]
    # A point that has stopped in a cluster is shown with all of it.
    together = scene.has_disks and not iterate.moving[point]
    members = iterate.clusters == iterate.clusters[point] if together else [point]
    reach = (abs(offsets) + radii)[members].max()
    # An exact point is shown among the doubles next to it, but 0 has no scale of its own.
    half = max(MARGIN * float(reach or (np.spacing(abs(centre)) if centre else 1)), _CLOSEST)

    with np.errstate(over="ignore"):
        near = np.argsort(np.where(np.arange(len(offsets)) == point, -1, abs(offsets)))[:MOST_SHOWN]
        near = near[abs(offsets[near]) < _FAR * half]
        drawn = near[(radii[near] > 0) & (radii[near] < _FAR * half)]
        path = eigenvalues.offsets(np.array([it.points[point] for it in (*scene.past, iterate)]))
        others = eigenvalues.offsets(eigenvalues.doubles) + eigenvalues.remainders
    bar = 10.0 ** math.floor(math.log10(half))
    columns = {
        "points": _at(offsets[near] / half) | {"look": looks(iterate)[near]},
        "disks": _at(offsets[drawn] / half)
        | {"radius": radii[drawn] / half, "own": drawn == point},
        "trail": _at(_shortened(path[-2:], 10 * half) / half),
        "eigenvalues": _at(others[abs(others) < 2 * half] / half),
        "doubles": _at(_doubles_around(eigenvalues, half) / half),
    }
    return Magnified(half, columns, bar, tuple(map(float, abs(path[-4:]))))


def _at(points: np.ndarray) -> Columns:
    return {"x": points.real.copy(), "y": points.imag.copy()}


def _shortened(move: np.ndarray, longest: float) -> np.ndarray:
    """The same line within the view, for a move that began very far outside it."""
    length = abs(move[0] - move[-1])
    if length < longest:
        return move
    return np.array([move[-1] + (move[0] - move[-1]) / length * longest, move[-1]])


def _doubles_around(eigenvalues: Eigenvalues, half: float) -> np.ndarray:
    """The places that a point can take, once they are few. Near an axis they are too dense."""
    centre, parts = eigenvalues.doubles[eigenvalues.own], []
    for part in (centre.real, centre.imag):
        below = abs(part) - np.nextafter(abs(part), 0)
        if 2 * half > MOST_DOUBLES * below:
            parts.append(np.array([part] if part == 0 else []))
        else:
            parts.append(np.unique(part + below * np.arange(-MOST_DOUBLES, MOST_DOUBLES + 1)))
    grid = eigenvalues.offsets((parts[0][:, None] + 1j * parts[1]).ravel())
    return grid[np.maximum(abs(grid.real), abs(grid.imag)) < half] if len(grid) > 1 else grid[:0]


def account(view: Magnified) -> str:
    """How the point has closed in: the exponent triples where convergence is cubic."""
    return " → ".join(number(distance, 1) for distance in view.distances)
