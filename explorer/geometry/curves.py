"""The course of a run: each point's correction and backward error against the iteration."""

import threading
from collections.abc import Sequence

import numpy as np

from explorer.geometry.picture import Columns
from explorer.geometry.points import thinned
from solver import Iterate, Status

MOST_CURVES = 128
MOST_COLUMNS = 400
FLOOR, CEILING = 1e-18, 1e3  # exact zeros and wild early values are drawn at these levels
QUANTITIES = {"correction": "Newton correction ÷ |x|", "backward_error": "Backward error"}


def followed(start: Iterate) -> np.ndarray:
    """The points that have a course of their own: neither known nor a partner's image."""
    return np.flatnonzero((start.codes != Status.KNOWN) & ~start.mirrored)


class Curves:
    """The curves of some points, extended as the history grows."""

    def __init__(self, points: np.ndarray) -> None:
        self.points = points
        self._rows: list[np.ndarray] = []
        self._moving = np.ones(len(points), dtype=bool)
        self._lock = threading.Lock()

    def extend(self, history: Sequence[Iterate]) -> "Curves":
        with self._lock:
            for index in range(len(self._rows), len(history)):
                self._rows.append(self._measure(history[index]))
        return self

    def _measure(self, iterate: Iterate) -> np.ndarray:
        points = self.points
        with np.errstate(all="ignore"):
            correction = abs(iterate.newton[points]) / abs(iterate.points[points])
        values = np.clip([correction, iterate.backward_errors[points]], FLOOR, CEILING)
        # A curve ends where its point stops, and resumes if polishing moves the point again.
        active = self._moving | iterate.moving[points] | (iterate.move[points] != 0)
        self._moving = iterate.moving[points]
        return np.where(active, values, np.nan)

    def columns(self, quantity: str, last: int | None = None) -> Columns:
        """With `last`, no further than that iterate."""
        rows = self._rows if last is None else self._rows[: last + 1]
        table = np.array(rows)[:, list(QUANTITIES).index(quantity)]
        xs, ys = [], []
        for curve in table.T:
            indices = thinned(np.flatnonzero(np.isfinite(curve)), MOST_COLUMNS)
            xs.append(indices.astype(np.float32))
            ys.append(curve[indices].astype(np.float32))
        return {"key": self.points.astype(np.int32), "xs": xs, "ys": ys}


def stretches(flags: Sequence[bool] | np.ndarray) -> list[tuple[int, int]]:
    """The first and last index of each unbroken run of true flags."""
    edges = np.flatnonzero(np.diff(np.r_[0, np.asarray(flags, dtype=int), 0]))
    return [(int(first), int(after) - 1) for first, after in edges.reshape(-1, 2)]
