"""Physical models of the NLEVP collection, built from their formulas."""

from functools import partial
from math import isqrt
from typing import Any

import numpy as np

from solver.gallery.entries import (
    MAX_CHAIN,
    MAX_SIZE,
    Entry,
    Parameter,
    assembled,
    diagonal,
    size,
    tridiagonal,
)

GRAVITY = 9.81
NLEVP = (
    "Model from NLEVP: T. Betcke, N. J. Higham, V. Mehrmann, C. Schröder and F. Tisseur, "
    "A collection of nonlinear eigenvalue problems."
)


def spring(size: int, stiffness: float, damping: float) -> list[Any]:
    chain = tridiagonal(size, -1, 3, -1)
    return [stiffness * chain, damping * chain, diagonal(size)]


def chain(size: int, damping: float, taper: float) -> list[Any]:
    """Masses between two walls. Each link is a unit spring beside a damper."""
    links = tridiagonal(size, -1, 2, -1)
    return [links, damping * links, diagonal(size, 1 + taper * np.linspace(0, 1, size))]


def sleeper(size: int) -> list[Any]:
    identity, turn = diagonal(size), assembled(size, range(size), np.roll(range(size), 1), 1)
    ring = turn - 2 * identity + turn.T
    return [identity + ring + ring @ ring, identity + ring @ ring, identity]


def acoustic_wave_1d(size: int, impedance: float) -> list[Any]:
    end = assembled(size, size - 1, size - 1, 1)
    return [
        size * (tridiagonal(size, -1, 2, -1) - end),
        2j * np.pi / impedance * end,
        -4 * np.pi**2 / size * (diagonal(size) - end / 2),
    ]


def wiresaw1(size: int, speed: float) -> list[np.ndarray]:
    modes = np.arange(1, size + 1)
    row, column = modes[:, None], modes[None, :]
    gyroscopic = np.divide(
        4 * row * column * speed,
        row**2 - column**2,
        out=np.zeros((size, size)),
        where=(row + column) % 2 == 1,
    )
    return [np.diag((modes * np.pi) ** 2 * (1 - speed**2) / 2), gyroscopic, np.eye(size) / 2]


def butterfly(size: int) -> list[np.ndarray]:
    side = isqrt(size)
    identity, skew = np.eye(side), tridiagonal(side, 1, 0, -1)
    second = tridiagonal(side, 1, -2, 1)
    blocks = (tridiagonal(side, 1, 4, 1) / 6, skew, second, skew, -second)
    weights = ((0.6, 1.3), (1.3, 0.1), (0.1, 1.2), (1.0, 1.0), (1.2, 1.0))
    return [
        a * np.kron(identity, block) + b * np.kron(block, identity)
        for block, (a, b) in zip(blocks, weights, strict=True)
    ]


def bicycle(speed: float) -> list[np.ndarray]:
    weight = np.array([[-80.95, -2.59951685249872], [-2.59951685249872, -0.80329488458618]])
    steering = np.array([[0, 76.59734589573222], [0, 2.65431523794604]])
    damping = np.array([[0, 33.86641391492494], [-0.85035641456978, 1.68540397397560]])
    mass = np.array([[80.81722, 2.31941332208709], [2.31941332208709, 0.29784188199686]])
    return [GRAVITY * weight + speed**2 * steering, speed * damping, mass]


def orr_sommerfeld(size: int, reynolds: float, frequency: float) -> list[np.ndarray]:
    """(D² − α²)²φ = iR[(αU − ω)(D² − α²) − αU″]φ for U = 1 − y², in powers of x = 1/α."""
    y, second, fourth = _clamped_derivatives(size)
    identity, flow, ir = np.eye(size), np.diag(1 - y**2), 1j * reynolds
    return [
        identity,
        ir * flow,
        -2 * second - ir * frequency * identity,
        -ir * (flow @ second + 2 * identity),
        fourth + ir * frequency * second,
    ]


