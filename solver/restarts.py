"""Turning approximations that are already there into starting points."""

import numpy as np

from solver.iterate import Iterate
from solver.status import Status

GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def nudged(points: np.ndarray, distances: np.ndarray | float) -> np.ndarray:
    """Each point moved in a direction of its own, which breaks every symmetry and every tie."""
    return points + distances * np.exp(1j * (1 + GOLDEN_ANGLE * np.arange(len(points))))


def iterated(iterate: Iterate) -> np.ndarray:
    """Which points need a start: neither deflated, nor just the image of a partner."""
    return (iterate.codes != Status.KNOWN) & ~iterate.mirrored
