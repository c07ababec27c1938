"""The lines of the charts that explain a run: moduli, compared runs, and a parameter sweep."""

import threading
from typing import NamedTuple

import numpy as np

from explorer.base.style import Look, Palette
from explorer.geometry.curves import CEILING, FLOOR, MOST_COLUMNS, MOST_CURVES
from explorer.geometry.points import thinned
from explorer.geometry.projection import DECADES
from solver import EhrlichAberth, Status
from solver.analysis.continuation import Sweep
from solver.convergence import ModulusCounts
from solver.planning.status import is_under_way

_MOST_COLORED = 5  # more branches cannot be told apart by colour
_LEFT_REACH = 2.5  # times the range of the rightmost real part; more would flatten its crossings


class Series(NamedTuple):
    label: str
    color: str
    x: np.ndarray
    y: np.ndarray
    dash: str = "solid"


def _staircase(moduli: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    ranks = thinned(np.arange(len(moduli)), 4 * MOST_COLUMNS)
    heights = np.repeat(np.r_[0, ranks + 1], 2)
    return np.r_[ends[0], np.repeat(np.log10(moduli[ranks]), 2), ends[1]], heights


def moduli(counts: ModulusCounts, palette: Palette, now: np.ndarray | None = None) -> list[Series]:
    """How many eigenvalues, starts and present points lie inside r, against log₁₀ r."""
    every = np.log10(np.r_[counts.starts, counts.eigenvalues])
    if not len(every):
        return []
    margin = 0.06 * np.ptp(every) + 0.05
    ends = np.array([every.min() - margin, every.max() + margin])
    series = [
        Series("eigenvalues", palette.ink, *_staircase(counts.eigenvalues, ends)),
        Series("starts", palette.cycle(0), *_staircase(counts.starts, ends), "dashed"),
    ]
    if now is not None:
        radii = np.sort(abs(now[now != 0])).clip(*10.0 ** ends.clip(-DECADES, DECADES))
        color = palette.looks[Look.MOVING]  # dashed, since it ends on top of the eigenvalues
        series.append(Series("points now", color, *_staircase(radii, ends), "dashed"))
    return series


class Course:
    """A whole run in two numbers an iterate, extended as its history grows."""

    QUANTITIES = ("Largest Newton correction ÷ |x|", "Points not yet stopped")

    def __init__(self, run: EhrlichAberth) -> None:
        self.run = run
        self._rows: list[tuple[float, int]] = []
        self._lock = threading.Lock()

    def extend(self) -> "Course":
        with self._lock:
            for index in range(len(self._rows), len(self.run.history)):
                iterate = self.run.history[index]
                sought = iterate.codes != Status.KNOWN
                with np.errstate(all="ignore"):
                    sizes = abs(iterate.newton[sought]) / abs(iterate.points[sought])
                largest = np.fmax.reduce(sizes, initial=FLOOR)
                active = is_under_way(iterate.codes)
                self._rows.append(
                    (min(largest, CEILING), int(active.sum() * (not iterate.polishing)))
                )
        return self

    def series(self, label: str, color: str, dash: str = "solid") -> list[Series]:
        """One for each of the quantities. Polishing does not count as moving again."""
        table = np.array(self._rows)
        indices = thinned(np.arange(len(table)), MOST_COLUMNS)
        return [Series(label, color, indices, column[indices], dash) for column in table.T]


def branches(sweep: Sweep, part: str, palette: Palette) -> list[Series]:
    """The "real" or "imag" part of each eigenvalue against the parameter, rightmost ones first."""
    table = sweep.eigenvalues
    order = np.argsort(-np.fmax.reduce(table.real, axis=0, initial=-np.inf), kind="stable")
    shown = np.union1d(order[: MOST_CURVES // 4], thinned(order, 3 * MOST_CURVES // 4))
    return [
        Series(
            "",
            palette.cycle(b) if len(order) <= _MOST_COLORED else palette.accent,
            sweep.values,
            getattr(table[:, b], part),
        )
        for b in shown.tolist()
    ]


def telling_range(sweep: Sweep, part: str) -> tuple[float, float]:
    """The values to show, zero among them. Real parts far to the left would hide the crossings."""
    values = getattr(sweep.eigenvalues[np.isfinite(sweep.eigenvalues)], part)
    low, high = values.min(initial=0), values.max(initial=0)
    if part == "real" and sweep.stable_intervals and high > 0:
        low = max(low, -_LEFT_REACH * max(high, -np.nanmin(sweep.abscissa)))
    return float(low), float(high)