def _clamped_derivatives(size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Interior Chebyshev points, with D² and D⁴ for functions clamped at both walls."""
    y = np.cos(np.pi * np.arange(size + 2) / (size + 1))
    weights = (-1.0) ** np.arange(size + 2)
    weights[[0, -1]] /= 2
    first = weights / weights[:, None] / (y[:, None] - y + np.eye(size + 2))
    first -= np.diag(first.sum(axis=1))
    second = first @ first
    third = second @ first
    # φ = (1 − y²)q with q(±1) = 0 vanishes at the walls together with its slope.
    fourth = (1 - y**2)[:, None] * (third @ first) - 8 * y[:, None] * third - 12 * second
    inner = slice(1, -1)
    return y[inner], second[inner, inner], fourth[inner, inner] / (1 - y[inner] ** 2)


_model = partial(Entry, theme="Physical models", credit=NLEVP)

ENTRIES = (
    _model(
        "spring",
        "Damped springs",
        "A chain of masses with such strong dampers that every eigenvalue is real, half of them "
        "slow and half fast, with a polygon circle for each half. "
        "Lower the damping, and they meet in pairs and leave the axis: the chain oscillates.",
        (
            size(5, maximum=MAX_CHAIN),
            Parameter("stiffness", 5.0, 0.1, 100.0, "The stiffness of each spring."),
            Parameter("damping", 10.0, 0.0, 100.0, "The strength of each damper."),
        ),
        spring,
        _is_banded=True,
    ),
    _model(
        "chain",
        "Long chain, cut in two",
        "Each mass feels only its neighbours, so P(x) is tridiagonal, and the eigenvalues of the "
        "chain's two halves are starts that have hardly anywhere to go. "
        "Switch to the Newton polygon, and compare the number of iterations.",
        (
            size(40, minimum=2, maximum=MAX_CHAIN),
            Parameter("damping", 0.8, 0.0, 2.0, "The strength of each damper."),
            Parameter("taper", 1.0, 0.0, 3.0, "By how much the last mass exceeds the first, 1."),
        ),
        chain,
        {"start": "halves"},
        credit="",
        _is_banded=True,
    ),
    _model(
        "sleeper",
        "Rail on sleepers",
        "The track is closed into a ring, and its symmetry makes most eigenvalues double. "
        "Watch points arrive two by two at a linear rate, with disks that never separate.",
        (size(10, minimum=5, maximum=MAX_CHAIN),),
        sleeper,
        _is_banded=True,
    ),
    _model(
        "acoustic_wave_1d",
        "Sound in a pipe",
        "One end of the pipe absorbs sound, which lifts the eigenvalues off the real axis. "
        "They lie along an arc that is no circle, so the points must leave their ring to find it.",
        (
            size(10, maximum=MAX_CHAIN),
            Parameter("impedance", 1.0, 0.01, 100.0, "The impedance of the open end."),
        ),
        acoustic_wave_1d,
        _is_banded=True,
    ),
    _model(
        "wiresaw1",
        "Wire saw",
        "A moving wire is a gyroscopic system, so the polynomial is even and the eigenvalues "
        "come in pairs (x, −x). Below speed 1 they all lie on the imaginary axis, "
        "which is the negative real axis of z = x².",
        (size(10), Parameter("speed", 0.01, 0.0, 2.0, "The wire's speed over its wave speed.")),
        wiresaw1,
    ),
    _model(
        "butterfly",
        "Butterfly",
        "This even quartic has 256 eigenvalues that draw four wings. "
        "Only half of the points are iterated, in z = x², and each brings its partner −x along.",
        (
            Parameter(
                "size",
                64,
                4,
                MAX_SIZE,
                "The size n of the matrices, a perfect square.",
                tuple(side**2 for side in range(2, isqrt(MAX_SIZE) + 1)),
            ),
        ),
        butterfly,
    ),
    _model(
        "bicycle",
        "Riderless bicycle",
        "Four eigenvalues govern how a coasting bicycle leans and steers. "
        "Sweep the speed: from 4.29 to 6.02 m/s all have negative real parts, "
        "and the bicycle stays up by itself.",
        (Parameter("speed", 5.0, 0.0, 10.0, "The forward speed in metres a second."),),
        bicycle,
        credit=f"{NLEVP} Benchmark data of Meijaard, Papadopoulos, Ruina and Schwab (2007).",
    ),
    _model(
        "orr_sommerfeld",
        "Flow in a channel",
        "The moduli in this Orr-Sommerfeld model spread within each coefficient, where norms "
        "cannot see them, so the polygon's circles are far off and the points creep. "
        "Switch to Jensen starts, and compare the number of iterations.",
        (
            size(32, minimum=4, maximum=256),
            Parameter("reynolds", 5772.0, 100.0, 100000.0, "The Reynolds number."),
            Parameter("frequency", 0.26943, 0.01, 2.0, "The frequency of the disturbance."),
        ),
        orr_sommerfeld,
    ),
)
