"""What a run's history says about its speed: observed orders, and how well the starts fit."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from solver.linalg.matching import finite_values, on_cylinder
from solver.planning.status import Status
from solver.running.solve import solve_quietly
from solver.running.stepper import EhrlichAberth
from solver.stepping.iterate import Iterate
from solver.support.display import counted, html_table
from solver.support.errors import InputError
from solver.support.precision import EPSILON

# Gauss-Seidel makes linear convergence uneven, so it is judged over this many steps at a time.
STRIDE = 3
# Corrections within this factor of the one at which a point stopped may be rounding noise.
NOISE_MARGIN = 30
ISOLATED = np.log(10)  # a correction this far below the distance to the nearest point feels none
ROUNDING = 8 * EPSILON  # a smaller relative correction says nothing about the order
SUDDEN_DROP = 3  # of the log of a correction in one step: more than linear convergence gives
RADII_SHOWN = 8
AT_ROUNDING_LEVEL = (Status.BACKWARD_ERROR, Status.CONDITION, Status.STAGNATED)


class Rates(NamedTuple):
    """Each point's order, its factor a step where that is steady, and its last correction."""

    order: np.ndarray
    factor: np.ndarray
    correction: np.ndarray


def observed_orders(run: EhrlichAberth, index: int = -1) -> np.ndarray:
    """Each point's order of convergence up to iterate `index`, or NaN where it cannot be told.

    It is about 3 at a simple eigenvalue, and 1 at a multiple one. A point that runs ahead of its
    neighbours shows nearer 2, because its next error is its own squared times theirs.

    From the last Newton corrections e₀, e₁, e₂ above rounding noise, it is log(e₂/d) / log(e₁/d)
    once they are well below the distance d to the nearest point, and else log(e₂/e₁) / log(e₁/e₀).
    Polishing steps are left out.

    Parameters
    ----------
    run : EhrlichAberth
        It may be unfinished, and is not stepped.
    index : int
        The last iterate to look at.

    Returns
    -------
    ndarray
        One order a point.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([-8, 12, -6, 1])  # (x − 2)³
    >>> solution = run.solution()
    >>> observed_orders(run).round()
    array([1., 1., 1.])
    """
    return rates(run, index).order


