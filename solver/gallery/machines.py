"""A beam and a rotor, in SI units, so that their eigenvalues are in radians a second."""

from functools import partial
from typing import Any

import numpy as np

from solver.gallery.entries import MAX_CHAIN, Entry, Parameter, assembled
from solver.gallery.models import NLEVP

_QUARTER_TURN = np.array([[0, -1], [1, 0]])


def beam(size: int, damping: float) -> list[Any]:
    """Euler-Bernoulli elements, with a deflection and a slope at each node. The ends are pinned."""
    elements, rigidity, density = size // 2, 7e10 * 0.05 * 0.005**3 / 12, 0.674
    h = 1 / elements
    lengths = np.outer([1, h, 1, h], [1, h, 1, h])
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    inertia = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
    own = np.add.outer(np.arange(0, size, 2), np.arange(4))
    summed = partial(assembled, size + 2, own[:, :, None], own[:, None, :])
    stiffness = summed(rigidity / h**3 * lengths * bending)
    mass = summed(density * h / 420 * lengths * inertia)
    damper = assembled(size + 2, elements, elements, damping)
    free = np.delete(np.arange(size + 2), [0, size])
    return [matrix[free][:, free] for matrix in (stiffness, damper, mass)]


def rotor(speed: float, friction: float) -> list[np.ndarray]:
    """A rigid disc on the tip of a light steel shaft: its deflection and tilt, in two planes."""
    length, rigidity = 0.4, 2.1e11 * np.pi * 0.02**4 / 64
    weight, polar, outer_damping = 8.0, 0.09, 4.0
    shaft = rigidity / length**3 * np.array([[12, -6 * length], [-6 * length, 4 * length**2]])
    mass, inner = np.diag([weight, polar / 2]), 1e-3 * friction * shaft
    both, turned = partial(np.kron, np.eye(2)), partial(np.kron, speed * _QUARTER_TURN)
    # The inner damping resists bending as the spinning shaft feels it, and so can drive a whirl.
    return [
        both(shaft) - turned(inner),
        both(outer_damping * mass + inner) - turned(np.diag([0, polar])),
        both(mass),
    ]


_machine = partial(Entry, theme="Physical models")

ENTRIES = (
    _machine(
        "beam",
        "Beam with a damper",
        "A damper in the middle of a pinned beam damps every other mode, and the rest have a node "
        "there. Choose Stretched to tell the two kinds apart, and Modes for their frequencies.",
        (
            Parameter(
                "size",
                12,
                4,
                MAX_CHAIN,
                "The size n: twice an even number of elements.",
                tuple(range(4, MAX_CHAIN + 1, 4)),
            ),
            Parameter("damping", 5.0, 0.0, 100.0, "The damper, in newton seconds a metre."),
        ),
        beam,
        credit=NLEVP,
        _is_banded=True,
    ),
    _machine(
        "rotor",
        "Overhung rotor",
        "Spin splits each frequency of a disc on a shaft into a forward and a backward whirl. "
        "Sweep draws the Campbell diagram, and finds the speed from which friction inside the "
        "shaft drives a whirl.",
        (
            Parameter("speed", 200.0, 0.0, 1000.0, "The spin in radians a second.", is_spin=True),
            Parameter("friction", 0.1, 0.0, 1.0, "The shaft's inner damping, in milliseconds."),
        ),
        rotor,
    ),
)
