"""The course of a run: each point's correction and backward error against the iteration."""

import threading
from collections.abc import Sequence

import numpy as np

from explorer.geometry.picture import Columns
from explorer.geometry.points import thinned
from solver import Iterate, Status
from solver.support.cancellation import holding

MOST_CURVES = 128
MOST_COLUMNS = 400
FLOOR, CEILING = 1e-18, 1e3  # exact zeros and wild early values are drawn at these levels
QUANTITIES = {"correction": "Newton correction ÷ |x|", "backward_error": "Backward error"}


def followed(start: Iterate) -> np.ndarray:
    """The points that have a course of their own: neither known nor a partner's image."""
    return np.flatnonzero((start.codes != Status.KNOWN) & ~start.mirrored)


class Curves:
    """One of the quantities for some points, extended as the history grows."""

    def __init__(self, points: np.ndarray, quantity: str = "correction") -> None:
        self.points, self._quantity = points, quantity
        self._rows: list[np.ndarray] = []
        self._moving = np.ones(len(points), dtype=bool)
        self._lock = threading.Lock()

    def extend(self, history: Sequence[Iterate]) -> "Curves":
        with holding(self._lock):
            for index in range(len(self._rows), len(history)):
                self._rows.append(self._measure(history[index]))
        return self

    def _measure(self, iterate: Iterate) -> np.ndarray:
        # A curve ends where its point stops, and resumes if polishing moves the point again.
        moving = iterate.moving[self.points]
        active = self._moving | moving | (iterate.move[self.points] != 0)
        points, row = self.points[active], np.full(len(active), np.nan)
        if self._quantity == "correction":
            with np.errstate(all="ignore"):
                row[active] = abs(iterate.newton[points]) / abs(iterate.points[points])
        else:  # of these points only, since each may take a factorisation
            row[active] = iterate._complete_values(points)["backward_error"]
        self._moving = moving
        return row.clip(FLOOR, CEILING)

    def columns(self, last: int | None = None) -> Columns:
        """As far as they are measured. With `last`, no further than that iterate."""
        rows = self._rows[: None if last is None else last + 1]
        xs, ys = [], []
        for curve in np.reshape(rows, (len(rows), len(self.points))).T:
            indices = thinned(np.flatnonzero(np.isfinite(curve)), MOST_COLUMNS)
            xs.append(indices.astype(np.float32))
            ys.append(curve[indices].astype(np.float32))
        return {"key": self.points.astype(np.int32), "xs": xs, "ys": ys}


def stretches(flags: Sequence[bool] | np.ndarray) -> list[tuple[int, int]]:
    """The first and last index of each unbroken run of true flags."""
    edges = np.flatnonzero(np.diff(np.r_[0, np.asarray(flags, dtype=int), 0]))
    return [(int(first), int(after) - 1) for first, after in edges.reshape(-1, 2)]
