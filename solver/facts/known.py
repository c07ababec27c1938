"""The eigenvalues that are known in advance: zeros, and those that a pairing forces."""

import cmath
from typing import NamedTuple

import numpy as np

from solver.facts.problem import PreparedProblem
from solver.facts.structure import Structure, pairing_ratios
from solver.model.pairing import INFINITY


class Known(NamedTuple):
    """Finite known eigenvalues, each with the index of its partner among them, or −1."""

    points: np.ndarray
    partner: np.ndarray


NOTHING = Known(np.zeros(0, complex), np.zeros(0, int))


def _at_fixed_points(problem: PreparedProblem, structure: Structure) -> tuple[int, int]:
    assert structure.pairing
    if structure.exact and (counts := problem.modular.at_fixed_points(structure.pairing)):
        return counts
    # f reverses direction at a fixed point, so the sign of the ratio gives the parity there.
    ratios, allowed = pairing_ratios(problem, structure.pairing)
    first = int(ratios[allowed.argmin()].real < 0)
    return first, (first + problem.total) % 2


def known_eigenvalues(problem: PreparedProblem, structure: Structure | None) -> Known | None:
    """None if the exact counts at 0 and ∞ contradict a pairing that holds only up to rounding."""
    zeros, infinite = problem.deflation.zeros, problem.deflation.infinite
    counts = {0j: zeros, INFINITY: infinite}
    images = {0j: 0j}
    if structure and (pairing := structure.pairing):
        images = {x: complex(pairing(x)) + 0.0 for x in counts}
        for x, image in list(images.items()):
            if counts.setdefault(image, counts[x]) != counts[x]:
                return None
            images[image] = x
        for x, count in zip(
            pairing.fixed_points, _at_fixed_points(problem, structure), strict=True
        ):
            if (counts.setdefault(x, count) - count) % 2:
                return None
            images[x] = x

    finite = {x: count for x, count in counts.items() if count and cmath.isfinite(x)}
    if not finite:
        return NOTHING
    offsets = dict(zip(finite, np.cumsum([0, *finite.values()]), strict=False))
    partner = []
    for x, count in finite.items():
        if structure is None or images[x] not in finite:
            partner += [-1] * count
        elif images[x] == x:  # they pair among themselves, and an odd one is left alone
            partner += [offsets[x] + (j ^ 1) if j ^ 1 < count else -1 for j in range(count)]
        else:
            partner += [offsets[images[x]] + j for j in range(count)]
    return Known(np.repeat(list(finite), list(finite.values())), np.array(partner))
