"""Whether a point is moving, or why it stopped."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from solver.kernels import settle


class Status(IntEnum):
    """The state of one approximation. Each has a short `label` and a `sentence`.

    Attributes
    ----------
    MOVING, WAITING
        It is under way.
    SMALL_CORRECTION, BACKWARD_ERROR, CONDITION, STAGNATED, ROUNDED
        A stopping test fired.
    EXACT
        P(x) is singular in working precision, which proves nothing by itself.
    CLUSTER
        It stands for one of several eigenvalues that are too close to tell apart.
    MULTIPLE, KNOWN
        It is proved to be an eigenvalue, or the double nearest to one.

    Examples
    --------
    >>> Status.KNOWN.label
    'known in advance'
    """

    MOVING = settle.MOVING
    SMALL_CORRECTION = settle.SMALL_CORRECTION
    BACKWARD_ERROR = settle.BACKWARD_ERROR
    CONDITION = settle.CONDITION
    EXACT = settle.SINGULAR
    STAGNATED = settle.STAGNATED
    ROUNDED = settle.ROUNDED
    CLUSTER = 7
    WAITING = 8
    MULTIPLE = 9
    KNOWN = 10

    @property
    def label(self) -> str:
        """A few words, for a table."""
        return _TEXT[self][0]

    @property
    def sentence(self) -> str:
        """The same at length."""
        return _TEXT[self][1]

    def __str__(self) -> str:
        return self.label


_TEXT = {
    Status.MOVING: ("moving", "It has met no stopping test yet."),
    Status.SMALL_CORRECTION: (
        "small correction",
        "It stopped because its next correction is below the tolerance.",
    ),
    Status.BACKWARD_ERROR: (
        "small backward error",
        "It stopped because it is exact for a problem within the tolerance of this one.",
    ),
    Status.CONDITION: (
        "P(x) nearly singular",
        "It stopped because the reciprocal condition number of P(x) is below the tolerance.",
    ),
    Status.EXACT: ("P(x) singular", "It stopped because P(x) is singular in working precision."),
    Status.STAGNATED: (
        "stagnated",
        "It stopped because rounding errors now decide its corrections: read its radius.",
    ),
    Status.ROUNDED: (
        "correctly rounded",
        "It stopped because it is the double nearest to its eigenvalue.",
    ),
    Status.CLUSTER: (
        "in a cluster",
        "It is one of several eigenvalues too close to tell apart, and stands among them.",
    ),
    Status.WAITING: ("waiting", "It waits for its turn: the points converge one after another."),
    Status.MULTIPLE: (
        "multiple eigenvalue",
        "It is a multiple eigenvalue: exact arithmetic confirms the count and the double.",
    ),
    Status.KNOWN: ("known in advance", "It was deflated at the start, and only repels the others."),
}
_BY_CODE = np.array([Status(code) for code in range(len(Status))], dtype=object)
StatusTest = Callable[[np.ndarray], np.ndarray]


def statuses(codes: np.ndarray) -> np.ndarray:
    return _BY_CODE[codes]


def any_of(*members: Status) -> StatusTest:
    """A quick test of which codes are among these statuses."""
    return np.array([status in members for status in _BY_CODE]).take


is_proved = any_of(Status.MULTIPLE, Status.KNOWN)  # to be an eigenvalue, up to its rounding
is_under_way = any_of(Status.MOVING, Status.WAITING)
is_known = any_of(Status.KNOWN)
