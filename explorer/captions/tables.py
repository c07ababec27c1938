"""An iterate as rows of text, with only the digits that the disks support."""

from collections.abc import Callable, Iterable

import numpy as np

from explorer.base.wording import complex_number, number
from explorer.geometry import Scene
from explorer.geometry.points import cluster_leaders
from solver import Iterate
from solver.support.digits import supported

HEADER = ("No.", "Value", "Radius", "Count", "Order")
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
            _two_lines(supported(iterate.points[j], iterate.radii[j])),
            number(iterate.radii[j]),
            f"{iterate.cluster_sizes[j]:,}",
            f"{orders[j]:.1f}" if np.isfinite(orders[j]) else "–",
        )
        for j in points
    ]


def _two_lines(value: str) -> str:
    """A long complex number, broken before its imaginary part."""
    if len(value) <= 20:
        return value
    return value.replace(" + ", "\n+ ").replace(" − ", "\n− ")


def point_facts(scene: Scene, point: int) -> list[tuple[str, str]]:
    iterate = scene.iterate
    facts = [("At", complex_number(complex(iterate.points[point]), 7))]
    if scene.has_disks:
        others = int(iterate.cluster_sizes[point]) - 1
        company = f"in a cluster of {others + 1:,}" if others else "isolated"
        facts.append(("Disk", f"radius {number(iterate.radii[point])}, {company}"))
    status = iterate.status[point].label
    if (partner := iterate.partner[point]) >= 0:
        status += f"; paired with point {partner}"
    return [*facts, ("Status", status)]
