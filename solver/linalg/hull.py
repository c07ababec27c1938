"""The upper convex hull, for the Newton polygon, Pellet's rings and Jensen's formula."""

from collections.abc import Sequence

_COLLINEAR = 1e-9  # slopes that differ by rounding alone belong to one edge


def upper_hull(xs: Sequence[float], ys: Sequence[float]) -> list[int]:
    """Indices of the vertices of the upper convex hull, for ascending xs."""
    hull: list[int] = []
    for new, (x, y) in enumerate(zip(xs, ys, strict=True)):
        while len(hull) > 1:
            a, b = hull[-2:]
            if (ys[b] - ys[a]) / (xs[b] - xs[a]) > (y - ys[b]) / (x - xs[b]) + _COLLINEAR:
                break
            hull.pop()
        hull.append(new)
    return hull
