"""Seeded families of small problems, each built to be hard in one way."""

import numpy as np
from numpy.polynomial import polynomial as poly

from solver import Pairing


def dense(rng, n=None, k=None):
    n, k = n or rng.integers(1, 5), k or rng.integers(1, 7)
    stack = rng.standard_normal((k + 1, n, n))
    return stack + 1j * rng.standard_normal(stack.shape) if rng.random() < 0.4 else stack


def graded(rng):
    stack = dense(rng)
    return stack * 10.0 ** rng.integers(-12, 13, (len(stack), 1, 1))


def mixed_units(rng):
    stack = dense(rng, n=rng.integers(2, 5))
    n = stack.shape[1]
    return stack * 10.0 ** rng.integers(-100, 100, (n, 1)) * 10.0 ** rng.integers(-100, 100, n)


def extreme(rng):
    stack = dense(rng, n=rng.integers(1, 3), k=rng.integers(2, 5))
    exponents = rng.choice([-300, -290, -150, 0, 150, 290, 300], len(stack))
    while abs(np.diff(exponents)).max() > 300:
        exponents = rng.choice([-300, -290, -150, 0, 150, 290, 300], len(stack))
    return stack * 10.0 ** exponents[:, None, None]


def scattered(rng):
    stack = dense(rng, n=rng.integers(2, 4), k=rng.integers(1, 4))
    return stack * 10.0 ** rng.integers(-6, 7, stack.shape)


def sparse_integers(rng):
    n, k = rng.integers(1, 5), rng.integers(1, 5)
    return rng.integers(-2, 3, (k + 1, n, n)) * (rng.random((k + 1, n, n)) < 0.5) * 1.0


def _unimodular(rng, n):
    lower, upper = (np.tril(rng.integers(-1, 2, (n, n)), -1) + np.eye(n) for _ in range(2))
    return lower @ upper.T


def hidden_triangular(rng, diagonals):
    """A triangular polynomial with these diagonal entries, disguised by integer matrices."""
    n, k = len(diagonals), max(1, max(len(entry) for entry in diagonals) - 1)
    stack = np.triu(rng.integers(-1, 2, (k + 1, n, n)), 1) * float(rng.random() < 0.6)
    for i, entry in enumerate(diagonals):
        stack[: len(entry), i, i] = entry
    return _unimodular(rng, n) @ stack @ _unimodular(rng, n)


def jordan_ends(rng):
    """Chains at 0 and at infinity that no zero row or column reveals."""
    roots = [
        [0] * rng.integers(0, 4) + [*rng.integers(1, 60, rng.integers(0, 3)) / 8] for _ in range(3)
    ]
    return hidden_triangular(rng, [poly.polyfromroots(entry) for entry in roots])


def repeated(rng):
    """Multiple eigenvalues, semisimple or defective, rational or not."""
    factors = [[-1, 1], [3, 1], [-2, 0, 1], [1, 1, 1], [-1, 3]]
    diagonals = []
    for _ in range(rng.integers(1, 4)):
        first, second = (factors[j] for j in rng.integers(0, len(factors), 2))
        diagonals.append(poly.polymul(poly.polypow(first, rng.integers(1, 3)), second))
    return hidden_triangular(rng, diagonals)


def nearly_repeated(rng):
    stack = repeated(rng)
    return stack + rng.standard_normal(stack.shape) * 10.0 ** rng.integers(-16, -6) * (stack != 0)


FAMILIES = [
    dense,
    graded,
    mixed_units,
    extreme,
    scattered,
    sparse_integers,
    jordan_ends,
    repeated,
    nearly_repeated,
]


def _j(n):
    return np.kron([[0, 1], [-1, 0]], np.eye(n // 2))


def _t(stack):
    return stack.transpose(0, 2, 1)


def _alternate(stack):
    return stack * (-1.0) ** np.arange(len(stack))[:, None, None]


def _hamiltonian_matrix(c):
    return np.array([_j(c.shape[1]) @ (c[0] + c[0].T), -np.eye(c.shape[1])])


def _symplectic_matrix(c):
    half = c.shape[1] // 2
    one, zero = np.eye(half), np.zeros((half, half))
    s, t = (np.round(8 * (m[:half, :half] + m[:half, :half].T).real) / 8 for m in c[:2])
    return np.array(
        [np.block([[one, s], [zero, one]]) @ np.block([[one, zero], [t, one]]), -np.eye(2 * half)]
    )


# name: (the structured polynomial made from a dense one, whether n must be even)
CLASSES = {
    "palindromic": (lambda c: c + c[::-1], False),
    "T-palindromic": (lambda c: c + _t(c[::-1]), False),
    "anti-palindromic": (lambda c: c - c[::-1], False),
    "anti-T-palindromic": (lambda c: c - _t(c[::-1]), False),
    "even": (lambda c: c + _alternate(_t(c)), False),
    "odd": (lambda c: c - _alternate(_t(c)), False),
    "alternating Hamiltonian/skew-Hamiltonian": (
        lambda c: _j(c.shape[1]) @ (c + _alternate(_t(c))),
        True,
    ),
    "skew-symmetric": (lambda c: c - _t(c), True),
    "skew-Hamiltonian": (lambda c: _j(c.shape[1]) @ (c - _t(c)), True),
    "Hamiltonian matrix": (_hamiltonian_matrix, True),
    "symplectic matrix": (_symplectic_matrix, True),
}
PAIRINGS = [
    Pairing(1, 1, 1),
    Pairing(0, 2, 1),
    Pairing(0, -1, 1),
    Pairing(1, 3, 1),
    Pairing(1, -2, 0),
    Pairing(2, 0, 1),
    Pairing(1j, 2, 1),
]


def with_pairing(rng, pairing, n, k):
    """diag(A(x), (cx − a)ᵏ A(f(x))), disguised. Its size is 2n."""
    half = rng.integers(-9, 10, (k + 1, n, n))
    stack = np.zeros((k + 1, 2 * n, 2 * n), complex)
    stack[:, :n, :n] = half
    for j in range(k + 1):
        weights = poly.polymul(
            poly.polypow([pairing.b, pairing.a], j), poly.polypow([-pairing.a, pairing.c], k - j)
        )
        stack[: len(weights), n:, n:] += weights[:, None, None] * half[j]
    return _unimodular(rng, 2 * n) @ stack @ _unimodular(rng, 2 * n)
