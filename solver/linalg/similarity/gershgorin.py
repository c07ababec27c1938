"""The eigenvalues of a nearly diagonal matrix, by Gershgorin's theorem after diagonal scalings.

With weights t > 0, disk l has the radius Σ |G_lm| t_m / t_l, where G is the part off the diagonal.
"""

from typing import NamedTuple

import numpy as np

from solver.linalg.bounded import FLOOR, Bounded
from solver.linalg.disks import groups, linked
from solver.support.cancellation import checkpoint
from solver.support.precision import EPSILON

_ROUNDS = 4  # of improving the weights; a coupling that needs more is not weak
_SLACK = 1.001  # covers the rounding of sums of positive terms
_HOPELESS = 4  # times their coupling: two entries that are closer start as one group


class Enclosure(NamedTuple):
    """The eigenvalues can be matched one to one with the disks around centres + rests."""

    centres: np.ndarray
    rests: np.ndarray  # what the doubles in `centres` leave out
    radii: np.ndarray
    is_open: np.ndarray  # it could not be parted from some neighbours, and its disk covers theirs


def _isolated(
    coupling: np.ndarray, room: np.ndarray, inside: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Try to set each group apart from all other disks, by weights of its own.

    Each column of `inside` marks a group, and that of `room` has the distances to it. With t = 1
    inside and t_l ≈ 2 |G_lj| / distance outside, the radii are of second order in what couples the
    group to the rest. Returns them in the members' rows, and the disks that are still in the way.
    """
    radii, obstacles = np.zeros(room.shape), np.zeros(room.shape, bool)
    left = np.arange(room.shape[1])
    sums = own = coupling @ inside.astype(float)
    for _ in range(_ROUNDS):
        checkpoint()
        weights = 2 * sums / room  # 0 inside, where the room is infinite
        sums = _SLACK * (own + coupling @ weights)
        widest = sums.max(0, where=inside, initial=0)
        is_apart = inside | ((sums < weights * (room - widest)) & (2 * widest < room))
        radii[:, left], obstacles[:, left] = sums, ~is_apart
        again = ~is_apart.all(0)
        left, sums, own, room, inside = (a[..., again] for a in (left, sums, own, room, inside))
    return radii, obstacles


def _grouped(coupling: np.ndarray, room: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A label and a radius for each entry. The disks of a group hold as many eigenvalues as it has
    members, and meet no others."""
    count = len(room)
    links = np.argwhere(room * room <= _HOPELESS**2 * coupling * coupling.T)
    radii, is_pending = np.zeros(count), np.ones(count, bool)
    labels = np.arange(count)
    while is_pending.any():
        labels = linked(links, count)
        names, firsts = np.unique(labels[is_pending], return_index=True)
        firsts, inside = np.flatnonzero(is_pending)[firsts], labels[:, None] == names
        distances = room[:, firsts]
        for group in np.flatnonzero(inside.sum(0) > 1):
            distances[:, group] = room[inside[:, group]].min(0)
        distances[inside] = np.inf
        found, obstacles = _isolated(coupling, distances, inside)
        radii[inside.any(1)] = found[inside]
        # A group that failed takes in the nearest of its obstacles.
        nearest = distances.min(0, where=obstacles, initial=np.inf)
        joining, group = (obstacles & (distances <= 2 * nearest)).nonzero()
        links = np.vstack([links, np.column_stack([joining, firsts[group]])])
        is_pending = np.isin(np.arange(count), joining)
    return labels, radii


def enclosure(diagonal: np.ndarray, change: Bounded) -> Enclosure:
    """Of the eigenvalues of diag(diagonal) + change."""
    shifts, errors = change.value.diagonal(), change.error.diagonal()
    centres = diagonal + shifts
    taken = centres - diagonal
    rests = (diagonal - (centres - taken)) + (shifts - taken)
    distances = abs((centres[:, None] - centres) + (rests[:, None] - rests))
    blur = _SLACK * (errors + 4 * EPSILON * abs(rests))
    room = np.maximum(distances / _SLACK - blur[:, None] - blur, 0)
    coupling = abs(change.value) + change.error + FLOOR
    np.fill_diagonal(coupling, 0)
    np.fill_diagonal(room, np.inf)

    labels, radii = _grouped(coupling, room)
    radii += blur
    is_open = np.zeros(len(radii), bool)
    for group in groups(labels):
        apart, extents = distances[np.ix_(group, group)], radii[group]
        parts = linked(np.argwhere(apart <= _SLACK * (extents[:, None] + extents)), len(group))
        together = parts[:, None] == parts
        radii[group] = _SLACK * (apart + extents).max(1, where=together, initial=0)
        is_open[group] = together.sum(1) > 1
    return Enclosure(centres, rests, radii, is_open)
