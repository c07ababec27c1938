"""Banded problems of every awkward kind, and the same problems kept in full."""

import numpy as np
from scipy import sparse

from solver import MatrixPolynomial
from solver.model.sparse import along_band


def random_band(rng, n, lower, upper, degree=2, whole=False):
    shape = degree + 1, n, n
    entries = rng.integers(-2, 3, shape) * 1.0 if whole else rng.standard_normal(shape)
    return np.triu(np.tril(entries, upper), -lower)


def toeplitz(n, *diagonals):
    offsets = np.arange(len(diagonals)) - len(diagonals) // 2
    return sparse.diags_array(np.array(diagonals, float), offsets=offsets, shape=(n, n))


def shuffled(rng, stack):
    n = stack.shape[1]
    return stack[:, rng.permutation(n)][:, :, rng.permutation(n)]


def banded(stack):
    """Along a band, however small or full it is."""
    return MatrixPolynomial(along_band(MatrixPolynomial(stack)._stack))


def in_full(polynomial):
    return MatrixPolynomial(polynomial._stack.full())


def _singular_mass(rng, n):
    stack = random_band(rng, n, 1, 2)
    stack[2, ::3], stack[1, ::6] = 0, 0
    return stack


def _hidden_ends(rng, n):
    """Jordan chains at 0 and ∞ that no zero row or column shows."""
    stack = random_band(rng, n, 0, 0, 3)
    stack[:2, 1], stack[0, n // 2], stack[2:, 2], stack[3, -2] = 0, 0, 0, 0
    stack = np.round(8 * stack) + np.sign(stack)
    return (np.eye(n) + np.eye(n, k=-1)) @ stack @ (np.eye(n) + 2 * np.eye(n, k=1))


def _free_chain(rng, n):
    links = toeplitz(n, -1, 2, -1).toarray()
    links[0, 0] = links[-1, -1] = 1
    return np.array([links, rng.integers(0, 3) / 4 * links, np.eye(n)])


def _twins(rng, n):
    return np.array([np.kron(np.eye(2), each) for each in random_band(rng, n // 2, 1, 1)])


def _repeated(rng, n):
    return np.array([np.kron(np.eye(n // 2), each) for each in random_band(rng, 2, 1, 1)])


def _badly_scaled(rng, n):
    rows, columns = 10.0 ** rng.uniform(-30, 30, (2, n))
    powers = 10.0 ** (rng.uniform(-6, 6) * np.arange(3))[:, None, None]
    return rows[:, None] * random_band(rng, n, 2, 1) * columns * powers


def _gyroscopic(rng, n):
    stack = random_band(rng, n, 2, 0)
    return stack + stack.mT * np.array([1, -1, 1])[:, None, None]


def _singular_halves(rng, n):
    """With nothing on the diagonal, a half of odd size is singular."""
    return random_band(rng, n, 1, 1) * (1 - np.eye(n))


KINDS = {
    "real": lambda rng, n: random_band(rng, n, 2, 2),
    "complex": lambda rng, n: random_band(rng, n, 1, 1) + 1j * random_band(rng, n, 1, 1),
    "unequal": lambda rng, n: random_band(rng, n, 3, 1, 1),
    "triangular": lambda rng, n: random_band(rng, n, 2, 0),
    "diagonal": lambda rng, n: random_band(rng, n, 0, 0, 3),
    "whole numbers": lambda rng, n: random_band(rng, n, 1, 2, whole=True),
    "singular mass": _singular_mass,
    "hidden ends": _hidden_ends,
    "free chain": _free_chain,
    "twins": _twins,
    "repeated": _repeated,
    "badly scaled": _badly_scaled,
    "gyroscopic": _gyroscopic,
    "singular halves": _singular_halves,
}
