"""The eigenvalues of a nearly diagonal matrix, by Gershgorin's theorem after diagonal scalings.

With weights t > 0, disk l has the radius Σ |G_lm| t_m / t_l, where G is the part off the diagonal.
"""

from typing import NamedTuple

import numpy as np

from solver.linalg.bounded import FLOOR, Bounded
from solver.linalg.disks import connected
from solver.support.cancellation import checkpoint
from solver.support.precision import EPSILON

_ROUNDS = 4  # of improving the weights; a coupling that needs more is not weak
_SLACK = 1.001  # covers the rounding of sums of positive terms
_KEPT_AWAY = 4  # the other disks reach this share of the way to the open ones


class Enclosure(NamedTuple):
    """The eigenvalues can be matched one to one with the disks around centres + rests."""

    centres: np.ndarray
    rests: np.ndarray  # what the doubles in `centres` leave out
    radii: np.ndarray
    is_open: np.ndarray  # it could not be parted from its neighbours, and its disk covers theirs


def _isolating_radii(coupling: np.ndarray, room: np.ndarray) -> np.ndarray:
    """For each j, the radius of a disk that weights of its own set apart from all others, or ∞.

    With t_j = 1 and t_l ≈ 2 |G_lj| / distance, that radius is of second order in G.
    """
    radii = np.full(len(room), np.inf)
    left, sums = np.arange(len(room)), coupling
    own = coupling
    for _ in range(_ROUNDS):
        checkpoint()
        weights = 2 * sums / room  # 0 on the diagonal, whose weight 1 is in `own`
        sums = _SLACK * (own + coupling @ weights)
        diagonal = left, np.arange(len(left))
        found = sums[diagonal]
        apart = (sums < weights * (room - found)) & (2 * found < room)
        apart[diagonal] = True
        is_done = apart.all(0)
        radii[left[is_done]] = found[is_done]
        again = ~is_done & (2 * found < room.min(0))
        left, sums, own, room = left[again], sums[:, again], own[:, again], room[:, again]
    return radii


def _open_disks(
    coupling: np.ndarray, room: np.ndarray, isolating: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Disks that hold the eigenvalues that are not isolated, and that meet no other disk."""
    inside = np.isinf(isolating)
    least = np.where(inside, 0, isolating)  # so that a disk holds the eigenvalue that is its own
    while True:
        checkpoint()
        distances, weights = room[:, inside], inside * 1.0
        nearest = distances.min(1)
        for _ in range(_ROUNDS):
            weights = np.where(inside, 1, _KEPT_AWAY * (coupling @ weights) / nearest)
        radii = np.maximum(_SLACK * (coupling @ weights) / weights, least)
        touched = ~inside & ~((distances - radii[inside]).min(1) > radii)
        if not touched.any():
            return np.flatnonzero(inside), radii[inside]
        inside |= touched


def enclosure(diagonal: np.ndarray, change: Bounded) -> Enclosure:
    """Of the eigenvalues of diag(diagonal) + change."""
    shifts, errors = change.value.diagonal(), change.error.diagonal()
    centres = diagonal + shifts
    taken = centres - diagonal
    rests = (diagonal - (centres - taken)) + (shifts - taken)
    blur = _SLACK * (errors + abs(rests))
    room = np.maximum(abs(centres[:, None] - centres) / _SLACK - blur[:, None] - blur, 0)
    coupling = abs(change.value) + change.error + FLOOR
    np.fill_diagonal(coupling, 0)
    np.fill_diagonal(room, np.inf)

    radii = _isolating_radii(coupling, room)
    is_open = np.isinf(radii)
    if is_open.any():
        members, extents = _open_disks(coupling, room, radii)
        x = centres[members]
        extents += blur[members] + EPSILON * abs(x)
        labels = connected(x, extents)
        reach = np.where(labels[:, None] == labels, abs(x[:, None] - x) + extents, 0).max(1)
        radii[is_open] = (_SLACK * reach + blur[members])[is_open[members]]
    return Enclosure(centres, rests, radii + errors, is_open)
