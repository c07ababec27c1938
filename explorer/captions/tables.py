"""An iterate as rows of text, with only the certain digits of each eigenvalue."""

from collections.abc import Callable, Iterable

import numpy as np

from explorer.base.wording import number, with_powers
from explorer.geometry import Scene
from explorer.geometry.points import GLANCE_DIGITS, cluster_leaders
from solver import Iterate
from solver.support import display
from solver.support.digits import certain, rounded_up

HEADER = ("No.", "Eigenvalue", "Radius", "Count", "Order")
ORDERS: dict[str, Callable[[Iterate], np.ndarray]] = {
    "point number": lambda iterate: np.arange(len(iterate.points)),
    "modulus": lambda iterate: abs(iterate.points),
    "real part": lambda iterate: -iterate.points.real,
    "radius": lambda iterate: -iterate.radii,
}


def ordered(iterate: Iterate, order: str) -> np.ndarray:
    leaders = np.unique(cluster_leaders(iterate))
    return leaders[np.argsort(ORDERS[order](iterate)[leaders], kind="stable")]


def rows(iterate: Iterate, points: Iterable[int], orders: np.ndarray) -> list[tuple[str, ...]]:
    """Count is the number of eigenvalues in the cluster of disks that the point belongs to."""
    return [
        (
            str(j),
            _eigenvalue(iterate, j),
            number(rounded_up(iterate.radii[j])),
            f"{iterate.cluster_sizes[j]:,}",
            f"{orders[j]:.1f}" if np.isfinite(orders[j]) else "–",
        )
        for j in points
    ]


def _eigenvalue(iterate: Iterate, point: int) -> str:
    """A long complex number is broken before its imaginary part."""
    value = display.times_ten(certain(iterate.points[point], iterate.error_bounds[point]))
    return value if len(value) <= 20 else value.replace(" + ", "\n+ ").replace(" − ", "\n− ")


def point_facts(scene: Scene, point: int) -> list[tuple[str, str]]:
    iterate = scene.iterate
    x = iterate.points[point]
    state = f"{iterate.status[point].label}; at {with_powers(display.number(x))}"
    if (partner := iterate.partner[point]) >= 0:
        state += f"; paired with point {partner}"
    facts = [("Point", state)]
    if not scene.has_disks:
        return facts
    others = int(iterate.cluster_sizes[point]) - 1
    company = f"in a cluster of {others + 1:,}" if others else "isolated"
    return [
        ("Eigenvalue", display.times_ten(certain(x, iterate.error_bounds[point], GLANCE_DIGITS))),
        *facts,
        ("Disk", f"radius {number(rounded_up(iterate.radii[point]))}, {company}"),
    ]
