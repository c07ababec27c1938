"""Columns for the inclusion disks: always true to scale, and left out when too small to see."""

import numpy as np

from explorer.geometry.picture import Columns, Picture
from explorer.geometry.points import thinned
from explorer.geometry.projection import LOG_POLAR, STRETCHED

MOST_DISKS = 300
MOST_HUGE = 24  # more outlines across the whole window say nothing, and are slow to draw
_SMALLEST = 0.75  # radius in pixels
_HUGE = 0.16  # radius, as a share of the window, from which a disk is only outlined


def _apparent(picture: Picture, radii: np.ndarray) -> np.ndarray:
    """Each disk's radius as a share of the window's width."""
    with np.errstate(all="ignore"):
        if picture.projection is LOG_POLAR:
            radii = radii / abs(picture.iterate.points)
        if picture.projection is STRETCHED:  # its longer half axis
            wide, high = picture.pixels
            return radii / min(picture.window.width, picture.window.height * wide / high)
        return radii / picture.window.width


def visible(picture: Picture, radii: np.ndarray) -> np.ndarray:
    """The points whose disks can be seen in the window, or after a short pan."""
    window, centres = picture.window, picture.iterate.points
    seen = np.isfinite(radii) & (_apparent(picture, radii) * picture.pixels[0] > _SMALLEST)
    if picture.projection is not LOG_POLAR:
        rim = abs(abs(centres - window.centre) - np.where(seen, radii, 0))
        seen &= rim < np.hypot(window.width, window.height)
    return np.flatnonzero(seen)


def drawn(picture: Picture, radii: np.ndarray) -> np.ndarray:
    """Those of the visible disks that there is room for, the selected ones among them."""
    seen = visible(picture, radii)
    huge = _apparent(picture, radii)[seen] > _HUGE
    rows = np.r_[thinned(seen[huge], MOST_HUGE), thinned(seen[~huge], MOST_DISKS)]
    return np.union1d(rows, np.intersect1d(seen, picture.highlighted))


def disks(picture: Picture, radii: np.ndarray) -> Columns:
    """Centres and radii in the x plane. Isolated disks share a colour; each cluster has its own."""
    iterate, palette = picture.iterate, picture.palette
    rows = drawn(picture, radii)
    share = _apparent(picture, radii)[rows]
    isolated = iterate.cluster_sizes[rows] == 1
    chosen = np.isin(rows, picture.highlighted)
    # The more ink the overlapping disks would take together, the fainter each is drawn.
    crowd = max(1.0, float(np.minimum(share[~isolated], 0.4).sum()))
    huge = share > _HUGE
    rank = np.unique(np.where(isolated, -1, iterate.clusters[rows]), return_inverse=True)[1]
    rank = rank - int(isolated.any())
    return {
        "key": rows.astype(np.int32),
        "x": iterate.points.real[rows],
        "y": iterate.points.imag[rows],
        "radius": radii[rows],
        "color": [palette.isolated if r < 0 else palette.cycle(r) for r in rank],
        "fill_alpha": np.where(isolated, 0.15, np.where(huge, 0.0, 0.09 / crowd)),
        "line_alpha": np.where(
            isolated | chosen, 0.85, picture.boldness * max(0.05, 0.42 * crowd**-0.55)
        ),
    }


def polygons(picture: Picture, circles: Columns) -> Columns:
    """The same disks in a view where they are not round."""
    floor = picture.window.bottom - picture.window.height
    is_polar = picture.projection is LOG_POLAR
    rows, keys, xs, ys = [], [], [], []
    for row, key in enumerate(circles["key"]):
        centre = complex(circles["x"][row], circles["y"][row])
        radius = circles["radius"][row]
        shapes = (
            LOG_POLAR.disk(centre, radius, floor)
            if is_polar
            else [STRETCHED.ellipse(centre, radius, picture.window)]
        )
        for part, (x, y) in enumerate(shapes):
            rows.append(row)
            keys.append(3 * key + part)
            xs.append(x)
            ys.append(y)
    styles = {
        name: [circles[name][row] for row in rows] for name in ("color", "fill_alpha", "line_alpha")
    }
    # Where a polygon only follows the edge of the strip, it has no outline.
    rims = [np.where(_on_edge(x) & is_polar, np.nan, y) for x, y in zip(xs, ys, strict=True)]
    return {"key": np.array(keys, dtype=np.int32), "xs": xs, "ys": ys, "rims": rims, **styles}


def _on_edge(angles: np.ndarray) -> np.ndarray:
    edge = abs(angles) == np.pi
    return edge & np.roll(edge, 1) & np.roll(edge, -1)
