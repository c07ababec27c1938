"""Small problems that each show one thing about the iteration."""

import numpy as np

from solver.gallery.entries import (
    SEED,
    Entry,
    Parameter,
    degree,
    disguised,
    integer_product,
    size,
    tridiagonal,
)

RING_DEGREES = (0, 2, 5, 10)


def three_rings(gap: float, twist: float) -> np.ndarray:
    """Four 2×2 terms, whose norms put the polygon's circles at 1, 1 + gap and 1 + 2·gap."""
    # Opposite signs on the diagonals interleave the two families of eigenvalues on each ring.
    shapes = np.array(
        [
            [[1, 0.1], [-0.1j, 0.9]],
            [[0.8, 0], [0.1, -1]],
            [[1, 0.1j], [0, 0.9]],
            [[1, 0.1], [0, -0.4]],
        ]
    )
    shapes /= np.linalg.norm(shapes, 2, axis=(1, 2), keepdims=True)
    radii = 1 + gap * np.arange(3)
    norms = np.cumprod([1, *radii ** -np.diff(RING_DEGREES)])
    phases = np.exp(1j * twist * np.arange(4) ** 2)
    stack = np.zeros((RING_DEGREES[-1] + 1, 2, 2), dtype=complex)
    stack[list(RING_DEGREES)] = (norms * phases)[:, None, None] * shapes
    return stack


def roots_of_unity(degree: int) -> list[float]:
    return [-1.0, *[0.0] * (degree - 1), 1.0]


def wilkinson(degree: int) -> list[int]:
    return list(integer_product(*([-j, 1] for j in range(1, degree + 1))))


def multiple_root(multiplicity: int, simple: int) -> list[int]:
    """(x − 1)^multiplicity · (x^simple + 2^simple), with exact coefficients."""
    ring = [2**simple, *[0] * (simple - 1), 1]
    return list(integer_product(ring, *[[-1, 1]] * multiplicity))


def random(size: int, degree: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).standard_normal((degree + 1, size, size))


def unbalanced(coupling: float) -> list[np.ndarray]:
    outer = np.diag([100, 1, 1e-3, 1e-5])
    return [outer, coupling * tridiagonal(4, 1, 2, 1), outer]


def jordan_chains(zeros: int, infinite: int) -> np.ndarray:
    """A factor x^zeros in one entry makes a chain at 0; a short degree in another, one at ∞."""
    k = max(zeros, infinite) + 2
    return disguised(
        [*[0] * zeros, -2, *[0] * (k - zeros - 1), 1],
        [5, 1, *[0] * (k - infinite - 2), 1],
        [1, 1, *[0] * (k - 2), 3],
    )


ENTRIES = (
    Entry(
        "three_rings",
        "Three rings",
        "The Newton polygon has three edges, so the 20 points start on three circles. "
        "Watch them push each other apart, until each has an eigenvalue to itself and its disk "
        "collapses.",
        (
            Parameter("gap", 1.0, 0.5, 10.0, "The distance from one circle to the next."),
            Parameter("twist", 1.15, -3.2, 3.2, "Turns the eigenvalues around their circles."),
        ),
        three_rings,
    ),
    Entry(
        "roots_of_unity",
        "Roots of unity",
        "The starts for xᵏ − 1 already lie on the right circle, and only have to turn. "
        "Drag one far away, and watch it come back to the root that the others leave free.",
        (degree(12),),
        roots_of_unity,
        {"structure": None},
    ),
    Entry(
        "wilkinson",
        "Wilkinson's polynomial",
        "The roots 1, 2, …, k are so sensitive that double precision finds only a few digits of "
        "the middle ones. Watch their disks stall, then shrink again when polishing begins; "
        "from degree 19, rounding the coefficients to doubles would move them off the integers.",
        (degree(20, maximum=60),),
        wilkinson,
    ),
    Entry(
        "multiple_root",
        "A multiple root",
        "A multiple root at 1 sits inside a ring of simple roots. "
        "The simple ones are found at a cubic rate, while the other points close in on 1 "
        "together, by the same factor at every step.",
        (
            Parameter("multiplicity", 3, 2, 16, "How many times 1 is a root."),
            Parameter("simple", 5, 1, 24, "The number of simple roots, of modulus 2."),
        ),
        multiple_root,
    ),
    Entry(
        "random",
        "Random coefficients",
        "With independent normal entries, the eigenvalues crowd towards the unit circle as the "
        "degree grows. Raise the degree, and see how little the number of iterations changes.",
        (size(3), degree(16), SEED),
        random,
    ),
    Entry(
        "unbalanced",
        "Unbalanced moduli",
        "The eight moduli run from 5e-6 to 2e5, yet the norms of the coefficients suggest a "
        "single circle. In the log-polar view, compare how far the points must travel with the "
        "Rouché annulus, which fits the spectrum closely.",
        (Parameter("coupling", 1.0, 0.01, 100.0, "A factor on the middle coefficient."),),
        unbalanced,
        credit="After the example of Bini and Noferini (Linear Algebra Appl. 439, 2013).",
    ),
    Entry(
        "jordan_chains",
        "Zero and infinite eigenvalues",
        "The first and last coefficients each lose only one rank, but hide whole Jordan chains "
        "at 0 and at infinity. They are counted and deflated before the first step; "
        "switch deflation off to watch points crawl to 0 and run off to infinity.",
        (
            Parameter("zeros", 3, 0, 12, "The length of the Jordan chain at 0."),
            Parameter("infinite", 2, 0, 12, "The length of the Jordan chain at infinity."),
        ),
        jordan_chains,
    ),
)