def rates(run: EhrlichAberth, index: int = -1) -> Rates:
    last = last_unpolished(run, checked_index(run, index))
    floor = np.where(np.isin(last.codes, AT_ROUNDING_LEVEL), NOISE_MARGIN * abs(last.newton), 0)
    floor = np.maximum(floor, ROUNDING * abs(last.points))
    # The last few usable corrections of each point, oldest first.
    recent = np.full((2 * STRIDE + 1, len(floor)), np.nan)
    moved = last.codes != Status.KNOWN
    for position in range(last.index + 1):
        iterate = run.history[position]
        if iterate.kind == "edit":
            recent[:, iterate.move != 0] = np.nan
        size = abs(iterate.newton)
        usable = (moved | (iterate.move != 0)) & np.isfinite(size) & (size > floor)
        recent[:, usable] = np.vstack([recent[1:, usable], size[usable]])
        moved = np.zeros_like(moved)
    drops = -np.diff(np.log(recent), axis=0)
    early, late = drops[:STRIDE].sum(axis=0), drops[STRIDE:].sum(axis=0)
    steady = (early > 0) & (late > 0) & (late < 2 * early) & (drops.max(axis=0) < SUDDEN_DROP)
    falling = (drops[-2] > 0) & (drops[-1] > 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        order = np.where(falling, drops[-1] / drops[-2], np.nan)
        depths = np.log(nearest_distances(last)) - np.log(recent[-2:])
        isolated = (depths[0] > ISOLATED) & np.isfinite(depths[0]) & (drops[-1] > ISOLATED)
        order = np.where(isolated, depths[1] / depths[0], order)
        order = np.where(steady, (late / early) ** (1 / STRIDE), order)
    return Rates(order, np.where(steady, np.exp(-late / STRIDE), np.nan), recent[-1])


@dataclass(frozen=True, eq=False, repr=False)
class ModulusCounts:
    """How well the moduli of the starts fit those of the eigenvalues.

    Attributes
    ----------
    starts, eigenvalues : ndarray
        The sorted moduli, without 0 and ∞.

    Examples
    --------
    >>> ModulusCounts(starts=[1, 1], eigenvalues=[2, 3]).inside([1.5, 2.5])
    (array([2, 2]), array([0, 1]))
    """

    starts: np.ndarray
    eigenvalues: np.ndarray

    def inside(self, radii: Any) -> tuple[np.ndarray, np.ndarray]:
        """How many starts, and how many eigenvalues, have modulus at most each radius.

        Parameters
        ----------
        radii : array_like
            Of circles about 0.

        Returns
        -------
        starts, eigenvalues : ndarray
            The two counts.
        """
        return (
            np.searchsorted(self.starts, radii, side="right"),
            np.searchsorted(self.eigenvalues, radii, side="right"),
        )

    @property
    def travel(self) -> float:
        """Roughly how many iterations the points need just to reach the right moduli.

        A ring of m points too many shrinks or grows by the factor 1 ± 2/m a step, so this is half
        the area between the two counts over log r, on the side where that is larger.
        """
        radii = np.union1d(self.starts, self.eigenvalues)
        areas = np.subtract(*self.inside(radii[:-1])) * np.diff(np.log(radii))
        return float(max(areas[areas > 0].sum(), -areas[areas < 0].sum()) / 2)

    def __repr__(self) -> str:
        return f"<ModulusCounts of {self._title}>"

    def _repr_html_(self) -> str:
        radii = np.union1d(self.starts, self.eigenvalues)
        if len(radii) > RADII_SHOWN:
            radii = np.geomspace(radii[0], radii[-1], RADII_SHOWN)
        rows = zip((f"{r:.3g}" for r in radii), *self.inside(radii), strict=True)
        return html_table(f"Moduli of {self._title}", ("r", "starts inside", "eigenvalues"), rows)

    @property
    def _title(self) -> str:
        return f"{counted(len(self.starts), 'start')}, about {self.travel:.0f} iterations of travel"


def modulus_counts(run: EhrlichAberth, eigenvalues: Any = None) -> ModulusCounts:
    """The starts inside radius r against the eigenvalues inside r. Good starts follow closely.

    Parameters
    ----------
    run : EhrlichAberth
        It may be unfinished, and is not stepped.
    eigenvalues : array_like, optional
        By default the problem is solved afresh.

    Returns
    -------
    ModulusCounts
        The moduli of both.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> counts = modulus_counts(EhrlichAberth([6, -5, 1], start="circle"))
    >>> counts.starts.round(9), counts.eigenvalues.round(9)
    (array([1., 1.]), array([2., 3.]))
    """
    first = run.history[checked_index(run, 0)]
    if eigenvalues is None:
        eigenvalues = quiet_eigenvalues(run, polish=False)
    moduli = [abs(first.points), abs(finite_values(eigenvalues, "eigenvalues"))]
    return ModulusCounts(*(np.sort(values[values > 0]) for values in moduli))


def quiet_eigenvalues(run: EhrlichAberth, polish: bool) -> np.ndarray:
    """The finite eigenvalues by default options, which the run's own may never reach."""
    values = solve_quietly(run.polynomial, polish=polish).eigenvalues
    return values[np.isfinite(values)]


def nearest_distances(iterate: Iterate) -> np.ndarray:
    """From each point to the nearest other one that is not its partner."""
    from scipy.spatial import KDTree

    places = on_cylinder(iterate.points)
    if len(places) < 2:
        return np.full(len(places), np.inf)
    others = KDTree(places).query(places, k=min(3, len(places)))[1]
    gaps = abs(iterate.points[others] - iterate.points[:, None])
    ignored = (others == np.arange(len(places))[:, None]) | (others == iterate.partner[:, None])
    return np.where(ignored, np.inf, gaps).min(axis=1)


def last_unpolished(run: EhrlichAberth, index: int) -> Iterate:
    """The latest iterate up to `index` that was computed in double precision."""
    while index > 0 and run.history[index].polishing:
        index -= 1
    return run.history[index]


def checked_index(run: EhrlichAberth, index: Any) -> int:
    if not isinstance(run, EhrlichAberth):
        raise InputError(f"This needs an EhrlichAberth run, not {type(run).__name__}.")
    return _position(index, len(run.history), "index", "iterate")


def checked_point(run: EhrlichAberth, point: Any) -> int:
    return _position(point, len(run.current.points), "point", "point")


def _position(value: Any, count: int, name: str, noun: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {type(value).__name__}.")
    if not -count <= int(value) < count:
        raise InputError(f"{name} is out of range: the run has {counted(count, noun)}, from 0.")
    return int(value) % count
