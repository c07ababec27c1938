"""Columns for the starts of divide and conquer, by the half of the matrix that each came from."""

import numpy as np

from explorer.geometry.picture import Columns, Picture, Scene
from explorer.geometry.points import mark_size

_WEIGHTS = np.array([1.2, 1.0])  # a disk and a square of equal area, which both cover the point


def of_points(scene: Scene) -> np.ndarray | None:
    """The half of each point, while the points are still where such a start put them."""
    if not scene.run or scene.iterate.index or scene.turn or (halves := scene.run.halves) is None:
        return None
    moved = np.array([point for index, point, _ in scene.run.edits if index == 0], int)
    partners = scene.iterate.partner[moved]
    halves[np.append(moved, partners[partners >= 0])] = -1
    return halves


def marks(picture: Picture) -> Columns | None:
    if (halves := of_points(picture.scene)) is None:
        return None
    halves, (x, y) = halves[picture.members], picture.positions
    # In order of position, so that neither half covers the other where the marks are crowded.
    rows = np.flatnonzero(halves >= 0)
    rows = rows[np.argsort(x[rows] + y[rows], kind="stable")]
    size = mark_size(picture) * _WEIGHTS[halves[rows]]
    return {"x": x[rows], "y": y[rows], "half": halves[rows].astype(np.int8), "size": size}
